"""What `find_subnetwork` returns, and `read_result` gives back."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..base.messages import shown_by_topic
from ..compare.result import Comparison
from ..model.fit import Fit
from ..steiner.solution import Solution, graph_of_tables
from .folder import StoredFolder

if TYPE_CHECKING:
    import igraph

_PRINTED = ("Finding", "Preys", "Modules", "Next", "Signs", "Bait", "Network", "Prizes")


@dataclass(frozen=True, eq=False, repr=False)
class Subnetwork(Solution):
    """A `Solution` whose tables also have confidence, modules and the experiment's own columns."""

    _fit: Fit | None = None  # A folder does not hold it.
    _given: dict[str, Any] = field(default_factory=dict)  # the inputs, by role
    _folder: StoredFolder | None = None

    @property
    def modules(self) -> pd.DataFrame:
        """Each module's `label`, `p_value`, `effect_size`, hits and genes. Those that pass lead."""
        return self._table("modules")

    @property
    def interactions(self) -> pd.DataFrame | None:
        """Every interaction among its genes, with its sources and whether it is `in_forest`."""
        return self._table("interactions")

    @property
    def preys(self) -> pd.DataFrame | None:
        """Of a pull-down: each prey's `name` and `bait`, and if the `partner` is known or new."""
        return self._table("preys")

    @property
    def complexes(self) -> pd.DataFrame | None:
        """Of a pull-down: the modules of several preys (`hits`), and their `missing` members."""
        return self._table("complexes")

    @property
    def loci(self) -> pd.DataFrame | None:
        """If the hits cluster along the genome: each `locus`, with its genes by their `rank`."""
        return self._table("loci")

    @property
    def candidates(self) -> pd.DataFrame:
        """Every gene, by its `probability` of responding or else its `score`, with the evidence."""
        return self._table("candidates")

    @property
    def left_out(self) -> pd.DataFrame:
        """The network's hits that are not in the forest: name, prize, prize_needed, reason."""
        return self._table("left_out")

    @property
    def unmatched(self) -> pd.DataFrame:
        """The hits that are not in the network: name, prize, reason."""
        return self._table("unmatched")

    @property
    def unexplained(self) -> pd.DataFrame | None:
        """With `signed`: the hits whose direction the network cannot explain, and why."""
        return self._table("unexplained")

    @property
    def regulators(self) -> pd.DataFrame | None:
        """With `regulons`: each regulator's name, score, p-values and leading targets."""
        return self._table("regulators")

    @property
    def enrichment(self) -> pd.DataFrame | None:
        """The `gene_sets` that overlap the whole forest or a module. None if none were given."""
        return self._table("enrichment")

    @property
    def consensus_nodes(self) -> pd.DataFrame | None:
        """Those of `consensus`: name, robustness, in_forest. None without resampled runs."""
        return self._table("consensus_nodes")

    @property
    def consensus_edges(self) -> pd.DataFrame | None:
        """Those of `consensus`: source, target, robustness, in_forest, cost."""
        return self._table("consensus_edges")

    @property
    def p_value(self) -> float | None:
        """How often permuted hits held as close a cluster. None if no permutations were run."""
        return self.summary.get("figures", {}).get("p_value")

    @property
    def notes(self) -> list[str]:
        """What was read, assumed and chosen."""
        return list(self.summary.get("notes", ()))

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
            the best first. Go by `calibrated_p`: the share of permutations in which the hits of any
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
        from ..assess.enrichment import enriched_later

        fit, modules = fit_of(self), self.nodes.set_index("name")["module"]
        modules = modules[fit.solved.problem.network.names_of(fit.solved.nodes)]
        return enriched_later(fit, modules.to_numpy(np.int64), gene_sets, background, self.summary)

    def consensus(self) -> "igraph.Graph":
        """The nodes of at least half the resampled runs, and every edge that a run used among them.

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
        if (nodes := self.consensus_nodes) is None or (edges := self.consensus_edges) is None:
            raise InputError("a consensus needs a forest, and runs for it: give robustness=100")
        return graph_of_tables(nodes, edges, "directed" in edges)

    def __repr__(self) -> str:
        """Give the finding, the genes to test, and what was assumed."""
        return super().__repr__() if self.modules is None else shown_by_topic(self.notes, _PRINTED)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_given": {}}


def fit_of(result: Any, **given: Any) -> Fit:
    """Give a result's problem. A stored one reads its inputs again, or the `given` ones."""
    if isinstance(result, Comparison):
        raise InputError("a comparison has no forest; its report and its genes give each verdict")
    if not isinstance(result, Subnetwork) or result.unmatched is None:
        raise InputError(
            f"this needs one forest of find_subnetwork or read_result, not {type(result).__name__}"
            "; a batch has a folder for each of its runs"
        )
    given = {role: each for role, each in given.items() if each is not None}
    if result._fit and not given:
        return result._fit
    from ..model.rebuilding import rebuilt

    return rebuilt(result.summary, result.nodes, result.candidates, result._given | given)
