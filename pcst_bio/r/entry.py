"""The one function that R calls, through reticulate or rpy2."""

import contextlib
import ctypes
import functools
import inspect
import io
import re
import signal
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Iterator
from typing import Any

import pcst_bio

from ..base.errors import InputError
from ..base.messages import called_from
from ..graph.network import first_number
from ..read import wire
from .drawing import marks_for_r
from .values import as_arguments, for_r

_PRIVATE: dict[str, Any] = {"marks": marks_for_r}
_LAST_THREADS_SECONDS = 2
# reticulate's handler of Ctrl-C calls into R. If R notices the signal there, this comes out.
_INTERRUPT_IN_R = "(Unknown exception occurred)"


def call(request: Any) -> bytes:
    """Call a public function, or a method of `self`. Errors and warnings return as values."""
    reply: dict[str, Any] = {}
    with warnings.catch_warnings(record=True) as caught, _as_guest(), called_from("R"):
        warnings.simplefilter("always", UserWarning)
        try:
            with _own_interrupts():
                reply["value"] = wire.encode(for_r(_result(**wire.decode(bytes(request)))))
        except KeyboardInterrupt:
            reply["interrupted"] = True
        except InputError as error:
            reply["error"] = {"message": str(error), "class": "pcst_input_error"}
        except Exception as error:
            reply["interrupted"] = _INTERRUPT_IN_R in str(error)
            reply["error"] = {"message": str(error) or type(error).__name__}
    reply["warnings"] = [str(warning.message) for warning in caught]
    return wire.encode(reply)


def _result(name: str, arguments: Any, version: str) -> Any:
    ours = pcst_bio.__version__
    if re.findall(r"\d+", version)[:3] != re.findall(r"\d+", ours)[:3]:
        raise InputError(
            f"the R package pcstbio is version {version}, but pcst_bio in {sys.prefix} is {ours}. "
            "Install both from one source: run install_pcstbio(), and restart R"
        )
    arguments = as_arguments(arguments or {})
    owner = arguments.pop("self", pcst_bio)
    if owner is not pcst_bio and not hasattr(type(owner), name) and hasattr(owner, "results"):
        raise InputError(f"{name} takes one forest; a batch has its own in $results")
    function = _PRIVATE.get(name) or functools.reduce(getattr, name.split("."), owner)
    required = [
        k for k, p in inspect.signature(function).parameters.items() if p.default is p.empty
    ]
    # NULL asks for the default, if there is one.
    return function(**{k: v for k, v in arguments.items() if v is not None or k in required})


@contextlib.contextmanager
def _own_interrupts() -> Iterator[None]:
    """R must not hear of Ctrl-C until we return: it would jump out over Python's frames, and crash.

    The host's handler has two parts, one in Python and one in C, and both are put back.
    """
    in_python = signal.getsignal(signal.SIGINT)
    if not callable(in_python) or threading.current_thread() is not threading.main_thread():
        yield
        return
    pointer, api = ctypes.c_void_p, ctypes.pythonapi
    in_c = ctypes.PYFUNCTYPE(pointer, ctypes.c_int)(("PyOS_getsig", api))(signal.SIGINT)
    restore = ctypes.PYFUNCTYPE(pointer, ctypes.c_int, pointer)(("PyOS_setsig", api))
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, in_python)
        restore(signal.SIGINT, in_c)


class _Relay(io.TextIOBase):
    """Holds other threads' messages for the caller's thread: R's console crashes on any other."""

    def __init__(self, stream: Any) -> None:
        self._stream, self._owner, self._waiting = stream, threading.get_ident(), deque[str]()

    def write(self, text: str) -> int:
        self._waiting.append(text)
        self.flush()
        return len(text)

    def flush(self) -> None:
        while self._waiting and threading.get_ident() == self._owner:
            self._stream.write(self._waiting.popleft())
            self._stream.flush()


@contextlib.contextmanager
def _as_guest() -> Iterator[None]:
    """R may fork at any time, and a child hangs if a thread was waiting for the GIL then."""
    earlier, counting = set(threading.enumerate()), first_number.set(1)
    with contextlib.redirect_stderr(_Relay(sys.stderr)) as relay:
        try:
            yield
        finally:
            first_number.reset(counting)
            _join_own_threads(earlier)
            relay.flush()


def _join_own_threads(earlier: set[threading.Thread]) -> None:
    """Wait for the threads of this call. After Ctrl-C, they may still be starting others."""
    end = time.monotonic() + _LAST_THREADS_SECONDS
    while (left := end - time.monotonic()) > 0:
        own = [t for t in {*threading.enumerate()} - earlier if t.name.startswith("pcst-bio")]
        if not own:
            return
        with contextlib.suppress(RuntimeError):  # It is listed before it can be joined.
            own[0].join(left)
