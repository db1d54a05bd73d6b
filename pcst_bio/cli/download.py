"""The command `download`."""

import argparse
from pathlib import Path
from typing import Any

from ..base.caller import command_line
from ..read.download import SOURCES, STRING_VERSION
from .output import printed_notes

_USES = {
    "string": ("Network", "{} YOUR_TABLE"),
    "omnipath": ("Network", "{} YOUR_TABLE --signed"),
    "collectri": ("Targets", "NETWORK YOUR_TABLE --regulons {}"),
    "reactome": ("Sets", "NETWORK YOUR_TABLE --gene-sets {}"),
}


def add_commands(commands: Any) -> None:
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
