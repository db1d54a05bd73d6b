"""The report's sentences: what a forest found, why each gene is in it, and the methods."""

import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from .. import __version__
from ..base.messages import about, counted, listed, percent
from ..interpret.candidates import expected_hits
from ..interpret.findings import headline, module_facts, passing
from ..interpret.shortlists import LISTED
from .figure.view import SIGNIFICANT, SMALLEST_MODULE, STATE, View, is_calibrated

_PARTNERS = 5
_ON_A_TWIG = "It is not a hit, and no other gene hangs from it."
_AGAINST = ", although the opposite was measured"
_SOLVERS = {
    "maxsum": "by Max-Sum message passing (Biazzo, Braunstein and Zecchina 2012)",
    "gw": "by the heuristic of Goemans and Williamson (1995)",
}
_BOUNDED = (
    "by a search that combines dual-ascent bounds (Wong 1984), local search and, where a gap "
    "remains, Max-Sum message passing (Biazzo, Braunstein and Zecchina 2012)"
)
_BACKGROUNDS = {
    "network": "the network's genes",
    "measured": "the measured genes in the network",
    "given": "a given list of genes",
}
_HUBS = {
    "degree": "To avoid hubs, each edge's cost was raised with its ends' degrees (strength {:g}).",
    "edge": "Edges of hubs were penalised as in Omics Integrator 2, with g = {:g}.",
    "connector": "Each node without a prize cost {:g} times its degree, in units of the prizes.",
    "node": "Each prize was lowered by {:g} times the node's degree.",
}
_OF_REGULATORS = "the size of the regulator"
_SCORED = "scored by a univariate linear model of all measured genes (Badia-i-Mompel et al. 2022)"
_CHOSEN = {"lam": "lam", "omega": "omega", "hub_strength": "the strength against hubs"}

# A stored note names the option as its caller gave it, who may not be the one who reads it.
_OPTION = re.compile(r" \((--top|`top`)\)")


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
        passed = enrichment[enrichment["calibrated_p"] <= SIGNIFICANT]
        sets = passed.sort_values(["calibrated_p", "p_value"])["gene_set"].unique()
        named = [f"“{name}”" for name in sets[:2]]
        named += [f"{len(sets) - 2} more"] if len(sets) > 2 else []
        none = "No gene set is enriched beyond chance."
        if SIGNIFICANT < least_p < 1:
            none = "With so few shuffles, no gene set can be shown to be enriched beyond chance."
        sentences.append(f"Enriched beyond chance: {listed(named)}." if named else none)
    return sentences


def module_rows(view: View, tables: Mapping[str, pd.DataFrame]) -> list[dict[str, Any]]:
    """List the modules. `label` is the best set by the plain test, which random hits often pass."""
    labels: dict[str, str] = {}
    if (sets := tables.get("enrichment")) is not None:
        sets = sets[sets["fdr"] <= SIGNIFICANT].sort_values("p_value")[::-1]
        labels = dict(zip(map(str, sets["module"]), sets["gene_set"], strict=True))
    rows = passing(tables["modules"]).to_dict("records") if "modules" in tables else []
    facts = {row["module"]: module_facts(row) for row in rows}
    return [
        module._asdict() | {"label": labels.get(str(number)), "facts": facts.get(number)}
        for number, module in view.modules.items()
        if module.size >= SMALLEST_MODULE or len(view.modules) == 1 or number in facts
    ]


def with_expected_hits(candidates: pd.DataFrame, view: View) -> pd.DataFrame:
    """Add `by_chance`, which results before version 0.3.0 did not store."""
    if "by_chance" in candidates:
        return candidates
    required = view.nodes["name"][view.nodes["role"] == "terminal"]
    is_hit = candidates["hit"] | candidates["name"].isin(required)
    expected = expected_hits(candidates["degree"].to_numpy(float), is_hit.to_numpy(bool))
    return candidates.assign(by_chance=expected)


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


