"""A pull-down's map: its own edges from each bait, added to the network.

Only forests use those edges. Proximity, complexes and the test of the modules go by what was
known before, or every prey would be near to every other.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Longs
from ..base.errors import InputError, SeveralGroups
from ..base.messages import Notes, flag
from ..graph.network import PULLED_DOWN, Network, node_ids, plain_list
from ..graph.values import edge_costs
from ..match.matcher import ABSENT, Matcher
from ..options.config import Config
from ..options.study import LEVEL, ModelOptions
from ..prizes.evidence import raw_p_values
from ..prizes.layers import Placed
from ..read.experiments.baits import proteins_in
from ..read.id_tables import SYNONYM
from .complexes import MOST_MISSING, complexes_of
from .problem import Constraints
from .sample import PriorKnowledge, PullDown, Sample, prior_on, sample_of

KNOWN, NEW, UNKNOWN = "known", "new", "not judged"
_KEPT = ("terminals", "roots")  # of the model's options


def sample_or_map(
    prior: PriorKnowledge, table: Any, config: Config, notes: Notes
) -> tuple[PriorKnowledge, Sample]:
    """Read a sample. If it is a pull-down, its network gains the baits' edges."""
    is_forest = not (config.single_tree or config.free_edges)
    try:
        sample = sample_of(prior, table, config, notes)
    except SeveralGroups as several:
        if not (several.are_baits and is_forest):
            raise
        return sample_or_map(prior, table, config.changed_to({"group": "all"}), notes)
    have_baits = [each.scored.experiment.baits is not None for each in sample.tables]
    if is_forest and any(have_baits) and not all(have_baits):
        notes.warn(
            "only some layers have a bait, so this is an ordinary forest, with no bait's edges"
        )
    if not (is_forest and have_baits and all(have_baits)):
        return prior, sample
    idle = config.model.changed().keys() - {*_KEPT}
    config.model.warn_of_idle(notes, "a pull-down's map holds every prey", *idle)
    fixed: dict[str, Any] = {"omega": 0.0, "lam": 1.0, "hub_penalty": "none", "proximity": False}
    model = ModelOptions(terminals=config.model.terminals, **fixed)
    checks = replace(config.confidence, robustness=config.confidence.robustness or 0)
    config = replace(config, model=model, confidence=checks)
    pairs, extended = _with_own_edges(prior, sample, notes)
    if {*node_ids(prior.interactome.network)[prior.constraints.roots or []]} - {*pairs["bait"]}:
        notes.warn(f"{flag.roots} has no effect: a pull-down's map starts at its baits")
    prior = replace(prior_on(extended, {}, config, Notes()), given=prior.given, inputs=prior.inputs)
    places = np.append(np.argsort(node_ids(prior.interactome.network)), -1)
    pairs = pairs.assign(**{k: places[pairs[k]] for k in ("bait", "gene", "prey")})
    mapped = sample_of(prior, table, config, Notes())
    matched = replace(mapped.matched, unmatched=sample.matched.unmatched)
    return prior, _as_map(
        prior, replace(mapped, matched=matched, notes=notes), pairs, len(sample.matched.names)
    )


def _gene_of(label: str, table: Placed, matcher: Matcher) -> int:
    """Find a bait's gene by any id that the table has for it, or else in the network.

    No synonym counts there, since viruses have many of them, such as NSP1.
    """
    for name in proteins_in(label):
        for ids in table.scored.experiment.ids.values():
            if name in ids and (node := int(table.matched.nodes[ids.index(name)])) >= 0:
                return node
        node, by = matcher.find(name)
        if node >= 0 and by and by.rank < SYNONYM:
            return node
    return -1


def _pairs_in(table: Placed, matcher: Matcher, notes: Notes) -> pd.DataFrame:
    """List each bait's preys, by the `label` and `gene` of the bait and the prey's row."""
    rows, matched = table.scored.experiment, table.matched
    pairs = pd.DataFrame({"label": rows.baits, "name": matched.row_names, "prey": matched.nodes})
    genes = {label: _gene_of(label, table, matcher) for label in dict.fromkeys(pairs["label"])}
    pairs = pairs.assign(gene=pairs["label"].map(genes), prize=table.scored.prizes, row=pairs.index)
    is_bait = (pairs["name"] == pairs["label"]) | (
        (pairs["prey"] == pairs["gene"]) & (pairs["gene"] >= 0)
    )
    if rows.directions is not None and (p := raw_p_values(rows)) is not None:
        way = -1 if table.scored.direction == "down" else 1
        own = pd.Series(way * rows.directions * (p <= LEVEL))[is_bait].groupby(pairs["label"]).max()
        for label in own.index[own < 0]:
            raise InputError(
                f"the bait {label!r} goes the other way than its preys would in {rows.origin}, so "
                "they would be the control's. For those on its side, give "
                f"{flag.direction:{'down' if way > 0 else 'up'}}"
            )
    elif rows.p is not None:
        notes.warn(f"{rows.origin} has no signs, so a prey may be enriched in the control instead")
    is_named = (pairs["prey"] >= 0) | ((pairs["prey"] == ABSENT) & (pairs["name"] != ""))
    return pairs.assign(prize=pairs["prize"].where(is_named & ~is_bait & (pairs["prize"] > 0)))


