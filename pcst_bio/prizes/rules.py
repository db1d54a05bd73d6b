"""Prizes from fold changes, p-values, rankings or a list, and checks of their plausibility."""

from collections.abc import Mapping
from statistics import NormalDist

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.errors import InputError
from ..base.notes import Notes, counted, percent
from ..options.choices import PrizeSource
from ..options.reading import TableOptions
from .mixture import FDR, mixture_scores

MAX_P = 0.05
MIN_FOLD_WITHOUT_P = 1.0
_WILD, _MOST_ERRORS, _MOST_MEDIANS = 3.0, 2.0, 5.0
_RANKED_SHARE, _FEWEST_RANKED = 0.05, 100
_FEWEST_ROWS, _NEARLY_ALL = 10, 0.9
_LARGE_P, _GAP = 0.5, 0.3


def adjusted(p: Floats) -> Floats:
    """Benjamini and Hochberg's (1995) adjustment, among the values that are not NaN."""
    from scipy.stats import false_discovery_control

    result, known = p.copy(), ~np.isnan(p)
    result[known] = false_discovery_control(p[known])
    return result


def source_of(numbers: Mapping[str, Floats], usual: PrizeSource) -> PrizeSource | None:
    """The `usual` one, if the table allows it. Ready prizes, rankings and lists have none."""
    if usual == "mixture" and "p" in numbers:
        return usual
    if "fold" in numbers:
        return "fold" if usual == "fold" else "tempered"
    return "significance" if "p" in numbers and "score" not in numbers else None


def tempered(sizes: Floats, p: Floats | None, hits: Flags) -> Floats:
    """A gene that is barely detected can have a wild fold change, and a standard error to match.

    So one that is over three times the median hit's counts for no more than it could be, at its
    p-value, with twice that hit's standard error. Without p-values, the limit is five times.
    """
    usual = np.median(sizes[hits])
    if p is None:
        return np.minimum(sizes, _MOST_MEDIANS * usual)
    quantile = NormalDist().inv_cdf  # scipy's would take longer to import than this to run.
    z = -np.array([quantile(each) for each in (p.clip(1e-300, 0.5) / 2).tolist()])
    limits = np.maximum(_MOST_ERRORS * np.median((sizes / z)[hits]) * z, usual)
    return np.where(sizes > _WILD * usual, np.minimum(sizes, limits), sizes)


def prizes_of(
    rows: int,
    numbers: Mapping[str, Floats],
    labels: Mapping[str, str],
    options: TableOptions,
    notes: Notes,
) -> Floats:
    """Each row's prize, or NaN if it is no hit. `numbers` and `labels` go by role."""
    _check_applies(numbers, options)
    if options.prize_from == "mixture":
        return _by_mixture(numbers, labels, options, notes)
    prizes, formula = _strength(rows, numbers, labels, options)
    if missing := int(np.isnan(prizes + numbers.get("p", 0)).sum()):
        notes.info(f"there is no prize for {counted(missing, 'row')} with a missing value")
    passing, rules = ~np.isnan(prizes), []
    if "prize" not in numbers:
        passing &= prizes > 0
    for rule, passes, advice in _thresholds(numbers, labels, options):
        passing &= passes
        rules.append(rule)
        if not passing.any():
            raise InputError(f"no gene has {' and '.join(rules)}; {advice}")
    if not passing.any():
        raise InputError(f"no gene has a prize ({formula})")
    if options.prize_from == "tempered":
        limited = tempered(prizes, numbers.get("p"), passing)
        if lowered := int((limited < prizes)[passing].sum()):
            notes.info(
                f"tempered {counted(lowered, 'large but uncertain fold change')}; "
                "--prize-from fold takes them as they are"
            )
            prizes, formula = limited, f"{formula}, tempered where it is uncertain"
    top = options.top
    if top is None and "rank" in numbers:
        top = max(_FEWEST_RANKED, round(_RANKED_SHARE * rows))
    if top is not None and (passing & (prizes > 0)).sum() > top:
        passing &= (prizes >= np.sort(prizes[passing])[-top]) | (prizes < 0)
        rules.append(f"a place in the top {top:,} (--top)")
    notes.info(f"a hit's prize is {formula}" + (f", given {' and '.join(rules)}" if rules else ""))
    return np.where(passing, prizes, np.nan)


