"""`explain` and `alternative_forests`: why the forest is as it is, and what else it could be."""

import math
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Longs
from ..base.errors import InputError, non_negative, whole_number
from ..base.notes import counted, listed
from ..graph.ordering import by_callers_nodes, callers_nodes
from ..match.identifiers import AMBIGUOUS
from ..model.problem import penalties, proximity_in, supports
from ..results.subnetwork import as_measured
from ..steiner.model.solved import Solved
from ..steiner.solution import Solution
from ..steiner.variations import Variation, unlike_forests, with_node, without_node
from ..study.reopening import Reopened, reopened
from .candidates import candidate_table
from .directions import unexplained_table
from .left_out import left_out_table

_NAMED = 8


@dataclass(frozen=True, eq=False, repr=False)
class Explanation:
    """Why a gene is in a forest or out of it. `explain` describes the attributes."""

    gene: str
    in_forest: bool
    text: str
    joins: list[str]
    change: float
    least_change: float | None
    gained: list[str]
    lost: list[str]
    nodes: pd.DataFrame | None
    edges: pd.DataFrame | None

    def __repr__(self) -> str:
        return self.text


@dataclass(frozen=True, eq=False, repr=False)
class Alternatives:
    """Other good forests. `alternative_forests` describes the tables."""

    table: pd.DataFrame
    nodes: pd.DataFrame
    edges: pd.DataFrame

    def __repr__(self) -> str:
        return f"Alternatives(forests={len(self.table) - 1})"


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
    study = reopened(result, network, table)
    return explanation_of(study, node_named(study, gene))


def node_named(study: Reopened, gene: Any) -> int:
    names = study.solved.problem.network.names or []
    if not isinstance(gene, str | Integral):
        raise InputError(f"gene must be one name, not {gene!r}")
    node = names.index(name) if (name := str(gene)) in names else study.matcher.find(name)[0]
    if node < 0:
        state = "names several nodes" if node == AMBIGUOUS else "is not in the network"
        known = {each.casefold(): each for each in (*names, *study.symbols.values())}
        like = get_close_matches(name.casefold(), known, 1, 0.8) if node != AMBIGUOUS else []
        hint = f". The most similar name there is {known[like[0]]!r}" if like else ""
        raise InputError(f"the gene {name!r} {state}, so no forest can hold it{hint}")
    return node


def explanation_of(study: Reopened, node: int) -> Explanation:
    solved, names = study.solved, study.solved.problem.network.names or []
    is_in = node in solved.nodes
    other = (without_node if is_in else with_node)(solved, node)
    if other and study.model.evidence.barred[other.solved.nodes].any():
        other = None
    joins = _names(solved, _neighbours(solved if is_in or not other else other.solved, node))
    sentences = _standing(study, node, joins * is_in)
    if other is None:
        sentences.append(f"No forest {'without' if is_in else 'with'} it meets the study's rules.")
        text = " ".join(sentences)
        return Explanation(names[node], is_in, text, joins, math.inf, None, [], [], None, None)
    gained, lost = _differences(solved, other.solved)
    change = other.solved.objective - solved.objective
    least = None if other.lower_bound is None else other.lower_bound - solved.objective
    text = " ".join([*sentences, _opposite(study, other, node, joins)])
    nodes, edges = _tables(study, other.solved)
    return Explanation(names[node], is_in, text, joins, change, least, gained, lost, nodes, edges)


def _names(solved: Solved, nodes: Longs) -> list[str]:
    return sorted((solved.problem.network.names or [])[node] for node in nodes)


def _few(study: Reopened, names: list[str]) -> str:
    names = sorted(study.symbols.get(name, name) for name in names)
    return listed(
        names if len(names) <= _NAMED else [*names[:_NAMED], f"{len(names) - _NAMED} more"]
    )


def _neighbours(solved: Solved, node: int) -> Longs:
    nodes, parents, _ = solved.forest
    return np.append(nodes[parents == node], parents[(nodes == node) & (parents >= 0)])


def _differences(best: Solved, other: Solved) -> tuple[list[str], list[str]]:
    gained, lost = np.setdiff1d(other.nodes, best.nodes), np.setdiff1d(best.nodes, other.nodes)
    return _names(best, gained), _names(best, lost)


