"""How kernels are compiled and cached.

Kernels run without numba's reference counting, which would otherwise cost two atomic
operations for each array that a helper is handed. So they cannot allocate: the Python
function beside each kernel passes in its buffers.
"""

import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from ..base.system import core_count
from .first_use import MAIN_JOB, compile_main_job, signature_of

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
_LEAN = {"_nrt": False, "no_cfunc_wrapper": True}
_own_cache: Any = None

# All this is private to numba, and only saves time. So a numba that has changed it goes without.
with suppress(Exception):
    from numba.core.cpu import CPUTargetOptions

    _OPTIONS |= {name: value for name, value in _LEAN.items() if hasattr(CPUTargetOptions, name)}
with suppress(Exception):
    from .pipeline import KernelCompiler

    _OPTIONS["pipeline_class"] = KernelCompiler
with suppress(Exception):
    from numba.core.compiler_lock import global_compiler_lock

    from .cache import KernelCache

    _own_cache = KernelCache

# A helper is compiled once for each width of integer that it is given, so all get the widest.
wide = cast(Callable[[Any], int], np.int64)


at_first_use = [compile_main_job]  # Taken out when it runs, which is at most once.


def _compile_for(dispatcher: Any, cache: Any, *args: Any, **named: Any) -> Any:
    """The first kernel of the main job that is missing has all of them compiled.

    That comes before numba begins on this one, which would block the kernels that call it.
    """
    with suppress(AttributeError, TypeError), global_compiler_lock:
        if at_first_use and not cache.holds(signature_of(dispatcher.py_func), dispatcher.targetctx):
            _compilations.begin()
            try:
                at_first_use.pop()(core_count())
            finally:
                _compilations.end()
    return type(dispatcher)._compile_for_args(dispatcher, *args, **named)  # noqa: SLF001


def _give_own_cache(dispatcher: Any) -> bool:
    """numba has no hook for a cache, nor for the moment before it compiles."""
    try:
        cache = _own_cache(dispatcher.py_func)
    except Exception:
        return False
    if "_cache" not in vars(dispatcher):
        return False
    dispatcher._cache = cache  # noqa: SLF001
    is_main = dispatcher.__module__.startswith(tuple(f"pcst_bio.{at}." for at in MAIN_JOB))
    if is_main and hasattr(dispatcher, "_compile_for_args"):
        dispatcher._compile_for_args = partial(_compile_for, dispatcher, cache)  # noqa: SLF001
    return True


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    if not _give_own_cache(dispatcher):
        with suppress(RuntimeError):  # Neither the package's folder nor the user's is writable.
            dispatcher = numba.njit(cache=True, **_OPTIONS)(function)
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A helper for inner loops, where a call would cost more than the work."""
    options = {"no_cpython_wrapper": True, "forceinline": True, **_OPTIONS}
    return cast(Function, numba.njit(**options)(function))


class _Compilations(event.Listener):
    """Says once that kernels are being compiled, and adds up how long that takes."""

    def __init__(self) -> None:
        self.finished_seconds = 0.0
        self.started: list[float] = []

    @staticmethod
    def _is_ours(happening: Any) -> bool:
        return str(happening.data["dispatcher"].py_func.__module__).startswith("pcst_bio.")

    def on_start(self, happening: Any) -> None:
        if self._is_ours(happening):
            self.begin()

    def on_end(self, happening: Any) -> None:
        if self._is_ours(happening):
            self.end()

    def begin(self) -> None:
        if not self.started and not self.finished_seconds:
            print("pcst-bio: compiling for a first use (about 20 s)...", file=sys.stderr)
        self.started.append(time.monotonic())

    def end(self) -> None:
        start = self.started.pop()
        if not self.started:
            self.finished_seconds += time.monotonic() - start


_compilations = _Compilations()
event.register("numba:compile", _compilations)


def working_time() -> float:
    """A clock in seconds that stands still for compilation, so time limits leave it out."""
    under_way = _compilations.started[:1]  # perhaps on another thread
    return (under_way[0] if under_way else time.monotonic()) - _compilations.finished_seconds
