"""Paths: as callers give them, and of the files that ship beside the code."""

import os
from contextlib import suppress
from pathlib import Path

from .errors import InputError, one_of

PathLike = str | os.PathLike[str]
PACKED_HEADER = "pcst-bio-network.json"  # the first member of a packed network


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

    They are `network.tsv`, `expression.tsv`, `markers.tsv` (two clusters), `gene_sets.gmt`, and
    `pathway.txt` (the truth).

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


def is_packed(path: Path) -> bool:
    """Tell a packed network by its first member, which a zip archive names at byte 30."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(99)[30:].startswith(PACKED_HEADER.encode())
    return False
