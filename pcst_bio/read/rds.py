"""R's .rds files. Reading only parses them. R writes them, in a process of its own."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.files import write_file
from ..base.paths import r_package
from .container import RDS_MARK, blocks, starts_with
from .wire import encode

_WRITE = """files <- commandArgs(TRUE)
source(files[1])
saveRDS(unpack(readBin(files[2], 'raw', file.size(files[2]))), files[3])
"""


def is_rds(path: Path) -> bool:
    return starts_with(path, RDS_MARK)


def load_rds(path: Path) -> Any:
    from .rds_parser import parse_rds

    content = b"".join(blocks(path, is_text=False))
    if not content.startswith(RDS_MARK):
        raise InputError(f"{path} is no binary .rds file; in R, use saveRDS() with its defaults")
    return parse_rds(content, path)


def save_rds(value: Any, path: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        script, source, target = (Path(folder, name) for name in ("script.R", "in", "out"))
        script.write_text(_WRITE)
        source.write_bytes(encode(value))
        command = [_rscript(path), script, r_package() / "R/wire.R", source, target]
        run = subprocess.run([*map(str, command)], capture_output=True, errors="replace")
        if run.returncode:
            cause = " ".join(
                run.stderr.partition("Calls:")[0].replace("Execution halted", "").split()
            )
            raise InputError(f"R cannot convert {path}: {cause}")
        write_file(path, target.read_bytes())


def _rscript(path: Path) -> str:
    home = os.environ.get("R_HOME")
    found = (home and shutil.which("Rscript", path=Path(home, "bin"))) or shutil.which("Rscript")
    if not found:
        raise InputError(f"writing {path} needs R, but Rscript is not on the PATH")
    return found
