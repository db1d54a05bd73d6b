"""What `find_subnetwork` returns."""

import html
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..assess.enrichment import Background, Grouped, enrichment_table
from ..assess.permutation import Shuffling, grouped, shuffled_forest
from ..assess.robustness import Terms
from ..base.arrays import Flags, Floats, Longs
from ..base.errors import InputError
from ..base.notes import Notes
from ..explain.candidates import candidate_table, with_symbols
from ..graph.ordering import callers_nodes, own_edges, own_nodes
from ..match.identifiers import Matcher
from ..match.node_lists import NodeFinder, node_sets
from ..model.problem import Interactome, Model
from ..model.sample import background_of, describe_background
from ..options.study import SHUFFLES, ConfidenceOptions
from ..steiner.solution import Solution

if TYPE_CHECKING:
    import igraph

NO_CONSENSUS = "a consensus needs a forest, and runs for it: give robustness=100"


@dataclass(frozen=True, eq=False)
class Record:
    """What went into a result and came of it, beyond the problem and its solution."""

    prizes: Floats  # as measured, by the caller's nodes
    node_columns: pd.DataFrame
    edge_columns: pd.DataFrame
    links: Longs  # all interactions among the chosen nodes, by their places in `node_ids`
    consensus: list[pd.DataFrame]  # its nodes and its edges, if there is one
    enrichment: pd.DataFrame | None
    unmatched: pd.DataFrame
    prized_names: int
    figures: dict[str, Any]
    interactome: Interactome
    model: Model
    scores: Floats  # of proximity
    left_out: pd.DataFrame
    unexplained: pd.DataFrame | None
    regulators: pd.DataFrame | None
    shuffled: list[Grouped]  # the forests that enrichment was calibrated with, if it was
    symbols: dict[str, str]  # by name, where they differ
    matcher: Matcher
    tested: list[tuple[Flags, Flags]]  # for each layer, by node: measured, and hit
    background: Background
    notes: list[str]
    failures: list[str]
    settings: dict[str, Any]
    inputs: dict[str, dict[str, str]]


