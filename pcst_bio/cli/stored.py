"""The commands for a stored result: `plot` and `explain`."""

import argparse
import os
import re
import textwrap
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.messages import listed
from ..options.figure import FORMATS, FigureOptions
from .flags import add_options
from .output import print_lines, printed_notes, report_written


def add_commands(commands: Any) -> None:
    _add_plot(commands)
    _add_explain(commands)


def _add_plot(commands: Any) -> None:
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
    from ..compare.result import Comparison
    from ..results.batch import Batch
    from ..results.exporting import write_figure
    from ..results.stored import read_result
    from ..results.subnetwork import Subnetwork

    options, result = FigureOptions.parse(vars(parsed)), read_result(parsed.folder)
    if isinstance(result, Batch):
        runs = result.table["folder"].dropna().tolist()
        example = f", such as {parsed.folder / runs[0]}" if runs else ""
        raise InputError(f"{parsed.folder} holds many runs; give the folder of one{example}")
    if not isinstance(result, Subnetwork | Comparison):
        raise InputError(f"{parsed.folder} holds no forest, but a {result.summary['command']!r}")
    path = Path(parsed.output or parsed.folder / "figures")
    if not parsed.output or parsed.output.endswith(("/", os.sep)) or path.is_dir():
        path /= _name_for("forest" if isinstance(result, Subnetwork) else "comparison", options)
    if not path.suffix:
        path = path.with_suffix(f".{parsed.format or 'pdf'}")
    if parsed.format and path.suffix.lower() != f".{parsed.format}":
        raise InputError(f"--format is {parsed.format}, but the file is called {path.name}")
    printed_notes().about("Wrote").info(listed(write_figure(result, path, options)))


def _name_for(stem: str, options: FigureOptions) -> str:
    """Each set of choices has its own, so that one figure does not replace another."""
    words = [stem]
    for name, value in options.changed().items():
        values = value if isinstance(value, tuple) else [] if value is True else [value]
        words += [name, *(f"{each:g}" if isinstance(each, float) else str(each) for each in values)]
    return re.sub(r"[^\w+-]+", "_", "_".join(words))[:100]


def _add_explain(commands: Any) -> None:
    parser = commands.add_parser(
        "explain",
        help="say why a gene is in a result or out of it, and find other good forests",
        description="Say why each gene is in a result or out of it, and solve again for the "
        "opposite. It reads the result's input files again, so run it where the study was run.",
    )
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="a result, or one run of a batch")
    add("genes", nargs="*", metavar="GENE")
    add(
        "--alternatives",
        type=int,
        nargs="?",
        const=3,
        metavar="N",
        help="also find so many good forests that differ from the result (default: 3)",
    )
    add(
        "--difference",
        type=float,
        metavar="X",
        help="the least share of their genes in which they differ (default: 0.1)",
    )
    add("--network", type=Path, metavar="FILE", help="the network, if it has moved")
    add("--table", type=Path, metavar="FILE", help="the table, if it has moved")
    add("-o", "--output", type=Path, metavar="DIR", help="default: FOLDER/explained")
    parser.set_defaults(action=_explain)


def _explain(parsed: argparse.Namespace) -> None:
    import pandas as pd

    from ..interpret.genes import alternatives_of, explanation_of, node_named
    from ..results.folder import write_folder
    from ..results.stored import read_result
    from ..results.subnetwork import fit_of

    if not parsed.genes and parsed.alternatives is None:
        raise InputError("name a gene to explain, or give --alternatives")
    if parsed.difference is not None and parsed.alternatives is None:
        raise InputError("--difference needs --alternatives")
    output = parsed.output or parsed.folder / "explained"
    if output.resolve() == parsed.folder.resolve():
        raise InputError(f"{output} holds the result itself, which would be lost")
    study = fit_of(read_result(parsed.folder), network=parsed.network, table=parsed.table)
    tables, found = {}, []
    for node in dict.fromkeys([node_named(study, gene) for gene in parsed.genes]):
        found.append(explanation_of(study, node))
        print_lines(textwrap.fill(found[-1].text, 100), end="\n\n")
    if found:
        tables["explanations"] = pd.DataFrame([_row(each) for each in found])
    for part in ("nodes", "edges"):
        if by_gene := {e.gene: table for e in found if (table := getattr(e, part)) is not None}:
            tables[f"opposite_{part}"] = pd.concat(by_gene, names=["gene"]).reset_index(0)
    if parsed.alternatives is not None:
        difference = 0.1 if parsed.difference is None else parsed.difference
        others = alternatives_of(study, parsed.alternatives, difference)
        tables["alternatives"] = others.table
        tables |= {"alternative_nodes": others.nodes, "alternative_edges": others.edges}
        print_lines(
            others.table.to_string(index=False, max_colwidth=32, float_format="{:.5g}".format)
        )
    settings = {name: value for name, value in vars(parsed).items() if name != "action"}
    files = write_folder(output, tables, {}, {"command": "explain", "settings": settings})
    report_written(files, output, printed_notes())


def _row(explanation: Any) -> dict[str, Any]:
    cells = {k: v for k, v in vars(explanation).items() if k not in ("nodes", "edges")}
    return {k: ", ".join(v) if isinstance(v, list) else v for k, v in cells.items()}
