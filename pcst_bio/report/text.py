"""The report's sentences: what a forest found, and why each gene is in it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..base.messages import about, counted, listed, percent
from ..interpret.findings import headline, module_facts, passing
from ..interpret.shortlists import LISTED
from ..options.study import LEVEL, WHOLE
from .figure.colours import AGAINST, STATE
from .figure.view import SMALLEST_MODULE, View

_OF_PULL_DOWNS = {
    "bait": "It is a bait.",
    "missing member": "It is no prey, but the network has it in one complex with some preys.",
}
_ON_A_TWIG = "It is not a hit, and no other gene hangs from it."


def is_calibrated(enrichment: pd.DataFrame) -> bool:
    """Tell whether gene sets had a permutation test. Results of 0.1.0 have no column for it."""
    return "calibrated_p" in enrichment and bool(enrichment["calibrated_p"].notna().any())


def verdict(summary: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]) -> list[str]:
    """Say what the forest found. The first sentence is the headline."""
    metrics, sizes = summary.get("figures", {}), summary["sizes"]
    sentences = headline(summary, tables.get("modules"))
    if not sizes["nodes"] or not metrics:
        return sentences
    least_p = 1 / (1 + (summary["settings"].get("shuffles") or 0))
    if metrics.get("network_worth") == 0:
        sentences.append("The network says nothing about which genes respond.")
    if names := summary["settings"].get("networks"):
        weights = [f"{name} {metrics[f'weight_{name}']:.0%}" for name in names]
        sentences.append(
            f"By how well they bring back hidden hits, the networks weigh {listed(weights)}."
        )
    if (regulators := tables.get("regulators")) is not None:
        # The table has one layer's regulators after another's.
        best = regulators[regulators["hit"]]
        best = best.sort_values("score", key=abs, ascending=False, kind="stable")
        scores = best.drop_duplicates("name").set_index("name")["score"].head(3)
        named = [f"{name} ({'up' if score > 0 else 'down'})" for name, score in scores.items()]
        sentences.append(f"The regulators whose targets changed most are {listed(named)}.")
    if (unexplained := tables.get("unexplained")) is not None:
        unknown = int((~unexplained["certain"]).sum()) if "certain" in unexplained else 0
        if certain := len(unexplained) - unknown:
            hits = counted(certain, "hit")
            sentences.append(f"The network cannot explain which way {hits} went.")
        if unknown:
            hits = counted(unknown, "hit")
            sentences.append(f"It is unknown whether it can explain which way {hits} went.")
    if "firm" in (nodes := tables["nodes"]) and nodes["supported"].any():
        added = nodes["firm"][nodes["prize"] <= 0]
        sentences.append(
            f"{added.sum():,} of the {counted(len(added), 'added gene')} and "
            f"{nodes['firm'].sum() - added.sum():,} of the hits are firm: their module passes, and "
            "they keep coming back when the data are resampled."
        )
    if (enrichment := tables.get("enrichment")) is not None and is_calibrated(enrichment):
        passed = enrichment[enrichment["calibrated_p"] <= LEVEL]
        # A set of the whole forest may also be a title, so say where each is enriched.
        passed = passed.assign(is_whole=passed["module"].astype(str) == WHOLE)
        sets = passed.sort_values(["is_whole", "calibrated_p", "p_value"]).drop_duplicates(
            "gene_set"
        )
        places = ("the whole forest" if x == WHOLE else f"module {x}" for x in sets["module"])
        named = [
            f"“{name}” in {at}" for name, at in zip(sets["gene_set"][:2], places, strict=False)
        ]
        named += [f"{len(sets) - 2} more"] if len(sets) > 2 else []
        none = "No gene set is enriched beyond chance."
        if LEVEL < least_p < 1:
            none = "With so few shuffles, no gene set can be shown to be enriched beyond chance."
        sentences.append(f"Enriched beyond chance: {listed(named)}." if named else none)
    return sentences


def module_rows(view: View, tables: Mapping[str, pd.DataFrame]) -> list[dict[str, Any]]:
    """List the modules, each with its best set that is `enriched` beyond chance, if any is."""
    enriched: dict[str, str] = {}
    if (sets := tables.get("enrichment")) is not None and is_calibrated(sets):
        sets = sets[sets["calibrated_p"] <= LEVEL].sort_values(["calibrated_p", "p_value"])[::-1]
        enriched = dict(zip(map(str, sets["module"]), sets["gene_set"], strict=True))
    rows = passing(tables["modules"]).to_dict("records") if "modules" in tables else []
    facts = {row["module"]: module_facts(row) for row in rows}
    return [
        module._asdict() | {"enriched": enriched.get(str(number)), "facts": facts.get(number)}
        for number, module in view.modules.items()
        if not module.is_of_baits
        and (module.size >= SMALLEST_MODULE or len(view.modules) == 1 or number in facts)
    ]


def genes_to_test(lists: Mapping[str, pd.DataFrame]) -> dict[str, list[dict[str, Any]]]:
    """Give each gene of the short lists its evidence, in words."""
    return {
        kind: [
            {"name": row["name"], "text": _evidence(row)}
            for row in rows.head(LISTED).to_dict("records")
        ]
        for kind, rows in lists.items()
    }


def _evidence(row: Mapping[Any, Any]) -> str:
    if row["kind"] == "near miss" and "probability" in row:
        return f"near miss; probability {row['probability']:.2f}"
    chance = about(row["by_chance"]).replace("under ", "<")
    return f"{row['kind']}; {counted(row['linked_hits'], 'hit')}, {chance} by chance"


def reasons(view: View) -> list[str]:
    """Say why each node is there, as far as that can be told without solving again."""
    view = view.as_tree()
    nodes, cut_off = view.nodes, _hits_cut_off(view)
    ranks = nodes["prize"].rank(method="min", ascending=False).astype(int)
    hits, texts = int((nodes["prize"] > 0).sum()), []
    links = np.bincount(view.ends.ravel(), minlength=len(nodes))
    for at, row in enumerate(nodes.to_dict("records")):
        said = ["You required it."] if row["role"] == "terminal" else []
        if row["role"] == "stand-in":
            said.append("It is not significant, but it is among the table's best genes.")
        elif row["role"] in _OF_PULL_DOWNS:
            said.append(_OF_PULL_DOWNS[row["role"]])
        elif row["prize"] > 0:
            said.append(f"It is a hit, number {ranks.iloc[at]} by strength of the {hits} here.")
        elif isinstance(row.get("locus"), int):
            said.append("It is a hit, but has no prize, since its locus counts by a better gene.")
        elif not said:
            said.append("It is not a hit." if links[at] != 1 or not row["depth"] else _ON_A_TWIG)
        said += _measurements(row, view)
        if cut_off[at] and not view.is_pull_down:
            lost = counted(cut_off[at], "hit")
            said.append(f"Without it, this forest would lose its link to {lost}.")
        if row.get("support", 0) > 0:
            said.append(f"The evidence for it added {row['support']:.2g} to its prize.")
        if "robustness" in row:
            said.append(f"It stayed in {percent(row['robustness'])} of the resampled runs.")
        if (row.get("firm") or not row.get("supported", True)) and not view.is_pull_down:
            said.append("It is firm." if row["supported"] else "Its module is unsupported.")
        texts.append(" ".join(said))
    return texts


def _measurements(row: Mapping[Any, Any], view: View) -> list[str]:
    said, layers = [], view.layers
    if layers and row["prize"] > 0:
        said.append(f"These layers support it: {row['layers']}.")
    for layer in ["", *(f"_{name}" for name in layers)]:
        if row["prize"] > 0 and isinstance(targets := row.get(f"leading_targets{layer}"), str):
            score = row.get(f"activity{layer}", np.nan)
            said.append(f"Its targets give it an activity of {score:+.3g}, led by {targets}.")
    if STATE in row:
        way = "up" if row["state"] > 0 else "down"
        given = ", as you gave it" if f"{row['name']}={way}" in view.roots else ""
        how = given or (
            ", as measured" if row[STATE].endswith("measured") else ", which is inferred"
        )
        against = ", although the opposite was measured" * (row[STATE] == AGAINST)
        said.append(f"Its state is {way}{given if against else how}{against}.")
        if not given and not np.isnan(share := row.get("state_agreement", np.nan)):
            said.append(f"Of the resampled runs that hold it, {percent(share)} agree on that.")
    if isinstance(shared := row.get("shared"), float) and shared > 0:
        said.append("It recurs among the samples, which added to its prize.")
    return said


def _hits_cut_off(view: View) -> list[int]:
    """Count by node the other hits of its tree that are outside the piece kept without it.

    That is the root's piece if the user gave roots, and otherwise the one with the most hits.
    """
    own = (view.nodes["prize"] > 0).to_numpy(np.int64)
    below, largest, root = own.copy(), np.zeros_like(own), np.arange(len(own))
    downwards = view.ends[view.nodes["depth"].to_numpy(np.int64)[view.ends[:, 1]].argsort()]
    for parent, child in downwards:
        root[child] = root[parent]
    for parent, child in downwards[::-1]:
        below[parent] += below[child]
        largest[parent] = max(largest[parent], below[child])
    if view.roots:
        return list(below - own)
    return list(below[root] - own - np.maximum(largest, below[root] - below))
