"""The paragraph of methods that an author can paste. It names no file, column or option."""

import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from .. import __version__
from ..base.databases import CITED, OF_NAMES, database_of, networks_read
from ..base.messages import counted, listed, percent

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
_MAPPED = (
    "A prey was a known partner if the network linked it to its bait, which says nothing of direct "
    "binding. A complex's missing members were linked to half of its preys and shared a fifth of "
    "their partners on average, or were in a gene set of which a third came down. Only known "
    "interactions were used to group and to test the preys."
)
_OF_STRING = f"the Gene Ontology (Ashburner et al. 2000) and Reactome ({CITED['Reactome']})"
_OF_REGULATORS = "the size of the regulator"
_SCORED = "scored by a univariate linear model of all measured genes (Badia-i-Mompel et al. 2022)"
_PARAMETERS = {"lam": "the weight of the prizes", "omega": "the price of a tree"}
_CHOSEN = _PARAMETERS | {"hub_strength": "the penalty on hubs", "depth": "the depth"}
_COST = re.compile(r"Network: an edge costs (.*?), where")
_COLUMN = re.compile(r"""column ('.*?'|".*?"|\d+)""")
_WORDING = {
    r"its (adjusted p-value) <=": r"an \1 of at most",
    r"its p-value <=": "a p-value of at most",
    r"\[the quantity\]( \(adjusted\))? <=": "[a raw or an adjusted] p-value of at most",
    "the direction down": "a negative sign",
    "the direction up": "a positive sign",
    " [(](--top|`top`)[)]": "",
}


def _cited(thing: str, versions: Mapping[str, str], file: str = "", format_: str = "") -> str:
    """Name a database. What only the author knows stands in square brackets."""
    if not (known := database_of(file, format_)):
        return f"[the {thing}'s name, version and citation]"
    part = "the physical network of " * ("physical" in file.lower())
    version = known.version or versions.get(known.name, "[number or date]")
    return f"{part}{known.name} version {version} ({known.citation})"


def _versions(summary: Mapping[str, Any]) -> dict[str, str]:
    return {each["database"]: each["version"] for each in summary.get("sources", ())}


def cited_networks(summary: Mapping[str, Any]) -> list[str]:
    """Name and cite each network that a result read."""
    read = networks_read(summary.get("notes", ())) or [("", "")]
    return [_cited("network", _versions(summary), *each) for each in read]


def hit_rule(summary: Mapping[str, Any]) -> str:
    """Say what it took to be a hit, if one table had a rule for that."""
    rule = _prize(summary).partition(", if it had ")[2]
    return "" if "[" in rule else rule


def _prize(summary: Mapping[str, Any], layer: str = "") -> str:
    """Say what made a hit and its prize, from the note that said so by the table's columns."""
    start = f"Prizes: {layer}a hit's prize is "
    said = next((note for note in summary.get("notes", ()) if note.startswith(start)), "")
    words = sorted(summary.get("column_words", {}).items(), key=lambda item: -len(item[0]))
    for label, meaning in words:
        said = said.replace(label, meaning)
    said = _COLUMN.sub("[the quantity]", said.removeprefix(start))
    for pattern, wording in _WORDING.items():
        said = re.sub(pattern, wording, said)
    return said.replace(", given ", ", if it had ")


