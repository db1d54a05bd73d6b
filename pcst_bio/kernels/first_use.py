"""Compiling all the kernels of the main job in one go, shared out among processes.

numba compiles on one thread, so the other cores need processes. They hand over their kernels
through the cache. Whatever one of them fails to deliver is compiled when it is called.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from importlib import import_module
from pathlib import Path
from typing import Any, get_args, get_origin, get_type_hints

import numba
import numpy as np
from numba.core import types
from numba.core.types.containers import BaseTuple

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}
# The slowest come first. Other methods use the last two as well, so those set nothing off.
MAIN_JOB = ("steiner", "read", "model", "assess", "interpret", "report")
_SHARED = ("graph", "kernels")
_MOST_PROCESSES = 4  # Each takes 300 MB.
_WORKER = (
    "import gc, json, sys; gc.disable(); sys.path[:] = json.loads(sys.argv[1]); "
    "from pcst_bio.kernels import compiled, first_use; compiled.at_first_use.clear(); "
    "first_use.compile_unclaimed(sys.argv[2])"
)


def signature_of(function: Callable[..., Any]) -> tuple[Any, ...]:
    """An array is taken to be flat and contiguous."""
    return tuple(
        _typed(hint) for name, hint in get_type_hints(function).items() if name != "return"
    )


def _typed(hint: Any) -> Any:
    if hint in _SCALARS:
        return _SCALARS[hint]
    if get_origin(hint) is tuple:
        return BaseTuple.from_types([*map(_typed, get_args(hint))])
    if hasattr(hint, "_fields"):
        return BaseTuple.from_types([*map(_typed, get_type_hints(hint).values())], hint)
    element = get_args(hint)[-1]  # Some versions of numpy wrap it in np.dtype.
    return numba.typeof(np.empty(0, (get_args(element) or [element])[0]))


def main_kernels(folders: tuple[str, ...] = MAIN_JOB + _SHARED) -> Iterator[Any]:
    """They are found by name, since this layer imports nothing from those above it."""
    root = Path(__file__).parents[1]
    for path in (p for folder in folders for p in sorted(root.glob(f"{folder}/**/*.py"))):
        if b"\n@kernel" in path.read_bytes():
            name = ".".join(path.relative_to(root.parent).with_suffix("").parts)
            for value in list(vars(import_module(name)).values()):
                is_own = (
                    isinstance(value, numba.core.dispatcher.Dispatcher) and value.__module__ == name
                )
                if is_own and not value.targetoptions.get("no_cpython_wrapper"):
                    yield value


def compile_unclaimed(claims: str | None) -> None:
    """A process claims a kernel by making a folder of its name in `claims`."""
    for each in main_kernels():
        try:
            if claims:
                Path(claims, f"{each.__module__}.{each.__name__}").mkdir()
        except OSError:
            continue
        each.compile(signature_of(each.py_func))


def compile_main_job(cores: int) -> None:
    with ExitStack() as stack:
        claims, workers = None, []
        with suppress(OSError):
            claims = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
            # In a program that embeds Python, the executable may be that program.
            if Path(sys.executable or "").name.lower().startswith("python"):
                for _ in range(min(cores, _MOST_PROCESSES) - 1):
                    workers.append(stack.enter_context(_start_worker(claims)))
                    stack.callback(workers[-1].kill)
        compile_unclaimed(claims)
        for worker in workers:
            worker.wait()


def _start_worker(claims: str) -> "subprocess.Popen[bytes]":
    command = [sys.executable, "-c", _WORKER, json.dumps([*map(str, sys.path)]), claims]
    cache = {"NUMBA_CACHE_DIR": numba.config.CACHE_DIR} if numba.config.CACHE_DIR else {}
    quiet = subprocess.DEVNULL
    return subprocess.Popen(
        command, stdin=quiet, stdout=quiet, stderr=quiet, env=os.environ | cache
    )
