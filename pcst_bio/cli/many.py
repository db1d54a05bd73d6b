"""The commands `sweep` and `batch`."""

import argparse
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..options.config import Config
from ..options.study import JointOptions
from .flags import TABLE, add_network, add_options, add_output, add_verbose, matching_files
from .output import can_plot, fail_if_any, print_lines, printed_notes, report_written


def add_commands(commands: Any) -> None:
    sweep = commands.add_parser(
        "sweep",
        help="find forests at many settings, and compare them",
        usage="%(prog)s NETWORK TABLE [options]",
        description="Find a forest for every combination of the values of --omega, --lam, --size "
        "and --hub-strength. With none, omega and lam range around those chosen from the data.",
    )
    batch = commands.add_parser(
        "batch",
        help="find a forest for each of many samples or clusters",
        usage="%(prog)s NETWORK TABLE... [options]",
        description="Find a forest for each table, and for each cluster or condition in a table.",
    )
    for parser, name in ((sweep, "sweep"), (batch, "batch")):
        add_network(parser)
        count = "+" if parser is batch else 1
        tables = parser.add_argument("tables", type=Path, nargs=count, metavar="TABLE", help=TABLE)
        # Layers may be the only tables. With nargs="*", no flag could stand before the tables.
        tables.required = parser is sweep
        add_output(parser, f"pcst-bio-{name}")
        add_verbose(parser)
        add_options(parser, without=["root"], grid=parser is sweep)
        if parser is batch:
            add_options(parser, [JointOptions])
        parser.set_defaults(action=_run, is_sweep=parser is sweep, progress=True)


def _run(parsed: argparse.Namespace) -> None:
    from ..results.folder import claimed
    from ..results.writing import BATCH_FILES, write_batch
    from ..study.many import parse_sweep, run_samples, run_sweep

    notes = printed_notes(without=() if parsed.verbose else ("Found", "Chosen", "Meaning"))
    parsed.tables = matching_files(parsed.tables or [])
    given = {"checkpoint": parsed.output / "checkpoint.jsonl"} | vars(parsed)
    config, grid = parse_sweep(given) if parsed.is_sweep else (Config.parse(given), {})
    if not parsed.tables and not config.layering.layers:
        raise InputError("give at least one table after the network, or tables as --layer")
    with claimed(parsed.output, [parsed.network, *parsed.tables], BATCH_FILES):
        if parsed.is_sweep:
            batch = run_sweep(parsed.network, parsed.tables[0], config, grid, notes)
        else:
            batch = run_samples(parsed.network, parsed.tables or None, config, notes)
        files, failures = write_batch(batch, parsed.output, notes)
        if "checkpoint" not in parsed and not failures:  # It would be in the next batch's way.
            given["checkpoint"].unlink(missing_ok=True)
    if parsed.is_sweep:
        can_plot("sweep.png", notes)
    print_lines(repr(batch))
    report_written([*files, "a folder for each run"], parsed.output, notes)
    for name, result in batch.results.items():
        failures += [f"{name}: {failure}" for failure in result.summary["failures"]]
    fail_if_any([f"the run {k!r} failed: {why}" for k, why in batch.failures.items()] + failures)
