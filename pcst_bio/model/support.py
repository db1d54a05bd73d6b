"""From the evidence to the forest's problem: what is added to each prize, and what genes pay."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Longs
from ..graph.adjacency import spans
from .proximity import Proximity, proximity_of
from .walks import WalkGraph, surprise

_STEEPNESS, _NEGLIGIBLE = 4, 0.05
_MOST_SEEDS = 400  # hits that proximity starts from
# Hits
_LEAST_BELIEF, _IF_IT_RESPONDS, _HIT_ODDS, _HIT_SLOPE = 0.1, 0.15, -2.0, 1.5
_STRONGEST, _LARGE, _CERTAIN = 15, 2.0, 5.0  # a rank; in median prizes; and in log odds
CROWD = 12  # So many better hits among its partners halve a hit's worth.
# Other genes
_LIKELY = 0.1  # a probability of having been a hit
_FEWEST, _MOST, _MOST_SHARE = 15, 40, 0.05  # genes that earn half a prize or more
_BEST_HITS, _BEHIND = 0.9, 2.0  # a quantile of the hits' scores, and how far a gene may trail it
_OWED, _MOST_OWING = 1.0, 2  # So many genes may owe this much of their scores to one hit.
_FLAT = 0.5  # the share of its membership that a gene keeps if it surely did not respond
_NEAR_MISS, _MOST_NEAR = 0.4, 200  # what a sure near miss earns, and how many do
# Tolls
_HUB_TOLL, _STRANGER_TOLL = 3.0, 2.0  # in typical costs
_BY_CHANCE, _FEWEST_PARTNERS = 1.5, 50  # what makes a hub: its hits by chance, and its degree
_PLAIN = 1.5  # times chance, below which a hub earns nothing
_CLEARLY, _ENRICHED = 5.0, 3.0  # what frees it: a log likelihood ratio, and times chance
_SMALL = 1000  # genes. In a smaller network, few lie between two hits by chance.


class Odds(NamedTuple):
    """By node: the log odds that it responds, or NaN if it was not measured."""

    own: Floats
    both: Floats  # with the network's evidence too


@dataclass(frozen=True, eq=False)
class Support:
    """By node."""

    added: Floats  # to its prize
    better_partners: Longs  # of a hit: the hits among its partners that are worth more
    tolls: Floats  # in typical costs, on each of its edges
    hub_tolls: Floats  # the same, but not on the edge to its anchor
    anchors: Longs  # the hit that it is tied to best, or -1

    @classmethod
    def plain(cls, added: Floats) -> "Support":
        none, free = np.zeros(len(added), np.int64), np.zeros(len(added))
        return cls(added, none, free, free, none - 1)


def logistic(log_odds: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(log_odds / 2)


def typical_prize(prizes: Floats) -> float:
    return float(np.median(prizes[prizes > 0])) if (prizes > 0).any() else 1.0


def _ranks(values: Floats) -> Longs:
    """Count for each how many are at least as large."""
    return np.searchsorted(np.sort(-values), -values, "right")


def _falling(ratio: Floats) -> Floats:
    """Go from 1 to 0, steeply around a ratio of 1."""
    return 1 / (1 + np.square(np.square(ratio)))


def _strength(prizes: Floats, own_odds: Floats | None) -> Floats:
    """Tell how far each hit stands by itself: it is among the largest, or the most certain."""
    by_size = _falling(_ranks(prizes) / _STRONGEST)
    by_size *= _falling((_LARGE * np.median(prizes) / prizes) ** 2)
    if own_odds is None:
        return by_size
    odds = np.nan_to_num(own_odds, nan=-np.inf)
    return np.maximum(by_size, _falling(_ranks(odds) / _STRONGEST) * logistic(odds - _CERTAIN))


def _of_candidates(scores: Floats, of_the_hits: Floats, size: int) -> Floats:
    """Give the memberships of genes that are no hits, among `size` genes in all.

    Scores spread very differently from study to study, so they follow the rank. Where the hits form
    a clear module, a gene must also keep up with them.
    """
    likely = (scores > np.log(_LIKELY * size / len(of_the_hits))).sum()
    half = min(max(likely, _FEWEST), _MOST, _MOST_SHARE * size)
    lead = scores - np.quantile(of_the_hits, _BEST_HITS) + _BEHIND
    return _falling(_ranks(scores) / half) * logistic(_STEEPNESS * lead)


def _without_followers(scores: Floats, near: Proximity) -> Floats:
    """Keep the best few genes that owe their scores to one hit, and rate the rest without it."""
    scores, owed = scores.copy(), near.scores - near.cautious
    for fold in np.unique(near.owed_to[owed > _OWED]):
        owing = np.flatnonzero((owed > _OWED) & (near.owed_to == fold))
        rest = owing[_ranks(scores[owing]) > _MOST_OWING]
        scores[rest] -= owed[rest]
    return scores


def _hubs(graph: WalkGraph, prizes: Floats) -> tuple[Floats, Floats]:
    """Tell how far each gene is a hub that has no more hits as partners than chance gives, and
    how far one that has not clearly more."""
    hits, size = np.flatnonzero(leading(prizes)), len(prizes)
    expected = graph.degree * graph.degree[hits].sum() / graph.degree.sum()
    found = np.bincount(graph.plain.neighbor[spans(graph.plain.first, hits)[0]], None, size)
    is_hub = _falling(_BY_CHANCE / expected) * _falling(_FEWEST_PARTNERS / graph.degree)
    is_unsure, ratio = _falling(surprise(found, expected) / _CLEARLY), found / expected
    is_slight = _falling((ratio / _ENRICHED) ** 2)
    return is_hub * _falling((ratio / _PLAIN) ** 2), is_hub * np.maximum(is_unsure, is_slight)


def support_of(
    graph: WalkGraph,
    near: Proximity,
    standing: Floats,
    prizes: Floats,
    odds: Odds | None,
    *,
    is_shown: bool,
) -> Support:
    """Make a gene worth its membership times the sum of its prize and the median hit's.

    `standing` has the scores of proximity, lowered for any gene that is not expressed. In a forest
    that `is_shown`, the `odds` count, a strong hit needs no neighbours, and a large programme is
    thinned.
    """
    size, is_hit, own = len(prizes), prizes > 0, prizes.clip(0)
    if not is_hit.any():
        return Support.plain(np.zeros(size))
    hits, scores, placed = np.flatnonzero(is_hit), _without_followers(standing, near), 0 * own
    others = np.flatnonzero(~is_hit & (scores > 0))
    placed[others] = _of_candidates(scores[others], standing[hits], size)
    is_plain, is_glue = _hubs(graph, own)
    placed *= 1 - is_plain
    belief, responds = placed, np.zeros(size)
    if odds and is_shown:
        both = np.nan_to_num(odds.both, nan=-np.inf)
        places = _ranks(np.where(is_hit, -np.inf, both))
        responds = logistic(both) * np.where(is_hit, 1, _falling(places / _MOST_NEAR))
        belief = placed * (_FLAT + (1 - _FLAT) * responds)
        belief += (1 - belief) * _NEAR_MISS * responds
    belief = belief * (belief > _NEGLIGIBLE)
    alone = _strength(prizes[hits], odds and odds.own[hits]) * is_shown
    doubt = (1 - _LEAST_BELIEF - _IF_IT_RESPONDS * responds[hits]) * (1 - alone)
    belief[hits] = 1 - doubt * logistic(-_HIT_ODDS - _HIT_SLOPE * standing[hits])
    better, room = _crowding(graph, hits, belief * (own + typical_prize(prizes)))
    if not is_shown:
        room[:] = 1
    elif room[hits].min() < 0.5:  # The largest programme outshines the others, until it is thinned.
        again = proximity_of([graph], leading(own) * room**2).scores[hits]
        belief[hits] = np.maximum(
            belief[hits], 1 - doubt * logistic(-_HIT_ODDS - _HIT_SLOPE * again)
        )
    worth = belief * room * (own + typical_prize(prizes))
    strange = (1 - placed) * (1 - responds) * _falling(np.array(_SMALL / size))
    tolls, hub_tolls = (
        (~is_hit * each).round(2) for each in (_STRANGER_TOLL * strange, _HUB_TOLL * is_glue)
    )
    return Support(worth - own, better, tolls, hub_tolls, _anchors(graph, hits, worth))


def _crowding(graph: WalkGraph, hits: Longs, worth: Floats) -> tuple[Longs, Floats]:
    """Count each hit's better partners, and give the share of its worth that they leave it.

    So a large programme is shown by its best genes. Any other gene fares as its hits do.
    """
    (slots, owners), size = spans(graph.plain.first, hits), len(worth)
    partners, is_hit = graph.plain.neighbor[slots], np.bincount(hits, None, size) > 0
    is_better = is_hit[partners] & (worth[partners] > worth[owners] * (1 + 1e-6))
    better = np.bincount(owners[is_better], None, size)
    room = 1 / (1 + (better / CROWD) ** 2)
    lost = np.bincount(partners, 1 - room[owners], size) / np.bincount(partners, None, size).clip(1)
    return better, np.where(is_hit, room, 1 - lost)


def _anchors(graph: WalkGraph, hits: Longs, worth: Floats) -> Longs:
    """Find each gene's best link to a hit. That has no toll, so a hub may join, but as a leaf."""
    slots, owners = spans(graph.reliable.first, hits)
    partners, ties = graph.reliable.neighbor[slots], graph.reliable.weight[slots] * worth[owners]
    best, anchors = np.zeros(len(worth)), np.full(len(worth), -1)
    np.maximum.at(best, partners, ties)
    anchors[partners[ties == best[partners]]] = owners[ties == best[partners]]
    return anchors


def leading(prizes: Floats) -> Floats:
    """Keep the best hits. Thousands of them are everywhere, and nothing is near to them all."""
    least = np.sort(prizes)[-min(_MOST_SEEDS, len(prizes))]
    return np.where(prizes >= least, prizes, 0.0)
