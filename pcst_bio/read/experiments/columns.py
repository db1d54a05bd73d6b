"""An experiment's comparisons, and which columns hold the changes and the tests of each."""

import re
from collections.abc import Collection, Sequence
from itertools import product

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError, SeveralGroups, some
from ...base.messages import flag
from ...base.names import plain
from ...options.reading import TableOptions
from .. import headers
from ..headers import best_fit, contrast_in, kind_of_test, says_log
from ..layout import Layout
from ..source import Source
from ..table import Table
from .scales import Contrasts, Measure, Roles
from .tools import Tool, columns_of

TESTS = ("adjusted", "raw")
_LARGE_P = 0.5
_LOGS = ("", "log10", "log", "neglog10", "neglog", "minuslog10", "minuslog")
_NO_CONDITION = re.compile(r"se|sd|std|stderr|(standard)?error|ci.?|lower|upper|abs(olute)?.*")
_METHODS = r"bh|by|fdr|bonf(erroni)?|holm|benjamini|hochberg|storey|sidak|adj(usted)?|corrected"
_METHOD = re.compile(rf"^(({_METHODS})[\W_]+)+|([\W_]+({_METHODS}))+$", re.I)
RAW_DATA = re.compile(r"count|reads|tpm|[rf]pkm|cpm$|intensit|abundance|lfq|ibaq|quantity")


def _affixed(words: Collection[str], role: str) -> dict[str, str]:
    return {template: role for word in words for template in (f"{{}} {word}", f"{word} {{}}")}


_TESTS = (
    _affixed([log + p for log in _LOGS for p in headers.ADJUSTED], "adjusted")
    | _affixed([log + p for log in _LOGS for p in ("pvalue", "pvals", "pval", "sig")], "raw")
    | _affixed(["log10p", "neglog10p", "minuslog10p", "logp"], "raw")
    | _affixed(["names", "name", "genes", "gene"], "id")
)
_LOG_FOLDS = _TESTS | _affixed([*headers.LOG_FOLDS, "exp"], "fold")
_OTHER_FOLDS = _TESTS | _affixed([*headers.FOLDS, "log2", "difference"], "fold")


def _guess_contrasts(table: Table, free: list[int]) -> Contrasts:
    """Find columns such as `logFC` and `padj`; `heat_logFC` and `heat_padj`; `gal1RGexp`."""
    layout = table.layout
    if not layout.named(headers.UNADJUSTED, free) and (found := _outlier_tests(layout, free)):
        return found | {"": {}}
    fold = next(iter(layout.named(headers.LOG_FOLDS + headers.FOLDS, free)), None)
    found = _conditions(layout, free, _LOG_FOLDS)
    if not found and fold is None:
        found = _conditions(layout, free, _OTHER_FOLDS)
    taken = {measure.column for roles in found.values() for measure in roles.values()}
    rest = [at for at in free if at not in taken]
    columns = {
        "fold": fold,
        "adjusted": _p_column(table, rest, headers.ADJUSTED, "adjusted"),
        "raw": _p_column(table, rest, headers.UNADJUSTED, "raw"),
    }
    whole = {role: Measure((at,)) for role, at in columns.items() if at is not None}
    if not found and not whole:
        found = _conditions(layout, free, _TESTS)
    return found | {"": whole}


def _outlier_tests(layout: Layout, free: list[int]) -> Contrasts:
    """Pair Perseus's `X Significance B`, or else its A, with the change in the column `X`."""
    found: Contrasts = {}
    for template, at in product(("{} Significance A", "{} Significance B"), free):
        name = contrast_in(layout.header[at], template)
        if name and (change := columns_of(layout, name)):
            found[name] = {"fold": Measure((change[0],)), "raw": Measure((at,))}
    return found


def condition_in(name: str) -> str:
    """Give the condition in a column name such as `heat_logFC`, if it has one."""
    fit = None if headers.is_known(name) else best_fit(name, _LOG_FOLDS)
    return fit[1] if fit else ""


