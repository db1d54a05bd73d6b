"""A study's tables on the network's nodes: one alone, or several layers on one scale."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Longs
from ..base.errors import InputError, NoGroups, NoHits, SeveralGroups
from ..base.messages import Notes, counted, flag, listed
from ..match.experiment import Matched, Scored, match
from ..match.matcher import Matcher
from ..options.config import Config
from ..options.layers import MAIN, MOST_LAYERS, Layer
from ..options.reading import TableOptions
from .scoring import score_table, with_stand_ins

_TOP, _HALVED_AT = 4.0, 25


def by_rank(prizes: Floats) -> Floats:
    """The k-th strongest hit of any layer gets the same, so that neither units nor size count.

    The prizes fall as 1 / k, so a long list adds little but weak hits. Ties share their places.
    """
    scaled, hits = np.zeros(len(prizes)), np.flatnonzero(prizes > 0)
    _, tie, counts = np.unique(-prizes[hits], return_inverse=True, return_counts=True)
    earned = _TOP / (1 + np.arange(len(hits)) / _HALVED_AT)
    sums = np.bincount(np.repeat(np.arange(len(counts)), counts), earned)
    scaled[hits] = (sums / counts)[tie]
    return scaled


@dataclass(frozen=True, eq=False)
class Placed:
    """A layer on the nodes."""

    layer: Layer
    scored: Scored
    matched: Matched
    prizes: Floats  # on the common scale, with its weight

    def by_node(self, values: Any) -> Floats:
        return np.append(values, np.nan)[self.matched.rows]


def measure(
    table: Any, options: TableOptions, matcher: Matcher, config: Config, notes: Notes
) -> tuple[Scored, Matched]:
    """Score a table and match it. Among layers, stand-ins would pass for hits, so it has none."""
    needs_hits = bool(config.layering.layers or config.free_edges)
    least = config.matching.min_matched
    if isinstance(table, Scored):
        return table, match(table, matcher, least, notes)
    scored = score_table(table, options, notes, config, matcher, needs_hits=needs_hits)
    try:
        return scored, match(scored, matcher, least, notes)
    except NoHits:
        is_last = needs_hits or scored.stand_ins is not None or scored.source == "mixture"
        if is_last or (stood_in := with_stand_ins(scored, options, notes)) is None:
            raise
        return stood_in, match(stood_in, matcher, least, notes)


def placed_layers(table: Any, matcher: Matcher, config: Config, notes: Notes) -> Iterator[Placed]:
    """The study's options of reading are the table's. Without one, they hold for all layers.

    Its group holds for every layer that has groups.
    """
    layers, default = list(config.layering.layers or ()), config.table
    if table is not None:
        if len(layers) == MOST_LAYERS:
            raise InputError(f"with the table, there are more than {MOST_LAYERS} layers")
        layers.insert(0, Layer(MAIN, table, {}))
    without_groups = 0
    for layer in layers:
        own = default if table is None or layer is layers[0] else TableOptions(default.encoding)
        own, is_free = replace(own, group=default.group), "group" not in layer.given
        finder = matcher if layer.given.get("type", "gene") == "gene" else matcher.without_aliases()
        try:
            try:
                said = Notes(topic=notes.topic)
                scored, matched = measure(layer.table, layer.reading(own), finder, config, said)
            except NoGroups:  # It holds for every group, unless no layer has any.
                if not is_free or (without_groups := without_groups + 1) == len(layers):
                    raise
                said, own = Notes(topic=notes.topic), replace(own, group=None)
                scored, matched = measure(layer.table, layer.reading(own), finder, config, said)
        except InputError as error:
            if isinstance(error, SeveralGroups) and is_free:
                raise
            raise InputError(f"the layer {layer.name!r}: {error}") from None
        for topic, text in said.lines:
            notes.about(topic).info(f"{layer.name}: {text}")
        if not (matched.prizes > 0).any():
            raise InputError(f"the layer {layer.name!r} has no positive prize")
        if negative := int((matched.prizes < 0).sum()):
            notes.warn(
                f"{layer.name}: a layer has only hits, so it ignores "
                f"{counted(negative, 'negative prize')}"
            )
        yield Placed(layer, scored, matched, layer.weight * by_rank(matched.prizes))


def joined(layers: Sequence[Placed], notes: Notes) -> Matched:
    """A node's prize is the sum over the layers. It is named as in the first layer."""
    prizes = np.sum([each.prizes for each in layers], axis=0)
    names = np.array(layers[0].matched.names, object)
    weights = [f"{each.layer.name} {each.layer.weight:g}" for each in layers]
    several = int((np.sum([each.prizes > 0 for each in layers], axis=0) > 1).sum())
    notes.info(
        "a hit's prize is the sum over the layers of 4 / (1 + (rank - 1) / 25), times the layer's "
        f"weight ({listed(weights)})"
    )
    notes.info(
        f"{several:,} of the {counted(int((prizes > 0).sum()), 'hit')} are hits in several layers"
    )
    lost = pd.concat([each.matched.unmatched.assign(layer=each.layer.name) for each in layers])
    lost = lost.astype({"layer": "string"}).reset_index(drop=True)
    measured = np.any([each.matched.measured for each in layers], axis=0)
    hits = int((prizes > 0).sum()) + len(lost)
    symbols = {k: v for each in reversed(layers) for k, v in each.matched.symbols.items()}
    no_rows = np.full(len(prizes), -1)
    return Matched(names.tolist(), prizes, no_rows, lost, hits, measured, symbols=symbols)


