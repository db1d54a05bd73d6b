"""What a forest found, in the sentences that the report begins with."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..base.notes import counted, listed, percent
from .figure.view import BEYOND_CHANCE, FIRM, SMALLEST_MODULE, STATE, View, robustness_of

_LISTED, _PARTNERS = 5, 5
_ON_A_TWIG = "It is not a hit, and no other gene hangs from it."
_AGAINST = ", although the opposite was measured"


def verdict(
    summary: Mapping[str, Any],
    enrichment: pd.DataFrame | None,
    regulators: pd.DataFrame | None = None,
    unexplained: pd.DataFrame | None = None,
) -> list[str]:
    """The first sentence is the headline."""
    figures, sizes = summary.get("figures", {}), summary["sizes"]
    if not sizes["nodes"]:
        return ["The result is empty.", "No gene's prize paid for bringing it in."]
    size = f"The result has {counted(sizes['nodes'], 'node')} in {counted(sizes['trees'], 'tree')}."
    if not figures:
        return [size]
    if sizes["matched_names"]:
        others = counted(sizes["nodes"] - figures["hits"], "other gene")
        hits = f"{figures['hits']:,} of {counted(sizes['matched_names'], 'hit')}"
        size = f"It holds {hits}, and {others}."
    least_p = 1 / (1 + (summary["settings"].get("shuffles") or 0))
    sentences = [_against_chance(figures.get("p_value"), least_p), size]
    if regulators is not None:
        # The table has one layer's regulators after another's.
        best = regulators[regulators["hit"]].sort_values(
            "score", key=lambda scores: -scores.abs(), kind="stable"
        )
        best = best.drop_duplicates("name").head(3)
        named = [
            f"{n} ({'up' if x > 0 else 'down'})"
            for n, x in zip(best["name"], best["score"], strict=True)
        ]
        sentences.append(f"The regulators whose targets changed most are {listed(named)}.")
    if unexplained is not None:
        unknown = int((~unexplained["certain"]).sum()) if "certain" in unexplained else 0
        if certain := len(unexplained) - unknown:
            sentences.append(
                f"The network cannot explain which way {counted(certain, 'hit')} went."
            )
        if unknown:
            hits = counted(unknown, "hit")
            sentences.append(f"It is unknown whether it can explain which way {hits} went.")
    if "firm_nodes" in figures:
        sentences.append(
            f"{figures['firm_nodes']:,} of its {counted(sizes['nodes'], 'gene')} and "
            f"{figures['firm_edges']:,} of its {counted(sizes['edges'], 'interaction')} are firm: "
            "they stay in at least half of the repeats in which the interactions' reliabilities "
            "are disturbed (the noisy runs)."
        )
        if (
            figures["firm_edges"] < FIRM * sizes["edges"]
            and figures["firm_nodes"] > FIRM * sizes["nodes"]
        ):
            sentences.append("So trust the genes more than the routes between them.")
    if enrichment is not None and enrichment["calibrated_p"].notna().any():
        passing = enrichment[enrichment["calibrated_p"] <= BEYOND_CHANCE]
        sets = passing.sort_values(["calibrated_p", "p_value"])["gene_set"].unique()
        named = [f"“{name}”" for name in sets[:2]] + [f"{len(sets) - 2} more"] * (len(sets) > 2)
        none = "No gene set is enriched beyond chance."
        if BEYOND_CHANCE < least_p < 1:
            none = "With so few shuffles, no gene set can be shown to be enriched beyond chance."
        sentences.append(f"Enriched beyond chance: {listed(named)}." if named else none)
    return sentences


def _against_chance(p: float | None, least_p: float) -> str:
    if p is None:
        return "This result was not tested against chance, because no shuffles were run."
    said = "This could be chance: random genes are often as close together as the hits"
    if p <= BEYOND_CHANCE:
        said = "This is more than chance: the hits are closer together than random genes"
    elif math.isclose(p, least_p):
        said = "No shuffle did as well as the hits, but it takes 19 shuffles to rule out chance"
    return f"{said} (p = {p:.2g})."


def module_rows(view: View, enrichment: pd.DataFrame | None) -> list[dict[str, Any]]:
    """`label` is the best set by the plain test, which random hits often pass too."""
    labels: dict[str, str] = {}
    if enrichment is not None:
        passing = enrichment[enrichment["fdr"] <= BEYOND_CHANCE].sort_values("p_value")[::-1]
        labels = dict(zip(map(str, passing["module"]), passing["gene_set"], strict=True))
    return [
        module._asdict() | {"label": labels.get(str(number))}
        for number, module in view.modules.items()
        if module.size >= SMALLEST_MODULE or len(view.modules) == 1
    ]


def with_chance(candidates: pd.DataFrame, view: View) -> pd.DataFrame:
    """With `by_chance`: how many of a gene's partners would be hits, if links were drawn at random.

    A link is likelier to reach a gene that has many. As in `linked_hits`, required genes count.
    """
    required = view.nodes["name"][view.nodes["role"] == "terminal"]
    degree = candidates["degree"].to_numpy(float)
    of_hits = degree * (
        candidates["hit"].to_numpy(bool) | candidates["name"].isin(required).to_numpy()
    )
    expected = degree * (of_hits.sum() - of_hits) / (degree.sum() - degree).clip(1)
    titles = [*candidates]
    titles.insert(titles.index("linked_hits") + 1, "by_chance")
    return candidates.assign(by_chance=expected)[titles]


def _about(number: float) -> str:
    return f"{number:,.0f}" if number >= 10 else f"{number:.1f}" if number >= 0.1 else "under 0.1"


def genes_to_test(view: View, candidates: pd.DataFrame | None) -> dict[str, list[dict[str, Any]]]:
    """The firm connectors that are nearest to the hits, and the nearest genes outside."""
    if candidates is None:
        return {"connectors": [], "candidates": []}
    firm = view.nodes["name"][
        (robustness_of(view.nodes) >= FIRM) & (view.nodes["role"] == "connector")
    ]
    kinds = {
        "connectors": candidates[candidates["name"].isin(firm)],
        "candidates": candidates[~candidates["in_forest"]],
    }
    return {
        kind: [
            {"name": row["name"], "text": _evidence(row)}
            for row in rows.head(_LISTED).to_dict("records")
        ]
        for kind, rows in kinds.items()
    }


def _evidence(row: Mapping[Any, Any]) -> str:
    if not (hits := row["linked_hits"]):
        route = row["route"]
        return (
            f"near many hits; the nearest is {route.rpartition(' > ')[2]}"
            if isinstance(route, str)
            else "near many hits"
        )
    partners = counted(row["degree"], "partner")
    found = f"{hits:,} of {partners} {'is a hit' if hits == 1 else 'are hits'}"
    return f"{found}; {_about(row['by_chance'])} expected by chance"


def reasons(view: View, candidates: pd.DataFrame | None) -> list[str]:
    """Why each node is there, as far as that can be told without solving again."""
    nodes, cut_off = view.nodes, _hits_cut_off(view)
    ranks = nodes["prize"].rank(method="min", ascending=False).astype(int)
    hits, texts = int((nodes["prize"] > 0).sum()), []
    known = (
        {} if candidates is None else {row["name"]: row for row in candidates.to_dict("records")}
    )
    links = np.bincount(view.ends.ravel(), minlength=len(nodes))
    for at, row in enumerate(nodes.to_dict("records")):
        said = ["You required it."] * (row["role"] == "terminal")
        if row["prize"] > 0:
            said.append(f"It is a hit, and {ranks.iloc[at] - 1} of the {hits} here are stronger.")
        elif not said:
            said.append("It is not a hit." if links[at] != 1 or not row["depth"] else _ON_A_TWIG)
        said += _measurements(row, view)
        if cut_off[at]:
            said.append(
                f"Without it, this forest would lose its link to {counted(cut_off[at], 'hit')}."
            )
        if row.get("support", 0) > 0:
            said.append(f"It lies near many hits, which added {row['support']:.2g} to its prize.")
        if (own := known.get(row["name"])) and own["linked_hits"]:
            named = own["hits"].split(", ")[: min(_PARTNERS, own["linked_hits"])]
            said.append(
                f"It interacts with {counted(own['linked_hits'], 'hit')} "
                f"({', '.join(named)}{', …' * (own['linked_hits'] > len(named))}) among "
                f"{counted(own['degree'], 'partner')} in the network; chance would give "
                f"{_about(own['by_chance'])}."
            )
        if "robustness" in row:
            said.append(f"It stayed in {percent(row['robustness'])} of the noisy runs.")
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
        given = ", as you gave it" * (f"{row['name']}={way}" in view.roots)
        said.append(f"Its state is {way}{given}{_AGAINST * ('against' in row[STATE])}.")
        if not given and not np.isnan(share := row.get("state_agreement", np.nan)):
            said.append(f"Of the noisy runs that hold it, {percent(share)} agree on that.")
    if isinstance(shared := row.get("shared"), float) and shared > 0:
        said.append("It recurs among the samples, which added to its prize.")
    return said


def _hits_cut_off(view: View) -> list[int]:
    """By node: the other hits of its tree that are outside the piece that is kept without it.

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