@dataclass(frozen=True, eq=False, repr=False)
class Subnetwork(Solution):
    """A `Solution` whose tables also have confidence, modules and the experiment's own columns."""

    _record: Record

    @cached_property
    def nodes(self) -> pd.DataFrame:
        """The chosen nodes: name, prize (as measured), role, tree, parent, depth, ..."""
        nodes = as_measured(super().nodes, self._record.prizes)
        return nodes.join(self._record.node_columns)

    @cached_property
    def edges(self) -> pd.DataFrame:
        """The chosen edges: source (the parent), target, cost (with any penalty), ..."""
        return super().edges.join(self._record.edge_columns)

    @cached_property
    def candidates(self) -> pd.DataFrame:
        """Every gene of the network, from the nearest to the hits to the farthest, with why."""
        record = self._record
        table = candidate_table(
            record.interactome, record.model.evidence, record.scores, self._solved
        )
        return with_symbols(table, record.symbols)

    @property
    def left_out(self) -> pd.DataFrame:
        """The network's hits that are not in the forest: name, prize, prize_needed, reason."""
        return self._record.left_out.copy()

    @property
    def unexplained(self) -> pd.DataFrame | None:
        """With `signed`: the hits whose direction the network cannot explain, and why."""
        table = self._record.unexplained
        return None if table is None else table.copy()

    @property
    def regulators(self) -> pd.DataFrame | None:
        """With `regulons`: each regulator's name, score, p-values and leading targets."""
        table = self._record.regulators
        return None if table is None else table.copy()

    @property
    def p_value(self) -> float | None:
        """How often shuffled prizes gave as good a forest. None if no shuffles were run."""
        return self._record.figures.get("p_value")

    @property
    def enrichment(self) -> pd.DataFrame | None:
        """The `gene_sets` that overlap the whole forest or a module. None if none were given."""
        table = self._record.enrichment
        return None if table is None else table.copy()

    def enrich(self, gene_sets: Any, *, background: Any = None) -> pd.DataFrame:
        """Test the whole forest, and each module of three or more genes, for gene sets.

        Parameters
        ----------
        gene_sets
            A GMT file, or lists of genes by name.
        background
            As in `find_subnetwork`. By default, the one that this result was made with.

        Returns
        -------
        pandas.DataFrame
            A row for each `module` ("all" for the whole) and each `gene_set` that overlaps it,
            the best first. Go by `calibrated_p`: the share of shuffles in which the hits of any
            module were as enriched in any set. `empirical_p` is the share for that one set.

            After the set's `description`, `overlap` counts the `genes` that they share.
            `module_size`, `set_size` and `background` count only genes of the background.
            `fold_enrichment` is the overlap over what chance would give. `p_value` is
            hypergeometric, and `fdr` is adjusted within the module; random hits often pass those
            two. `attrs["notes"]` says which background was used.

        Examples
        --------
        >>> import pcst_bio as pb
        >>> network, table = pb.example_file("network.tsv"), pb.example_file("expression.tsv")
        >>> forest = pb.find_subnetwork(network, table, omega=2)
        >>> planted = pb.example_file("pathway.txt").read_text().split()
        >>> forest.enrich({"planted": planted}).loc[:0, ["module", "gene_set", "set_size"]]
          module gene_set  set_size
        0    all  planted        40
        """
        record, network, encoding = self._record, self._network, self.settings["encoding"]
        asked, notes = ConfidenceOptions(background=background), Notes(topic="Meaning")
        nodes, used = own_nodes(network, self.node_ids), record.background
        sets = node_sets(gene_sets, record.matcher, encoding, notes)
        if asked.background is not None:
            finder = NodeFinder(network, record.matcher, encoding, notes)
            used = background_of(asked.background, record.tested, finder)
        describe_background(used, nodes, notes)
        forest = Grouped(
            nodes, self.nodes["module"].to_numpy(), nodes[record.model.prizes[nodes] > 0]
        )
        table = enrichment_table(
            forest, sets, used.nodes, network.names or [], self._shuffled(used)
        )
        table.attrs["notes"] = notes.as_text()
        notes.raise_warnings()
        return table

    def _shuffled(self, background: Background) -> list[Grouped]:
        record, size = self._record, len(self._solved.nodes)
        if record.shuffled and background is record.background:
            return record.shuffled
        shuffling = Shuffling(record.model, background.strata, Terms(self._solved.options))
        runs = range(1, (self.settings["shuffles"] or SHUFFLES) + 1) if size else ()
        return grouped(
            self._network, (shuffled_forest(shuffling, size, n, record.interactome) for n in runs)
        )

    @property
    def consensus_nodes(self) -> pd.DataFrame | None:
        """Those of `consensus`: name, robustness, in_forest. None without noisy runs."""
        return self._record.consensus[0].copy() if self._record.consensus else None

    @property
    def consensus_edges(self) -> pd.DataFrame | None:
        """Those of `consensus`: source, target, robustness, in_forest, cost."""
        return self._record.consensus[1].copy() if self._record.consensus else None

    def consensus(self) -> "igraph.Graph":
        """The nodes of at least half the noisy runs, and every edge that a run used among them.

        Returns
        -------
        igraph.Graph
            Its attributes are the columns of `consensus_nodes` and `consensus_edges`.

        Examples
        --------
        >>> import pcst_bio as pb
        >>> network, table = pb.example_file("network.tsv"), pb.example_file("expression.tsv")
        >>> pb.find_subnetwork(network, table, robustness=5).consensus().vs.attributes()
        ['name', 'robustness', 'in_forest']
        """
        import igraph

        if not self._record.consensus:
            raise InputError(NO_CONSENSUS)
        nodes, edges = self._record.consensus
        network, own = self._network, own_edges(self._network, edges.index.to_numpy())
        ends = callers_nodes(network, np.column_stack([network.tail[own], network.head[own]]))
        return igraph.Graph(
            len(nodes),
            np.searchsorted(nodes.index, ends).tolist(),
            "directed" in edges,
            vertex_attrs=nodes.to_dict("list"),
            edge_attrs=edges.iloc[:, 2:].to_dict("list"),
        )

    @property
    def unmatched(self) -> pd.DataFrame:
        """The hits that are not in the network: name, prize, reason."""
        return self._record.unmatched.copy()

    @property
    def notes(self) -> list[str]:
        """What was read, assumed and chosen."""
        return list(self._record.notes)

    @property
    def settings(self) -> dict[str, Any]:
        """Every option, with the values that were chosen."""
        return self._record.settings | super().settings

    def _given_roots(self) -> dict[str, Any]:
        return {}  # The record has them, with their states.

    def _repr_html_(self) -> str:
        return super()._repr_html_() + notes_as_html(self.notes)


def as_measured(nodes: pd.DataFrame, prizes: Floats) -> pd.DataFrame:
    """With the measured `prizes`, by the caller's nodes, in place of the adjusted ones."""
    nodes = nodes.assign(prize=prizes[nodes.index])
    roles = np.where(nodes["prize"] > 0, "hit", "connector")
    return nodes.assign(role=nodes["role"].where(nodes["role"] == "terminal", roles))


def notes_as_html(notes: list[str]) -> str:
    return "<ul>" + "".join(f"<li>{html.escape(note)}</li>" for note in notes) + "</ul>"


def record_of(result: Subnetwork) -> Record:
    """For the package's own use. An attribute would be a promise to users."""
    return result._record  # noqa: SLF001
