"""`explain` and `alternative_forests`: why the forest is as it is, and what else it could be."""

from typing import Any

from ..interpret.genes import Alternatives, Explanation, alternatives_of, explanation_of, node_named
from ..results.subnetwork import fit_of


def explain(result: Any, gene: Any, *, network: Any = None, table: Any = None) -> Explanation:
    """Say why a gene is in the forest or out of it, and solve again for the opposite.

    Parameters
    ----------
    result
        One forest, of `find_subnetwork` or of `read_result`.
    gene
        Any name that the study knew the gene by.
    network, table
        For a stored result, which is rebuilt from its input files: give these if they have moved,
        or were no files.

    Returns
    -------
    Explanation
        `text` says it all in words. `in_forest` is whether the `gene` is in, and `joins` lists its
        neighbours there, or in the best forest that has it. `nodes` and `edges` are the tables of
        the best forest found without the gene if it is in, and with it if it is out. That forest
        has `gained` and `lost` some genes, and its objective is higher by `change`. No such forest
        does better than `least_change`. If there is none, `change` is infinite.

    Examples
    --------
    >>> import pandas as pd
    >>> import pcst_bio as pb
    >>> edges = pd.DataFrame({"a": [*"AXAY"], "b": [*"XBYB"], "cost": [1, 1, 2, 2]})
    >>> stated = {"omega": 5, "lam": 1, "proximity": False, "hub_penalty": "none"}
    >>> why = pb.explain(pb.find_subnetwork(edges, {"A": 9, "B": 9}, **stated), "X")
    >>> why.joins, why.gained, why.change
    (['A', 'B'], ['Y'], 2.0)
    """
    fit = fit_of(result, network=network, table=table)
    return explanation_of(fit, node_named(fit, gene))


def alternative_forests(
    result: Any, *, count: int = 3, difference: float = 0.1, network: Any = None, table: Any = None
) -> Alternatives:
    """Find the next best forests that differ clearly from the result, and from each other.

    They are the best that a quick search finds, and have no proof of their own.

    Parameters
    ----------
    result, network, table
        As in `explain`.
    count
        How many to look for. A small problem may have fewer.
    difference
        Of the genes of any two forests, at least this share is in only one.

    Returns
    -------
    Alternatives
        `table` has a row for each `forest`, where 0 is the result itself: its `objective`, its
        `excess` over the result's, its number of `nodes`, and the genes that it has `gained` and
        `lost`. `nodes` and `edges` hold the tables of all, one below the other, by `forest`.

    Examples
    --------
    >>> import pandas as pd
    >>> import pcst_bio as pb
    >>> edges = pd.DataFrame({"a": [*"AXAY"], "b": [*"XBYB"], "cost": [1, 1, 2, 2]})
    >>> stated = {"omega": 5, "lam": 1, "proximity": False, "hub_penalty": "none"}
    >>> forest = pb.find_subnetwork(edges, {"A": 9, "B": 9}, **stated)
    >>> pb.alternative_forests(forest, count=1).table[["excess", "gained"]].to_dict("list")
    {'excess': [0.0, 2.0], 'gained': ['', 'Y']}
    """
    return alternatives_of(fit_of(result, network=network, table=table), count, difference)
