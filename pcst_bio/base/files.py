"""Writing safely: whole files or none, and one writer at a time."""

import errno
import os
import secrets
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from .errors import InputError

_PAUSES = (0.05, 0.2, 0.5, 1.0) if sys.platform == "win32" else ()
Opened = TypeVar("Opened")
_ON_WINDOWS = sys.platform == "win32"
_RETRIES = 3
_holders: dict[tuple[int, Path], int] = {}  # The system's locks do not tell threads apart.


@contextmanager
def writing_to(target: Path) -> Iterator[None]:
    """The system's own message names no file, or a temporary one."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, f"cannot write to {target}: {error.strerror}") from None


def append(path: Path, data: bytes) -> None:
    with path.open("ab") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def move(source: Path, target: Path) -> None:
    """Windows renames no file that is open, as in a virus scanner or a PDF viewer."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    try:
        source.replace(target)
    except PermissionError as error:
        advice = f". If another program has {target.name} open, close it" * bool(_PAUSES)
        raise PermissionError(error.errno, f"{error.strerror}{advice}") from None


def write_file(path: Path, data: bytes) -> None:
    """It appears whole, or not at all."""
    temporary = path.with_name(f".pcst-bio-{secrets.token_hex(4)}.tmp")
    with writing_to(path):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            append(temporary, data)
            move(temporary, path)
        finally:
            with suppress(OSError):
                temporary.unlink()


@contextmanager
def locked(path: Path, target: Path) -> Iterator[None]:
    """Hold the lock file `path`, which stands for `target`. Its holder may take it again.

    The folders above it are made as needed, and go again if they stay empty.
    """
    busy = InputError(f"another run is writing to {target}; wait for it, or choose another place")
    key, thread = (os.getpid(), path.resolve()), threading.get_ident()
    if _holders.get(key) == thread:
        yield
        return
    new = _missing_folders(path, target)
    if _holders.setdefault(key, thread) != thread:
        raise busy
    try:
        with (_by_filelock if _ON_WINDOWS else _by_lockf)(path, busy):
            yield
    finally:
        del _holders[key]
        with suppress(OSError):
            for folder in new:
                folder.rmdir()


def _missing_folders(path: Path, target: Path) -> list[Path]:
    parents = list(path.absolute().parents)
    for nearest in filter(os.path.lexists, parents):
        is_folder = nearest.is_dir()
        if is_folder and os.access(nearest, os.W_OK):
            return parents[: parents.index(nearest)]
        if os.path.lexists(nearest):  # If not, a run that gave up has just removed it.
            why = "read-only" if is_folder else "not a folder"
            raise InputError(f"cannot write to {target}: {nearest} is {why}")
    raise InputError(f"cannot write to {target}: {parents[-1]} does not exist")


def _with_folders(path: Path, opening: Callable[[], Opened]) -> Opened:
    """A run that gives up removes its empty folders, perhaps just as this one makes them."""
    for _ in range(_RETRIES):
        with suppress(FileNotFoundError, FileExistsError):
            path.parent.mkdir(parents=True, exist_ok=True)
            return opening()
    path.parent.mkdir(parents=True, exist_ok=True)
    return opening()


@contextmanager
def _by_filelock(path: Path, busy: InputError) -> Iterator[None]:
    import filelock

    try:
        held = _with_folders(path, lambda: filelock.FileLock(path).acquire(blocking=False))
    except filelock.Timeout:
        raise busy from None
    try:
        with held:
            yield
    finally:
        with suppress(OSError):  # Windows refuses if the next holder has it open, as it should.
            path.unlink()


@contextmanager
def _by_lockf(path: Path, busy: InputError) -> Iterator[None]:
    """filelock takes flock here, which a forked child would go on holding, and Lustre may lack."""
    while (descriptor := _take(path, busy)) is None:
        pass
    try:
        yield
    finally:
        with suppress(OSError):
            path.unlink()
        os.close(descriptor)


def _take(path: Path, busy: InputError) -> int | None:
    """None if the last holder removed the file just then."""
    descriptor = _with_folders(path, lambda: os.open(path, os.O_RDWR | os.O_CREAT, 0o666))
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:  # Any other means that this file system has no locks.
            if error.errno in (errno.EACCES, errno.EAGAIN):
                os.close(descriptor)
                raise busy from None
    with suppress(FileNotFoundError):
        if os.path.samestat(os.fstat(descriptor), path.stat()):
            return descriptor
    os.close(descriptor)
    return None