def _conditions(layout: Layout, free: list[int], templates: dict[str, str]) -> Contrasts:
    order = {template: place for place, template in enumerate(templates)}
    unknown = [at for at in free if not headers.is_known(layout.header[at])]
    glued = templates is not _OTHER_FOLDS
    fits = [(best_fit(layout.header[at], templates, glued=glued), at) for at in unknown]
    changed = {fit[1] for fit, _ in fits if fit and templates[fit[0]] == "fold"}
    found: Contrasts = {}
    for _, at, template, name in sorted((order[f[0]], at, *f) for f, at in fits if f and f[1]):
        role = templates[template]
        if role == "adjusted" and kind_of_test(layout.header[at]) == "raw":
            role = "raw"
        if role in TESTS and name not in changed and (bare := _METHOD.sub("", name)) in changed:
            role, name = "adjusted", bare  # as in padjust_BH_heat
        if role == "id" or layout.is_numeric(at):
            found.setdefault(name, {}).setdefault(role, Measure((at,)))

    def is_condition(name: str, roles: Roles) -> bool:
        is_tested = "adjusted" in roles or "raw" in roles
        if "fold" not in roles:
            return is_tested and templates is _TESTS
        is_sure = not re.search("exp|log2$", plain(layout.header[roles["fold"].column]))
        is_sure = is_sure and not RAW_DATA.search(plain(name))
        return not _NO_CONDITION.fullmatch(plain(name)) and (is_tested or is_sure)

    return {name: roles for name, roles in sorted(found.items()) if is_condition(name, roles)}


def _p_column(table: Table, free: list[int], known: tuple[str, ...], kind: str) -> int | None:
    """Find p-values by a known name, or else by one that only has a telling part."""
    layout = table.layout
    if found := layout.named(known, free):
        return found[0]
    like = [at for at in free if kind_of_test(layout.header[at]) == kind and layout.is_numeric(at)]
    like = [at for at in like if not re.search("fold|fc|rank", plain(layout.header[at]))]
    plainly = [at for at in like if not says_log(layout.header[at])]
    plainly = [at for at in plainly if not (np.abs(known_numbers(table, at)) > 1).any()]
    like = plainly or [at for at in like if says_log(layout.header[at])]
    return like[0] if len(like) == 1 else None


def known_numbers(table: Table, column: int) -> Floats:
    """Give a column's numbers but for the missing ones, or none if it holds any text."""
    try:
        values = table.numbers(column)
    except InputError:
        return np.empty(0)
    return values[~np.isnan(values)]


def free_columns(table: Table, tools: Sequence[Tool]) -> list[int]:
    """List the columns but those that a tool means otherwise, as an identification's q-value."""

    def is_added_test(column: int) -> bool:
        values = known_numbers(table, column)
        is_q = plain(table.layout.header[column]) == "qvalue" and len(values) > 0
        return is_q and bool((values > 0.1).mean() > 0.25)

    unused = {at for tool in tools for at in columns_of(table.layout, tool.unused)}
    return [at for at in range(table.layout.width) if at not in unused or is_added_test(at)]


def find_contrasts(
    table: Table, tools: Sequence[Tool], free: list[int]
) -> tuple[Contrasts, Tool | None]:
    """Find the comparisons and their tool. Columns that were added to its table fill its gaps."""
    for tool in tools:
        if not (found := tool.contrasts(table.layout)):
            continue
        taken = {measure.column for roles in found.values() for measure in roles.values()}
        guessed = _guess_contrasts(table, [at for at in free if at not in taken])
        tested = {name: roles for name, roles in found.items() if roles.keys() & TESTS}
        if tested.keys() - {""}:  # Beside these, a column without a test is no comparison.
            found = {name: roles for name, roles in found.items() if name in tested or not name}
        if tool.effect and tool.together != "tails":
            found = {name: roles for name, roles in found.items() if "fold" in roles or not name}
        if not found:
            continue
        if found.keys() - {""} and tested.keys() - {""}:
            guessed = {name: roles for name, roles in guessed.items() if name}
        added, names = guessed if tool.effect else {}, sorted({*found, ""})
        return {name: added.get(name, {}) | found.get(name, {}) for name in names}, tool
    return _guess_contrasts(table, free), None


