"""A paragraph for a paper's methods."""

import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from .. import __version__
from ..base.notes import counted, listed, percent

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

_OPTION = re.compile(r" \((--top|`top`)\)")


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
    layers = {name: prize(f"{name}: ") for name in settings.get("layers") or ()}
    stated = [
        f"{k} = {settings[k]:g}" for k in ("lam", "omega", "depth") if settings[k] is not None
    ]
    sentences = [
        f"We used pcst-bio {version} to find a prize-collecting Steiner "
        f"{summary['command']} in a network of {counted(sizes['network_nodes'], 'node')} and "
        f"{counted(sizes['network_edges'], 'interaction')}{file('network')}.",
        formula
        and f"A gene's prize was {formula}; "
        f"{sizes['matched_names']:,} of {sizes['prized_names']:,} hits{file('table')} "
        "were in the network.",
        formula.startswith(_OF_REGULATORS)
        and f"The genes were regulators{file('regulons')}, {_SCORED}.",
        *(
            f"In the layer '{name}', the hits' strength was {own}"
            + f"; its genes were regulators, {_SCORED}" * own.startswith(_OF_REGULATORS)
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
        settings.get("proximity")
        and "Prizes were then adjusted by each gene's proximity to the hits in short random walks, "
        "whose mix was fitted by hiding some of the hits.",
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
        settings.get("robustness")
        and f"Robustness is the share of {settings['robustness']:,} "
        f"runs with log-normal noise on the costs (sigma = {settings['cost_noise']:g}) that hold a "
        "node or an edge.",
        (p := summary.get("figures", {}).get("p_value"))
        and f"Its p-value against {settings['shuffles']:,} shuffles of the prizes among genes of "
        f"like degree was {p:.2g}.",
        settings.get("specificity")
        and f"Specificity is the share of {settings['specificity']:,} "
        "runs with prizes shuffled among nodes of like degree that lack it.",
        settings.get("held_out") and f"Hits were held out in {settings['held_out']:,} folds.",
        "figures" in summary
        and "Modules are a consensus (Lancichinetti and Fortunato 2012) of Leiden communities "
        "(Traag, Waltman and van Eck 2019) "
        "of all interactions among the chosen nodes.",
        has_enrichment
        and f"Gene sets{file('gene_sets')} were tested by the hypergeometric test "
        f"against {_BACKGROUNDS[settings['background']]}, with Benjamini-Hochberg correction "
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
        chosen, said = (
            chosen - {"lam"},
            f"; lam was set for about {counted(settings['size'], 'node')}",
        )
    if named := [words for name, words in _CHOSEN.items() if name in chosen]:
        said += f"; {listed(named)} {'was' if len(named) == 1 else 'were'} chosen from the data"
    return said


def _proof(gap: float | None) -> str:
    if gap is None:
        return ""
    if gap < 1e-8:
        return ", which is proven optimal"
    return f", which is proven to be within {percent(gap)} of the optimum"
