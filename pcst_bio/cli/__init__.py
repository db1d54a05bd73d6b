"""The `pcst-bio` command."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from .. import __version__
from ..base.errors import InputError
from ..base.messages import called_from, printable
from .output import Incomplete

_INTERRUPTED = 130
_MODULES = ("steiner", "compare", "many", "stored", "files", "cluster", "spread", "cavity", "spras")


class _Parser(argparse.ArgumentParser):
    """A flag is spelt out, since any new one could make a script's abbreviation ambiguous."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        super().error(printable(message))


def build_parser(command: str | None = None) -> argparse.ArgumentParser:
    """Make the parser of all commands, or load no more modules than `command` needs."""
    parser = _Parser(
        prog="pcst-bio",
        description="Find the subnetwork that best connects the hits of an experiment.",
        epilog="New here? Try: pcst-bio demo",
    )
    parser.add_argument("--version", action="version", version=f"pcst-bio {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _MODULES:
        import_module(f".{module}", __name__).add_commands(commands)
        if command in commands.choices:
            break
    return parser


@called_from("shell")
def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    arguments = sys.argv[1:] if arguments is None else arguments
    parsed = build_parser(*arguments[:1]).parse_args(arguments)
    try:
        if "single_tree" in parsed:  # It will find a forest.
            _import_igraph_alone()
        parsed.action(parsed)
    except InputError as error:
        return _fail(f"error: {error}", 2)
    except BrokenPipeError:  # As after `| head`. Python would complain again at its exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (OSError, Incomplete) as error:
        return _fail(f"error: {error}", 1)
    except MemoryError:
        return _fail("error: out of memory", 1)
    except KeyboardInterrupt:
        return _fail("interrupted", _INTERRUPTED)
    return 0


def _import_igraph_alone() -> None:
    """It would import matplotlib for its own plots, which takes half a second."""
    if not {"igraph", "matplotlib"} & sys.modules.keys():
        sys.modules["matplotlib"] = None  # type: ignore[assignment]
        try:
            import_module("igraph")
        finally:
            del sys.modules["matplotlib"]


def _fail(message: str, status: int) -> int:
    print(f"pcst-bio: {printable(message)}", file=sys.stderr, flush=True)
    return status


def run() -> None:
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    # Most of a short run is imports, whose objects the collector would walk over and over.
    gc.set_threshold(200_000)
    status = main()
    gc.freeze()
    if status == _INTERRUPTED:
        os._exit(status)  # The solver's thread may be inside LLVM, where a normal exit can crash.
    sys.exit(status)
