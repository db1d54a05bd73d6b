"""The command `pack`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..base.caller import command_line
from ..options.reading import NetworkOptions
from .flags import add_network, add_options
from .output import printed_notes


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "pack",
        help="save a large network in a form that opens at once",
        description="Save a network in a binary file, which any command takes in its place.",
    )
    add_network(parser)
    text = "the packed file (default: beside the network, with the ending .pcstnet)"
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help=text)
    add_options(parser, [NetworkOptions])
    parser.set_defaults(action=_pack)


def _pack(parsed: argparse.Namespace) -> None:
    from ..study.file_api import pack

    notes = replace(printed_notes(), topic="Network", progress=sys.stderr.isatty())
    packed = pack(parsed.network, parsed.output, NetworkOptions.parse(vars(parsed)), notes)
    notes.about("Next").info(f"pcst-bio forest {command_line([str(packed)])} YOUR_TABLE")
