"""An experiment with a prize for each row, and its prizes by name."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.errors import InputError, some
from ..base.frames import as_pandas
from ..base.names import plain
from ..base.notes import Notes, counted
from ..base.paths import as_path, is_path
from ..graph.network import as_name
from ..match.identifiers import Matcher, warn_of_dates
from ..options.choices import PrizeSource
from ..options.reading import MatchOptions, TableOptions
from ..read import headers as titles
from ..read.anndata import is_anndata, is_h5ad, load_markers, markers_of
from ..read.experiments import Experiment, read_experiment
from ..read.experiments.guessing import other_reading
from ..read.rds import is_rds, load_rds
from ..read.text import Source
from ..results.formats import frame_as_text
from .regulators import regulators_of
from .rules import (
    MAX_P,
    adjusted,
    can_be_adjusted,
    check_prizes,
    lacks_changes,
    prizes_of,
    refuse_if_cut,
    source_of,
)

_MANY = 10  # hits; fewer often all go one way
_WHOLE_TABLE = 1000  # genes. Fewer numbers around 1 are more likely prizes than ratios.
_REGULATORS = 25  # Factors share their targets, so a few that are active make many others seem so.
_CHANGE, _DIRECTION = "log2_fold_change", "direction"
_MOST_ID_COLUMNS = 3


@dataclass(frozen=True, eq=False)
class Measured:
    experiment: Experiment
    prizes: Floats  # by row; NaN if it is no hit
    source: PrizeSource | None  # With a mixture, only the positive prizes are hits.
    regulators: pd.DataFrame | None = None  # if they are the rows

    @property
    def directions(self) -> Floats | None:
        """By row: the sign of its change."""
        numbers, changes = self.experiment.numbers, self.experiment.changes
        signed = numbers.get("rank", numbers.get("sign") if changes is None else changes)
        return None if signed is None else np.sign(signed)

    def strongest_first(self) -> list[int]:
        """The rows: hits by falling prize, and then the others."""
        changes = self.experiment.changes  # They settle which of a gene's equal rows is shown.
        return np.lexsort((-(self.prizes if changes is None else changes), -self.prizes)).tolist()


def read_table(
    table: Any,
    options: TableOptions,
    notes: Notes,
    usual: PrizeSource = "tempered",
    naming: MatchOptions | None = None,
    *,
    signed: bool = False,
    matcher: Matcher | None = None,
) -> Measured:
    """Read a file, or the table that an object stands for, and give each row its prize.

    If a mixture is `usual`, a signed score is a gene's weight, and no ranking. If the
    study is `signed`, a ready prize's sign is its direction. The `matcher` knows the
    network, if there is one.
    """
    wants_raw_p = (options.prize_from or usual) == "mixture"
    has_signs = signed or options.regulons is not None
    path = as_path(table) if is_path(table) else Path("the table")
    if is_path(table) and not is_rds(path) and not is_h5ad(path):
        source = Source(path, notes, options.encoding)
    else:
        if is_path(table):
            table = load_markers(path) if is_h5ad(path) else load_rds(path)
        if isinstance(table, pd.Series) and matcher and _are_numbered(matcher.names):
            table = table.rename_axis("node")  # Its index of integers then names them.
        frame = _as_frame(as_pandas(table), options, has_signs=has_signs, wants_raw_p=wants_raw_p)
        content = frame_as_text(frame, index=not isinstance(frame.index, pd.RangeIndex))
        source = Source(path, notes, content=content)
        reason = f"{path.name} is not a table of text"
        for doubt in options.without_effect(reason, "table_separator", "table_header"):
            notes.warn(doubt)
        options = replace(options, table_separator="tab", table_header=True)
    experiment = read_experiment(source, options, wants_raw_p=wants_raw_p)
    behind = rows_behind(table, experiment)
    if options.regulons is not None:
        experiment, regulators = regulators_of(experiment, options, naming or MatchOptions(), notes)
        prizes = _prizes_of_regulators(experiment, regulators, options, notes, matcher)
        return Measured(experiment, prizes, None, regulators)
    for doubt in options.without_effect("there are no --regulons", "min_targets"):
        notes.warn(doubt)
    if signed and "prize" in experiment.numbers and experiment.changes is None and behind is None:
        experiment = _with_signs_apart(experiment, options)
    if usual == "mixture" and "rank" in experiment.numbers and options.rank_column is None:
        own = {"prize": experiment.numbers["rank"]}, {"prize": experiment.labels["rank"]}
        experiment = replace(experiment, numbers=own[0], labels=own[1])
    numbers, labels = dict(experiment.numbers), dict(experiment.labels)
    if experiment.p_needs_adjusting and can_be_adjusted(
        numbers["p"], experiment.title, options, notes
    ):
        notes.info(
            f"adjusted {labels['p']} for multiple tests, since its title does not say adjusted"
        )
        numbers["p"], labels["p"] = adjusted(numbers["p"]), f"{labels['p']} (adjusted)"
    rows = len(next(iter(experiment.names.values())))
    if lacks_changes(numbers, labels, options, notes):
        del numbers["fold"]
        experiment = replace(experiment, numbers={"p": experiment.numbers["p"]})
    options = replace(options, prize_from=options.prize_from or source_of(numbers, usual))
    if options.prize_from == "mixture":
        refuse_if_cut(numbers.get("fold"), numbers.get("p"), experiment.title, "A mixture")
    prizes = prizes_of(rows, numbers, labels, options, notes)
    check_prizes(prizes, numbers, experiment.title, options, notes)
    if behind is not None:
        experiment, prizes = with_rows(experiment, prizes, behind)
    return Measured(experiment, prizes, options.prize_from)


def _prizes_of_regulators(
    experiment: Experiment,
    table: pd.DataFrame,
    options: TableOptions,
    notes: Notes,
    matcher: Matcher | None,
) -> Floats:
    """Give prizes to the strongest regulators among those that the network has."""
    usable = np.array([matcher is None or matcher.find(name)[0] >= 0 for name in table["name"]])
    usable |= not usable.any()  # Matching then says what is wrong.
    numbers = {role: values[usable] for role, values in experiment.numbers.items()}
    options, prizes = replace(options, top=options.top or _REGULATORS), np.full(len(table), np.nan)
    prizes[usable] = prizes_of(int(usable.sum()), numbers, experiment.labels, options, notes)
    is_passed_over = ~usable & (table["score"].abs() >= np.nanmin(prizes))
    if lacking := [
        *table["name"][is_passed_over & (table["adjusted_p"] <= (options.max_p or MAX_P))]
    ]:
        notes.info(f"the network lacks the strong regulators {some(lacking)}, so they are no hits")
    return prizes


def _with_signs_apart(experiment: Experiment, options: TableOptions) -> Experiment:
    prizes, label = experiment.numbers["prize"], experiment.labels["prize"]
    if len(prizes) >= _MANY and not (prizes < 0).any() and options.direction != "up":
        raise InputError(
            f"--signed needs each hit's direction, but {label} has no negative value, so it may "
            "hold only sizes. If every hit went up, --direction up says so"
        )
    numbers = experiment.numbers | {"prize": np.abs(prizes), "sign": np.sign(prizes)}
    return replace(
        experiment, numbers=numbers, labels=experiment.labels | {"prize": f"the size of {label}"}
    )


def prizes_by_name(measured: Measured, notes: Notes) -> "pd.Series[float]":
    """List the hits, largest prize first. The Series remembers the other measured genes."""
    label, names = next(iter(measured.experiment.names.items()))
    warn_of_dates(names, measured.experiment.title, notes)
    order = measured.strongest_first()
    hits = [row for row in order if not np.isnan(measured.prizes[row])]
    named = [row for row in hits if names[row]]
    if len(named) < len(hits):
        notes.warn(f"left out {counted(len(hits) - len(named), 'hit')} without a name in {label}")
    index = pd.Index([names[row] for row in named], name="name")
    prizes = pd.Series(measured.prizes[named], index, name="prize")[~index.duplicated()]
    count = int((prizes > 0).sum()) if measured.source == "mixture" else len(prizes)
    notes.info(f"it has {counted(count, 'hit')}, named by {label}")
    if repeats := len(named) - len(prizes):
        notes.info(f"{counted(repeats, 'row')} repeated a gene, which keeps its largest prize")
    prizes.attrs["measured"] = measured_rows(measured.experiment, measured.directions, order)
    return prizes


def _as_frame(
    table: Any, options: TableOptions, *, has_signs: bool, wants_raw_p: bool
) -> pd.DataFrame:
    if isinstance(table, pd.DataFrame):
        return table
    if is_anndata(table):
        return markers_of(table.uns, "the AnnData")
    table = [table] if isinstance(table, str) else table
    if isinstance(table, Mapping) or (isinstance(table, pd.Series) and not _lists_genes(table)):
        return _numbers_by_name(table, options, has_signs=has_signs, wants_raw_p=wants_raw_p)
    if isinstance(table, Iterable) and getattr(table, "ndim", 1) == 1:
        names = [name for name in table if not pd.isna(name)]
        if odd := [x for x in names if isinstance(x, Real) and (float(x) < 0 or float(x) % 1)]:
            raise InputError(
                f"the table is a list of genes, but holds {odd[0]:g}. If these are prizes, give "
                "each its gene's name"
            )
        return pd.DataFrame({"name": sorted(map(as_name, names))})
    raise InputError(
        "the table must be a path, a DataFrame, an AnnData, prizes by name or a list of names, "
        f"not {type(table).__name__}"
    )


def _are_numbered(names: list[str]) -> bool:
    """Whether the nodes are called 0, 1, 2 and so on, with a few gaps. Entrez's ids have many."""
    return all(
        name.isdecimal() and len(name) < 10 and int(name) <= 2 * len(names) for name in names
    )


