"""Several conditions' whole tables, side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Longs
from ..base.errors import InputError
from ..base.messages import Notes, counted, flag, listed
from ..interpret.measurements import CHANGE, of_rows
from ..options.study import LEVEL
from ..prizes.evidence import raw_p_values, z_sizes
from ..prizes.layers import Placed
from ..prizes.rules import adjusted, sign_of_cut

Z_SCORE = "z-score"
_NORMAL = (Z_SCORE, "test statistic")  # A t statistic has tails of unknown weight.
_OF_CELLS = ("Seurat", "scanpy", "presto")
_OF_SEURAT = "avg_log"  # Its column of changes shows it, even without the others.
_FEWEST_GENES, _UNANIMOUS = 20, 0.01
_NUMBERS = ("z", "effect", "value", "p", "adjusted_p")


@dataclass(frozen=True, eq=False)
class Conditions:
    """The numbers are by gene and condition, and NaN where a table lacks the gene."""

    names: list[str]
    genes: pd.DataFrame  # `name` and `node`, which is -1 if the network lacks it
    symbols: dict[str, str]  # by name, where they differ
    z: Floats  # with its sign. If the tables have none, it is one-sided.
    effect: Floats  # if there is a p-value too, so that the two give its standard error
    value: Floats  # what is shown
    p: Floats
    adjusted_p: Floats
    quantity: str  # of the values
    is_signed: bool
    are_markers: bool  # whether each is a cluster of cells, tested against all the others
    first: Placed
    first_rows: Longs  # by gene, or -1

    @property
    def have_one_unit(self) -> bool:
        return self.quantity == CHANGE

    def markers(self, level: float) -> Flags:
        return (self.adjusted_p <= level) & (self.z > 0)


def conditions_of(tables: Mapping[str, Placed], notes: Notes) -> Conditions:
    """Line the tables up by gene. Lists of hits are refused, since they can support no verdict."""
    from scipy.special import ndtri

    experiments = [each.scored.experiment for each in tables.values()]
    parts = {name: _by_gene(each, notes) for name, each in tables.items()}
    keys = pd.concat(parts.values())[["name", "node"]]
    genes = keys[~keys.index.duplicated()].sort_values("name", kind="stable")
    numbers = {
        column: np.column_stack([each[column].reindex(genes.index) for each in parts.values()])
        for column in _NUMBERS
    }
    is_signed = all(each.directions is not None for each in experiments)
    are_markers = is_signed and are_of_cells(tables) and _are_against_the_rest(numbers)
    for name, each in zip(tables, () if are_markers else experiments, strict=False):
        if z_sizes(each) is None:
            why = sign_of_cut(each.effect, raw_p_values(each)) or "it has no test of many genes"
            raise InputError(
                f"{name!r} is no whole table of results: {why}. That a gene is missing from a list "
                "of hits is no evidence, so give all tested genes; a batch shows which forests "
                "hold a gene"
            )
        if raw_p_values(each) is None and of_rows(tables[name]).quantity not in _NORMAL:
            raise InputError(
                f"{name!r} has no p-values or z-scores, so nothing says how sure each change is. "
                f"Give the test's whole table; {flag.p_column} names its p-values"
            )
    for one, two in combinations(range(len(tables)), 2):
        if np.array_equal(numbers["z"][:, one], numbers["z"][:, two], equal_nan=True):
            raise InputError(f"{[*tables][one]!r} and {[*tables][two]!r} have the same numbers")
    is_measured = ~np.isnan(numbers["z"])
    if not are_markers and (both := is_measured.T @ is_measured.astype(int)).min() < _FEWEST_GENES:
        first, second = ([*tables][at] for at in divmod(int(both.argmin()), len(both)))
        raise InputError(
            f"{first!r} and {second!r} have {counted(int(both.min()), 'measured gene')} in common, "
            f"and {_FEWEST_GENES} are needed; {flag.names} takes a table that translates ids"
        )
    quantity, *others = {of_rows(each).quantity for each in tables.values()}
    if not is_signed:
        lacking = [
            repr(k) for k, x in zip(tables, experiments, strict=True) if x.directions is None
        ]
        notes.info(f"there are no directions in {listed(lacking)}, so no gene can be opposite")
        numbers["z"] = (-ndtri(numbers["p"].clip(1e-300))).clip(-3)
        numbers["effect"] = np.nan * numbers["z"]
    if others or not is_signed or quantity is None:
        numbers["value"], quantity = numbers["z"], Z_SCORE
    rows = parts[next(iter(tables))]["row"].reindex(genes.index).fillna(-1).to_numpy(np.int64)
    return Conditions(
        [*tables],
        genes.reset_index(drop=True),
        {k: v for each in tables.values() for k, v in each.matched.symbols.items()},
        **numbers,
        quantity=quantity,
        is_signed=is_signed,
        are_markers=are_markers,
        first=next(iter(tables.values())),
        first_rows=rows,
    )


def _by_gene(table: Placed, notes: Notes) -> pd.DataFrame:
    """Give each gene or site a row. Several are averaged, since the best of each table could be a
    different probe."""
    from scipy.special import ndtr, ndtri

    rows, matched = table.scored.experiment, table.matched
    p, none = raw_p_values(rows), np.full(len(rows.tested), np.nan)
    stated = none if rows.statistic is None else np.abs(rows.statistic).clip(0, 37)
    sizes = stated if p is None else -ndtri(p.clip(1e-300) / 2)
    signs = 1 if rows.directions is None else rows.directions
    has_errors = p is not None and rows.effect is not None
    p = 2 * ndtr(-sizes) if p is None else p
    found = pd.DataFrame({"name": matched.row_names, "node": matched.nodes.clip(-1), "p": p})
    found = found.assign(z=sizes * signs, value=of_rows(table).values, row=found.index)
    found["effect"] = np.abs(rows.effect if has_errors else none) * signs  # type: ignore[arg-type]
    found["adjusted_p"] = adjusted(p) if rows.adjusted_p is None else rows.adjusted_p
    found = found[found["z"].notna() & ((found["node"] >= 0) | (found["name"] != ""))]
    is_gene = (found["node"] >= 0) & (matched.sites is None)
    found["name"] = found["name"].mask(is_gene, np.array(matched.names, object)[found["node"]])
    keys = found["name"].mask(is_gene, "\n" + found["node"].astype(str)).rename("key")
    genes = found.groupby(keys).agg(
        dict.fromkeys(("name", "node", "row"), "first") | dict.fromkeys(_NUMBERS, "mean")
    )
    if len(genes) < len(found):
        genes["p"] = 2 * ndtr(-genes["z"].abs())
        notes.info("where a table has several rows of a gene, they are averaged")
    return genes


def are_of_cells(tables: Mapping[str, Placed]) -> bool:
    """Tell whether they are the groups of one table, from a tool for single cells."""
    first, *others = (each.layer.table for each in tables.values())
    read = (each.scored.experiment for each in tables.values())
    are_known = (x.tool in _OF_CELLS or _OF_SEURAT in x.labels.get("effect", "") for x in read)
    return all(x is first for x in others) and all(are_known)


def _are_against_the_rest(numbers: Mapping[str, Floats]) -> bool:
    """Tell markers from responses by cell type: no gene can be above the rest in every cluster."""
    signs = np.sign(numbers["z"][(numbers["adjusted_p"] <= LEVEL).any(axis=1)])
    return bool((np.abs(signs.sum(axis=1)) == signs.shape[1]).sum() <= _UNANIMOUS * len(signs))
