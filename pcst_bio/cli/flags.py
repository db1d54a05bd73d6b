"""The flags of a study, made from its declared options."""

import argparse
import re
import sys
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from ..base.messages import flag_of
from ..options.config import STEPS
from ..options.declare import Option, StepOptions, declared
from ..options.study import GRID

TABLE = (
    "the experiment: the results of a tool such as DESeq2, Seurat, Perseus or MAGeCK, a .rnk file, "
    "a list of genes, or names and prizes"
)


def add_network(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "network",
        type=Path,
        metavar="NETWORK",
        help="interactions, as downloaded: from STRING, BioGRID, IntAct, OmniPath, SIGNOR, KEGG, "
        "NDEx, Cytoscape and others, or any table of edges. The word string fetches the species' "
        "files, as run does",
    )


def add_output(parser: argparse.ArgumentParser, folder: str) -> None:
    text = "the folder for the result (default: %(default)s)"
    parser.add_argument("-o", "--output", type=Path, default=folder, metavar="DIR", help=text)


def add_verbose(parser: argparse.ArgumentParser) -> None:
    text = "also print each step: the parameters, the solver's proof, and a line to repeat the run"
    parser.add_argument("-v", "--verbose", action="store_true", help=text)


def matching_files(given: list[Path]) -> list[Path]:
    """Expand wildcards, which the shells of Windows leave to the program."""
    if sys.platform != "win32":
        return given
    found = ([x] if x.exists() else sorted(x.parent.glob(x.name)) or [x] for x in given)
    return [file for files in found for file in files]


def add_options(
    parser: argparse.ArgumentParser,
    steps: Iterable[type[StepOptions]] = STEPS.values(),
    *,
    without: Collection[str] = (),
    grid: bool = False,
) -> None:
    """A flag for each option of the `steps`. On a `grid`, the parameters take several values."""
    options = {name: (step, each) for step in steps for name, each in declared(step).items()}
    sections: dict[str, Any] = {}
    for name, (step, each) in sorted(options.items(), key=lambda item: bool(item[1][1].section)):
        if each.flag is None or name in without:
            continue
        if (title := each.section or step.title) not in sections:
            sections[title] = parser.add_argument_group(title, argument_default=argparse.SUPPRESS)
        several = {"nargs": "+", "action": "extend"} if grid and name in GRID else {}
        keywords = {**each.kind.flag, **each.flag, **several}
        names = [flag_of(name), *keywords.pop("aliases", ())]
        sections[title].add_argument(*names, help=_help(each), **keywords)
    if "progress" in options:
        parser.set_defaults(progress=sys.stderr.isatty())


def _help(each: Option) -> str:
    text = re.sub(r"`(\w+)`", lambda name: flag_of(name[1]), each.help).replace("%", "%%")
    is_plain = each.default is None or each.default is False or each.default == ()
    return text if is_plain else f"{text} (default: {each.default})"
