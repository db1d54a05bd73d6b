"""Each gene's verdict. The network can tip one, but only where the gene's own tests allow it."""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats
from ..base.symbols import with_symbols
from ..model.problem import Interactome
from ..options.study import LEVEL
from .conditions import Conditions
from .pair import compared
from .result import OPPOSITE, SHARED, SPECIFIC, UNDECIDED

CLEAR, _SURE = 1.96, 2.58  # z-scores, which are p-values of 0.05 and 0.01
_DOUBT = 5  # No single verdict is likelier to be false than so many times the level.


class Verdicts(NamedTuple):
    genes: pd.DataFrame  # `verdict`, `condition`, and what stands behind them
    members: Flags  # by gene and condition: whether it is specific to that
    sharing: Floats  # by gene: the probability that all conditions share it, by the tables alone
    differing: Floats  # and that any two differ in it
    difference: Floats  # the largest size of a z-score of that
    pairs: pd.DataFrame
    by_pair: pd.DataFrame


def verdicts_of(conditions: Conditions, interactome: Interactome, level: float) -> Verdicts:
    """Judge the genes at a false discovery rate of `level`."""
    if conditions.are_markers:
        return _of_markers(conditions, level)
    from scipy.special import ndtr, ndtri

    (size, count), names = conditions.z.shape, conditions.names
    links, pairs, rows = _links(conditions, interactome), [], []
    # With the network, and without it: that all share a gene; that it is opposite in any two; and
    # that it responds in one and not in another.
    shared, opposite = np.ones((2, size)), np.zeros((2, size))
    only, difference = np.zeros((2, size, count, count), np.float32), np.full(size, np.nan)
    rival = max(CLEAR, -ndtri(LEVEL / 2 / (count - 1)))  # One of many may respond by chance.
    for one, two in combinations(range(count), 2):
        z, effects = conditions.z[:, [one, two]], conditions.effect[:, [one, two]]
        both = np.flatnonzero(~np.isnan(z).any(axis=1))
        pair = compared(
            z[both],
            effects[both] if np.isfinite(effects[both]).all(axis=1).mean() > 0.5 else None,
            links[both][:, both],
            is_signed=conditions.is_signed,
            have_one_unit=conditions.have_one_unit,
        )
        apart = np.full(size, np.nan)
        apart[both] = np.abs(pair.difference)
        found, among_all = np.zeros((2, 2, size, 4))
        for at, kinds in enumerate((pair.both, pair.own)):
            given = kinds, z[both].clip(None if conditions.is_signed else 0, np.inf), apart[both]
            found[at, both], among_all[at, both] = _allowed(*given, CLEAR), _allowed(*given, rival)
        shared, opposite = np.minimum(shared, found[..., 0]), np.maximum(opposite, found[..., 1])
        leads = np.abs(z[:, 0]) >= np.abs(z[:, 1])  # An opposite gene also differs.
        only[..., one, two] = among_all[..., 2] + among_all[..., 1] * leads
        only[..., two, one] = among_all[..., 3] + among_all[..., 1] * ~leads
        difference = np.fmax(difference, apart)
        own = _judged(found[0, :, 0], found[0, :, 1], found[0, :, 2:].sum(axis=1), level)
        own["condition"] = np.where(found[0, :, 2] > 0, names[one], names[two])
        own["condition"] = own["condition"].where(own["verdict"] == SPECIFIC)
        ends = {"first": names[one], "second": names[two]}
        own = own.assign(name=conditions.genes["name"], **ends, difference_p=2 * ndtr(-apart))
        rows.append(own[own["verdict"] != UNDECIDED])
        counts = {kind: (own["verdict"] == kind).sum() for kind in (SHARED, OPPOSITE, SPECIFIC)}
        fitted = {"noise_correlation": pair.correlation, "power_ratio": pair.power}
        fitted["network_weight"] = pair.network_weight
        pairs.append(ends | {"genes": len(both)} | counts | fitted)
    members, specific = best_split(only[0])
    p = (2 * len(pairs) * ndtr(-difference)).clip(None, 1)  # of the best pair (Bonferroni)
    reversing = _among_all(opposite[0], conditions.z) * (p <= LEVEL)
    genes = _judged(shared[0], reversing, specific * (p <= LEVEL) * (reversing <= 0.5), level)
    members &= (genes["verdict"] == SPECIFIC).to_numpy()[:, None]
    differing = np.maximum(opposite[1], only[1].max(axis=(1, 2)))
    # Without the network, an opposite gene may only be sure to differ.
    alone = {SHARED: shared[1], OPPOSITE: differing, SPECIFIC: best_split(only[1])[1]}
    are_such = [genes["verdict"] == kind for kind in alone]
    genes["own_probability"] = np.select(are_such, [*alone.values()], np.nan).round(4)
    genes["difference_p"] = p
    genes.insert(1, "condition", _named(members, names))
    tables = _pair_tables(pairs, rows)
    return Verdicts(genes, members, shared[1], differing, difference, *tables)


