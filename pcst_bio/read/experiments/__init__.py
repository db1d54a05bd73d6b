"""An experiment's table: which columns hold the names, the changes and their significance.

A known tool's table is read as `tools` declares. Any other is left to `guessing`.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base.arrays import Flags, Floats
from ...base.errors import InputError, some
from ...base.names import plain
from ...base.notes import listed
from ...options.reading import TableOptions
from .. import headers as titles
from ..layout import Layout, is_number
from ..networks.formats import looks_like_network
from ..table import Table, read_table
from ..text import Source
from . import scales
from .declaration import Contrasts, Measure, Roles, Tool
from .guessing import guess_score, refuse_unread_tests, signed_columns, untitled_change
from .roles import (
    choose_roles,
    find_contrasts,
    free_columns,
    is_one_test,
    named_choices,
    one_test,
    stated_roles,
)
from .rows import (
    group_columns,
    group_rows,
    id_columns,
    labels_of,
    matching,
    may_be_row_numbers,
    usable_rows,
)
from .shapes import lists_in, read_one_list, upright
from .tools import tools_of

_OF_SITES = re.compile(r"residue|(phospho)?sites?$|peptide(sequence)?$|sequencewindow|aminoacid")


@dataclass(frozen=True, eq=False)
class Experiment:
    """The rows of one group. With no numbers at all, it is a list of genes."""

    title: str
    names: dict[str, list[str]]  # by column that may identify the genes, likeliest first
    columns: pd.DataFrame  # as they are shown beside a result
    # By role: "prize", "fold" (log2), "p", "rank", "sign", and a one-sided "score" that is 0
    # for all but the hits.
    numbers: dict[str, Floats]
    labels: dict[str, str]  # by role: its column
    p_needs_adjusting: bool = False
    changes: Floats | None = None  # signed log2 fold changes, even if the prizes do not use them
    doubtful: str | None = None  # the column of `names` that may only number the rows

    @property
    def tested(self) -> Flags:
        """By row: whether it has all its numbers, so that it could have been a hit."""
        return ~np.isnan(sum(self.numbers.values(), np.zeros(len(self.columns))))


def read_experiment(
    source: Source, options: TableOptions, *, wants_raw_p: bool = False
) -> Experiment:
    source, layout = upright(source, options)
    group = options.group
    if lists := lists_in(source, layout):
        table, group = read_one_list(source, layout, lists, options), None
        tools = tools_of(layout := table.layout, options)
    else:
        if not (tools := tools_of(layout, options)):
            _refuse_networks(source, layout, options)
        table = read_table(source, layout)
    for reshape in filter(None, (tool.reshape for tool in tools)):
        table = reshape(table)
    free, stated = free_columns(table, tools), stated_roles(table, options)
    contrasts, tool = find_contrasts(table, tools, free)
    _name_the_tool(table, tools, tool, options)
    measured = {m.column for roles in (*contrasts.values(), stated) for m in roles.values()}
    measured -= {roles["id"].column for roles in contrasts.values() if "id" in roles}
    usable, free = free, [at for at in free if at not in measured]
    ids = id_columns(table, tools, free, options)
    others = [at for at in free if at != ids[0]]
    groups = group_columns(table, tool, others, table.columns[ids[0]], options)
    of_rows, of_columns = _share_group(table, groups, contrasts, tool, stated, group)
    chosen = group_rows(table, groups, of_rows)
    roles = choose_roles(table, contrasts, tool, stated, of_columns)
    if (own_names := roles.pop("id", None)) and options.id_column is None:
        ids = [own_names.column]
    ids = [at for at in ids if at not in groups] or ids
    rest = [at for at in free if at not in ids and at not in groups]
    if not roles:
        advice = next((each.advice for each in tools if each.advice), "")
        roles = guess_score(table, rest, advice, wants_raw_p=wants_raw_p)
    prefers_raw = wants_raw_p or options.regulons is not None
    roles, is_adjusted = one_test(table, roles, wants_raw_p=prefers_raw)
    if wants_raw_p and is_adjusted:
        raise InputError(
            f"a mixture needs raw p-values, but {scales.label_of(table, roles['p'])} of "
            f"{source.path} is adjusted; --p-column names the raw ones"
        )
    if roles.keys() == {"fold"} and (options.max_p != 1 or options.regulons is not None):
        alone = f"--rank-column {roles['fold'].column + 1}"  # For regulators, --max-p is their own.
        unread = [at for at in usable if at not in (*ids, *groups)]
        refuse_unread_tests(
            table, unread, roles, "--max-p 1" if options.regulons is None else alone
        )
    if tool is None or tool.effect:
        roles = _with_unused_columns(table, roles, rest, options)
    rows = scales.Comparison(table, usable_rows(table, tools, ids, chosen), table.columns[ids[0]])
    numbers, changes = _numbers(rows, roles, tool, options, is_adjusted=is_adjusted)
    labels = {role: scales.label_of(table, measure) for role, measure in roles.items()}
    if tool and "score" in labels:
        labels["score"] += f" of {tool.least_score:g} or more"
    shown = _shown(table, ids, roles)[rows.chosen].reset_index(drop=True)
    if own_names is not None:  # The other conditions' columns are about other genes.
        shown = shown[[layout.titles[measure.column] for measure in roles.values()]]
    return Experiment(
        str(source.path),
        _names(table, ids, rows.chosen, roles, options),
        shown,
        numbers,
        labels,
        p_needs_adjusting="p" in roles and not (is_adjusted or prefers_raw),
        changes=changes if "fold" in roles else _unused_changes(rows, contrasts),
        doubtful=layout.label(0) if may_be_row_numbers(table, ids) else None,
    )


def _refuse_networks(source: Source, layout: Layout, options: TableOptions) -> None:
    if layout.find("stringproteinid") is not None and layout.find("proteinsize", "alias"):
        raise source.error(1, "these are STRING's names, for --names, and not an experiment")
    is_experiment = options.id_column is not None or layout.find(*titles.LOG_FOLDS) is not None
    if not is_experiment and looks_like_network(source, layout):
        raise source.error(
            layout.header_line or 1,
            "this looks like a network, not an experiment. Are the "
            "arguments swapped? The network comes first; --id-column names the genes' column",
        )


def _name_the_tool(
    table: Table, tools: Sequence[Tool], tool: Tool | None, options: TableOptions
) -> None:
    source = table.source
    if options.table_format and tools and not tool and not tools[0].advice:
        raise InputError(
            f"{source.path} has none of the results that {tools[0].title} writes; its columns are "
            f"{some(table.layout.titles, 12)}"
        )
    if known := [each.title for each in tools if each is tool or each.advice]:
        source.notes.info(f"read as a table of {listed(known)}; --table-format overrides that")


def _share_group(
    table: Table,
    groups: list[int],
    contrasts: Contrasts,
    tool: Tool | None,
    stated: Roles,
    wanted: str | int | None,
) -> tuple[str | int | None, str | int | None]:
    """What `--group` asks of the rows, and what it asks of the columns."""
    choices = named_choices(contrasts, stated)
    labels = labels_of(table, groups).values if groups else []
    if len(labels) > 1 and len(choices) > 1 and not is_one_test(contrasts, tool):
        raise InputError(
            f"{table.source.path} has both groups of rows and conditions in columns; choose "
            "the first with --group, and the second with --fold-column"
        )
    names_rows = wanted is not None and labels and (wanted == "all" or matching(labels, wanted))
    return (wanted, None) if names_rows or len(labels) > 1 or not choices else (None, wanted)


def _with_unused_columns(
    table: Table, roles: Roles, rest: list[int], options: TableOptions
) -> Roles:
    """Half of a comparison was found. Find the other half, or say what was passed over."""
    layout, source = table.layout, table.source
    if roles.keys() != {"p"} or options.prize_from in ("significance", "mixture"):
        return roles
    if (change := untitled_change(table, rest)) is not None:
        source.notes.info(
            f"{layout.label(change)} is the change; --fold-column names another, and "
            "--prize-from significance uses none"
        )
        return roles | {"fold": Measure((change,))}
    if signed := signed_columns(table, rest):
        source.notes.warn(
            f"{source.path}: the signed values in {', '.join(map(layout.label, signed[:4]))} are "
            "not used, so the prizes are from p-values alone; --fold-column would use them"
        )
    return roles


def _numbers(
    rows: scales.Comparison,
    roles: Roles,
    tool: Tool | None,
    options: TableOptions,
    *,
    is_adjusted: bool,
) -> tuple[dict[str, Floats], Floats | None]:
    """By role; and the fold changes, if they have a direction."""
    table, numbers, changes = rows.table, dict[str, Floats](), None
    if prize := roles.get("prize"):
        table.refuse(np.isinf(table.numbers(prize.column)), prize.column, "a prize must be finite")
        numbers["prize"] = rows.numbers(prize.column)
    if rank := roles.get("rank"):
        numbers["rank"] = scales.ranks(rows, rank.column)
    if p := roles.get("p"):
        numbers["p"], signs = scales.p_values(rows, p, is_adjusted=is_adjusted)
        numbers |= {} if signs is None else {"sign": signs}
    if sign := roles.get("sign"):
        numbers["sign"] = rows.numbers(sign.column)
    if (score := roles.get("score")) and tool:
        values = rows.numbers(score.column)
        numbers["score"] = np.where(values < tool.least_score, 0.0, values)
    if fold := roles.get("fold"):
        smallest = tool is not None and tool.together == "smallest"
        if p and not smallest and len(p.columns) == len(fold.columns) > 1:
            found = scales.changes_by_tail(rows, fold, p, options.fold_scale)
        else:
            found = scales.changes(rows, fold, numbers.get("p"), options.fold_scale, smallest)
        are_signed = found.are_signed or (found.may_be_rises and options.direction == "up")
        numbers["fold"], changes = found.log2, found.log2 if are_signed else None
        if changes is None and options.direction != "both":
            label = scales.label_of(table, fold)
            raise InputError(
                f"{label} holds sizes without a direction, so --direction cannot apply"
            )
    elif options.fold_scale is not None:
        raise InputError("--fold-scale needs fold changes; --fold-column names them")
    return numbers, changes


def _unused_changes(rows: scales.Comparison, contrasts: Contrasts) -> Floats | None:
    """To colour the nodes by, when the prizes come from another column."""
    fold = contrasts[""].get("fold")
    if fold and (fold.scale or plain(rows.table.layout.titles[fold.column]) in titles.LOG_FOLDS):
        with suppress(InputError):
            titled = scales.titled_scale(rows.table.layout.titles[fold.column])
            found = scales.changes(rows, fold, None, fold.scale or titled or "log2")
            return found.log2 if found.are_signed else None
    return None


def _names(
    table: Table, ids: list[int], rows: Flags, roles: Roles, options: TableOptions
) -> dict[str, list[str]]:
    label, source = table.layout.label, table.source
    cells = {at: table.columns[at].map(lambda x: "" if x in ("-", ".") else x) for at in ids}
    names = {label(at): list(np.array(cells[at].tolist(), object)[rows]) for at in ids}
    named = [[name for name in column if name and name != "NA"] for column in names.values()]
    # Probes, sites and transcripts share a gene, and have ids of their own.
    are_parts = any(len(set(other)) > max(3, 0.95 * rows.sum()) for other in named[1:])
    repeats = len(named[0]) - len(set(named[0]))
    if (
        (repeats > max(2, 0.3 * len(named[0])) or _repeat_by_label(table, ids[0], repeats))
        and not are_parts
        and not any(_OF_SITES.match(plain(title)) for title in table.layout.titles)
        and options.group is None
        and roles.keys() - {"prize"}
    ):
        raise InputError(
            f"{source.path} repeats many genes, so it may hold several comparisons. If so, name "
            "their column in --group-column. If the rows are probes or peptides of one comparison, "
            "--group all keeps each gene's strongest"
        )
    return names


def _repeat_by_label(table: Table, genes: int, repeats: int) -> bool:
    """Whether a column of a few labels tells all the repeats apart, as a comparison's name does."""
    codes = table.columns[genes].codes.astype(np.int64)
    return repeats >= max(20, len(table) / 20) and any(
        len(np.unique(codes * len(each.values) + each.codes)) >= len(table) - repeats / 20
        for each in table.columns.values()
        if 1 < len(each.values) <= 10
    )


def _shown(table: Table, ids: list[int], roles: Roles) -> pd.DataFrame:
    """Every titled column: as numbers if it has only those, and as text otherwise."""
    layout, shown = table.layout, dict[str, object]()
    used = {at: role for role, measure in roles.items() for at in measure.columns}
    for at, title in enumerate(layout.titles):
        title = title or ("rank" if used.get(at) == "rank" else "")
        if not title or used.get(at) == "prize":
            continue
        title = f"{title}_{at + 1}" if title in shown else title
        cells = table.columns[at]
        shown[title] = pd.array(cells.tolist(), dtype="string")
        are_codes = all(not is_number(cell) or cell.isdecimal() for cell in cells.values)
        if at in used or (layout.is_numeric(at) and at not in ids and not are_codes):
            with suppress(InputError):
                shown[title] = table.numbers(at)
    return pd.DataFrame(shown, index=range(len(table)))
