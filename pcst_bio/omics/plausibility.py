"""The last check on a table's reading: whether its hits could be those of an experiment."""

from collections.abc import Mapping

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.notes import Notes, percent
from ..options.reading import TableOptions
from .prizes import MAX_P

_FEWEST_ROWS, _NEARLY_ALL = 10, 0.9
_LARGE_P, _GAP = 0.5, 0.3


def lacks_changes(
    numbers: Mapping[str, Floats], labels: Mapping[str, str], options: TableOptions, notes: Notes
) -> bool:
    """Whether most significant genes have no fold change, as after scanpy on scaled data."""
    needs_folds = options.prize_from or options.min_fold is not None or options.direction != "both"
    if needs_folds or not {"fold", "p"} <= numbers.keys():
        return False
    significant = numbers["p"] <= (MAX_P if options.max_p is None else options.max_p)
    missing = int(np.isnan(numbers["fold"][significant]).sum())
    if lacks := missing > significant.sum() / 2:
        notes.warn(
            f"{missing:,} of {significant.sum():,} significant genes have no value in "
            f"{labels['fold']}, so the prizes are from p-values; --fold-column names another"
        )
    return bool(lacks)


def refuse_if_cut(changes: Floats | None, p: Floats | None, where: str, method: str) -> None:
    """Refuse a table that lacks its unchanged genes, for a method that compares with those."""
    p = np.empty(0) if p is None else p[~np.isnan(p)]
    sizes = np.empty(0) if changes is None else np.abs(changes[np.isfinite(changes)])
    sign = ""
    if len(p) and (p.max() < _LARGE_P or np.mean(p <= MAX_P) > _NEARLY_ALL):
        sign = f"only {percent(float(np.mean(p > _LARGE_P)))} of its p-values are above {_LARGE_P}"
    elif len(sizes) and (p > _LARGE_P).sum() <= len(p) / 5:
        low, middle = np.quantile(sizes, [0.05, 0.5])  # In a normal sample, they are as 1 to 11.
        sign = f"hardly any change is nearer to 0 than {low:.2g}" if low > _GAP * middle else ""
    if sign:
        raise InputError(
            f"{where} seems to list only hits: {sign}. {method} compares them with the genes that "
            "did not change, so give the whole table"
        )


def can_be_adjusted(p: Floats, where: str, options: TableOptions, notes: Notes) -> bool:
    """Tell whether raw p-values are those of all tested genes, as their adjustment needs.

    If only the small ones are listed, the table serves as the user's own choice of hits, or not.
    """
    p = p[~np.isnan(p)]
    if len(p) < _FEWEST_ROWS or p.max() >= _LARGE_P:
        return True
    if p.max() > (MAX_P if options.max_p is None else options.max_p):
        raise InputError(
            f"{where} lists only raw p-values up to {p.max():.2g}, which cannot be adjusted "
            "without the other genes. Give the whole table, or --max-p 1 to take every row as a hit"
        )
    notes.info("it lists only small raw p-values, which cannot be adjusted, so every row counts")
    return False


def check_prizes(
    prizes: Floats, numbers: Mapping[str, Floats], where: str, options: TableOptions, notes: Notes
) -> None:
    """Ready prizes and lists are the user's own word, and a ranking has no threshold to doubt."""
    if not numbers or "prize" in numbers:
        return
    hits, tested = prizes[prizes > 0], int((~np.isnan(sum(numbers.values()))).sum())
    is_narrowed = (
        options.top is not None or options.min_fold is not None or options.max_p is not None
    )
    if len(hits) >= _FEWEST_ROWS / 2 and hits.min() == hits.max():
        notes.warn(
            f"all {len(hits):,} hits of {where} have the same prize. If the wrong column was "
            "read, name another in --fold-column, --p-column or --rank-column"
        )
    is_thresholded = "rank" not in numbers and not is_narrowed
    is_thresholded &= options.prize_from != "mixture"  # It has its own check.
    if is_thresholded and tested >= _FEWEST_ROWS and len(hits) >= _NEARLY_ALL * tested:
        flag = "--p-column names the test's p-values" if "p" in numbers else "see --fold-scale"
        notes.warn(
            f"{len(hits):,} of the {tested:,} rows of {where} are hits. That is right for a table "
            f"that was filtered before. Otherwise {flag}, and --top keeps the strongest"
        )
