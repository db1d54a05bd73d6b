"""R that runs inside Python, through rpy2."""

import importlib.util
import os
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import InputError, missing_extra
from ..base.files import PathLike, as_path, r_package, write_file
from ..read import wire
from ..read.rds import load_rds
from .entry import call
from .values import for_python, for_r

_LOAD = """function(folder, transport) {
  package <- new.env(parent = asNamespace("stats"))
  files <- list.files(file.path(folder, "R"), full.names = TRUE)
  for (file in files[basename(files) != "install.R"]) sys.source(file, package)
  package$own_version <- function() read.dcf(file.path(folder, "DESCRIPTION"))[[1, "Version"]]
  package$public <- parseNamespaceFile(basename(folder), dirname(folder))
  package$transport <- transport
  package
}"""
_ATTACH = """function(package) {
  options(pcstbio.transport = package$transport)
  methods <- package$public$S3methods
  for (i in seq_len(nrow(methods))) {
    home <- asNamespace(if (methods[i, 1] == "as.igraph") "igraph" else "base")
    method <- package[[paste(methods[i, 1:2], collapse = ".")]]
    registerS3method(methods[i, 1], methods[i, 2], method, home)
  }
  if ("pcstbio" %in% search()) detach("pcstbio")
  attach(mget(intersect(package$public$exports, ls(package)), package), name = "pcstbio")
  NULL
}"""


_WRITE = """files <- commandArgs(TRUE)
source(files[1])
saveRDS(unpack(readBin(files[2], 'raw', file.size(files[2]))), files[3])
"""


def _save_rds(value: Any, path: Path) -> None:
    home = os.environ.get("R_HOME")
    rscript = (home and shutil.which("Rscript", path=Path(home, "bin"))) or shutil.which("Rscript")
    if not rscript:
        raise InputError(f"writing {path} needs R, but Rscript is not on the PATH")
    with tempfile.TemporaryDirectory() as folder:
        script, source, target = (Path(folder, name) for name in ("script.R", "in", "out"))
        script.write_text(_WRITE)
        source.write_bytes(wire.encode(value))
        command = [rscript, script, r_package() / "R/wire.R", source, target]
        run = subprocess.run([*map(str, command)], capture_output=True, errors="replace")
        if run.returncode:
            cause = " ".join(
                run.stderr.partition("Calls:")[0].replace("Execution halted", "").split()
            )
            raise InputError(f"R cannot convert {path}: {cause}")
        write_file(path, target.read_bytes())


def _robjects() -> Any:
    if importlib.util.find_spec("rpy2") is None:
        raise missing_extra("the bridge to R", "r")
    try:
        from rpy2 import robjects
    except Exception as error:
        advice = "Is R installed, and on the PATH or in R_HOME?"
        if "symbol" in str(error):
            advice = (
                "This rpy2 was made for another version of R. For an older R, such as 4.2, run "
                "pip install 'rpy2-rinterface<3.6.6' (and if it still fails, set "
                "RPY2_CFFI_MODE=ABI); for a new R, run pip install -U rpy2-rinterface"
            )
        raise InputError(f"rpy2 cannot load R ({error}). {advice}") from None
    return robjects


@cache
def _package() -> Any:
    """The R package's code. Only bytes cross, so the user's conversion rules play no part."""
    r = _robjects().rinterface

    @r.rternalize
    def transport(request: Any) -> Any:
        return _raw(call(np.asarray(request).tobytes()))

    return r.evalr(_LOAD)(str(r_package()), transport), transport  # R does not keep it alive.


def _raw(data: bytes) -> Any:
    return _robjects().rinterface.ByteSexpVector.from_memoryview(memoryview(data))


def attach() -> None:
    """Give R code under rpy2, such as a `%%R` cell, the functions of the R package `pcstbio`.

    They call back into this Python. The R package need not be installed, but igraph must be.

    Returns
    -------
    None
        The functions are then on R's search path, under "pcstbio".

    Examples
    --------
    >>> import pcst_bio as pb
    >>> from rpy2 import robjects
    >>> pb.r.attach()
    >>> robjects.r("detectability_threshold(9, 2)")[0]
    6.0
    """
    _robjects().rinterface.evalr(_ATTACH)(_package()[0])


def to_r(value: Any) -> Any:
    """The R form of an igraph, a DataFrame, a Series, an array, a dict or a result.

    Returns
    -------
    rpy2 object
        An igraph stays an igraph, a DataFrame becomes a data frame, a Series a named vector, an
        array a vector or matrix, and a dict a named list. A result becomes what the R package's
        function would give, with positions that count from 1.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> import pandas as pd
    >>> frame = pb.r.to_r(pd.DataFrame({"gene": ["TP53", "MDM2"], "prize": [2.0, 1.5]}))
    >>> list(frame.rclass), list(frame.names)
    (['data.frame'], ['gene', 'prize'])
    """
    robjects, package = _robjects(), _package()[0]
    converted = package["revived"](package["unpack"](_raw(wire.encode(for_r(value)))))
    return robjects.default_converter.rpy2py(converted)


def from_r(value: Any) -> Any:
    """The Python form of an R igraph, data frame, vector, list or result.

    Returns
    -------
    object
        An igraph stays an igraph, a data frame becomes a DataFrame, a named vector a Series, and a
        named list a dict. Any other vector of numbers becomes an array, or one number if it has
        only one. A forest or a batch becomes the Python result that it was made from.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> from rpy2 import robjects
    >>> pb.r.from_r(robjects.r("c(TP53 = 2, MDM2 = 1.5)")).to_dict()
    {'TP53': 2.0, 'MDM2': 1.5}
    """
    package = _package()[0]
    packed = package["pack"](package["sendable"](value))
    return for_python(wire.decode(np.asarray(packed).tobytes()))


def read_rds(path: PathLike) -> Any:
    """Read a saved R object. This needs no R, and runs nothing that the file holds.

    Returns
    -------
    object
        A DataFrame for a data frame, an igraph for an igraph, a Series for a named vector, and a
        dict for a named list. A forest gives its igraph.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> import pandas as pd
    >>> pb.r.write_rds(pd.Series({"TP53": 2.0, "MDM2": 1.5}), "prizes.rds")
    >>> pb.r.read_rds("prizes.rds").to_dict()
    {'TP53': 2.0, 'MDM2': 1.5}
    """
    return for_python(load_rds(as_path(path)))


def write_rds(value: Any, path: PathLike) -> None:
    """Save a value for R's `readRDS`. A forest is saved as its igraph.

    Returns
    -------
    None
        The value is in the file at `path`, which replaces any that was there.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> import pandas as pd
    >>> pb.r.write_rds(pd.DataFrame({"gene": ["TP53", "MDM2"]}), "hits.rds")
    >>> pb.r.read_rds("hits.rds")["gene"].tolist()
    ['TP53', 'MDM2']
    """
    _save_rds(value.to_igraph() if hasattr(value, "to_igraph") else value, as_path(path))