def reasons(view: View, candidates: pd.DataFrame | None) -> list[str]:
    """Say why each node is there, as far as that can be told without solving again."""
    nodes, cut_off = view.nodes, _hits_cut_off(view)
    ranks = nodes["prize"].rank(method="min", ascending=False).astype(int)
    hits, texts = int((nodes["prize"] > 0).sum()), []
    rows = [] if candidates is None else candidates.to_dict("records")
    known = {row["name"]: row for row in rows}
    links = np.bincount(view.ends.ravel(), minlength=len(nodes))
    for at, row in enumerate(nodes.to_dict("records")):
        said = ["You required it."] if row["role"] == "terminal" else []
        if row["role"] == "stand-in":
            said.append("It is not significant, but it is among the table's best genes.")
        elif row["prize"] > 0:
            said.append(f"It is a hit, and {ranks.iloc[at] - 1} of the {hits} here are stronger.")
        elif isinstance(row.get("locus"), int):
            said.append("It is a hit, but has no prize, since its locus counts by a better gene.")
        elif not said:
            said.append("It is not a hit." if links[at] != 1 or not row["depth"] else _ON_A_TWIG)
        said += _measurements(row, view)
        if (own := known.get(row["name"])) and not np.isnan(own.get("probability", np.nan)):
            said.append(
                f"Its probability of responding is {own['probability']:.2f}, or "
                f"{own['own_probability']:.2f} by its own measurement alone."
            )
        if cut_off[at]:
            lost = counted(cut_off[at], "hit")
            said.append(f"Without it, this forest would lose its link to {lost}.")
        if row.get("support", 0) > 0:
            said.append(f"The evidence for it added {row['support']:.2g} to its prize.")
        if own and own["linked_hits"]:
            named = own["hits"].split(", ")[: min(_PARTNERS, own["linked_hits"])]
            said.append(
                f"It interacts with {counted(own['linked_hits'], 'hit')} "
                f"({', '.join(named)}{', …' if own['linked_hits'] > len(named) else ''}) among "
                f"{counted(own['degree'], 'partner')} in the network; chance would give "
                f"{about(own['by_chance'])}."
            )
        if "robustness" in row:
            said.append(f"It stayed in {percent(row['robustness'])} of the resampled runs.")
        if row.get("firm") or not row.get("supported", True):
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
        said.append(f"Its state is {way}{given}{_AGAINST if 'against' in row[STATE] else ''}.")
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