def _standing(study: Reopened, node: int, joins: list[str]) -> list[str]:
    interactome, model, solved = study.interactome, study.model, study.solved
    place = callers_nodes(solved.problem.network, [node])[0]
    scores = proximity_in(interactome, model.evidence).scores
    row = candidate_table(interactome, model.evidence, scores, solved).loc[place]
    support, prize = supports(interactome, model, scores), model.prizes[node]
    what = f"a hit with a prize of {prize:.3g}" if prize > 0 else "not a hit"
    where = "is not in the forest"
    if node in solved.nodes:
        doing = f"joins {_few(study, joins)}" if joins else "stands alone"
        where = f"is in the forest, where it {doing}"
    name = str(row["name"])
    name = f"{study.symbols[name]} ({name})" if name in study.symbols else name
    sentences = [
        f"{name} is {what}, and {where}.",
        f"It ranks {row['rank']:,} of {len(scores):,} genes in proximity to the hits, and has "
        f"{counted(row['linked_hits'], 'hit')} among its {counted(row['degree'], 'partner')}.",
    ]
    if prize <= 0 < support[node]:
        sentences.append(f"That earns it a prize of {support[node]:.3g}.")
    if prize > 0 and node not in solved.nodes:
        penalty, unexplained = penalties(interactome, model), unexplained_table(model, solved)
        left_out = left_out_table(model, solved, support, penalty, unexplained, study.symbols)
        sentences.append(str(left_out.loc[place, "reason"]))
    if solved.problem.terminals[node]:
        sentences.append("It was required, as a terminal.")
    if model.evidence.absent is not None and model.evidence.absent[node]:
        sentences.append("It is not among the expressed genes.")
    return sentences


def _opposite(study: Reopened, other: Variation, node: int, joins: list[str]) -> str:
    solved = study.solved
    rest = other.solved.nodes[other.solved.nodes != node], solved.nodes[solved.nodes != node]
    gained, lost = (_names(solved, np.setdiff1d(*pair)) for pair in (rest, rest[::-1]))
    is_in, change = node in solved.nodes, other.solved.objective - solved.objective
    effects = [f"joins it to {_few(study, joins)}"] if joins and not is_in else []
    effects += [
        f"{verb} {_few(study, names)}"
        for verb, names in (("adds", gained), ("drops", lost))
        if names
    ]
    verdict = f"{'worse' if change > 0 else 'better'} by {abs(change):.3g}"
    if abs(change) <= 1e-9 * solved.objective:
        verdict = "just as good"
    edges = solved.problem.costs[solved.edges]
    scale = f", where the median edge costs {np.median(edges):.3g}" if edges.any() else ""
    return (
        f"The best forest found {'without' if is_in else 'with'} it "
        f"{'; it '.join(effects) or 'has the same other genes'}. Its objective is {verdict}{scale}."
    )


def _tables(study: Reopened, solved: Solved) -> tuple[pd.DataFrame, pd.DataFrame]:
    view, prizes = Solution(solved), by_callers_nodes(solved.problem.network, study.model.prizes)
    return as_measured(view.nodes, prizes), view.edges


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
    return alternatives_of(reopened(result, network, table), count, difference)


def alternatives_of(study: Reopened, count: int, difference: float) -> Alternatives:
    if non_negative("difference", difference) > 1:
        raise InputError(f"difference is a share, from 0 to 1, and not {difference!r}")
    best = study.solved
    forests = [best, *unlike_forests(best, whole_number("count", count, 1), difference)]
    rows = [
        (
            at,
            each.objective,
            each.objective - best.objective,
            len(each.nodes),
            *map(", ".join, _differences(best, each)),
        )
        for at, each in enumerate(forests)
    ]
    table = pd.DataFrame(rows, columns=["forest", "objective", "excess", "nodes", "gained", "lost"])
    nodes, edges = (
        pd.concat(dict(enumerate(parts)), names=["forest"]).reset_index(0).reset_index(drop=True)
        for parts in zip(*(_tables(study, each) for each in forests), strict=True)
    )
    return Alternatives(table, nodes, edges)