def methods_paragraph(summary: Mapping[str, Any], *, has_enrichment: bool) -> str:
    settings, sizes, inputs = summary["settings"], summary["sizes"], summary.get("inputs", {})
    versions = _versions(summary)
    of_names = [f"{k} version {v} ({CITED[k]})" for k, v in versions.items() if k in OF_NAMES]

    def cited(role: str, thing: str) -> str:
        file = PurePath(inputs.get(role, {}).get("path", "")).name
        if "GO_and_Reactome" in file:
            return f"{_OF_STRING}, as STRING lists them,"
        return _cited(thing, versions, file)

    def many(role: str) -> str:
        genes = [re.sub("=(up|down)$", r" (\1)", each) for each in settings[role]]
        return listed(genes) if len(genes) <= 5 else counted(len(genes), "given gene")

    formula, version = _prize(summary), summary.get("package_version", __version__)
    p = summary.get("figures", {}).get("p_value")
    networks = listed(read := cited_networks(summary))
    cut = settings.get("min_score") or 0  # One above 1 is on the file's own scale.
    least = cut if 0 < cut <= 1 else summary.get("least_confidence", cut)
    of_which = " with" if len(read) == 1 else ", those of the first with"
    least = f"{of_which} a confidence of at least {least:g}" if least else ""
    cost = len(read) == 1 and next(filter(None, map(_COST.match, summary.get("notes", ()))), None)
    layers = {name: _prize(summary, f"{name}: ") for name in settings.get("layers") or ()}
    background = _BACKGROUNDS.get(settings.get("background"), "a background")  # 0.1.0 stored none.
    stated = [
        f"{words} was {settings[k]:g}"
        for k, words in _PARAMETERS.items()
        if settings[k] is not None
    ]
    stated += [f"the depth was at most {settings['depth']}"] * (settings["depth"] is not None)
    is_map, job = "pull_down" in summary, f"find a prize-collecting Steiner {summary['command']}"
    job = "place the baits and preys of a pull-down" if is_map else job
    solved = [
        f"The problem was solved {_SOLVERS.get(settings['method'], _BOUNDED)}, at "
        f"{settings['effort']} effort and with the random seed {settings['seed']}.",
        f"In it, {listed(stated)}{_choices(settings)}.",
        f"The result has {counted(sizes['nodes'], 'node')} in {counted(sizes['trees'], 'tree')}, "
        f"and an objective of {summary['objective']:.6g}{_proof(summary['gap'])}.",
    ]
    sentences = [
        f"We used pcst-bio {version} to {job} in "
        f"{networks}, which had {counted(sizes['network_nodes'], 'node')} and "
        f"{counted(sizes['network_edges'], 'interaction')}{least}.",
        of_names and f"Genes were identified by STRING's aliases and {listed(of_names)}.",
        cost and not (settings.get("free_edges") or is_map) and f"An interaction cost {cost[1]}.",
        formula
        and f"A gene's prize was {formula}; {sizes['matched_names']:,} of "
        f"{sizes['prized_names']:,} genes with a prize were in the network.",
        formula.startswith(_OF_REGULATORS)
        and f"The genes were the regulators of {cited('regulons', 'collection')}, {_SCORED}.",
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
        and "The networks were joined, each weighed by how well it brought back hidden hits.",
        (stand_ins := summary.get("figures", {}).get("stand_ins"))
        and f"No gene of the network was significant, so the best {stand_ins:,} stood in for hits.",
        (is_modelled := "network_worth" in summary.get("figures", {}))
        and "Each measured gene's probability of responding came from a two-group mixture of the "
        "z-scores (Efron 2004), with a prior that was fitted to its neighbourhood in the network.",
        settings.get("proximity")
        and f"Prizes were then adjusted by {'that, and by ' if is_modelled else ''}each gene's "
        "proximity to the hits in short random walks, whose mix was fitted to hidden hits.",
        _HUBS.get(settings.get("hub_penalty"), "").format(settings.get("hub_strength")),
        "node_penalties" in inputs and "Given penalties were taken from the prizes.",
        settings.get("terminals") and f"The result had to hold {many('terminals')}.",
        settings.get("roots") and f"Trees could start at {many('roots')}.",
        settings.get("root") and f"The root was {settings['root']}.",
        *([_MAPPED] if is_map else solved),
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
        and f"The gene sets of {cited('gene_sets', 'collection')} were tested by the "
        f"hypergeometric test against {background}, with Benjamini-Hochberg correction within "
        "each module.",
        has_enrichment
        and (p or version not in ("0.1.0", "0.2.0"))
        and "The enrichment among the hits was calibrated against shuffled prizes (Levi, Elkon "
        "and Shamir 2021), allowing for all sets and modules (Westfall and Young 1993).",
        has_enrichment
        and is_recent
        and "A module was titled by the best-fitting set that held half of its genes, if any did.",
    ]
    return " ".join(sentence for sentence in sentences if sentence)


def _choices(settings: Mapping[str, Any]) -> str:
    chosen, said = {*settings.get("chosen", ())}, ""
    if settings.get("size") and "lam" in chosen:
        chosen.remove("lam")
        said = f"; that weight was set for about {counted(settings['size'], 'node')}"
    if chosen >= {name for name in _CHOSEN if settings.get(name) is not None}:
        return "; the parameters were chosen from the data"
    if named := [words for name, words in _CHOSEN.items() if name in chosen]:
        said += f"; {listed(named)} {'was' if len(named) == 1 else 'were'} chosen from the data"
    return said


def _proof(gap: float | None) -> str:
    if gap is None:
        return ""
    if gap < 1e-8:
        return ", which is proven optimal"
    return f", which is proven to be within {percent(gap)} of the optimum"