def _links(conditions: Conditions, interactome: Interactome) -> Any:
    """Weigh the links between the genes, so that a typical one counts 1."""
    from scipy.sparse import csr_array

    nodes, size = conditions.genes["node"].to_numpy(), interactome.network.size
    inside = np.flatnonzero(nodes >= 0)
    places = csr_array((np.ones(len(inside)), (inside, nodes[inside])), (len(nodes), size))
    parts = [csr_array(each.reliable[::-1], (size, size), copy=True) for each in interactome.walks]
    links = places @ sum(parts[1:], parts[0]) @ places.T
    return links / np.median(links.data) if links.nnz else links


def _allowed(kinds: Floats, z: Floats, difference: Floats, least: float) -> Floats:
    """Give by gene the probability that it is shared, opposite, or specific to either condition.

    All but one are 0: that which the tests of its responses and of their difference allow. The
    weaker response counts from a z-score of `least`.
    """
    is_clear = np.abs(z) >= np.abs(z).max(axis=1, keepdims=True).clip(CLEAR, least)
    shared, opposite, first, second = (kinds[:, at : at + 2].sum(axis=1) for at in (1, 3, 5, 7))
    is_alike = is_clear.all(axis=1) & (z.prod(axis=1) > 0)
    differs = (opposite + first + second) * (is_clear.any(axis=1) & (difference >= CLEAR))
    is_first = is_clear[:, 0] & ((first > second) | ~is_clear[:, 1])
    verdict = np.select(
        [
            is_alike,
            is_clear.all(axis=1) & ((opposite > 0.5) | (np.abs(z).min(axis=1) >= _SURE)),
            is_first,
        ],
        [0, 1, 2],
        3,
    )
    return np.eye(4)[verdict] * np.where(is_alike, shared, differs)[:, None]


def _among_all(opposite: Floats, z: Floats) -> Floats:
    """Allow for the many conditions in which a gene could have gone the other way by chance."""
    from scipy.special import ndtr

    others, weaker = z.shape[1] - 1, np.minimum(np.nanmax(z, axis=1), -np.nanmin(z, axis=1))
    is_sure = (others * ndtr(-weaker) <= ndtr(-_SURE)) | (others == 1)
    return opposite / (opposite + others * (1 - opposite)) * is_sure


def _called(probabilities: Floats, level: float) -> Flags:
    """Take the likeliest genes, for as long as the expected share of false ones allows."""
    order, called = np.argsort(-probabilities, kind="stable"), np.zeros(len(probabilities), bool)
    called[order] = np.cumsum(1 - probabilities[order]) <= level * np.arange(1, len(order) + 1)
    return called & (probabilities > max(0.5, 1 - _DOUBT * level))


def _judged(shared: Floats, opposite: Floats, specific: Floats, level: float) -> pd.DataFrame:
    differs = _called(best := np.maximum(opposite, specific), level)
    kinds = [differs & (opposite >= specific), differs, _called(shared, level)]
    verdict = np.select(kinds, [OPPOSITE, SPECIFIC, SHARED], UNDECIDED)
    probability = np.select(kinds, [best, best, shared], np.nan).round(4)
    return pd.DataFrame({"verdict": verdict, "probability": probability})


