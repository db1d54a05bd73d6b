"""What is known before any experiment, and each experiment on top of that."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Longs
from ..base.errors import InputError
from ..base.files import Inputs, fingerprints
from ..base.messages import Notes, counted, flag
from ..graph.network import Network, canonical, edge_facts, node_ids, required_by_file
from ..graph.values import edge_costs
from ..match.experiment import Matched, own_prizes
from ..match.learning import as_inputs, matcher_for, name_files, with_one_node_a_gene
from ..match.matcher import Matcher
from ..match.networks import load_networks, named_networks
from ..match.node_lists import NodeFinder, NodeSet, node_sets, stated_types
from ..options.config import Config
from ..options.layers import MAIN, Layer
from ..options.study import ModelOptions
from ..prizes.layers import Placed, directions_of, joined, measure, measured_genes, placed_layers
from ..read.source import source_of
from ..runs.runner import optional_step
from .background import Background, Tested, background_of, tested_in
from .depth import with_depth
from .loci import Loci, loci_of, positions_of, ranked_loci
from .probability import Measured, measured_in
from .problem import Constraints, Evidence, Interactome
from .support import Odds


@dataclass(frozen=True, eq=False)
class PriorKnowledge:
    """The network, and all else that does not depend on the experiment."""

    interactome: Interactome
    as_read: Network  # in the caller's order, for a checkpoint and for listed positions
    matcher: Matcher
    constraints: Constraints
    own_penalties: Floats | None
    gene_sets: list[NodeSet]
    node_types: dict[int, str]  # those that were stated
    positions: pd.DataFrame | None
    given: dict[str, Any]  # each file or object, by its role
    inputs: Inputs
    failures: list[str]  # of what a forest can do without

    def named_like(self, sample: "Sample") -> "PriorKnowledge":
        """Rename the nodes, so that even the solver's errors call them as the experiment does."""
        network = replace(self.interactome.network, names=sample.matched.names)
        return replace(self, interactome=replace(self.interactome, network=network))


class PullDown(NamedTuple):
    baits: Longs
    pairs: pd.DataFrame  # `bait`, `prey`, their `table` and `row`, and the kind of `partner`
    modules: Longs  # by node: its complex, or 0. The baits are one more.
    fits: Floats  # by node: above 0 if it is a missing member
    known_size: int  # of the network, before it gained any bait or prey


@dataclass(frozen=True, eq=False)
class Sample:
    """An experiment, matched to the network, with the options of its run."""

    evidence: Evidence
    matched: Matched
    tables: tuple[Placed, ...]  # each layer, or the one table
    tested: list[Tested]  # for each of them
    background: Background
    loci: Loci | None  # if the genes have places
    needs_places: bool  # whether neighbours on the genome seem to share a signal, but have none
    measured: Measured | None  # None without a table
    stand_ins: int  # the genes that have a prize only because the table has no hits
    config: Config
    given: dict[str, Any]  # each file or object, by its role
    inputs: Inputs
    notes: Notes
    pull_down: PullDown | None = None

    @property
    def symbols(self) -> Mapping[str, str]:
        return self.matched.symbols

    @property
    def layers(self) -> tuple[Placed, ...]:
        return self.tables if self.config.layering.layers else ()


def network_role(place: int) -> str:
    """Name a network among a result's inputs."""
    return f"network_{place + 1}" if place else "network"


def prior_knowledge(graph: Any, config: Config, notes: Notes) -> PriorKnowledge:
    """Read the network, and find the nodes that the options name."""
    notes = replace(notes, topic="Network", progress=config.execution.progress)
    networks = named_networks(graph, config.layering.also)
    return prior_on(load_networks(networks, config, notes), networks, config, notes)


def prior_on(
    as_read: Network, networks: Mapping[str, Any], config: Config, notes: Notes
) -> PriorKnowledge:
    """Do the same for a network that was read from these `networks`."""
    asked = config.model
    network, costs = canonical(as_read, edge_costs(as_read, None), config.search.seed)
    matcher = matcher_for(network, name_files(network, config, notes), config.matching, notes)
    if matcher.same:  # The nodes' order depends on their names alone, so the matcher still holds.
        places = node_ids(network).tolist()
        same = {places[old]: places[new] for old, new in matcher.same.items()}
        as_read = with_one_node_a_gene(as_read, same, notes)
        network, costs = canonical(as_read, edge_costs(as_read, None), config.search.seed)
    if config.free_edges:
        costs = np.zeros(len(costs))
    finder = NodeFinder(network, matcher, config.matching.encoding, notes, as_read)
    terminals, root = required_by_file(network)
    own_root = [] if root is None else [root]
    terminals += finder.nodes(asked.terminals, "terminal") + own_root
    listed_roots, states = finder.with_states([asked.root] if asked.root else asked.roots or ())
    if states and not asked.signed:
        notes.warn(f"the roots' states have no effect without {flag.signed:True}")
    roots = None if asked.roots is None else finder.nodes(listed_roots, "allowed root")
    if config.single_tree:
        named = finder.nodes(listed_roots, "root")
        if len(named) > 1:
            raise InputError(
                f"a tree has one root, but {flag.root} names {len(named)}; a forest takes "
                f"{flag.roots}"
            )
        roots = (named + own_root)[:1]
    files: dict[str, Any] = {network_role(at): each for at, each in enumerate(networks.values())}
    files |= {"node_penalties": asked.node_penalties, **as_inputs(matcher.files)}
    files["node_types"] = types = config.layering.node_types
    lists = {"background": config.confidence.background, "expressed": asked.expressed}
    for role, items in lists.items():
        listed = [item for item in items or () if finder.is_file(item)]
        files |= {f"{role}_{number}": path for number, path in enumerate(listed, 1)}
    gene_sets, failures = list[NodeSet](), list[str]()
    if (sets := config.confidence.gene_sets) is not None:
        with optional_step("enrichment", failures, notes):
            gene_sets = node_sets(sets, matcher, config.matching.encoding, notes.about("Meaning"))
            files["gene_sets"] = sets
    files["positions"] = places = config.confidence.positions
    if places is not None:
        places = positions_of(source_of(places, "the positions", notes, finder.encoding), matcher)
    terminals, states = list(dict.fromkeys(terminals)), states if asked.signed else {}
    return PriorKnowledge(
        Interactome(network, costs, _edge_signs(network, notes) if asked.signed else None),
        as_read,
        matcher,
        Constraints(terminals, roots, asked.depth, config.single_tree, states),
        None if asked.node_penalties is None else finder.penalties(asked.node_penalties),
        gene_sets,
        {} if types is None else stated_types(types, finder),
        places,
        files | {"background": config.confidence.background},
        fingerprints(files),
        failures,
    )


