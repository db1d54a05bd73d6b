"""Bytes that reach the disk, or an error that names the place."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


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


def write_file(path: Path, data: bytes) -> None:
    """It appears whole, or not at all."""
    temporary = path.with_name(f".pcst-bio-{secrets.token_hex(4)}.tmp")
    with writing_to(path):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            append(temporary, data)
            temporary.replace(path)
        finally:
            with suppress(OSError):
                temporary.unlink()