def best_split(only: Floats) -> tuple[Flags, Floats]:
    """Find for each gene the conditions that likeliest all differ from all the others.

    `only` is by gene, the condition in which it responds, and one in which it does not.
    """
    order = np.argsort(only.sum(axis=1) - only.sum(axis=2), axis=1, kind="stable")
    ordered = only[np.arange(len(only))[:, None, None], order[:, :, None], order[:, None, :]]
    least = np.minimum.accumulate(np.minimum.accumulate(ordered, axis=1)[..., ::-1], axis=2)
    cuts = least[..., ::-1].diagonal(1, axis1=1, axis2=2)
    return order.argsort(axis=1) <= cuts.argmax(axis=1)[:, None], cuts.max(axis=1).astype(float)


def _named(members: Flags, names: list[str]) -> list[str | None]:
    return ["; ".join(np.array(names, object)[row]) or None for row in members]


def _of_markers(conditions: Conditions, level: float) -> Verdicts:
    """A marker is specific to its clusters if its change there exceeds that in each other one.

    Where a cluster does not list it, it may have changed as much as the least that is listed.
    """
    from scipy.special import ndtr

    with np.errstate(divide="ignore", invalid="ignore"):
        stated = pd.DataFrame(conditions.effect / conditions.z).where(conditions.z > 0)
    errors, changes = stated.fillna(stated.median()).to_numpy(), pd.DataFrame(conditions.effect)
    effects = changes.fillna(changes.abs().min()).clip(lower=0).to_numpy()
    members = conditions.markers(level)

    def leads() -> Floats:
        gaps = (
            (effects[:, [at]] - effects) / np.hypot(errors[:, [at]], errors)
            for at in range(len(conditions.names))
        )
        return np.column_stack([np.where(members, np.inf, each).min(axis=1) for each in gaps])

    members &= leads() >= CLEAR
    lead = np.where(members, leads(), np.inf).min(axis=1)
    members &= (is_specific := (lead >= CLEAR) & (lead < np.inf))[:, None]
    difference = np.where(is_specific, lead, np.nan)
    genes = pd.DataFrame({"verdict": np.where(is_specific, SPECIFIC, UNDECIDED)})
    genes["condition"] = _named(members, conditions.names)
    genes["difference_p"] = 2 * ndtr(-difference)
    alone = 0.0 * is_specific, 1.0 * is_specific
    return Verdicts(genes, members, *alone, difference, *_pair_tables([], [pd.DataFrame()]))


def _pair_tables(pairs: list[Any], rows: list[pd.DataFrame]) -> tuple[pd.DataFrame, pd.DataFrame]:
    texts = dict.fromkeys(("name", "first", "second", "verdict", "condition"), "string")
    by_pair = pd.concat(rows, ignore_index=True).reindex(
        columns=[*texts, "probability", "difference_p"]
    )
    facts = pd.DataFrame(pairs or {"first": [], "second": []}).round(3)
    return facts.astype({"first": "string", "second": "string"}), by_pair.astype(texts)


def gene_table(conditions: Conditions, verdicts: Verdicts, **more: Any) -> pd.DataFrame:
    """List the genes that differ first, then the shared ones, and the strongest of each first."""
    kinds = {"measurement": conditions.value, "z": conditions.z.round(3), "p": conditions.p}
    numbers = {
        f"{kind}_{name}": values[:, at]
        for at, name in enumerate(conditions.names)
        for kind, values in kinds.items()
    }
    parts = [conditions.genes[["name"]], verdicts.genes.assign(**more), pd.DataFrame(numbers)]
    table = pd.concat(parts, axis=1).astype(
        dict.fromkeys(("name", "verdict", "condition"), "string")
    )
    kind = pd.Index([OPPOSITE, SPECIFIC, SHARED, UNDECIDED]).get_indexer(pd.Index(table["verdict"]))
    sizes = np.abs(conditions.z)
    strengths = np.choose(
        kind, [*[verdicts.difference] * 2, sizes.min(axis=1), np.nanmax(sizes, axis=1)]
    )
    table = table.iloc[np.lexsort((-strengths, kind))].reset_index(drop=True)
    return with_symbols(table, conditions.symbols)