def stated_roles(table: Table, options: TableOptions) -> Roles:
    layout = table.layout
    stated = {
        role: Measure((layout.column(given, table.source),))
        for role in ("prize", "rank", "fold", "p")
        if (given := getattr(options, f"{role}_column")) is not None
    }
    if stated.keys() & {"prize", "rank"} and len(stated) > 1:
        raise InputError("a column of prizes or of ranks cannot be combined with another")
    if not stated and (prize := layout.find(*headers.PRIZES)) is not None:
        return {"prize": _only(table, Measure((prize,)))}
    return stated


def named_choices(contrasts: Contrasts, stated: Roles) -> list[str]:
    """List the comparisons in columns, among which one is still to be chosen."""
    named = [name for name in contrasts if name]
    is_settled = stated.keys() - {"p"} or "fold" in contrasts[""]
    return [] if is_settled or any(_has(contrasts[name], stated) for name in named) else named


def _has(roles: Roles, stated: Roles) -> bool:
    own = {measure.column for measure in roles.values()}
    return any(measure.column in own for measure in stated.values())


def is_one_test(contrasts: Contrasts, tool: Tool | None) -> bool:
    """Tell whether the named columns are the parts of one test, so that none need be chosen."""
    if tool is None or tool.together is None:
        return False
    return tool.together == "tails" or bool(contrasts[""].keys() & TESTS)


def choose_roles(
    table: Table, contrasts: Contrasts, tool: Tool | None, stated: Roles, wanted: str | int | None
) -> Roles:
    """Choose the columns of one comparison. The user's own come first."""
    if stated.keys() & {"prize", "rank"}:
        return stated
    source, whole, choices = table.source, contrasts[""], named_choices(contrasts, stated)
    named = {name: roles for name, roles in contrasts.items() if name}
    if not choices:
        by_fold = {"fold": stated["fold"]} if "fold" in stated else stated
        own = next((roles for roles in named.values() if _has(roles, by_fold)), {})
        if not own and "fold" not in stated and named:
            others = [table.layout.label(r["fold"].column) for r in named.values() if "fold" in r]
            if unused := ", ".join(others):
                source.notes.warn(
                    f"{source.path}: {unused} is not used; {flag.fold_column} would use it"
                )
    elif len(choices) > 1 and is_one_test(contrasts, tool) and wanted is None:
        own = _together(named, whole, tool.together if tool else None)
        source.notes.info(
            f"{some(choices, 8)} are read as one test; {flag.group} chooses one of them"
        )
    else:
        own = named[pick(choices, wanted, source, "conditions")]
    shared = {r: m for r, m in whole.items() if not (r in TESTS and own.keys() & TESTS)}
    roles = {role: measure for role, measure in (shared | own).items() if role not in stated}
    if "p" in stated:
        test = _test_of(table, stated["p"], contrasts)
        stated = {role: measure for role, measure in stated.items() if role != "p"} | test
        roles = {role: measure for role, measure in roles.items() if role not in TESTS}
    declared = [measure for each in contrasts.values() for measure in each.values()]
    scaled = {
        r: next((m for m in declared if m.columns == s.columns), s) for r, s in stated.items()
    }
    chosen = {role: _only(table, measure) for role, measure in roles.items()} | scaled
    name = next((name for name, each in named.items() if each is own and "fold" in each), "")
    return {role: _plain_test(table, role, measure, name) for role, measure in chosen.items()}


def _test_of(table: Table, named: Measure, contrasts: Contrasts) -> Roles:
    """Tell whether a column that the user named holds raw or adjusted p-values.

    Raw ones cannot be adjusted if the table lists only the small ones. Then its own adjusted count.
    """
    name, values = table.layout.header[named.column], known_numbers(table, named.column)
    is_cut = len(values) >= 10 and values.max() < _LARGE_P and not says_log(name)
    for roles in contrasts.values():
        if roles.get("adjusted", Measure(())).columns == named.columns:
            return {"adjusted": named}
        if is_cut and "adjusted" in roles and roles.get("raw") == named:
            return {"raw": named, "adjusted": roles["adjusted"]}
    return {kind_of_test(name) or "raw": named}


