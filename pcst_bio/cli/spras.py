"""The command `spras`."""

import argparse
from pathlib import Path
from typing import Any

from ..options.config import FOR_SPRAS, OPTIONS
from .flags import add_options
from .output import printed_notes


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "spras",
        help="read the input tables of SPRAS, and write its pathway format",
        usage="%(prog)s EDGES NODES... -o PATHWAY [options]",
        description="Find a forest as an algorithm of SPRAS. The hits are the nodes with a prize, "
        "or else the sources and targets, or else the active nodes.",
    )
    add = parser.add_argument
    add("network", type=Path, metavar="EDGES", help="two nodes, a confidence, and perhaps U or D")
    text = "tables with the column NODEID, or lists such as sources.txt"
    add("nodes", type=Path, nargs="+", metavar="NODES", help=text)
    text = "the file for the pathway (default: %(default)s)"
    add("-o", "--output", type=Path, default="pathway.txt", metavar="PATHWAY", help=text)
    text = "the column that marks where trees may start, such as sources; by default dummy"
    add("--roots-from", metavar="COLUMN", help=text)
    add_options(parser, without=OPTIONS.keys() - {*FOR_SPRAS})
    parser.set_defaults(action=_spras)


def _spras(parsed: argparse.Namespace) -> None:
    from ..study.spras import OF_OTHER_FILES, pathway_of

    options = {name: value for name, value in vars(parsed).items() if name in FOR_SPRAS}
    notes = printed_notes(without=OF_OTHER_FILES)
    table = pathway_of(
        parsed.network, parsed.nodes, parsed.output, parsed.roots_from, options, notes
    )
    notes.about("Wrote").info(f"{len(table):,} edges to {parsed.output}")
