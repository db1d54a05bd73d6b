"""Prizes from fold changes, p-values, rankings or a list, and checks of their plausibility."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.errors import InputError, NoHits
from ..base.messages import Notes, counted, flag, percent
from ..options.choices import PrizeSource
from ..options.reading import TableOptions
from ..read.experiments import Experiment
from .mixture import FDR, mixture_scores

MAX_P = 0.05
MIN_FOLD_WITHOUT_P = 1.0
_WILD, _MOST_ERRORS, _MOST_MEDIANS = 3.0, 2.0, 5.0
_RANKED_SHARE, _FEWEST_RANKED = 0.05, 100
_STAND_INS = 50
_FEWEST_ROWS, _NEARLY_ALL = 10, 0.9
_LARGE_P, _GAP = 0.5, 0.3


def adjusted(p: Floats) -> Floats:
    """Benjamini and Hochberg's (1995) adjustment, among the values that are not NaN."""
    from scipy.stats import false_discovery_control

    result, known = p.copy(), ~np.isnan(p)
    result[known] = false_discovery_control(p[known])
    return result


def prize_source(table: Experiment, default: PrizeSource) -> PrizeSource | None:
    """Take the `default`, if the table allows it. Ready prizes, rankings and lists have none."""
    if default == "mixture" and table.p is not None:
        return default
    if table.effect is not None:
        return "tempered"
    return "significance" if table.p is not None and table.score is None else None


def tempered(sizes: Floats, p: Floats | None, hits: Flags) -> Floats:
    """A gene that is barely detected can have a wild fold change, and a standard error to match.

    So one that is over three times the median hit's counts for no more than it could be, at its
    p-value, with twice that hit's standard error. Without p-values, the limit is five times.
    """
    typical = np.median(sizes[hits])
    if p is None:
        return np.minimum(sizes, _MOST_MEDIANS * typical)
    quantile = NormalDist().inv_cdf  # scipy's would take longer to import than this to run.
    z = -np.array([quantile(each) for each in (p.clip(1e-300, 0.5) / 2).tolist()])
    limits = np.maximum(_MOST_ERRORS * np.median((sizes / z)[hits]) * z, typical)
    return np.where(sizes > _WILD * typical, np.minimum(sizes, limits), sizes)


def prizes_of(table: Experiment, options: TableOptions, notes: Notes) -> Floats:
    """Give each row its prize, or NaN if it is no hit."""
    _check_applies(table, options)
    if options.prize_from == "mixture":
        return _by_mixture(table, options, notes)
    prizes, formula = _strength(table, options)
    if missing := int(np.isnan(prizes if table.p is None else prizes + table.p).sum()):
        notes.info(f"there is no prize for {counted(missing, 'row')} with a missing value")
    passing = prizes > 0 if table.ready_prize is None else ~np.isnan(prizes)
    passing, rules = _passing(passing, table, options, "gene")
    if not passing.any():
        raise InputError(f"no gene has a prize ({formula})")
    if options.prize_from == "tempered":
        limited = tempered(prizes, table.p, passing)
        if lowered := int((limited < prizes)[passing].sum()):
            notes.info(
                f"tempered {counted(lowered, 'large but uncertain fold change')}; "
                f"{flag.prize_from:fold} takes them as they are"
            )
            prizes, formula = limited, f"{formula}, tempered where it is uncertain"
    top = options.top
    if top is None and table.statistic is not None:
        top = max(_FEWEST_RANKED, round(_RANKED_SHARE * len(prizes)))
    return np.where(_strongest(prizes, passing, top, formula, rules, notes), prizes, np.nan)


def _strongest(
    prizes: Floats, passing: Flags, top: int | None, formula: str, rules: list[str], notes: Notes
) -> Flags:
    """Keep the `top` hits, and say what makes a hit."""
    if top is not None and (passing & (prizes > 0)).sum() > top:
        passing = passing & ((prizes >= np.sort(prizes[passing])[-top]) | (prizes < 0))
        rules = [*rules, f"a place in the top {top:,} ({flag.top})"]
    notes.info(f"a hit's prize is {formula}" + (f", given {' and '.join(rules)}" if rules else ""))
    return passing