def _edge_signs(network: Network, notes: Notes) -> Longs:
    signs = edge_facts(network, np.arange(len(network.tail))).get("sign")
    if not isinstance(signs, np.ndarray) or not signs.any():
        raise InputError(
            f"{flag.signed:True} needs a network whose edges activate or inhibit, such as OmniPath "
            "or SIGNOR; in a graph, that is the attribute 'sign', with the values 1, -1 and 0"
        )
    if unsigned := int((signs == 0).sum()):
        notes.info(f"{counted(unsigned, 'edge')} without a sign may either activate or inhibit")
    return signs


def sample_of(
    prior: PriorKnowledge, table: Any, config: Config, notes: Notes, *, is_current: bool = True
) -> Sample:
    """Read a table and match it. Without one, the network brings its own prizes.

    A study that is not current is from before version 0.3.0, which had no loci and chose no depth.
    """
    told, network, matcher = notes.about("Prizes"), prior.interactome.network, prior.matcher
    tables, are_ready = tuple[Placed, ...](), not config.layering.layers
    given = {"table": table, "regulons": config.table.regulons}
    if config.layering.layers:
        tables = tuple(placed_layers(table, matcher, config, told))
        matched = joined(tables, told)
        for at, layer in enumerate(config.layering.layers, 1):
            given |= {f"layer_{at}": layer.table, f"regulons_{at}": layer.given.get("regulons")}
    elif table is not None:
        scored, matched = measure(table, config.table, matcher, config, told)
        config = replace(config, table=replace(config.table, prize_from=scored.source))
        tables = (Placed(Layer(MAIN, table, {}), scored, matched, matched.prizes),)
        are_ready = scored.experiment.ready_prize is not None
    else:
        config.table.warn_of_idle(
            told, "there is no table", *config.table.changed().keys() - {"encoding"}
        )
        matched = own_prizes(network, matcher)
        if not prior.constraints.terminals and not matched.prizes.any():
            raise InputError(
                f"there is nothing to connect: give a table of prizes, or {flag.terminals}"
            )
    if tables and np.any(network.node_attributes.get("prize", 0)):
        told.warn("the network's own prizes are not used, because a table was given")
    finder = NodeFinder(network, matcher, config.matching.encoding, told)
    absent = _absent(config.model, matched, tables, prior.constraints, finder)
    evidence = Evidence(matched.prizes, prior.own_penalties, prior.constraints, are_ready, absent)
    evidence = replace(evidence, bars_absent=not config.model.favour_expressed)
    if config.model.signed:  # Terminals and the network's own prizes may have either direction.
        directions = directions_of(tables, told) if tables else np.zeros(network.size, np.int64)
        evidence = replace(evidence, directions=directions)
        if is_current:
            evidence = with_depth(prior.interactome, evidence, matched.names, notes)
    loci, needs_places = loci_of(tables * is_current, prior.positions, told)
    echoes = np.zeros(network.size, np.bool_)  # the hits of a locus, but for its best
    if loci and loci.are_clustered:
        loci = ranked_loci(loci, prior.interactome.ties, matched.prizes)
        echoes = loci.echoes & (evidence.is_automatic and not config.free_edges)
    evidence = replace(evidence, prizes=matched.prizes * ~echoes)
    measured = measured_in(tables, prior.interactome, echoes) if tables else None
    if measured and measured.network_weight is not None:
        odds = (measured.by_node(x, network.size) for x in ("own_log_odds", "log_odds"))
        evidence = replace(evidence, odds=Odds(*(np.where(echoes, np.nan, x) for x in odds)))
    stood_in = (each.scored.stand_ins for each in tables)
    stand_ins = sum(int(each.sum()) for each in stood_in if each is not None)
    tested = [*map(tested_in, tables)] or [Tested(matched.measured, matched.prizes > 0)]
    background = background_of(config.confidence.background, tested, finder)
    given, inputs = prior.given | given, prior.inputs | fingerprints(given)
    found = matched, tables, tested, background, loci, needs_places, measured, stand_ins
    return Sample(evidence, *found, config, given, inputs, notes)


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
            raise InputError(f"there are no measured genes for {flag.expressed}{why}")
    else:
        finder.refuse_amounts(asked.expressed, "the expressed genes")
        present = finder.flags(asked.expressed, "the expressed genes")
    present |= matched.prizes > 0
    present[limits.terminals + (limits.roots or [])] = True
    genes = f"{present.sum():,} of the network's {len(present):,} genes"
    rule = f"{genes} are favoured as" if asked.favour_expressed else f"only {genes} may be"
    finder.notes.info(f"{rule} connectors")
    if not (present & (matched.prizes <= 0)).any():
        finder.notes.warn("all the expressed genes are hits, so none is left to connect them")
    return ~present
