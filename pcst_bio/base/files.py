"""Paths as callers give them, the files that ship beside the code, and writing safely."""

import hashlib
import os
import secrets
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from .errors import InputError, one_of

PathLike = str | os.PathLike[str]
PACKED_HEADER = "pcst-bio-network.json"  # the first member of a packed network
_PAUSES = (0.05, 0.2, 0.5, 1.0) if sys.platform == "win32" else ()


Inputs = dict[str, dict[str, str]]  # by role: a file's path and checksum


def is_path(given: object) -> bool:
    return isinstance(given, str | os.PathLike)


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a file's path is needed, not {type(path).__name__}")
    return Path(path).expanduser()


def file_of(path: Path) -> tuple[Path, str | None]:
    """Give the file on disk, and the part named by a path such as `results.xlsx/Sheet2`."""
    for parent in () if path.exists() else path.parents:
        if parent.is_file():
            return parent, path.relative_to(parent).as_posix()
    return path, None


def as_typed(path: object) -> str:
    """So that a command does not take it for a flag."""
    return f"./{path}" if str(path).startswith("-") else str(path)


def storable(name: object) -> str:
    """A name from the shell or a file system may hold bytes that are not UTF-8."""
    return str(name).encode(errors="backslashreplace").decode()


def _folder(in_wheel: str, in_checkout: str) -> Path:
    package = Path(__file__).parents[1]
    return package / in_wheel if (package / in_wheel).is_dir() else package.parent / in_checkout


def r_package() -> Path:
    return _folder("r_bridge", "r_bridge")


def example_file(name: str) -> Path:
    """A file of the synthetic example, in which a pathway was planted.

    They are `network.tsv`, `expression.tsv`, `blocked.tsv` (the same with half of the pathway
    blocked), `markers.tsv` (two clusters), `gene_sets.gmt`, and `pathway.txt` (the truth).

    Returns
    -------
    pathlib.Path
        Where the file is installed.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> len(pb.example_file("pathway.txt").read_text().split())
    40
    """
    folder = _folder("example", "data/example")
    return folder / one_of("name", name, sorted(path.name for path in folder.iterdir()))


def stem_of(path: PathLike) -> str:
    """Give a file's name without its ending, or that of its compression."""
    path = Path(path)
    return Path(path.stem).stem if path.suffix in (".gz", ".bz2", ".xz", ".zip") else path.stem


def is_packed(path: Path) -> bool:
    """Tell a packed network by its first member, which a zip archive names at byte 30."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(99)[30:].startswith(PACKED_HEADER.encode())
    return False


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
