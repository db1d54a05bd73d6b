"""Writing safely: whole files or none, and one writer at a time."""

import hashlib
import os
import secrets
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from .errors import InputError
from .paths import as_path, file_of, is_path

_PAUSES = (0.05, 0.2, 0.5, 1.0) if sys.platform == "win32" else ()


Inputs = dict[str, dict[str, str]]  # by role: a file's path and checksum


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def fingerprints(files: Mapping[str, Any]) -> Inputs:
    return {
        role: {"path": str(path), "sha256": checksum(file_of(as_path(path))[0])}
        for role, path in files.items()
        if is_path(path)
    }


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
    missing = [each for each in path.absolute().parents if not os.path.lexists(each)]
    try:
        with _acquired(path, target) as lock:
            try:
                yield
            finally:
                with suppress(OSError):  # Windows deletes no open file.
                    if lock.lock_counter == 1:
                        path.unlink()
    finally:
        with suppress(OSError):
            for folder in missing:
                folder.rmdir()


def _acquired(path: Path, target: Path) -> Any:
    from filelock import FileLock, Timeout

    for _ in range(3):  # A rival that gives up takes its empty folder along.
        try:
            return FileLock(path.resolve(), blocking=False, is_singleton=True).acquire()
        except Timeout:
            busy = f"another run is writing to {target}; wait, or choose another place"
            raise InputError(busy) from None
        except OSError as error:
            why = error.strerror
    nearest = next(filter(os.path.lexists, path.absolute().parents))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        why = f"{nearest} is {'read-only' if nearest.is_dir() else 'not a folder'}"
    raise InputError(f"cannot write to {target}: {why}")
