"""The public functions of a study. Each parses its options once, and hands them on."""

from collections.abc import Iterable
from contextlib import nullcontext
from typing import Any, Literal, Unpack

from ..base.files import PathLike, as_path
from ..base.messages import Notes
from ..databases.cache import say
from ..options.config import NOT_FOR_MAX_WEIGHT, Config
from ..options.keywords import StudyKeywords, with_options
from ..results.batch import Batch
from ..results.folder import claimed
from ..results.subnetwork import Subnetwork
from ..results.writing import FOREST_FILES, write_result
from .many import parse_sweep, run_samples, run_sweep
from .pipeline import run_study


@with_options(without=["fetch"])
def run(
    table: Any,
    network: Any = "string",
    *,
    output: PathLike | Literal[False] | None = "pcst-bio-result",
    omega: float | None = None,
    lam: float | None = None,
    size: int | None = None,
    hub_strength: float | None = None,
    **options: Unpack[StudyKeywords],
) -> Subnetwork:
    """Go from a table alone to a report, with the network, names and gene sets of its species.

    The first run says what it will fetch, and keeps that in a cache. Later ones need no connection.
    Give `species`, unless the table's ids settle it, as Ensembl's do.

    Parameters
    ----------
    table
        As in `find_subnetwork`.
    network
        "string", "physical", "regulatory", "omnipath" or "biogrid"; or a network of your own.
    output
        The folder for the report and the tables. With None or False, nothing is written.
    {options}

    Returns
    -------
    Subnetwork
        As in `find_subnetwork`. `summary["sources"]` has each download's version and checksum.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> forest = pb.run("results.csv", species="human")  # doctest: +SKIP
    """
    config, notes = Config.parse(locals() | options | {"fetch": True}), Notes()
    folder = as_path(output) if output else None
    with claimed(folder, [], FOREST_FILES) if folder else nullcontext():
        result = run_study(network, table, config, notes)
        if folder:
            write_result(result, folder)
            say("Wrote", f"report.html, forest.pdf and the tables to {folder}")
    notes.raise_warnings()
    return result


@with_options()
def find_subnetwork(
    network: Any,
    table: Any = None,
    *,
    omega: float | None = None,
    lam: float | None = None,
    size: int | None = None,
    hub_strength: float | None = None,
    **options: Unpack[StudyKeywords],
) -> Subnetwork:
    """Find the forest that connects an experiment's hits.

    No option is needed. Warnings about the input are of the class `InputWarning`. A column is
    given by its name, or by its number from 1.

    Parameters
    ----------
    network
        A file; a DataFrame, which is read like a file; or a graph with a `cost` or a `score`.
        Several go in a dict by name, and each is weighed by how well it brings back hidden hits.
        The name of a database, such as "string", fetches the species' files as `run` does.
    table
        A file, a DataFrame of results, a Series or dict of prizes, or a list of names.
    {options}

    Returns
    -------
    Subnetwork
        `modules` has the findings: each `module` with its `label`, `p_value`, `effect_size`,
        `direction`, `hits` and `genes`. One with a p-value of 0.05 or less passes, and those lead.
        If the hits cluster along the genome, `loci` ranks the genes of each locus.
        A pull-down also has `preys`, each a known or a new `partner` of its `bait`, and
        `complexes`, with their `missing` members.

        `nodes` has a row for each gene of the forest:

        - `name`, as the table has it, with its `symbol` and the network's `id` if those differ;
        - `prize`, as measured, and `role`: hit, connector, neighbour (which connects nothing),
          terminal, stand-in (for a hit, if the table has none), bait, or missing member;
        - `probability`, that it truly responds, if the table has all the measured genes;
        - `tree`, counted from the largest, `parent`, and `depth` below the tree's root;
        - `support` and `penalty`, if they were added to the prize or taken from it;
        - `degree`, its number of partners in the whole network;
        - `robustness`, the share of resampled runs that hold it, and `consensus`, whether half do;
        - `specificity`, the share of permuted runs that lack it, and `recovered`, whether a hit
          came back when it was held out, if those runs were asked for;
        - `module`, whether that is `supported` by its test, and whether the gene is also `firm`;
        - `log2_fold_change`, and the table's own columns.

        `edges` has a row for each interaction: `source` (the parent), `target`, `cost` (with any
        hub penalty), and `robustness`, `consensus` and `specificity` as above.

        `candidates` ranks every gene: `name`, `rank`, its `kind` (hit, near miss, unchanged or
        unmeasured), its `probability` and `own_probability`, its `effect` and `p_value`, its
        `score` of proximity to the hits, whether it is a `hit` and `in_forest`, its `degree`, the
        number of `linked_hits` and the strongest of those `hits`, and the `nearest_hit` with the
        `route` to it. A plain list gives no probabilities, and is ranked by the score.

        `left_out` lists the network's hits that are not in the forest, with `name`, `prize`,
        `prize_needed` and `reason`. `p_value` is how often permuted hits did as well.

        `unmatched` lists the hits that are not in the network, with `name`, `prize` and `reason`.
        `enrichment` is the table that `Subnetwork.enrich` describes. `gap` is the share by which
        the `objective` may at most exceed the best possible. `notes` says what was assumed and
        chosen, and `settings` holds every option.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> network, table = pb.example_file("network.tsv"), pb.example_file("expression.tsv")
    >>> forest = pb.find_subnetwork(network, table)
    >>> sorted(set(forest.nodes["role"])), forest.gap < 0.001
    (['connector', 'hit', 'neighbour'], True)
    """
    config, notes = Config.parse(locals() | options), Notes()
    result = run_study(network, table, config, notes)
    notes.raise_warnings()
    return result