def _by_mixture(table: Experiment, options: TableOptions, notes: Notes) -> Floats:
    """Score every tested gene. One that fails a further rule counts as unchanged."""
    if table.raw_p is None:
        raise InputError(
            f"a mixture needs raw p-values, but {table.p_label} of {table.origin} is adjusted; "
            f"{flag.p_column} names the raw ones"
        )
    refuse_if_cut(table.effect, table.raw_p, table.origin, "A mixture")
    fdr, label = options.fdr or FDR, table.labels["raw_p"]
    scores = mixture_scores(table.raw_p, fdr, label, notes)
    if not (scores > 0).any():
        raise InputError(f"the mixture finds no hit at an FDR of {fdr:g}; raise {flag.fdr}")
    passing, rules = _passing(scores > 0, table, options, "hit")
    formula = f"the score of {label} in a beta-uniform mixture, at an FDR of {fdr:g}"
    passing = _strongest(scores, passing, options.top, formula, rules, notes)
    scores[(scores > 0) & ~passing] = np.median(scores[scores <= 0]) if (scores <= 0).any() else 0.0
    return scores


def _check_applies(table: Experiment, options: TableOptions) -> None:
    """Refuse an option that would have no effect, and so mislead."""
    source = options.prize_from
    if source == "mixture" and options.max_p is not None:
        raise InputError(
            f"with a mixture, {flag.fdr} sets which genes are hits, and not {flag.max_p}"
        )
    if source != "mixture" and options.fdr is not None:
        raise InputError(
            f"{flag.fdr} needs {flag.prize_from:mixture}, and p-values; or use {flag.max_p}"
        )
    lacking = "these options need {}, but the prizes use none; {} names them"
    needs_p = options.max_p not in (None, 1) or source in ("significance", "both", "mixture")
    if needs_p and table.p is None:
        raise InputError(lacking.format("p-values", f"{flag.p_column}"))
    needs_fold = options.min_fold is not None or source in ("fold", "tempered", "both")
    needs_fold |= options.direction != "both" and table.statistic is None and table.sign is None
    if needs_fold and table.effect is None:
        raise InputError(lacking.format("fold changes", f"{flag.fold_column}"))


def _strength(table: Experiment, options: TableOptions) -> tuple[Floats, str]:
    source, labels = options.prize_from, table.labels
    if table.ready_prize is not None:
        return table.ready_prize, labels["ready_prize"]
    if table.statistic is not None:
        return _finite(np.abs(table.statistic)), f"the size of {labels['statistic']}"
    if source is None and table.score is not None:
        return _finite(table.score), labels["score"]
    prizes, factors = np.ones(len(table.tested)), []
    if source != "significance" and table.effect is not None:
        prizes *= _finite(np.abs(table.effect))
        factors.append(f"the size of {labels['effect']}")
    if source in ("significance", "both") and table.p is not None:
        with np.errstate(divide="ignore"):
            prizes *= _finite(-np.log10(table.p))
        factors.append(f"-log10 of {table.p_label}")
    return prizes, " times ".join(factors) or "1 for each listed gene"


def _passing(
    passing: Flags, table: Experiment, options: TableOptions, thing: str
) -> tuple[Flags, list[str]]:
    """Apply the thresholds, and name them."""
    rules = []
    for rule, passes, advice in _thresholds(table, options):
        rules.append(rule)
        if not (passing := passing & passes).any():
            is_of_p = len(rules) == 1 and table.p is not None and options.prize_from != "mixture"
            error = NoHits if is_of_p else InputError
            raise error(f"no {thing} has {' and '.join(rules)}; {advice}")
    return passing, rules


