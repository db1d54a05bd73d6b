"""The command `plot`."""

import argparse
import os
import re
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.notes import listed
from ..options.figure import FORMATS, FigureOptions
from .flags import add_options
from .output import printed_notes


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "plot",
        help="draw a stored result again: a part of it, in other colours, or at another size",
        usage="%(prog)s FOLDER [options]",
        description="Draw the figure of a stored result again. It needs no input files.",
    )
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="a result, or one run of a batch")
    add("-o", "--output", metavar="FILE", help="default: a file in FOLDER/figures")
    add("--format", choices=FORMATS, help="default: as the file's name ends, or else pdf")
    add_options(parser, [FigureOptions])
    add("--color", dest="colour", default=argparse.SUPPRESS, help=argparse.SUPPRESS)
    parser.set_defaults(action=_plot)


def _plot(parsed: argparse.Namespace) -> None:
    from ..results.batch import Batch
    from ..results.exporting import write_figure
    from ..results.stored import read_result
    from ..results.subnetwork import Subnetwork

    options, result = FigureOptions.parse(vars(parsed)), read_result(parsed.folder)
    if isinstance(result, Batch):
        runs = result.table["folder"].dropna().tolist()
        example = f", such as {parsed.folder / runs[0]}" if runs else ""
        raise InputError(f"{parsed.folder} holds many runs; give the folder of one{example}")
    if not isinstance(result, Subnetwork):
        raise InputError(f"{parsed.folder} holds no forest, but a {result.summary['command']!r}")
    path = Path(parsed.output or parsed.folder / "figures")
    if not parsed.output or parsed.output.endswith(("/", os.sep)) or path.is_dir():
        path /= _name_for(options)
    if not path.suffix:
        path = path.with_suffix(f".{parsed.format or 'pdf'}")
    if parsed.format and path.suffix.lower() != f".{parsed.format}":
        raise InputError(f"--format is {parsed.format}, but the file is called {path.name}")
    printed_notes().about("Wrote").info(listed(write_figure(result, path, options)))


def _name_for(options: FigureOptions) -> str:
    """Each set of choices has its own, so that one figure does not replace another."""
    words = ["forest"]
    for name, value in options.changed().items():
        values = value if isinstance(value, tuple) else [] if value is True else [value]
        words += [name, *(f"{each:g}" if isinstance(each, float) else str(each) for each in values)]
    return re.sub(r"[^\w+-]+", "_", "_".join(words))[:100]