def _with_own_edges(
    prior: PriorKnowledge, sample: Sample, notes: Notes
) -> tuple[pd.DataFrame, Network]:
    """Place each `bait` and `prey` in the network, which gains their edges and any it lacks."""
    network, matcher, told = prior.as_read, prior.matcher, notes.about("Bait")
    parts = [
        _pairs_in(each, matcher, notes).assign(table=at) for at, each in enumerate(sample.tables)
    ]
    pairs = pd.concat(parts, ignore_index=True).sort_values("prize", ascending=False, kind="stable")
    positions = np.append(node_ids(prior.interactome.network), -1)
    baits = pairs.drop_duplicates("label").set_index("label")["gene"].sort_index()
    pairs = pairs[pairs["prize"] > 0]
    if pairs.empty:
        raise InputError(f"no protein but the bait is enriched; {flag.max_p} admits more")
    for label, gene in baits.items():
        if gene < 0:
            notes.warn(
                f"the network lacks the bait {label!r}, so it cannot tell known partners from new "
                f"ones. If that is a label for a gene, name the gene in {flag.bait}"
            )
        elif (name := sample.symbols.get(own := sample.matched.names[gene], own)) != label != own:
            told.info(f"the bait {label!r} is taken to be {name}")
    # Two forms of one protein are two baits, so each gets a node of its own.
    own_node = baits.where((baits >= 0) & ~baits.duplicated(keep=False), -1)
    is_gene = [matcher.find(str(label)).node == gene >= 0 for label, gene in baits.items()]
    own_node = own_node.mask(np.array(is_gene), baits)
    names = network.names or [*map(str, range(network.size))]
    new = dict.fromkeys([*own_node.index[own_node < 0], *sorted(pairs["name"][pairs["prey"] < 0])])
    place = dict(zip(new, range(network.size, network.size + len(new)), strict=True))
    ends = {"bait": (pairs["label"].map(own_node), "label"), "prey": (pairs["prey"], "name")}
    found = {
        role: np.where(
            nodes >= 0, positions[nodes.clip(-1)], pairs[by].map(place).fillna(-1)
        ).astype(np.int32)
        for role, (nodes, by) in ends.items()
    }
    pairs = pairs.assign(**found, gene=positions[pairs["gene"]]).drop_duplicates(["bait", "prey"])
    edges = np.unique(np.sort(pairs[["bait", "prey"]].to_numpy()), axis=0)
    costs, count = edge_costs(network, None), len(edges)
    # So cheap that each prey hangs from a bait, and pays for that.
    cost = 0.5 * min(
        costs[costs > 0].min(initial=1), sample.matched.prizes[sample.matched.prizes > 0].min()
    )
    attributes = {k: _padded(x, count) for k, x in network.edge_attributes.items()}
    attributes["cost"] = np.append(costs, np.full(count, cost))
    attributes[PULLED_DOWN] = np.arange(len(costs) + count) >= len(costs)
    return pairs, replace(
        network,
        size=network.size + len(new),
        tail=np.append(network.tail, edges[:, 0]),
        head=np.append(network.head, edges[:, 1]),
        directed=np.append(network.directed, np.zeros(count, np.bool_)),
        names=[*names, *new],
        node_attributes={
            k: _padded(x, len(new)) for k, x in network.node_attributes.items() if k != "prize"
        },
        edge_attributes=attributes,
        edge_ids=None
        if network.edge_ids is None
        else np.append(
            network.edge_ids, network.edge_ids.max() + 1 + np.arange(count, dtype=np.int32)
        ),
    )


def _padded(values: Any, count: int) -> Any:
    """Add missing values to an attribute."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "fi":
        return np.append(values, np.full(count, np.nan if values.dtype.kind == "f" else 0))
    return plain_list(values) + [None] * count


def _as_map(prior: PriorKnowledge, sample: Sample, pairs: pd.DataFrame, known_size: int) -> Sample:
    """State the problem whose answer has every prey, and each complex's missing members."""
    interactome, size = prior.interactome, prior.interactome.network.size
    baits, links = np.unique(pairs["bait"]), interactome.ties.adjacency
    preys, genes = np.setdiff1d(pairs["prey"], baits), pairs["gene"].to_numpy()
    is_known = links[genes.clip(0), pairs["prey"].to_numpy()] > 0
    is_lacking = (genes < 0) | (interactome.degree[pairs["prey"]] == 0)
    pairs = pairs.assign(partner=np.select([is_lacking, is_known], [UNKNOWN, KNOWN], NEW))
    barred: Longs = np.union1d(baits, genes[genes >= 0])
    if sample.measured:  # What clearly prefers the control is no candidate.
        measured = sample.measured.genes
        barred = np.union1d(
            barred,
            measured["node"][(measured["kind"] == "other direction") & (measured["node"] >= 0)],
        )
    held = (pd.crosstab(pairs["prey"], pairs["bait"]).loc[preys] > 0).to_numpy()
    modules, fits = complexes_of(preys, held, barred, links, prior.matcher.names, prior.gene_sets)
    modules[baits] = modules.max() + 1
    prizes = sample.matched.prizes * np.isin(np.arange(size), pairs["prey"])
    # A missing member pays for its cheapest link to a prey of its complex.
    network, support = interactome.network, np.full(size, np.inf)
    for one, two in ((network.tail, network.head), (network.head, network.tail)):
        joins = (fits[one] > 0) & (prizes[two] > 0) & (modules[one] == modules[two])
        np.minimum.at(support, one[joins], 1.001 * interactome.costs[joins] + 1e-6)
    is_wanted = np.isfinite(support)
    toll = MOST_MISSING * support[is_wanted].max(initial=0)  # No other protein may offer a way in.
    terminals = [*dict.fromkeys([*prior.constraints.terminals, *baits.tolist()])]
    evidence = replace(
        sample.evidence,
        prizes=prizes,
        constraints=Constraints(terminals, baits.tolist(), None, False),
        fixed_support=np.where(is_wanted, support, -toll * (modules == 0)),
    )
    return replace(
        sample,
        evidence=evidence,
        loci=None,
        needs_places=False,
        pull_down=PullDown(baits, pairs, modules, fits, known_size),
    )