def stand_in_prizes(z: Floats, table: Experiment, options: TableOptions) -> Floats:
    """Give the best rows the sizes of their z-scores as prizes, though they are not significant."""
    rest = replace(options, max_p=1.0)
    passing, _ = _passing(z > 0, table, rest, "gene")
    count = options.top or min(_STAND_INS, max(_FEWEST_ROWS // 2, round(_RANKED_SHARE * len(z))))
    return np.where(passing & (z >= np.sort(z[passing])[-count:][0]), z, np.nan)


def _thresholds(table: Experiment, options: TableOptions) -> Iterator[tuple[str, Flags, str]]:
    """Yield each rule, the rows that pass it, and what to do if none does."""
    p, effect = table.p, table.effect
    if p is not None and options.prize_from != "mixture":
        most = MAX_P if options.max_p is None else options.max_p
        least = float(np.nanmin(p if effect is None else p[~np.isnan(effect)], initial=1.0))
        among = " with a fold change" * bool(least > np.nanmin(p, initial=1.0))
        advice = (
            f"the smallest{among} is {least:.3g}. Raise {flag.max_p}, or choose another "
            f"{flag.p_column}"
        )
        yield f"{table.p_label} <= {most:g}", p <= most, advice
    if table.score is not None and options.prize_from is not None:
        yield table.labels["score"], table.score > 0, f"{flag.rank_column} takes the best"
    default = MIN_FOLD_WITHOUT_P * (p is None and table.score is None)
    if effect is not None and (least := default if options.min_fold is None else options.min_fold):
        advice = (
            f"the largest is {np.nanmax(np.abs(effect), initial=0.0):.3g}. Lower {flag.min_fold}"
        )
        yield f"a log2 fold change of {least:g} or more", np.abs(effect) >= least, advice
    if options.direction != "both":
        signed = next(each for each in (effect, table.statistic, table.sign) if each is not None)
        passes = signed > 0 if options.direction == "up" else signed < 0
        yield f"the direction {options.direction}", passes, f"try {flag.direction:both}"


def lacks_changes(table: Experiment, options: TableOptions, notes: Notes) -> bool:
    """Tell whether most significant genes have no fold change, as after scanpy on scaled data."""
    needs_folds = options.prize_from or options.min_fold is not None or options.direction != "both"
    if needs_folds or table.effect is None or table.p is None:
        return False
    significant = table.p <= (MAX_P if options.max_p is None else options.max_p)
    missing = int(np.isnan(table.effect[significant]).sum())
    if lacks := missing > significant.sum() / 2:
        notes.warn(
            f"{missing:,} of {significant.sum():,} significant genes have no value in "
            f"{table.labels['effect']}, so the prizes are from p-values; {flag.fold_column} names "
            "another"
        )
    return bool(lacks)


def _finite(values: Floats) -> Floats:
    """An infinite size counts as the largest finite one."""
    finite = values[np.isfinite(values)]
    return np.minimum(values, finite.max() if finite.any() else 1.0)


def sign_of_cut(changes: Floats | None, p: Floats | None) -> str:
    """Say what shows that a table lacks its unchanged genes, if anything does."""
    p = np.empty(0) if p is None else p[~np.isnan(p)]
    sizes = np.empty(0) if changes is None else np.abs(changes[np.isfinite(changes)])
    if len(p) and (p.max() < _LARGE_P or np.mean(p <= MAX_P) > _NEARLY_ALL):
        return f"only {percent(float(np.mean(p > _LARGE_P)))} of its p-values are above {_LARGE_P}"
    if len(sizes) and (p > _LARGE_P).sum() <= len(p) / 5:
        low, middle = np.quantile(sizes, [0.05, 0.5])  # In a normal sample, they are as 1 to 11.
        return f"hardly any change is nearer to 0 than {low:.2g}" if low > _GAP * middle else ""
    return ""


def refuse_if_cut(changes: Floats | None, p: Floats | None, where: str, method: str) -> None:
    """Refuse a table that lacks its unchanged genes, for a method that compares with those."""
    if sign := sign_of_cut(changes, p):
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
            f"without the other genes. Give the whole table, or {flag.max_p:1} to take every row "
            "as a hit"
        )
    notes.info("it lists only small raw p-values, which cannot be adjusted, so every row counts")
    return False


def check_prizes(prizes: Floats, table: Experiment, options: TableOptions, notes: Notes) -> None:
    """Warn of implausible hits. Ready prizes and lists are the user's own word."""
    if not table.labels or table.ready_prize is not None:
        return
    hits, tested = prizes[prizes > 0], int(table.tested.sum())
    if len(hits) >= _FEWEST_ROWS / 2 and hits.min() == hits.max():
        notes.warn(
            f"all {len(hits):,} hits of {table.origin} have the same prize. If the wrong column "
            f"was read, name another in {flag.fold_column}, {flag.p_column} or {flag.rank_column}"
        )
    is_thresholded = table.statistic is None and options.prize_from != "mixture"
    is_narrowed = options.changed().keys() & {"top", "min_fold", "max_p"}
    if is_thresholded and not is_narrowed and _FEWEST_ROWS <= tested <= len(hits) / _NEARLY_ALL:
        advice = (
            f"see {flag.fold_scale}"
            if table.p is None
            else f"{flag.p_column} names the test's p-values"
        )
        notes.warn(
            f"{len(hits):,} of the {tested:,} rows of {table.origin} are hits. That is right for a "
            f"table that was filtered before. Otherwise {advice}, and {flag.top} keeps the "
            "strongest"
        )
