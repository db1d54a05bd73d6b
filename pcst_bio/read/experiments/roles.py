"""Which columns of an experiment hold the changes and their significance."""

import re
from collections.abc import Sequence

import numpy as np

from ...base.caller import flag
from ...base.errors import InputError, some
from ...base.names import plain
from ...options.reading import TableOptions
from .. import headers as titles
from ..table import Table
from .declaration import Contrasts, Measure, Roles, Tool, columns_of, says_log
from .guessing import guess_contrasts, kind_of_test, known_numbers
from .rows import pick

TESTS = ("adjusted", "raw")
_LARGE_P = 0.5


def free_columns(table: Table, tools: Sequence[Tool]) -> list[int]:
    """All but those that a tool is known to mean otherwise, such as an identification's q-value."""

    def is_added_test(column: int) -> bool:
        values = known_numbers(table, column)
        is_q = plain(table.layout.titles[column]) == "qvalue" and len(values) > 0
        return is_q and bool((values > 0.1).mean() > 0.25)

    unused = {at for tool in tools for at in columns_of(table.layout, tool.unused)}
    return [at for at in range(table.layout.width) if at not in unused or is_added_test(at)]


def find_contrasts(
    table: Table, tools: Sequence[Tool], free: list[int]
) -> tuple[Contrasts, Tool | None]:
    """And the tool that tested them. Columns that were added to its table fill its gaps."""
    for tool in tools:
        found = {name: roles for name, roles in tool.contrasts(table.layout).items() if roles}
        if not found:
            continue
        taken = {measure.column for roles in found.values() for measure in roles.values()}
        guessed = guess_contrasts(table, [at for at in free if at not in taken])
        tested = {name: roles for name, roles in found.items() if roles.keys() & TESTS}
        if tested.keys() - {""}:  # Beside these, a column without a test is no comparison.
            found = {name: roles for name, roles in found.items() if name in tested or not name}
        if tool.effect and tool.together != "tails":
            found = {name: roles for name, roles in found.items() if "fold" in roles or not name}
        if not found:
            continue
        if found.keys() - {""} and tested.keys() - {""}:
            guessed = {name: roles for name, roles in guessed.items() if name}
        added = {name: guessed.get(name, {}) for name in {*found, ""}}
        if not tool.effect:
            added = {name: {} for name in added}
        return {name: added[name] | found.get(name, {}) for name in sorted(added)}, tool
    return guess_contrasts(table, free), None


def stated_roles(table: Table, options: TableOptions) -> Roles:
    layout = table.layout
    stated = {
        role: Measure((layout.column(given, table.source),))
        for role in ("prize", "rank", "fold", "p")
        if (given := getattr(options, f"{role}_column")) is not None
    }
    if stated.keys() & {"prize", "rank"} and len(stated) > 1:
        raise InputError("a column of prizes or of ranks cannot be combined with another")
    if not stated and (prize := layout.find(*titles.PRIZES)) is not None:
        return {"prize": _only(table, Measure((prize,)))}
    return stated


def named_choices(contrasts: Contrasts, stated: Roles) -> list[str]:
    """The comparisons in columns, among which one is still to be chosen."""
    named = [name for name in contrasts if name]
    is_settled = stated.keys() - {"p"} or "fold" in contrasts[""]
    return [] if is_settled or any(_has(contrasts[name], stated) for name in named) else named


def _has(roles: Roles, stated: Roles) -> bool:
    own = {measure.column for measure in roles.values()}
    return any(measure.column in own for measure in stated.values())


def is_one_test(contrasts: Contrasts, tool: Tool | None) -> bool:
    """Whether the named columns are the parts of one test, so that none need be chosen."""
    if tool is None or tool.together is None:
        return False
    return tool.together == "tails" or bool(contrasts[""].keys() & TESTS)


def choose_roles(
    table: Table, contrasts: Contrasts, tool: Tool | None, stated: Roles, wanted: str | int | None
) -> Roles:
    """The columns of one comparison. The user's own come first."""
    if stated.keys() & {"prize", "rank"}:
        return stated
    source, whole, choices = table.source, contrasts[""], named_choices(contrasts, stated)
    named = {name: roles for name, roles in contrasts.items() if name}
    if not choices:
        by_fold = {"fold": stated["fold"]} if "fold" in stated else stated
        own = next((roles for roles in named.values() if _has(roles, by_fold)), {})
        if not own and "fold" not in stated and named:
            others = [table.layout.label(r["fold"].column) for r in named.values() if "fold" in r]
            unused = (
                f"{source.path}: {', '.join(others)} is not used; {flag.fold_column} would use it"
            )
            if others:
                source.notes.warn(unused)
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
        stated = {r: m for r, m in stated.items() if r != "p"} | _test_of(
            table, stated["p"], contrasts
        )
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
    title, values = table.layout.titles[named.column], known_numbers(table, named.column)
    is_cut = len(values) >= 10 and values.max() < _LARGE_P and not says_log(title)
    for roles in contrasts.values():
        if roles.get("adjusted", Measure(())).columns == named.columns:
            return {"adjusted": named}
        if is_cut and "adjusted" in roles and roles.get("raw") == named:
            return {"raw": named, "adjusted": roles["adjusted"]}
    return {kind_of_test(title) or "raw": named}


def _plain_test(table: Table, role: str, measure: Measure, comparison: str) -> Measure:
    """The "log" of a comparison such as `log_vs_stationary` says nothing about its p-values."""
    name, title = plain(comparison), plain(table.layout.titles[measure.column])
    is_phase = says_log(name) and not re.search("log(2|10)", name)
    if role in TESTS and is_phase and not says_log(title.replace(name, "", 1)):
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
    is_plain = not any(says_log(table.layout.titles[each.column]) for each in (adjusted, raw))
    large = (p > 0.3) & (p <= 1) & ~np.isnan(q)
    return (
        is_plain and adjusted.scale is None and large.sum() >= 3 and (q[large] < 0.05).mean() > 0.8
    )


def _only(table: Table, measure: Measure) -> Measure:
    layout, title = table.layout, table.layout.titles[measure.column]
    same = [at for at, other in enumerate(layout.titles) if other.lower() == title.lower()]
    if len(same) > 1:
        raise table.source.error(
            layout.header_line or 1,
            f"columns {some([at + 1 for at in same])} are all called "
            f"{title!r}; choose by number, with {flag.fold_column} and {flag.p_column}",
        )
    return measure