def _plain_test(table: Table, role: str, measure: Measure, comparison: str) -> Measure:
    """Mark p-values as plain if their "log" is a comparison's, as in `log_vs_stationary`."""
    name, header = plain(comparison), plain(table.layout.header[measure.column])
    is_phase = says_log(name) and not re.search("log(2|10)", name)
    if role in TESTS and is_phase and not says_log(header.replace(name, "", 1)):
        values = known_numbers(table, measure.column)
        if ((values >= 0) & (values <= 1)).all():
            return measure._replace(scale=measure.scale or "plain")
    return measure


def _together(named: Contrasts, whole: Roles, how: str | None) -> Roles:
    merged: Roles = {}
    for role in ("fold", *TESTS) if how == "tails" else ("fold",):
        if parts := [roles[role] for roles in named.values() if role in roles]:
            merged[role] = Measure(tuple(part.column for part in parts), parts[0].scale)
    adjusted = [roles["adjusted"].column for roles in named.values() if "adjusted" in roles]
    if how == "smallest" and len(adjusted) == len(named) and "adjusted" not in whole:
        merged |= {"raw": whole["raw"], "adjusted": Measure(tuple(adjusted), "worst")}
    return merged


def main_test(table: Table, roles: Roles, *, prefers_raw: bool) -> str | None:
    """Choose "raw" or "adjusted" p-values. An adjusted column of another test loses its role."""
    has_both = roles.keys() >= {*TESTS}
    if has_both and not prefers_raw and _is_of_another_test(table, roles["adjusted"], roles["raw"]):
        table.source.notes.info(
            f"{table.layout.label(roles.pop('adjusted').column)} is small where the p-value is "
            f"large, so it is about something else, and is not used; {flag.p_column} would use it"
        )
    return next((role for role in TESTS[:: -1 if prefers_raw else 1] if role in roles), None)


def _is_of_another_test(table: Table, adjusted: Measure, raw: Measure) -> bool:
    try:
        q, p = table.numbers(adjusted.column), table.numbers(raw.column)
    except InputError:
        return False
    is_plain = not any(says_log(table.layout.header[each.column]) for each in (adjusted, raw))
    large = (p > 0.3) & (p <= 1) & ~np.isnan(q)
    return (
        is_plain and adjusted.scale is None and large.sum() >= 3 and (q[large] < 0.05).mean() > 0.8
    )


def _only(table: Table, measure: Measure) -> Measure:
    layout, name = table.layout, table.layout.header[measure.column]
    same = [at for at, other in enumerate(layout.header) if other.lower() == name.lower()]
    if len(same) > 1:
        raise table.source.error(
            layout.header_line or 1,
            f"columns {some([at + 1 for at in same])} are all called "
            f"{name!r}; choose by number, with {flag.fold_column} and {flag.p_column}",
        )
    return measure


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.lower())


def matching(choices: Sequence[str], wanted: str | int) -> list[str]:
    """Find choices by the exact name, by its letters and digits, or by those of a part of it."""
    text = str(wanted)
    tests = (
        text.__eq__,
        lambda choice: _words(choice) == _words(text) or plain(choice) == plain(text),
        lambda choice: plain(text) in map(plain, re.split(" / | vs ", choice)),
    )
    return next((found for test in tests if (found := [*filter(test, choices)])), [])


def pick(choices: list[str], wanted: str | int | None, source: Source, what: str) -> str:
    if wanted is None and len(choices) == 1:
        return choices[0]
    if wanted is not None and len(found := matching(choices, wanted)) == 1:
        source.notes.info(f"using {found[0]!r}, of {len(choices)} {what}")
        return found[0]
    lacks = "" if wanted is None else f", but no {str(wanted)!r}"
    message = (
        f"{source.path} has the {what} {some(choices, 60)}{lacks}; choose one with {flag.group}"
    )
    if wanted is not None:
        raise InputError(message)
    batch = "pcst-bio batch (find_subnetworks), as in: pcst-bio batch string TABLE --species human"
    compare = "tell what differs with pcst-bio compare (compare_conditions)"
    error = SeveralGroups(f"{message}, {compare}, or run them all with {batch}")
    error.groups = choices
    raise error
