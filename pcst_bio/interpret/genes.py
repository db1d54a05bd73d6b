"""Why a gene is in a forest or out of it, and the next best forests."""

import math
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Longs
from ..base.errors import InputError, non_negative, whole_number
from ..base.messages import counted, listed
from ..graph.network import node_ids
from ..match.matcher import AMBIGUOUS
from ..model.fit import Fit
from ..model.problem import proximity_in, support_in
from ..steiner.model.solved import Solved
from ..steiner.solution import forest_edges, forest_nodes
from ..steiner.variations import Variation, unlike_forests, with_node, without_node
from .candidates import ranked_genes
from .left_out import left_out_table, unexplained_table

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


def roles_of(fit: Fit, solved: Solved) -> Any:
    """Give each node's role. One that is no hit is a neighbour, unless it leads to a hit."""
    nodes, parents, _ = solved.forest
    is_hit, is_terminal = fit.model.prizes[nodes] > 0, solved.problem.terminals[nodes]
    leads = is_hit | is_terminal
    for at in np.argsort(-solved.verified.depth):
        if parents[at] >= 0:
            leads[np.searchsorted(nodes, parents[at])] |= leads[at]
    names = ["terminal", "stand-in" if fit.sample.stand_ins else "hit", "connector"]
    roles = np.select([is_terminal, is_hit, leads], names, "neighbour")
    if found := fit.sample.pull_down:
        kinds = [np.isin(nodes, found.baits), (found.fits[nodes] > 0) & ~is_terminal]
        roles = np.select(kinds, ["bait", "missing member"], roles)
    return pd.array(roles, dtype="string")


def node_named(fit: Fit, gene: Any) -> int:
    names = fit.solved.problem.network.names or []
    if not isinstance(gene, str | Integral):
        raise InputError(f"gene must be one name, not {gene!r}")
    node = names.index(name) if (name := str(gene)) in names else fit.prior.matcher.find(name)[0]
    if node < 0:
        state = "names several nodes" if node == AMBIGUOUS else "is not in the network"
        known = {each.casefold(): each for each in (*names, *fit.sample.symbols.values())}
        like = get_close_matches(name.casefold(), known, 1, 0.8) if node != AMBIGUOUS else []
        hint = f". The most similar name there is {known[like[0]]!r}" if like else ""
        raise InputError(f"the gene {name!r} {state}, so no forest can hold it{hint}")
    return fit.prior.matcher.same.get(node, node)


def explanation_of(fit: Fit, node: int) -> Explanation:
    solved, names = fit.solved, fit.solved.problem.network.names or []
    is_in = node in solved.nodes
    if fit.sample.pull_down:  # Its map follows from the table, so no other forest competes.
        joins = _names(solved, _neighbours(solved, node))
        text = " ".join(_standing(fit, node, joins))
        return Explanation(names[node], is_in, text, joins, math.nan, None, [], [], None, None)
    other = (without_node if is_in else with_node)(solved, node)
    if other and fit.model.evidence.barred[other.solved.nodes].any():
        other = None
    joins = _names(solved, _neighbours(solved if is_in or not other else other.solved, node))
    sentences = _standing(fit, node, joins * is_in)
    if other is None:
        sentences.append(f"No forest {'without' if is_in else 'with'} it meets the study's rules.")
        text = " ".join(sentences)
        return Explanation(names[node], is_in, text, joins, math.inf, None, [], [], None, None)
    gained, lost = _differences(solved, other.solved)
    change = other.solved.objective - solved.objective
    least = None if other.lower_bound is None else other.lower_bound - solved.objective
    text = " ".join([*sentences, _opposite(fit, other, node, joins)])
    nodes, edges = _tables(fit, other.solved)
    return Explanation(names[node], is_in, text, joins, change, least, gained, lost, nodes, edges)


def _names(solved: Solved, nodes: Longs) -> list[str]:
    return sorted((solved.problem.network.names or [])[node] for node in nodes)


def _few(fit: Fit, names: list[str]) -> str:
    names = sorted(fit.sample.symbols.get(name, name) for name in names)
    return listed(
        names if len(names) <= _NAMED else [*names[:_NAMED], f"{len(names) - _NAMED} more"]
    )


