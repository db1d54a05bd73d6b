"""The command `compare`."""

import argparse
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..options.config import NOT_FOR_COMPARING, Config
from .flags import add_network, add_options, add_output, add_verbose, matching_files
from .output import fail_if_any, print_lines, printed_notes, report_written


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "compare",
        help="tell what two or more conditions share, and what differs",
        usage="%(prog)s NETWORK TABLE... [options]",
        description="Give each gene a verdict (shared, opposite, specific or undecided), and find "
        "the modules of what is shared and of what differs. --max-p is the false discovery rate, "
        "and modules are sought among the --top genes of each kind, by default 300.",
    )
    add_network(parser)
    text = (
        "each condition's whole table of results, perhaps with a name as in treated=results.csv; "
        "or one table with several contrasts or clusters"
    )
    parser.add_argument("tables", type=Path, nargs="+", metavar="TABLE", help=text)
    add_output(parser, "pcst-bio-compare")
    add_verbose(parser)
    add_options(parser, without=NOT_FOR_COMPARING)
    parser.set_defaults(action=_compare, single_tree=False)


def _named(files: list[Path]) -> Any:
    """Take NAME=FILE apart, unless a file is called so."""
    from ..base.files import stem_of

    if all(file.exists() or "=" not in str(file) for file in files):
        return files
    pairs = [
        (stem_of(file), str(file))
        if file.exists() or "=" not in str(file)
        else str(file).split("=", 1)
        for file in files
    ]
    if len(named := {name: Path(path).expanduser() for name, path in pairs}) < len(pairs):
        raise InputError("two conditions have the same name")
    return named


def _compare(parsed: argparse.Namespace) -> None:
    from ..results.folder import claimed
    from ..results.writing import COMPARISON_FILES, write_comparison
    from ..study.comparing import run_comparison

    config, notes = Config.parse(vars(parsed)), printed_notes(verbose=parsed.verbose)
    tables = _named(matching_files(parsed.tables))
    inputs = [parsed.network, *(tables.values() if isinstance(tables, dict) else tables)]
    with claimed(parsed.output, inputs, COMPARISON_FILES):
        result = run_comparison(parsed.network, tables, config, notes)
        if not parsed.verbose:
            print_lines(repr(result))
        files, failures = write_comparison(result, parsed.output, notes)
    report_written(files, parsed.output, notes)
    fail_if_any(result.summary["failures"] + failures)