def _by_mixture(
    numbers: Mapping[str, Floats], labels: Mapping[str, str], options: TableOptions, notes: Notes
) -> Floats:
    """Every tested gene has a score. One that fails a further rule counts as unchanged."""
    fdr = options.fdr or FDR
    scores = mixture_scores(numbers["p"], fdr, labels["p"], notes)
    passing, rules = scores > 0, []
    if not passing.any():
        raise InputError(f"the mixture finds no hit at an FDR of {fdr:g}; raise --fdr")
    for rule, passes, advice in _thresholds(numbers, labels, options):
        rules.append(rule)
        if not (passing := passing & passes).any():
            raise InputError(f"no hit has {' and '.join(rules)}; {advice}")
    if options.top is not None and passing.sum() > options.top:
        passing &= scores >= np.sort(scores[passing])[-options.top]
        rules.append(f"a place in the top {options.top:,} (--top)")
    scores[(scores > 0) & ~passing] = np.median(scores[scores <= 0]) if (scores <= 0).any() else 0.0
    notes.info(
        f"a hit's prize is the score of {labels['p']} in a beta-uniform mixture, "
        f"at an FDR of {fdr:g}" + (f", given {' and '.join(rules)}" if rules else "")
    )
    return scores


def _check_applies(numbers: Mapping[str, Floats], options: TableOptions) -> None:
    """An option that had no effect would mislead."""
    wants_p = options.max_p not in (None, 1) or options.prize_from in (
        "significance",
        "both",
        "mixture",
    )
    wants_fold = options.min_fold is not None or options.prize_from in ("fold", "tempered", "both")
    if options.prize_from == "mixture" and options.max_p is not None:
        raise InputError("with a mixture, --fdr sets which genes are hits, and not --max-p")
    if options.prize_from != "mixture" and options.fdr is not None:
        raise InputError("--fdr needs --prize-from mixture, and p-values; or use --max-p")
    wants_fold |= options.direction != "both" and not numbers.keys() & {"rank", "sign"}
    for role, what, wanted in (("p", "p-values", wants_p), ("fold", "fold changes", wants_fold)):
        if wanted and role not in numbers:
            raise InputError(
                f"these options need {what}, but the prizes use none; --{role}-column names them"
            )


def _finite(values: Floats) -> Floats:
    """An infinite size counts as the largest finite one."""
    finite = values[np.isfinite(values)]
    return np.minimum(values, finite.max() if finite.any() else 1.0)


def _strength(
    rows: int, numbers: Mapping[str, Floats], labels: Mapping[str, str], options: TableOptions
) -> tuple[Floats, str]:
    if "prize" in numbers:
        return numbers["prize"], labels["prize"]
    if "rank" in numbers:
        return _finite(np.abs(numbers["rank"])), f"the size of {labels['rank']}"
    if not numbers:
        return np.ones(rows), "1 for each listed gene"
    source = options.prize_from
    if source is None:
        return _finite(numbers["score"]), labels["score"]
    prizes, factors = np.ones(rows), []
    if source != "significance":
        prizes *= _finite(np.abs(numbers["fold"]))
        factors.append(f"the size of {labels['fold']}")
    if source in ("significance", "both"):
        with np.errstate(divide="ignore"):
            prizes *= _finite(-np.log10(numbers["p"]))
        factors.append(f"-log10 of {labels['p']}")
    return prizes, " times ".join(factors)


def _thresholds(
    numbers: Mapping[str, Floats], labels: Mapping[str, str], options: TableOptions
) -> list[tuple[str, Flags, str]]:
    """Each rule, the rows that pass it, and what to do if none does."""
    rules = []
    if "p" in numbers and options.prize_from != "mixture":
        most = MAX_P if options.max_p is None else options.max_p
        complete = ~np.isnan(numbers["p"] + np.abs(numbers.get("fold", 0)))
        least = float(numbers["p"][complete].min(initial=1.0))
        among = "" if complete.all() or "fold" not in numbers else " with a fold change"
        among *= bool(least > np.nanmin(numbers["p"], initial=1.0))
        advice = f"the smallest{among} is {least:.3g}. Raise --max-p, or choose another --p-column"
        rules.append((f"{labels['p']} <= {most:g}", numbers["p"] <= most, advice))
    if "score" in numbers and options.prize_from is not None:
        rules.append((labels["score"], numbers["score"] > 0, "--rank-column takes the best"))
    if "fold" in numbers:
        sizes = np.abs(numbers["fold"])
        usual = MIN_FOLD_WITHOUT_P * (not numbers.keys() & {"p", "score"})
        if least := usual if options.min_fold is None else options.min_fold:
            advice = f"the largest is {np.nanmax(sizes, initial=0.0):.3g}. Lower --min-fold"
            rules.append((f"a log2 fold change of {least:g} or more", sizes >= least, advice))
    if options.direction != "both":
        signed = next(numbers[role] for role in ("fold", "rank", "sign") if role in numbers)
        passes = signed > 0 if options.direction == "up" else signed < 0
        rules.append((f"the direction {options.direction}", passes, "try --direction both"))
    return rules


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