def _neighbours(solved: Solved, node: int) -> Longs:
    nodes, parents, _ = solved.forest
    return np.append(nodes[parents == node], parents[(nodes == node) & (parents >= 0)])


def _differences(best: Solved, other: Solved) -> tuple[list[str], list[str]]:
    gained, lost = np.setdiff1d(other.nodes, best.nodes), np.setdiff1d(best.nodes, other.nodes)
    return _names(best, gained), _names(best, lost)


def _standing(fit: Fit, node: int, joins: list[str]) -> list[str]:
    interactome, model, solved = fit.prior.interactome, fit.model, fit.solved
    place = node_ids(solved.problem.network)[node]
    near = proximity_in(interactome, model.evidence)
    ranked, support = ranked_genes(fit, near), support_in(interactome, model, near)
    row, prize = ranked.loc[place], model.prizes[node]
    what = f"a hit with a prize of {prize:.3g}" if prize > 0 else "not a hit"
    if fit.sample.stand_ins:
        what = what.replace("a hit with", "a stand-in for a hit, with")
    if prize <= 0 < fit.sample.matched.prizes[node]:
        what = "in a locus that counts by a better gene, so it has no prize"
    if (pulled := fit.sample.pull_down) and (node in pulled.baits or pulled.fits[node]):
        what = "a bait" if node in pulled.baits else "a missing member of a complex"
    where = "is not in the forest"
    if node in solved.nodes:
        doing = f"joins {_few(fit, joins)}" if joins else "stands alone"
        where = f"is in the forest, where it {doing}"
    name = str(row["name"])
    name = f"{fit.sample.symbols[name]} ({name})" if name in fit.sample.symbols else name
    is_left_out = prize > 0 and node not in solved.nodes
    linked = f", and has {counted(row['linked_hits'], 'hit')} among its "
    linked += counted(row["degree"], "partner")
    sentences = [
        f"{name} is {what}, and {where}.",
        f"It ranks {(near.scores > row['score']).sum() + 1:,} of {len(near.scores):,} genes in "
        f"proximity to the hits{'' if is_left_out and support.added[node] else linked}.",
    ]
    if not np.isnan(share := row.get("probability", np.nan)):
        sentences.append(
            f"Its probability of responding is {share:.2f}, or {row['own_probability']:.2f} by its "
            f"own measurement alone, which makes it number {row['rank']:,} of the candidates."
        )
    if prize <= 0 < support.added[node]:
        sentences.append(f"That earns it a prize of {support.added[node]:.3g}.")
    if is_left_out:
        left_out = left_out_table(fit, support, ranked, unexplained_table(model, solved))
        sentences.append(str(left_out.loc[place, "reason"]))
    if solved.problem.terminals[node]:
        sentences.append("It was required, as a terminal.")
    if model.evidence.absent is not None and model.evidence.absent[node]:
        sentences.append("It is not among the expressed genes.")
    return sentences


def _opposite(fit: Fit, other: Variation, node: int, joins: list[str]) -> str:
    solved = fit.solved
    rest = other.solved.nodes[other.solved.nodes != node], solved.nodes[solved.nodes != node]
    gained, lost = (_names(solved, np.setdiff1d(*pair)) for pair in (rest, rest[::-1]))
    is_in, change = node in solved.nodes, other.solved.objective - solved.objective
    effects = [f"joins it to {_few(fit, joins)}"] if joins and not is_in else []
    effects += [
        f"{verb} {_few(fit, names)}" for verb, names in (("adds", gained), ("drops", lost)) if names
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


def _tables(fit: Fit, solved: Solved) -> tuple[pd.DataFrame, pd.DataFrame]:
    return forest_nodes(solved, fit.model.prizes, role=roles_of(fit, solved)), forest_edges(solved)


def alternatives_of(fit: Fit, count: int, difference: float) -> Alternatives:
    if non_negative("difference", difference) > 1:
        raise InputError(f"difference is a share, from 0 to 1, and not {difference!r}")
    best = fit.solved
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
        for parts in zip(*(_tables(fit, each) for each in forests), strict=True)
    )
    return Alternatives(table, nodes, edges)
