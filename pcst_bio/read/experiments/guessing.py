"""The columns of a table that no known tool wrote, judged by their titles and their values."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...base.caller import as_given, flag
from ...base.errors import InputError
from ...base.names import plain
from .. import headers as titles
from ..layout import Layout
from ..table import Table
from .declaration import Contrasts, Measure, Roles, best_fit, says_log
from .scales import titled_scale

_ADJUSTED = re.compile(
    r"adj(?!acent)|fdr|fwer|qval|svalue|bonferroni|stepup|corrected|^(bh|q)$|log(10)?q$"
    r"|^[pq]?(val(ue)?)?(bh|bonf|holm|sidak|storey)(p(val(ue)?)?)?$|benjamini|^(lfsr|pep)$"
)
_RAW = re.compile(r"pval|log(10)?p$|^(signed|raw|nominal)p$|^p(raw|nominal)$|^pr(chisq|f|t|z)$")
# From the start of a word, since "Jun adj. p" is adjusted.
_NOT_ADJUSTED = re.compile(r"(?<![a-z])(p(val(ue)?)?)?(un|no[nt][\W_]*)(adj|corr)", re.I)
_LOGS = ("", "log10", "log", "neglog10", "neglog", "minuslog10", "minuslog")
_NO_CONDITION = re.compile(r"se|sd|std|stderr|(standard)?error|ci.?|lower|upper|abs(olute)?.*")
CHANGES = re.compile(
    r"(mean|avg)?(diff(erence)?|change|delta|effect(size)?|estimate|beta|coef.*|b|m)"
)
_RAW_DATA = re.compile(r"count|reads|tpm|[rf]pkm|cpm$|intensit|abundance|lfq|ibaq|quantity")
_OF_TESTS = re.compile(r"^(t|z|zscore)$|stat(istic)?$|signif|^(minus|neg)log")
_ONE_SIDED = re.compile(r"bayes|^bf$|^lod|logodds")


def _affixed(words: Collection[str], role: str) -> dict[str, str]:
    return {template: role for word in words for template in (f"{{}} {word}", f"{word} {{}}")}


_TESTS = (
    _affixed([log + p for log in _LOGS for p in titles.ADJUSTED], "adjusted")
    | _affixed([log + p for log in _LOGS for p in ("pvalue", "pvals", "pval", "sig")], "raw")
    | _affixed(["log10p", "neglog10p", "minuslog10p", "logp"], "raw")
    | _affixed(["names", "name", "genes", "gene"], "id")
)
_LOG_FOLDS = _TESTS | _affixed([*titles.LOG_FOLDS, "exp"], "fold")
_OTHER_FOLDS = _TESTS | _affixed([*titles.FOLDS, "log2", "difference"], "fold")


def guess_contrasts(table: Table, free: list[int]) -> Contrasts:
    """Columns such as `logFC` and `padj`; `heat_logFC` and `heat_padj`; `gal1RGexp`."""
    layout = table.layout
    fold = _titled(layout, free, titles.LOG_FOLDS + titles.FOLDS)
    found = _conditions(layout, free, _LOG_FOLDS)
    if not found and fold is None:
        found = _conditions(layout, free, _OTHER_FOLDS)
    taken = {measure.column for roles in found.values() for measure in roles.values()}
    rest = [at for at in free if at not in taken]
    columns = {
        "fold": fold,
        "adjusted": _p_column(table, rest, titles.ADJUSTED, "adjusted"),
        "raw": _p_column(table, rest, titles.UNADJUSTED, "raw"),
    }
    whole = {role: Measure((at,)) for role, at in columns.items() if at is not None}
    if not found and not whole:
        found = _conditions(layout, free, _TESTS)
    return found | {"": whole}


def condition_in(title: str) -> str:
    """Give the condition that a title such as `heat_logFC` names, if it names one."""
    fit = None if titles.is_known(title) else best_fit(title, _LOG_FOLDS)
    return fit[1] if fit else ""


def kind_of_test(title: str) -> str | None:
    """Whether a title speaks of "adjusted" or "raw" p-values, or of neither."""
    if _ADJUSTED.search(plain(title)):
        # A denial covers only its own word: "uncorrected_padj" is of a condition, and adjusted.
        return "adjusted" if _ADJUSTED.search(plain(_NOT_ADJUSTED.sub("", title))) else "raw"
    return "raw" if _RAW.search(plain(title)) else None


def _titled(layout: Layout, among: list[int], wanted: tuple[str, ...]) -> int | None:
    places = {plain(layout.titles[at]): at for at in reversed(among)}
    return next((places[title] for title in wanted if title in places), None)


def _conditions(layout: Layout, free: list[int], templates: dict[str, str]) -> Contrasts:
    order = {template: place for place, template in enumerate(templates)}
    unknown = [at for at in free if not titles.is_known(layout.titles[at])]
    glued = templates is not _OTHER_FOLDS
    fits = [(best_fit(layout.titles[at], templates, glued=glued), at) for at in unknown]
    found: Contrasts = {}
    for _, at, template, name in sorted((order[f[0]], at, *f) for f, at in fits if f and f[1]):
        role = templates[template]
        if role == "adjusted" and kind_of_test(layout.titles[at]) == "raw":
            role = "raw"
        if role == "id" or layout.is_numeric(at):
            found.setdefault(name, {}).setdefault(role, Measure((at,)))

    def is_condition(name: str, roles: Roles) -> bool:
        is_tested = "adjusted" in roles or "raw" in roles
        if "fold" not in roles:
            return is_tested and templates is _TESTS
        is_sure = not re.search("exp|log2$", plain(layout.titles[roles["fold"].column]))
        is_sure = is_sure and not _RAW_DATA.search(plain(name))
        return not _NO_CONDITION.fullmatch(plain(name)) and (is_tested or is_sure)

    return {name: roles for name, roles in sorted(found.items()) if is_condition(name, roles)}


def _p_column(table: Table, free: list[int], usual: tuple[str, ...], kind: str) -> int | None:
    """A usual title comes before one that only has a telling part."""
    layout = table.layout
    if (found := _titled(layout, free, usual)) is not None:
        return found
    like = [at for at in free if kind_of_test(layout.titles[at]) == kind and layout.is_numeric(at)]
    like = [at for at in like if not re.search("fold|fc|rank", plain(layout.titles[at]))]
    plainly = [at for at in like if not says_log(layout.titles[at])]
    plainly = [at for at in plainly if not (np.abs(known_numbers(table, at)) > 1).any()]
    like = plainly or [at for at in like if says_log(layout.titles[at])]
    return like[0] if len(like) == 1 else None


def known_numbers(table: Table, column: int) -> Floats:
    """Without the missing ones. There are none if the column holds any text."""
    try:
        values = table.numbers(column)
    except InputError:
        return np.empty(0)
    return values[~np.isnan(values)]


def signed_columns(table: Table, free: list[int]) -> list[int]:
    def is_signed(values: Floats) -> bool:
        return bool(min((values < 0).sum(), (values > 0).sum()) > 0.05 * len(values))

    numeric = [at for at in free if table.layout.is_numeric(at)]
    return [at for at in numeric if is_signed(known_numbers(table, at))]


def refuse_unread_tests(table: Table, columns: list[int], roles: Roles, way_out: str) -> None:
    """Refuse to go by the changes alone, while another column may say which are significant."""

    def may_be_test(at: int) -> bool:
        title, values = table.layout.titles[at], known_numbers(table, at)
        if kind_of_test(title) or (len(values) and _OF_TESTS.search(plain(title))):
            return True
        if len(values) >= 20 and not titled_scale(title) and _follows(table, at, roles["fold"]):
            return True
        is_share = re.match("pct|percent|frac", plain(title)) is not None
        return bool(not is_share and ((values >= 0) & (values <= 1)).all() and (values % 1).any())

    others = [at for at in columns if at not in roles["fold"].columns]
    if found := [table.layout.label(at) for at in others if may_be_test(at)]:
        raise InputError(
            f"{table.source.path} has no p-values that we know, but {' or '.join(found[:4])} may "
            f"say which changes are significant. Name p-values in {flag.p_column}, or a statistic "
            f"in {flag.rank_column}. To go by the changes alone, give {way_out}"
        )


def _follows(table: Table, column: int, change: Measure) -> bool:
    """Whether a column grows with the size of the change, as a test does and an amount does not."""
    if not len(known_numbers(table, change.column)):
        return False
    sizes = pd.DataFrame({at: np.abs(table.numbers(at)) for at in (column, change.column)})
    return bool(sizes.corr("spearman").to_numpy()[0, 1] > 0.6)


def other_reading(values: Floats, column: int, fewest_ratios: int = 30) -> str | None:
    """Say what else these numbers may be, if it would be wrong to take them as prizes."""
    if (values < 0).any():
        return (
            f"signed changes, whose size counts ({flag.fold_column:{column}}), or prizes that repel"
        )
    if values.max(initial=0) <= 1 and ((values > 0) & (values <= 0.05)).any():
        return (
            f"p-values ({flag.p_column:{column}} if raw, or the title padj if adjusted), or prizes"
        )
    if len(values) >= 10 and _counts_up(values):
        return "places, which need the title rank, or prizes"
    if len(values) >= fewest_ratios and _are_like_ratios(values):
        return f"ratios ({as_given(fold_column=column, fold_scale='ratio')}), or prizes"
    return None


def guess_score(table: Table, free: list[int], advice: str, *, wants_raw_p: bool) -> Roles:
    """Without changes or p-values, a lone column of numbers is a ranking or holds prizes."""
    layout, source = table.layout, table.source
    numeric = [at for at in free if layout.is_numeric(at) and not layout.numbers_rows(at)]
    if (rank := _titled(layout, numeric, titles.RANKS)) is not None and not advice:
        _doubt_ranking(table, rank)
        return {"rank": Measure((rank,))}
    if 0 in numeric and len(table) > 1 and _counts_up(table.numbers(0)):
        source.notes.info(
            f"column 1 numbers the rows, and is not used; {flag.prize_column} would use it"
        )
        numeric.remove(0)
    if not numeric:
        return {}
    if advice or _is_raw_data(table, numeric):
        advice = advice or "compare the conditions with DESeq2, edgeR or limma, and give that table"
        raise source.error(
            layout.header_line or 1,
            f"this holds counts or intensities, but no test of what changed. First {advice}. "
            f"If a column is a result, name it in {_column_flags()}",
        )
    if len(numeric) > 1:
        listed = ", ".join(map(layout.label, numeric[:30]))
        listed += f" and {len(numeric) - 30} more" * (len(numeric) > 30)
        cause = f"it is unclear which of {listed} to use; name it in {_column_flags()}"
        raise source.error(layout.header_line or 1, cause)
    role = "rank" if ".rnk" in source.suffixes else _lone_role(table, numeric[0], wants_raw_p)
    return {role: Measure((numeric[0],))}


def _counts_up(values: Floats) -> bool:
    return bool(values[0] in (0, 1) and (np.diff(values) == 1).all())


def _is_raw_data(table: Table, numeric: list[int]) -> bool:
    are_titled = any(_RAW_DATA.search(plain(table.layout.titles[at])) for at in numeric)
    if len(numeric) == 1:  # The last is from htseq-count.
        is_counted = re.search("tpm|pkm|intensit|readcount", plain(table.layout.titles[numeric[0]]))
        return bool(is_counted) or "__no_feature" in table.columns[0].values
    columns = [known_numbers(table, at) for at in numeric[:50]]
    amounts = sum(values.min(initial=0) >= 0 and values.max(initial=0) > 1 for values in columns)
    return amounts >= 0.8 * len(columns) and (are_titled or len(table) >= 5)


def _lone_role(table: Table, column: int, wants_raw_p: bool) -> str:
    layout, source, label = table.layout, table.source, table.layout.label(column)
    values = table.numbers(column)
    values = values[~np.isnan(values)]
    if wants_raw_p:  # Without p-values, the numbers are weights of either sign.
        return "raw" if ((values >= 0) & (values <= 1)).all() else "prize"
    counted = np.count_nonzero(values) if layout.header_line else len(values)
    if (values < 0).sum() > 0.2 * counted:
        _doubt_ranking(table, column)
        source.notes.info(f"{label} has both signs, so both of its ends count, as in a ranking")
        return "rank"
    reading = other_reading(values, column + 1)
    if len(values) > 3 and _counts_up(values):
        reading = "places, which need the title rank, or prizes"
    elif layout.is_whole(column) and values.max(initial=0) > 999:
        reading = "ids, which need a title such as entrez, or prizes"
    if reading:
        readings = f"{reading} ({flag.prize_column:{column + 1}})"
        raise source.error(layout.first_line, f"{label} may hold {readings}")
    return "prize"


def _are_like_ratios(values: Floats) -> bool:
    if values.min() <= 0:
        return False
    low, middle, high = np.log2(np.quantile(values, [0.25, 0.5, 0.75]))
    return bool(abs(middle) < 0.15 and low < 0 < high and high - low < 1.5)


def _doubt_ranking(table: Table, column: int) -> None:
    """In a ranking, both ends count. Two other kinds of signed score would be read backwards."""
    values, layout = known_numbers(table, column), table.layout
    label, as_ranking = layout.label(column), f"{flag.rank_column:{column + 1}}"
    if not (values < 0).any():
        if values.max(initial=0) <= 1 and ((values > 0) & (values < 1e-3)).sum() > len(values) / 50:
            raise table.source.error(
                layout.first_line,
                f"{label} has two readings. As p-values, the lowest are the hits "
                f"({flag.p_column:{column + 1}}). As a ranking, the highest are ({as_ranking})",
            )
        return
    tiny = (np.abs(values) < 1e-4) & (values != 0)
    if np.abs(values).max() <= 1 and tiny.mean() > 0.05 and np.abs(values).max() > 0.1:
        raise table.source.error(
            layout.first_line,
            f"{label} has two readings. As signed p-values, the nearest to 0 are the hits "
            f"({flag.p_column:{column + 1}}). As a ranking, the farthest are ({as_ranking})",
        )
    low, middle, high = np.quantile(values, [0.25, 0.5, 0.75])
    is_lopsided = len(values) >= 100 and high < 0 < values.max() and middle < low - high
    if _ONE_SIDED.search(plain(layout.titles[column])):
        raise table.source.error(
            layout.first_line,
            f"{label} has two readings. As a one-sided score, only the highest are hits "
            f"({flag} {flag.direction:up}). As a ranking, both ends are ({as_ranking})",
        )
    if is_lopsided:
        raise table.source.error(
            layout.first_line,
            f"{label} has two readings, since most of it is far below 0. Only the highest may be "
            f"hits ({flag} {flag.direction:up}), or both ends ({as_ranking})",
        )


def _column_flags() -> str:
    return f"{flag.prize_column}, {flag.rank_column}, {flag.fold_column} or {flag.p_column}"
