"""What is known before any experiment, and each experiment on top of that."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..assess.enrichment import Background, NodeSet
from ..base.arrays import Flags, Floats, Longs
from ..base.errors import InputError
from ..base.notes import Notes, counted
from ..graph.network import Network, edge_costs
from ..graph.ordering import canonical, edge_facts, own_nodes
from ..match.experiment import Matched, own_prizes
from ..match.identifiers import Matcher
from ..match.node_lists import NodeFinder, node_sets, stated_types
from ..options.config import Config
from ..options.layers import MAIN, Layer
from ..options.study import ModelOptions
from ..prizes.layers import Placed, directions_of, joined, measure, measured_genes, placed_layers
from ..prizes.scoring import Measured
from ..read.inputs import Interactions, matcher_for, name_files
from ..results.folder import Inputs, fingerprints
from ..runs.runner import optional_step
from ..steiner.model.problem import Problem
from .problem import Constraints, Evidence, Interactome

# A table with a larger share of hits was cut to them. A short one, such as markers, is sooner.
_MOST_HITS, _MOST_HITS_IF_SHORT, _SHORT = 0.9, 0.5, 1000


def background_of(
    asked: Sequence[Any] | None, layers: Sequence[tuple[Flags, Flags]], finder: NodeFinder
) -> Background:
    """Find the background, from the genes that each layer measured and those that are its hits.

    Genes that the same layers measured form a stratum. So a shuffle keeps every hit among the
    genes of its own layer, and a hit of two layers stays one gene.
    """
    word = asked[0] if asked is not None and len(asked) == 1 else None
    if word == "measured" and not any(measured.any() for measured, _ in layers):
        raise InputError("there are no measured genes for the background, without a table")
    strata, is_whole = np.zeros(finder.network.size, np.int64), False
    for at, (measured, hits) in enumerate(layers):
        if word == "network" or (word != "measured" and _is_cut_to_hits(measured, hits)):
            measured, is_whole = np.ones_like(measured), True
        strata += measured.astype(np.int64) << at
    if asked is None or word in ("measured", "network"):
        return Background("network" if is_whole else "measured", strata)
    nodes = finder.flags(asked, "the background")
    if lacking := int((np.any([hits for _, hits in layers], axis=0) & ~nodes).sum()):
        finder.notes.warn(f"the background lacks {counted(lacking, 'hit')}, which no test counts")
    return Background("given", nodes * (strata + 1 if len(layers) > 1 else 1))


def _is_cut_to_hits(measured: Flags, hits: Flags) -> bool:
    most = _MOST_HITS_IF_SHORT if measured.sum() < _SHORT else _MOST_HITS
    return not 0 < hits.sum() <= most * measured.sum()


def describe_background(background: Background, forest_nodes: Any, notes: Notes) -> None:
    outside = int((~background.nodes[forest_nodes]).sum())
    uncounted = f", so {outside:,} of the forest's genes do not count" * bool(outside)
    notes.info(f"the background is {background}{uncounted}; --background gives another")


@dataclass(frozen=True, eq=False)
class PriorKnowledge:
    """The network, and all else that does not depend on the experiment."""

    interactome: Interactome
    matcher: Matcher
    constraints: Constraints
    own_penalties: Floats | None
    gene_sets: list[NodeSet]
    inputs: Inputs
    node_types: dict[int, str]  # those that were stated
    failures: list[str]  # of what a forest can do without

    def named_like(self, sample: "Sample") -> "PriorKnowledge":
        """So that even an error of the solver calls a node what the experiment calls it."""
        interactome = self.interactome
        network = replace(interactome.network, names=sample.matched.names)
        return replace(self, interactome=Interactome(network, interactome.costs, interactome.signs))


@dataclass(frozen=True, eq=False)
class Sample:
    """An experiment, matched to the network, with the options of its run."""

    evidence: Evidence
    matched: Matched
    measured: Measured | None
    background: Background
    config: Config
    inputs: Inputs
    notes: Notes
    tables: tuple[Placed, ...] = ()  # each layer, or the one table

    @property
    def layers(self) -> tuple[Placed, ...]:
        return self.tables if self.config.layering.layers else ()

    @property
    def tested(self) -> list[tuple[Flags, Flags]]:
        """For each layer: the nodes that it measured, and its hits."""
        return _tested(self.tables, self.matched)

    def named(self, problem: Problem) -> Problem:
        """With names of the kind that the experiment uses."""
        return replace(problem, network=replace(problem.network, names=self.matched.names))


def prior_knowledge(interactions: Interactions, config: Config, notes: Notes) -> PriorKnowledge:
    contents, asked, notes = interactions.contents, config.model, notes.about("Network")
    given, tables = contents.network, name_files(interactions, config.matching)
    network, costs = canonical(given, edge_costs(given, None), config.search.seed)
    if config.free_edges:
        costs = np.zeros(len(costs))
    matcher = matcher_for(network, tables.values(), config.matching, notes)
    finder = NodeFinder(network, matcher, config.matching.encoding, notes)
    own_root = own_nodes(network, [] if contents.root is None else [contents.root]).tolist()
    terminals = own_nodes(network, contents.terminals).tolist()
    terminals += finder.nodes(asked.terminals, "terminal") + own_root
    listed_roots, states = finder.with_states([asked.root] if asked.root else asked.roots or ())
    if states and not asked.signed:
        notes.warn("the roots' states have no effect without --signed")
    roots = None if asked.roots is None else finder.nodes(listed_roots, "allowed root")
    if config.single_tree:
        named = finder.nodes(listed_roots, "root")
        if len(named) > 1:
            raise InputError(
                f"a tree has one root, but --root names {len(named)}; a forest takes --roots"
            )
        roots = (named + own_root)[:1]
    files: dict[str, Any] = {"node_penalties": asked.node_penalties, **tables}
    files["node_types"] = types = config.layering.node_types
    for role, items in (
        ("background", config.confidence.background),
        ("expressed", asked.expressed),
    ):
        listed = [item for item in items or () if finder.is_file(item)]
        files |= {f"{role}_{number}": path for number, path in enumerate(listed, 1)}
    gene_sets, failures = list[NodeSet](), list[str]()
    if (sets := config.confidence.gene_sets) is not None:
        with optional_step("enrichment", failures, notes):
            gene_sets = node_sets(sets, matcher, config.matching.encoding, notes.about("Meaning"))
            files["gene_sets"] = sets
    return PriorKnowledge(
        Interactome(network, costs, _edge_signs(network, notes) if asked.signed else None),
        matcher,
        Constraints(
            list(dict.fromkeys(terminals)),
            roots,
            asked.depth,
            config.single_tree,
            states if asked.signed else {},
        ),
        None if asked.node_penalties is None else finder.penalties(asked.node_penalties),
        gene_sets,
        interactions.inputs | fingerprints(files),
        {} if types is None else stated_types(types, finder),
        failures,
    )


def _edge_signs(network: Network, notes: Notes) -> Longs:
    signs = edge_facts(network, np.arange(len(network.tail))).get("sign")
    if not isinstance(signs, np.ndarray) or not signs.any():
        raise InputError(
            "--signed needs a network whose edges activate or inhibit, such as OmniPath or "
            "SIGNOR; in a graph, that is the attribute 'sign', with the values 1, -1 and 0"
        )
    if unsigned := int((signs == 0).sum()):
        notes.info(f"{counted(unsigned, 'edge')} without a sign may either activate or inhibit")
    return signs


def sample_of(prior: PriorKnowledge, table: Any, config: Config, notes: Notes) -> Sample:
    """Read a table and match it. Without one, the network brings its own prizes."""
    told = notes.about("Prizes")
    measured, tables = None, tuple[Placed, ...]()
    files = {"table": table, "regulons": config.table.regulons}
    if config.layering.layers:
        tables = tuple(placed_layers(table, prior.matcher, config, told))
        matched = joined(tables, told)
        for at, layer in enumerate(config.layering.layers, 1):
            files |= {f"layer_{at}": layer.table, f"regulons_{at}": layer.given.get("regulons")}
    elif table is not None:
        measured, matched = measure(table, config.table, prior.matcher, config, told)
        config = replace(config, table=replace(config.table, prize_from=measured.source))
        tables = (Placed(Layer(MAIN, table, {}), measured, matched, matched.prizes),)
    else:
        idle = [name for name in config.table.changed() if name != "encoding"]
        for doubt in config.table.without_effect("there is no table", *idle):
            told.warn(doubt)
        matched = own_prizes(prior.interactome.network, prior.matcher)
        if not prior.constraints.terminals and not matched.prizes.any():
            raise InputError("there is nothing to connect: give a table of prizes, or --terminals")
    if tables and np.any(prior.interactome.network.node_attributes.get("prize", 0)):
        told.warn("the network's own prizes are not used, because a table was given")
    are_ready = "prize" in measured.experiment.numbers if measured else not tables
    inputs = prior.inputs | fingerprints(files)
    finder = NodeFinder(prior.interactome.network, prior.matcher, config.matching.encoding, notes)
    evidence = Evidence(
        matched.prizes,
        prior.own_penalties,
        prior.constraints,
        are_ready,
        _absent(config.model, matched, tables, prior.constraints, replace(finder, notes=told)),
        bars_absent=not config.model.favour_expressed,
        directions=_directions(tables, matched, told) if config.model.signed else None,
    )
    background = background_of(config.confidence.background, _tested(tables, matched), finder)
    return Sample(evidence, matched, measured, background, config, inputs, notes, tables)


def _tested(tables: tuple[Placed, ...], matched: Matched) -> list[tuple[Flags, Flags]]:
    each_layer = [each.matched for each in tables] or [matched]
    return [(each.measured, each.prizes > 0) for each in each_layer]


def _directions(tables: tuple[Placed, ...], matched: Matched, notes: Notes) -> Longs:
    """Without a table there are only terminals or the network's prizes, which may be either."""
    return directions_of(tables, notes) if tables else np.zeros(len(matched.prizes), np.int64)


def _absent(
    asked: ModelOptions,
    matched: Matched,
    tables: tuple[Placed, ...],
    limits: Constraints,
    finder: NodeFinder,
) -> Flags | None:
    """Hits, terminals and roots count as expressed."""
    if asked.expressed is None:
        return None
    if asked.expressed == ("measured",):
        present = measured_genes(tables, finder.matcher)
        if not present.any():
            why = ": none of the table's is in the network" if tables else ", without a table"
            raise InputError(f"there are no measured genes for --expressed{why}")
    else:
        finder.refuse_amounts(asked.expressed, "the expressed genes")
        present = finder.flags(asked.expressed, "the expressed genes")
    present[
        np.flatnonzero(matched.prizes > 0).tolist() + limits.terminals + (limits.roots or [])
    ] = True
    genes = f"{present.sum():,} of the network's {len(present):,} genes"
    rule = f"{genes} are favoured as" if asked.favour_expressed else f"only {genes} may be"
    finder.notes.info(f"{rule} connectors")
    if not (present & (matched.prizes <= 0)).any():
        finder.notes.warn("all the expressed genes are hits, so none is left to connect them")
    return ~present
