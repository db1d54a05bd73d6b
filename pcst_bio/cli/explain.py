"""The command `explain`."""

import argparse
import textwrap
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from .output import print_lines, printed_notes, report_written


def add_commands(commands: Any) -> None:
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
