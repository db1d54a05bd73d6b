"""Each gene's own measurement, and what that quantity is called."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Longs
from ..base.names import plain
from ..prizes.evidence import raw_p_values
from ..prizes.layers import Placed
from ..read.headers import named_scale

CHANGE, SCORE = "log2 fold change", "score"
_QUANTITIES = {  # by the plain name of a column
    r"(norm|wald)?z(score|stat|statistic|value|val)?": "z-score",
    r"t(score|stat|statistic|value|val)?": "t statistic",
    r"(wald|test)?stat(istic)?": "test statistic",
    r"effect(size)?|beta|estimate|coef.*|b": "effect",
    r"(mean|avg)?(diff(erence)?|change|delta)": "change",
    r".*prize.*|(column)?\d*": SCORE,
}
ACTIVITY, LOG_P = "regulator's activity (t)", "-log10 p"
RELATIVE = "measurement over its layer's median hit"
_NOMINAL = 0.05


class Measurements(NamedTuple):
    values: Floats  # NaN for a gene that was not measured
    quantity: str | None  # None for a plain list, whose genes all have 1


def of_rows(table: Placed) -> Measurements:
    """Give the number that says most of each row: a signed one if there is any."""
    rows = table.scored.experiment
    if table.scored.regulators is not None and rows.statistic is not None:
        return Measurements(rows.statistic, ACTIVITY)
    if rows.changes is not None:
        header = _header(rows.labels.get("effect", "'logFC'"))
        name = None if named_scale(header) else _kind(header)
        return Measurements(rows.changes, CHANGE if name in (None, SCORE) else name)
    for role, values in (("statistic", rows.statistic), ("sign", rows.signed_score)):
        if values is not None:
            return Measurements(values, _quantity(rows.labels.get(role, "")))
    signs = 1.0 if rows.directions is None else np.where(rows.directions < 0, -1.0, 1.0)
    if rows.effect is not None:
        return Measurements(signs * rows.effect, "size of the change")
    if (p := rows.p if rows.raw_p is None else rows.raw_p) is not None:
        name = LOG_P if rows.raw_p is not None else "-log10 adjusted p"
        return Measurements(-np.log10(p.clip(1e-300)) * signs, name)
    for role, values in (("score", rows.score), ("ready_prize", rows.ready_prize)):
        if values is not None:
            return Measurements(signs * values, _quantity(rows.labels.get(role, "")))
    return Measurements(np.ones(len(rows.tested)), None)


def _header(label: str) -> str:
    return found[2] if (found := re.search(r"""(['"])(.*?)\1""", label)) else ""


def _kind(header: str) -> str | None:
    return next((v for k, v in _QUANTITIES.items() if re.fullmatch(k, plain(header))), None)


def _quantity(label: str) -> str:
    return _kind(header := _header(label)) or header


def of_nodes(tables: Sequence[Placed], own_prizes: Floats) -> Measurements:
    """Give each node's, which without a table is the network's own prize.

    Of several layers, a gene shows the one in which it is strongest. Layers that measured different
    things are put on one scale.
    """
    if not tables:
        return Measurements(np.where(own_prizes, own_prizes, np.nan), SCORE)
    parts = [*map(of_rows, tables)]
    values = np.array([x.by_node(own.values) for x, own in zip(tables, parts, strict=True)])
    quantity, *others = {each.quantity for each in parts}
    prizes = np.array([each.prizes for each in tables])
    if others:
        typical = [np.nanmedian(np.abs(x[own > 0])) for x, own in zip(values, prizes, strict=True)]
        values, quantity = values / np.fmax(typical, 1e-9)[:, None], RELATIVE
    strongest = np.lexsort((np.nan_to_num(np.abs(values), nan=-1), prizes), axis=0)[-1]
    return Measurements(values[strongest, np.arange(values.shape[1])], quantity)


def of_unmatched(table: Placed) -> pd.DataFrame:
    """List the hits that the network lacks, each with the measurement of its strongest row."""
    rows = pd.Series(of_rows(table).values, [*table.matched.row_names])
    rows, lost = rows.iloc[table.scored.strongest_first()], table.matched.unmatched
    return lost.assign(measurement=lost["name"].map(rows[~rows.index.duplicated()]).astype(float))


def column_words(tables: Sequence[Placed]) -> dict[str, str]:
    """Say what each column that the notes name holds, since a paper's methods name none."""
    words, tests = dict[str, str](), {"adjusted_p": "its adjusted p-value", "raw_p": "its p-value"}
    for each in tables:
        quantity = of_rows(each).quantity
        own = f"its {quantity if quantity in (CHANGE, *_QUANTITIES.values()) else SCORE}"
        labels = each.scored.experiment.labels
        words |= {x: tests.get(role, own) for role, x in labels.items() if "column" in x}
    return words


def against(tables: Sequence[Placed], nodes: Longs, states: Longs) -> Flags:
    """Flag the nodes whose state opposes a clear measurement of their own, hit or not.

    Clear is a raw p-value of 0.05 or less, or without those half the size of the weakest hit.
    """
    found = np.zeros(len(nodes), np.bool_)
    for each in tables:
        if (directions := each.scored.experiment.directions) is None:
            continue
        sizes, is_hit = np.abs(of_rows(each).values), each.scored.prizes > 0
        p = raw_p_values(each.scored.experiment)
        is_clear = sizes >= np.nanmin(sizes[is_hit]) / 2 if p is None else p <= _NOMINAL
        found |= each.by_node(directions * (is_clear | is_hit))[nodes] == -states
    return found