def _lists_genes(series: "pd.Series[Any]") -> bool:
    """Whether its values are the genes, as in a table's column, and its index numbers the rows."""
    if series.index.dtype.kind not in "iu" or series.dtype.kind == "f":
        return False
    is_titled = plain(str(series.name)) in titles.IDS + titles.SYMBOLS
    return is_titled or series.dtype.kind == "O" or isinstance(series.index, pd.RangeIndex)


def _numbers_by_name(
    given: Any, options: TableOptions, *, has_signs: bool, wants_raw_p: bool
) -> pd.DataFrame:
    """Make a table of a dict or a Series. Its numbers are prizes, unless they may be otherwise."""
    title, index = str(getattr(given, "name", "")), getattr(given, "index", pd.Index([""]))
    may_count_rows = index.dtype.kind in "iu" and index.name is None
    frame = pd.DataFrame(list(given.items()), columns=["" if may_count_rows else "name", title])
    if plain(title) in titles.MEASURES + titles.PRIZES:
        return frame
    if options.prize_column is None:
        if wants_raw_p or options.p_column or options.fold_column or options.rank_column:
            return frame.set_axis([frame.columns[0], "value"], axis=1)
        values = pd.to_numeric(frame.iloc[:, 1], errors="coerce").dropna().to_numpy(float)
        if (reading := other_reading(values, _WHOLE_TABLE)) and not (
            has_signs and (values < 0).any()
        ):
            raise InputError(f"the numbers by name may be {reading.format(2)} (--prize-column 2)")
    return frame.set_axis([frame.columns[0], "prize"], axis=1)