def methods_paragraph(summary: Mapping[str, Any], *, has_enrichment: bool) -> str:
    settings, sizes, inputs = summary["settings"], summary["sizes"], summary.get("inputs", {})

    def file(role: str) -> str:
        return f" ({PurePath(inputs[role]['path']).name})" if role in inputs else ""

    def many(role: str) -> str:
        return counted(len(settings[role]), "given node")

    def prize(layer: str = "") -> str:
        start = f"Prizes: {layer}a hit's prize is "
        said = next((note for note in summary.get("notes", ()) if note.startswith(start)), "")
        return _OPTION.sub("", said.removeprefix(start))

    formula, version = prize(), summary.get("package_version", __version__)
    p = summary.get("figures", {}).get("p_value")
    network = "" if settings.get("networks") else file("network")
    layers = {name: prize(f"{name}: ") for name in settings.get("layers") or ()}
    background = _BACKGROUNDS.get(settings.get("background"), "a background")  # 0.1.0 stored none.
    stated = [
        f"{k} = {settings[k]:g}" for k in ("lam", "omega", "depth") if settings[k] is not None
    ]
    sentences = [
        f"We used pcst-bio {version} to find a prize-collecting Steiner "
        f"{summary['command']} in a network of {counted(sizes['network_nodes'], 'node')} and "
        f"{counted(sizes['network_edges'], 'interaction')}{network}.",
        formula
        and f"A gene's prize was {formula}; "
        f"{sizes['matched_names']:,} of {sizes['prized_names']:,} hits{file('table')} "
        "were in the network.",
        formula.startswith(_OF_REGULATORS)
        and f"The genes were regulators{file('regulons')}, {_SCORED}.",
        *(
            f"In the layer '{name}', the hits' strength was {own}"
            + (f"; its genes were regulators, {_SCORED}" if own.startswith(_OF_REGULATORS) else "")
            + "."
            for name, own in layers.items()
            if own
        ),
        settings.get("signed")
        and "Each node had a state, up or down, that agreed with the signs of its edges; a hit "
        "earned its prize in its measured direction, and paid it in the other.",
        settings.get("joint") is not None
        and "The samples were solved jointly (after Gitter et al. 2014): any genes that recurred "
        f"more than among shuffled samples were rewarded, at a strength of {settings['joint']:g}.",
        settings.get("free_edges")
        and "Edges were free, which makes it the maximum-weight connected subgraph.",
        settings.get("expressed")
        and f"Connectors were {'favoured among' if settings['favour_expressed'] else 'limited to'} "
        f"the {'measured' if settings['expressed'] == ['measured'] else 'expressed'} genes.",
        settings.get("networks")
        and f"The network joined {listed(settings['networks'])}, each weighed by how well it "
        "brought back hidden hits.",
        (stand_ins := summary.get("figures", {}).get("stand_ins"))
        and f"No gene of the network was significant, so the best {stand_ins:,} stood in for hits.",
        (is_modelled := "network_worth" in summary.get("figures", {}))
        and "Each measured gene's probability of responding came from a two-group mixture of the "
        "z-scores (Efron 2004), with a prior that was fitted to its neighbourhood in the network.",
        settings.get("proximity")
        and f"Prizes were then adjusted by {'that, and by ' if is_modelled else ''}each gene's "
        "proximity to the hits in short random walks, whose mix was fitted to hidden hits.",
        _HUBS.get(settings.get("hub_penalty"), "").format(settings.get("hub_strength")),
        "node_penalties" in inputs and f"Penalties{file('node_penalties')} were taken from prizes.",
        settings.get("terminals") and f"The result had to hold {many('terminals')}.",
        settings.get("roots") and f"Trees could start at {many('roots')}.",
        settings.get("root") and f"The root was {settings['root']}.",
        f"The problem ({', '.join(stated)}{_choices(settings)}) was solved "
        f"{_SOLVERS.get(settings['method'], _BOUNDED)}, at effort '{settings['effort']}' and with "
        f"seed {settings['seed']}.",
        f"The result has {counted(sizes['nodes'], 'node')} in {counted(sizes['trees'], 'tree')}, "
        f"and an objective of {summary['objective']:.6g}{_proof(summary['gap'])}.",
        "loci" in sizes
        and f"Neighbouring hits were merged into {sizes['loci']:,} loci, each of which counted by "
        "the gene with the best evidence from its own score and the other loci.",
        (is_recent := "compared_with" in summary)
        and p
        and not summary["figures"].get("needs_places")
        and "Each module's closest cluster of hits was held against the closest anywhere among "
        f"{summary['compared_with']} (Westfall and Young 1993), in up to {settings['shuffles']:,} "
        "permutations (Besag and Clifford 1991).",
        not is_recent
        and p
        and f"Its p-value against {settings['shuffles']:,} shuffles of the prizes among genes of "
        f"like degree was {p:.2g}.",
        settings.get("robustness")
        and f"Robustness is the share of {settings['robustness']:,} runs that hold a node or an "
        f"edge, with log-normal noise (sigma = {settings['cost_noise']:g}) on the costs"
        + (" and the prizes, and a fifth of the hits left out." if is_recent else "."),
        settings.get("specificity")
        and f"Specificity is the share of {settings['specificity']:,} "
        "runs with prizes shuffled among nodes of like degree that lack it.",
        settings.get("held_out") and f"Hits were held out in {settings['held_out']:,} folds.",
        "figures" in summary
        and "Modules are a consensus (Lancichinetti and Fortunato 2012) of Leiden communities "
        "(Traag, Waltman and van Eck 2019) of all interactions among the chosen nodes.",
        has_enrichment
        and f"Gene sets{file('gene_sets')} were tested by the hypergeometric test "
        f"against {background}, with Benjamini-Hochberg correction "
        "within each module.",
        has_enrichment
        and (p or version not in ("0.1.0", "0.2.0"))
        and "Their enrichment among the hits was calibrated against shuffled prizes (Levi, Elkon "
        "and Shamir 2021), allowing for all sets and modules (Westfall and Young 1993).",
    ]
    return " ".join(sentence for sentence in sentences if sentence)


def _choices(settings: Mapping[str, Any]) -> str:
    chosen, said = {*settings.get("chosen", ())}, ""
    if settings.get("size") and "lam" in chosen:
        chosen.remove("lam")
        said = f"; lam was set for about {counted(settings['size'], 'node')}"
    if named := [words for name, words in _CHOSEN.items() if name in chosen]:
        said += f"; {listed(named)} {'was' if len(named) == 1 else 'were'} chosen from the data"
    return said


def _proof(gap: float | None) -> str:
    if gap is None:
        return ""
    if gap < 1e-8:
        return ", which is proven optimal"
    return f", which is proven to be within {percent(gap)} of the optimum"