@with_options(without=NOT_FOR_MAX_WEIGHT)
def max_weight_subgraph(
    network: Any, table: Any = None, **options: Unpack[StudyKeywords]
) -> Subnetwork:
    """Find the connected set of genes with the highest sum of weights, as BioNet and heinz do.

    Edges are free. By default only the table's genes are used, since the others have no weight.

    Parameters
    ----------
    network
        As in `find_subnetwork`.
    table
        The raw p-values of all tested genes, which a beta-uniform mixture turns into weights; or
        ready weights of either sign. Without it, the network's own attribute `prize` is used.
    {options}

    Returns
    -------
    Subnetwork
        As in `find_subnetwork`. A gene's weight is its `prize`, and `edges` is one tree that joins
        the genes. `objective` is the sum of all positive weights less the subgraph's weight, so a
        `gap` of 0 proves that none is heavier.

    Examples
    --------
    >>> import pandas as pd
    >>> import pcst_bio as pb
    >>> edges = pd.DataFrame({"source": [*"ABCD"], "target": [*"BCDE"]})
    >>> best = pb.max_weight_subgraph(edges, {"A": 3, "B": -1, "C": 2, "D": -5, "E": 3})
    >>> best.nodes["name"].tolist(), float(best.nodes["prize"].sum()), best.gap
    (['A', 'B', 'C'], 4.0, 0.0)
    """
    config, notes = Config.for_max_weight(options, has_table=table is not None), Notes()
    result = run_study(network, table, config, notes)
    notes.raise_warnings()
    return result


@with_options()
def find_subnetworks(
    network: Any,
    tables: Any,
    *,
    joint: float | None = None,
    omega: float | None = None,
    lam: float | None = None,
    size: int | None = None,
    hub_strength: float | None = None,
    **options: Unpack[StudyKeywords],
) -> Batch:
    """Run `find_subnetwork` on many samples. A sample that fails costs no other.

    Parameters
    ----------
    network
        As in `find_subnetwork`. It is read once.
    tables
        A dict of tables by the sample's name, a list of files, or one table. A table with several
        clusters or conditions gives a sample for each. With None, the `layers` hold the samples.
        In a dict, a sample may be a dict of its `table` or its `layers`, and of its own options of
        reading, as in `{"early": {"table": path, "max_p": 0.01}}`.
    {options}

    Returns
    -------
    Batch
        `results` holds each sample's `Subnetwork`, and `failures` why any other has none.

        `table` has a row for each `run`: its `folder` when written; its counts of `nodes`,
        `edges`, `trees`, `singletons` and `hits`; `prize_share`, the share of all prizes that it
        collects; `hub_bias`, its connectors' median degree over its hits'; its `objective` and
        `gap`; any `error`; its `warnings`; and each of its settings.

        `nodes` has a row for each gene of any forest: its `name`, the number of `runs` that hold
        it, and a column of 0 and 1 for each run. That one forest lacks a gene is no evidence.

        Up to six whole tables, or the clusters of a marker table, also get the `verdicts` of
        `compare_conditions`. `particular` then lists each forest's genes that are specific to it.

        With `joint`, `core` lists the genes that recur beyond chance and are in at least half of
        the forests. There and in `nodes`, `runs` counts the samples that show a gene by their own
        evidence, and `forests` those whose forest holds it, perhaps only for the reward. `expected`
        is how many unrelated samples would show it, and `p_value` how often they share as much.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> network, markers = pb.example_file("network.tsv"), pb.example_file("markers.tsv")
    >>> pb.find_subnetworks(network, markers, robustness=0).table["run"].tolist()
    ['early', 'late']
    """
    config, notes = Config.parse(locals() | options), Notes()
    batch = run_samples(network, tables, config, notes)
    _raise_shared_warnings(notes, batch)
    return batch


@with_options()
def sweep_parameters(
    network: Any,
    table: Any,
    *,
    omega: float | Iterable[float] | None = None,
    lam: float | Iterable[float] | None = None,
    size: int | Iterable[int] | None = None,
    hub_strength: float | Iterable[float] | None = None,
    **options: Unpack[StudyKeywords],
) -> Batch:
    """Find a forest for every combination of the values given.

    Parameters
    ----------
    network, table
        As in `find_subnetwork`.
    omega, lam, size, hub_strength
        Each takes a value or a list, and a run is what `find_subnetwork` gives for its values.
        With none of them, omega and lam range from half to twice what is chosen from the data.
    {options}

    Returns
    -------
    Batch
        As in `find_subnetworks`, with a run for each combination.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> network, table = pb.example_file("network.tsv"), pb.example_file("expression.tsv")
    >>> pb.sweep_parameters(network, table, omega=2, lam=[0.5, 1]).table["run"].tolist()
    ['omega=2 lam=0.5', 'omega=2 lam=1']
    """
    (config, grid), notes = parse_sweep(locals() | options), Notes()
    batch = run_sweep(network, table, config, grid, notes)
    _raise_shared_warnings(notes, batch)
    return batch


def _raise_shared_warnings(notes: Notes, batch: Batch) -> None:
    """Those about single runs are in the batch's table."""
    own = tuple(f"{name}: " for name in batch.results)
    Notes(lines=[line for line in notes.lines if not line[1].startswith(own)]).raise_warnings()
