"""The lines that sum up a forest's tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...base.notes import Notes, counted, listed
from ...omics.candidates import best_first
from ...steiner.model.problem import Signs
from ...steiner.model.solved import Solved
from .shuffles import LEVEL
from .solve import Fit

_NAMED, _STRONGEST = 5, 10


def _first(table: pd.DataFrame) -> str:
    return listed([*table["symbol" if "symbol" in table else "name"].head(_NAMED)])


def describe_left_out(table: pd.DataFrame, prizes: Floats, notes: Notes) -> None:
    if table.empty:
        return
    hits = np.sort(prizes[prizes > 0])[::-1]
    strong = int((table["prize"] > hits[_STRONGEST]).sum()) if len(hits) > _STRONGEST else 0
    among = f", including {strong} of the {_STRONGEST} strongest" * bool(strong)
    notes.about("Omitted").info(
        f"the forest leaves out {len(table):,} of {counted(len(hits), 'hit')}{among}; "
        f"left_out.tsv says why, beginning with {_first(table)}"
    )


def describe_states(solved: Solved, signs: Signs, unexplained: pd.DataFrame, notes: Notes) -> None:
    if not (states := solved.verified.states) or not len(solved.nodes):
        return
    notes, up = notes.about("Signs"), int((states.state > 0).sum())
    notes.info(f"it has {counted(up, 'gene')} up and {len(solved.nodes) - up:,} down")
    if unsigned := int((signs.edges[solved.edges] == 0).sum()):
        notes.info(f"{unsigned:,} of its edges have no sign, which edges.tsv marks as unsigned")
    if undecided := int(states.is_open.sum()):
        notes.info(f"for {counted(undecided, 'gene')}, the opposite state would do as well")
    verdicts = {
        True: "the network cannot explain",
        False: "it is unknown whether the network can explain",
    }
    for is_certain, verdict in verdicts.items():
        if len(rows := unexplained[unexplained["certain"] == is_certain]):
            notes.info(
                f"{verdict} the direction of {counted(len(rows), 'hit')}, led by {_first(rows)}; "
                "unexplained.tsv says why"
            )


def describe_candidates(fit: Fit, scores: Floats, symbols: Mapping[str, str], notes: Notes) -> None:
    names, evidence = fit.sample.matched.names, fit.model.evidence
    order = best_first(scores, evidence, names)
    best = order[(evidence.seeds[order] == 0) & (evidence.standing(scores)[order] > 0)][:_NAMED]
    if named := [symbols.get(names[node], names[node]) for node in best]:
        notes.about("Next").info(
            f"apart from the hits, the best {'genes' if len(best) > 1 else 'gene'} to test "
            f"{'are' if len(best) > 1 else 'is'} {listed(named)}; candidates.tsv ranks all"
        )


def _enriched(count: int) -> str:
    return f"{counted(count, 'gene set')} {'is' if count == 1 else 'are'} enriched"


def describe_enrichment(table: pd.DataFrame, notes: Notes) -> None:
    firm = table[table["calibrated_p"] <= LEVEL].sort_values(["calibrated_p", "p_value"])
    best = f", led by {firm['gene_set'].iloc[0]!r}" if len(firm) else ""
    notes.info(
        f"{_enriched(firm['gene_set'].nunique())} in the forest or a module, beyond what random "
        f"hits give{best}. The usual test, which random hits often pass, finds "
        f"{table[table['fdr'] <= LEVEL]['gene_set'].nunique():,} at an FDR of {LEVEL:g}"
    )