def measured_genes(tables: Sequence[Placed], matcher: Matcher) -> Flags:
    """Flag the genes of the tables themselves, even where their regulators carry the prizes."""
    found = np.zeros(len(matcher.names), np.bool_)
    for each in tables:
        if (genes := each.scored.targets) is None:
            found |= each.matched.measured
            continue
        with suppress(InputError):  # The network may have none of them.
            found |= match(Scored(genes, np.ones(len(genes.names))), matcher, 0, Notes()).measured
    return found


def votes_of(layers: Sequence[Placed]) -> Floats:
    """By layer and node: a hit's prize, with the sign of its direction."""
    votes = np.zeros((len(layers), len(layers[0].prizes)))
    for at, each in enumerate(layers):
        if (signs := each.scored.experiment.directions) is not None:
            votes[at] = np.nan_to_num(each.by_node(signs)) * each.prizes.clip(0)
    return votes


def directions_of(layers: Sequence[Placed], notes: Notes) -> Longs:
    """By node: +1 for a hit that went up, -1 for one that went down, and 0 if that is not known."""
    votes = votes_of(layers)
    if not votes.any():
        raise InputError(
            f"{flag.signed:True} needs to know whether each hit went up or down; "
            f"{flag.fold_column} or {flag.rank_column} names a column that says so"
        )
    if torn := int(((votes > 0).any(axis=0) & (votes < 0).any(axis=0)).sum()):
        notes.info(
            f"the layers disagree on the direction of {counted(torn, 'hit')}; the stronger counts"
        )
    directions = np.sign(votes.sum(axis=0)).astype(np.int64)
    up, down = int((directions > 0).sum()), int((directions < 0).sum())
    either = int((np.sum([each.prizes for each in layers], axis=0) > 0).sum()) - up - down
    notes.info(
        f"{counted(up, 'hit')} went up and {down:,} down"
        + f"; {either:,} may be either" * bool(either)
    )
    return directions


def layer_columns(layers: Sequence[Placed], nodes: Longs) -> dict[str, Any]:
    """Which layers support each node, and what each measured. The strongest gives the change."""
    prizes = np.array([each.prizes[nodes] for each in layers])
    names = np.array([each.layer.name for each in layers], object)
    supporting = ["; ".join(names[own > 0]) or None for own in prizes.T]
    columns: dict[str, Any] = {"layers": pd.array(supporting, dtype="string")}
    changes = np.full(prizes.shape, np.nan)
    for at, each in enumerate(layers):
        experiment, name = each.scored.experiment, each.layer.name
        columns[f"prize_{name}"] = prizes[at]
        if experiment.changes is not None:
            own = each.by_node(experiment.changes)[nodes]
            changes[at] = columns[f"log2_fold_change_{name}"] = own
        for column in ("activity", "leading_targets") * (each.scored.regulators is not None):
            columns[f"{column}_{name}"] = (
                experiment.columns[column].reindex(each.matched.rows[nodes]).array
            )
    if not np.isnan(changes).all():
        strongest = np.where(np.isnan(changes), -1, prizes).argmax(axis=0)
        columns["log2_fold_change"] = changes[strongest, np.arange(len(nodes))]
    return columns


def regulator_table(
    layers: Sequence[Placed], nodes: Longs, *, is_layered: bool
) -> pd.DataFrame | None:
    """Every regulator that was scored, and whether it is a hit and in the forest."""
    tables = []
    for each in layers:
        if (table := each.scored.regulators) is not None:
            inside = np.isin(np.arange(len(table)), each.matched.rows[nodes])
            table = table.assign(hit=~np.isnan(each.scored.prizes), in_forest=inside)
            named = pd.array([each.layer.name] * len(table), dtype="string")
            tables.append(table.assign(layer=named) if is_layered else table)
    return pd.concat(tables, ignore_index=True) if tables else None
