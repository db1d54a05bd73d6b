"""From a table to a prize for each of its rows."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.errors import InputError, NoHits
from ..base.messages import Notes, counted, flag
from ..base.names import warn_of_dates
from ..match.experiment import Scored
from ..match.matcher import Matcher
from ..options.choices import PrizeSource
from ..options.config import Config
from ..options.reading import TableOptions
from ..read.experiments import Experiment, load_experiment
from ..read.experiments.remembering import measured_rows, remembered
from ..read.source import source_of
from .evidence import z_sizes
from .regulators import score_regulators
from .rules import (
    adjusted,
    can_be_adjusted,
    check_prizes,
    lacks_changes,
    prize_source,
    prizes_of,
    stand_in_prizes,
)

_MANY = 10  # hits; fewer often all go one way


def score_table(
    table: Any,
    options: TableOptions,
    notes: Notes,
    config: Config | None = None,
    matcher: Matcher | None = None,
    *,
    needs_hits: bool = True,
) -> Scored:
    """Read a table, and give each row its prize. The `matcher` knows the network, if any."""
    config = config or Config()
    default: PrizeSource = "mixture" if config.free_edges else "tempered"
    wants_raw_p, signed = (options.prize_from or default) == "mixture", config.model.signed
    if isinstance(table, pd.Series) and matcher and _are_numbered(matcher.names):
        table = table.rename_axis("node")  # Its index of integers then names them.
    has_signs = signed or options.regulons is not None
    source = source_of(table, "the table", notes, options.encoding)
    read = load_experiment(source, options, has_signs=has_signs, wants_raw_p=wants_raw_p)
    if options.regulons is not None:
        return score_regulators(read, options, config.matching, matcher, notes)
    options.warn_of_idle(notes, f"there are no {flag.regulons}", "min_targets")
    if read.baits is not None and options.direction == "both" and read.directions is not None:
        options = replace(options, direction="up")
    if read.baits is not None and read.statistic is not None and options.top is None:
        raise InputError(
            f"{read.origin} only ranks the proteins, so say how many are preys with {flag.top}"
        )
    whole = remembered(source.value, read)
    if signed and read.ready_prize is not None and read.changes is None and whole is None:
        read = _with_signs_apart(read, read.ready_prize, options)
    if config.free_edges and read.statistic is not None and options.rank_column is None:
        labels = read.labels | {"ready_prize": read.labels["statistic"]}  # These are weights.
        read = replace(read, ready_prize=read.statistic, statistic=None, labels=labels)
    if read.adjusted_p is None and not wants_raw_p:
        read = _with_adjusted_p(read, options, notes)
    if lacks_changes(read, options, notes) and read.p is not None:
        read = replace(read, effect=None, tested=~np.isnan(read.p))
    options = replace(options, prize_from=options.prize_from or prize_source(read, default))
    try:
        prizes = prizes_of(read, options, notes)
    except NoHits:
        empty = Scored(read, np.full(len(read.tested), np.nan), options.prize_from)
        if needs_hits or (stood_in := with_stand_ins(empty, options, notes)) is None:
            raise
        return stood_in
    check_prizes(prizes, read, options, notes)
    if whole is None:
        return Scored(read, prizes, options.prize_from, direction=options.direction)
    names, own = pd.Series(whole.names), pd.Series(prizes, read.names).groupby(level=0).max()
    prizes = np.where(names.duplicated(), np.nan, names.map(own).astype(float))
    baits = read.baits and read.baits[:1] * len(prizes)
    direction = source.value.attrs.get("direction", "both")
    return Scored(replace(whole, ready_prize=prizes, baits=baits), prizes, direction=direction)


def with_stand_ins(scored: Scored, options: TableOptions, notes: Notes) -> Scored | None:
    """Let the best genes stand in for hits. None unless it is a whole table of p-values."""
    table = scored.experiment
    if table.p is None or table.ready_prize is not None or (z := z_sizes(table)) is None:
        return None
    if table.baits is not None:  # They would be drawn as preys.
        return None
    prizes, hits = stand_in_prizes(z, table, options), int(scored.hits.sum())
    stand_ins = (prizes > 0) & ~scored.hits
    why = f"no gene is significant: the least value of {table.p_label} is {np.nanmin(table.p):.2g}"
    why = f"the network has none of the table's {counted(hits, 'hit')}" if hits else why
    notes.warn(
        f"{why}. The best {counted(int(stand_ins.sum()), 'gene')} stand in for hits. None is a "
        "finding by itself, but the permutation test says whether they belong together"
    )
    notes.info("a hit's prize is the size of its z-score")
    return replace(scored, prizes=prizes, direction=options.direction, stand_ins=stand_ins)


def _are_numbered(names: list[str]) -> bool:
    """Tell whether the nodes are called 0, 1, 2 and so on, with few gaps, unlike Entrez's ids."""
    return all(x.isdecimal() and len(x) < 10 and int(x) <= 2 * len(names) for x in names)


def _with_adjusted_p(table: Experiment, options: TableOptions, notes: Notes) -> Experiment:
    if table.raw_p is None or not can_be_adjusted(table.raw_p, table.origin, options, notes):
        return table
    notes.info(f"adjusted {table.p_label} for multiple tests, since its name does not say adjusted")
    labels = table.labels | {"adjusted_p": f"{table.p_label} (adjusted)"}
    return replace(table, adjusted_p=adjusted(table.raw_p), labels=labels)


def _with_signs_apart(table: Experiment, prizes: Floats, options: TableOptions) -> Experiment:
    label = table.labels["ready_prize"]
    if len(prizes) >= _MANY and not (prizes < 0).any() and options.direction != "up":
        raise InputError(
            f"{flag.signed:True} needs each hit's direction, but {label} has no negative value, so "
            f"it may hold only sizes. If every hit went up, {flag.direction:up} says so"
        )
    labels = table.labels | {"ready_prize": f"the size of {label}"}
    return replace(table, ready_prize=np.abs(prizes), sign=np.sign(prizes), labels=labels)


def prizes_by_name(scored: Scored, notes: Notes) -> "pd.Series[float]":
    """List the hits, largest prize first. The Series remembers the other measured genes."""
    label, names = next(iter(scored.experiment.ids.items()))
    warn_of_dates(names, scored.experiment.origin, notes)
    order = scored.strongest_first()
    hits = [row for row in order if not np.isnan(scored.prizes[row])]
    named = [row for row in hits if names[row]]
    if len(named) < len(hits):
        notes.warn(f"left out {counted(len(hits) - len(named), 'hit')} without a name in {label}")
    index = pd.Index([names[row] for row in named], name="name")
    prizes = pd.Series(scored.prizes[named], index, name="prize")[~index.duplicated()]
    count = int((prizes > 0).sum()) if scored.source == "mixture" else len(prizes)
    notes.info(f"it has {counted(count, 'hit')}, named by {label}")
    if repeats := len(named) - len(prizes):
        notes.info(f"{counted(repeats, 'row')} repeated a gene, which keeps its largest prize")
    prizes.attrs["measured"] = measured_rows(scored.experiment, order)
    prizes.attrs["direction"] = scored.direction
    return prizes
