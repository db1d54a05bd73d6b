"""Compiled kernels on disk, in numba's default places.

numba's own store shares an index between a kernel's versions, which two first runs can cross. It
also runs damaged machine code, and misses a change to a helper in another file. Here each version
is one file, named by all that it depends on, and it begins with its own checksum.

This rests on private parts of numba. Where they have changed, its own store takes over.
"""

import hashlib
import os
import pickle
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.caching import FunctionCache, NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from .. import __version__


def _digest(data: bytes) -> bytes:
    return hashlib.sha256(data).hexdigest()[:24].encode()


@cache
def _source_digest(module: str) -> bytes:
    return _digest(Path(sys.modules[module].__file__ or "").read_bytes())


@cache
def _stamp(module: str) -> str:
    """Of the versions, the module, and our modules that it takes functions or classes from."""
    reached = [module]
    for name in reached:
        for value in list(vars(sys.modules[name]).values()):
            home = str(getattr(value, "__module__", ""))
            if home.startswith("pcst_bio.") and home not in reached:
                reached.append(home)
    versions = f"{__version__} {numba.__version__} {llvmlite.__version__}".encode()
    return _digest(b"".join([versions, *map(_source_digest, sorted(reached))])).decode()


class KernelCache(NullCache):
    """Whatever cannot be read or written is compiled again."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._numbas = function, NullCache()
        with suppress(RuntimeError):  # Neither the package's folder nor the user's is writable.
            self._numbas = FunctionCache(function)
        self._folders = [Path(self.cache_path)] if self.cache_path else []
        if not numba.config.CACHE_DIR:  # A shared install is read-only, and may be precompiled.
            self._folders.append(Path(function.__code__.co_filename).with_name("__pycache__"))
        module, python = function.__module__.rpartition(".")[2], sys.implementation.cache_tag
        self._stem = f"{module}.{function.__name__}.{python}"
        self._has_failed = not {"_reduce", "_rebuild"} <= {*dir(CompileResult)}

    @property
    def cache_path(self) -> str | None:
        return None if type(self._numbas) is NullCache else str(self._numbas.cache_path)

    def _name(self, types: Any, codegen: Any) -> str:
        key = repr((types, codegen.magic_tuple(), numba.config.BOUNDSCHECK)).encode()
        return f"{self._stem}.{_stamp(self._function.__module__)}.{_digest(key).decode()}.kernel"

    def holds(self, types: Any, context: Any) -> bool:
        name = self._name(types, context.codegen())
        return any(os.path.exists(at / name) for at in self._folders)  # noqa: PTH110  (never raises)

    def load_overload(self, types: Any, context: Any) -> Any:
        if not self._has_failed:
            try:
                name = self._name(types, context.codegen())
                found = next(filter(None, (_checked(at / name) for at in self._folders)), None)
                return found and CompileResult._rebuild(context, *pickle.loads(found))  # noqa: SLF001
            except Exception:
                self._has_failed = True
        return self._numbas.load_overload(types, context)

    def save_overload(self, types: Any, compiled: Any) -> None:
        try:
            name, data = self._name(types, compiled.codegen), dumps(compiled._reduce())  # noqa: SLF001
        except Exception:
            self._has_failed = True
        if self._has_failed or not self.cache_path:
            return self._numbas.save_overload(types, compiled)
        _write(self._folders[0] / name, data)
        with suppress(OSError):
            for older in self._folders[0].glob(f"{self._stem}.*"):
                if _stamp(self._function.__module__) not in older.name:
                    older.unlink()


def _checked(path: Path) -> bytes | None:
    try:
        checksum, _, data = path.read_bytes().partition(b"\n")
    except OSError:
        return None
    if checksum != _digest(path.name.encode() + data):
        print(f"pcst-bio: {path} is damaged, and is compiled again", file=sys.stderr)
        return None
    return data


def _write(path: Path, data: bytes) -> None:
    temporary = path.with_suffix(f".{secrets.token_hex(4)}.tmp")
    with suppress(OSError):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            temporary.write_bytes(_digest(path.name.encode() + data) + b"\n" + data)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