class MeasuredRows(dict[str, list[Any]]):
    """Columns of plain values, the Series' own names first. It is a Series' `attrs["measured"]`."""

    def __deepcopy__(self, memo: Any) -> Self:
        return self  # pandas copies the attrs in every operation.


def measured_rows(
    experiment: Experiment, directions: Floats | None, order: list[int]
) -> MeasuredRows:
    """Keep the ids, the change and the direction of every row that was tested."""
    rows = np.array(order)[experiment.tested[order]]
    ids = [*experiment.names.items()][:_MOST_ID_COLUMNS]
    numbers = {_CHANGE: experiment.changes, _DIRECTION: directions}
    return MeasuredRows(
        {label: [names[row] for row in rows] for label, names in ids}
        | {title: values[rows].tolist() for title, values in numbers.items() if values is not None}
    )


def rows_behind(table: Any, hits: Experiment) -> pd.DataFrame | None:
    """Give what a Series of prizes, or its frame, remembers, unless its genes have been renamed."""
    if "prize" not in hits.numbers or not (kept := getattr(table, "attrs", {}).get("measured")):
        return None
    rows = pd.DataFrame({title: pd.Series(values) for title, values in kept.items()})
    names = pd.Index(next(iter(hits.names.values())))
    return rows if names.isin(rows.iloc[:, 0]).mean() > 0.5 else None


def with_rows(hits: Experiment, prizes: Floats, rows: pd.DataFrame) -> tuple[Experiment, Floats]:
    """Put the prizes back among the measured genes. The other genes are no hits."""
    own, first = pd.Series(prizes, next(iter(hits.names.values()))), rows.columns[0]
    own = own.groupby(level=0).max()
    rows = pd.concat([rows, pd.DataFrame({first: own.index.difference(pd.Index(rows[first]))})])
    rows = rows.reset_index(drop=True)
    numbers = {t: rows.pop(t).to_numpy(float) for t in (_CHANGE, _DIRECTION) if t in rows}
    whole = replace(
        hits,
        names={str(label): names.fillna("").tolist() for label, names in rows.items()},
        columns=rows[[]],
        numbers={"sign": np.nan_to_num(numbers[_DIRECTION])} if _DIRECTION in numbers else {},
        changes=numbers.get(_CHANGE),
    )
    return whole, np.where(rows[first].duplicated(), np.nan, rows[first].map(own).astype(float))
