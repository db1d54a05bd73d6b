"""The commands that prepare a study: `download`, `inspect`, `pack` and `precompile`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..base.messages import command_line
from ..options.reading import NetworkOptions, TableOptions
from ..read.download import SOURCES, STRING_VERSION
from .flags import add_network, add_options
from .output import print_lines, printed_notes

_USES = {
    "string": ("Network", "{} YOUR_TABLE"),
    "omnipath": ("Network", "{} YOUR_TABLE --signed"),
    "collectri": ("Targets", "NETWORK YOUR_TABLE --regulons {}"),
    "reactome": ("Sets", "NETWORK YOUR_TABLE --gene-sets {}"),
}


def add_commands(commands: Any) -> None:
    for add in (_add_download, _add_inspect, _add_pack, _add_precompile):
        add(commands)


def _add_download(commands: Any) -> None:
    parser = commands.add_parser(
        "download",
        help="fetch a network, regulons or gene sets",
        description="Fetch a network from STRING, a signed one from OmniPath, regulons from "
        "CollecTRI or gene sets from Reactome, and show their licence. Whole files that are there "
        "are kept.",
    )
    add = parser.add_argument
    add("database", choices=[*SOURCES])
    add(
        "--species",
        metavar="TAXON",
        help="an NCBI taxonomy number: 9606 for human, 10090 for mouse, 4932 for yeast. STRING "
        "needs it, and the others are of human by default",
    )
    add("--version", default=STRING_VERSION, help="of STRING (default: %(default)s)")
    add("--physical", action="store_true", help="only STRING's physical interactions")
    text = "leave out what OmniPath or CollecTRI allows only for academic use"
    add("--commercial", action="store_true", help=text)
    add(
        "-o",
        "--output",
        type=Path,
        metavar="DIR",
        help="default: $PCST_BIO_CACHE, or else your user's cache",
    )
    add(
        "--mirror",
        default=SOURCES["string"].address,
        metavar="URL",
        help="another server with the same layout",
    )
    parser.set_defaults(action=_download)


def _download(parsed: argparse.Namespace) -> None:
    from ..read.download import fetched

    notes, (topic, use) = printed_notes(), _USES[parsed.database]
    # The defaults of these two flags are STRING's.
    version = None if parsed.version is STRING_VERSION else parsed.version
    mirror = None if parsed.mirror is SOURCES["string"].address else parsed.mirror
    wanted = parsed.species, version, parsed.physical, parsed.commercial
    main, *names = fetched(parsed.database, *wanted, parsed.output, mirror, notes)
    notes.about(topic).info(str(main))
    if names:
        notes.about("Names").info(f"{' and '.join(path.name for path in names)}, beside it")
    notes.about("Next").info(f"pcst-bio forest {use.format(command_line([str(main)]))}")


def _add_inspect(commands: Any) -> None:
    parser = commands.add_parser(
        "inspect",
        help="show how a table or a network would be read, and solve nothing",
        description="Show how a file would be read, with its strongest hits or its first edges.",
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="an experiment, or a network")
    parser.add_argument(
        "--as",
        dest="kind",
        choices=("table", "network"),
        help="which of the two it is (default: judged from the file)",
    )
    add_options(parser, (TableOptions, NetworkOptions))
    parser.set_defaults(action=_inspect)


def _inspect(parsed: argparse.Namespace) -> None:
    from ..study.inspecting import as_text, inspection_of

    options = NetworkOptions.parse(vars(parsed)), TableOptions.parse(vars(parsed))
    found = inspection_of(parsed.file, parsed.kind, *options, printed_notes())
    print_lines(f"\n{as_text(found.first)}")


def _add_pack(commands: Any) -> None:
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


def _add_precompile(commands: Any) -> None:
    parser = commands.add_parser(
        "precompile",
        help="compile everything now, for a container or a shared install",
        description="Compile every kernel, so that no later run waits for that. They are kept "
        "beside the package, where every user finds them, or in $NUMBA_CACHE_DIR if that is set.",
    )
    parser.set_defaults(action=_precompile)


def _precompile(_: argparse.Namespace) -> None:
    from ..study.precompiling import precompile

    print(f"All kernels are compiled, and are kept below {precompile()}")
