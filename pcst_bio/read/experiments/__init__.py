"""An experiment's table: which columns hold the names, the changes and their significance.

A known tool's table is read as `tools` declares. Any other goes by its column names, and
where those say little, by `guessing` from the values.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from ...base.arrays import Flags, Floats
from ...base.errors import InputError, some
from ...base.messages import Notes, flag, listed
from ...base.names import plain
from ...options.reading import TableOptions
from .. import headers
from ..cells import is_number
from ..headers import named_scale
from ..layout import Layout
from ..networks.formats import looks_like_network, marked_format
from ..source import Source
from ..table import Table, read_table
from . import columns, rows, sheets
from .baits import rows_and_baits
from .columns import TESTS
from .guessing import guess_change, guess_score, refuse_unread_tests
from .objects import as_table
from .scales import (
    Comparison,
    Contrasts,
    Roles,
    changes,
    changes_by_tail,
    directions,
    label_of,
    p_values,
    ranks,
)
from .tools import Tool, tools_of

_OF_SITES = re.compile(r"residue|(phospho)?sites?$|peptide(sequence)?$|sequencewindow|aminoacid")
_FIELDS = {"prize": "ready_prize", "rank": "statistic", "fold": "effect"}
_FIELDS |= {test: f"{test}_p" for test in TESTS}
_COVARIATES = {  # what bears on a gene's chance to be a hit
    "expression": ("basemean", "aveexpr", "logcpm", "meanobs", "avgexpr", "meanexpression"),
    "intensity": ("meanintensity", "averageintensity", "meanabundance", "ibaq", "intensity"),
    "length": ("genelength", "codelen"),
    "guides": ("num", "sgrna", "numobs"),
    "variants": ("nsnps", "nsnpsused"),
}


@dataclass(frozen=True, eq=False)
class Experiment:
    """Every row of one comparison. With no numbers at all, it is a list of genes."""

    origin: str  # its file, or what messages call it
    ids: dict[str, list[str]]  # by column that may identify the genes, likeliest first
    columns: pd.DataFrame  # as they are shown beside a result
    tested: Flags  # whether a row has all its numbers, so that it could have been a hit
    labels: dict[str, str] = field(default_factory=dict)  # the column of each of the following
    effect: Floats | None = None  # the log2 fold change, or only its size
    raw_p: Floats | None = None
    adjusted_p: Floats | None = None
    statistic: Floats | None = None  # of a ranking, such as t
    score: Floats | None = None  # one-sided, and 0 for all but the hits
    ready_prize: Floats | None = None
    sign: Floats | None = None
    changes: Floats | None = None  # signed log2 fold changes, even if the prizes do not use them
    covariates: dict[str, Floats] = field(default_factory=dict)  # such as the mean expression
    row_numbers: str | None = None  # the column of `ids` that may only number the rows
    tool: str | None = None  # that wrote it
    baits: list[str] | None = None  # by row, if it is a pull-down

    @property
    def names(self) -> list[str]:
        return next(iter(self.ids.values()))

    @property
    def p(self) -> Floats | None:
        """The adjusted p-values, or else the raw ones."""
        return self.raw_p if self.adjusted_p is None else self.adjusted_p

    @property
    def p_label(self) -> str:
        return self.labels["raw_p" if self.adjusted_p is None else "adjusted_p"]

    @property
    def signed_score(self) -> Floats | None:
        """The column that gives the signs, if it has more than those, as a z-score does."""
        return None if self.sign is None or not (np.abs(self.sign) > 1).any() else self.sign

    @property
    def directions(self) -> Floats | None:
        signed = (each for each in (self.statistic, self.changes, self.sign) if each is not None)
        return next(map(np.sign, signed), None)


def load_experiment(
    source: Source, options: TableOptions, *, has_signs: bool, wants_raw_p: bool
) -> Experiment:
    """Read one comparison from a file, or from any object that stands for a table.

    If raw p-values are wanted, a lone column may hold them.
    """
    if source.value is not None:
        source = as_table(source, options, has_signs=has_signs, wants_raw_p=wants_raw_p)
        options = replace(options, table_separator="tab", table_header=True)
    table, tools, group = _open(source, options)
    free, stated = columns.free_columns(table, tools), columns.stated_roles(table, options)
    contrasts, tool = columns.find_contrasts(table, tools, free)
    _name_the_tool(table, tools, tool, options)
    measured = {m.column for roles in (*contrasts.values(), stated) for m in roles.values()}
    measured -= {roles["id"].column for roles in contrasts.values() if "id" in roles}
    usable, free = free, [at for at in free if at not in measured]
    ids = rows.id_columns(table, tools, free, options)
    if group is None and (any(contrasts.values()) or stated) and "prize" not in stated:
        rows.refuse_parts_of_genes(table, ids)
    others = [at for at in free if at != ids[0]]
    groups = rows.group_columns(table, tool, others, table.columns[ids[0]], options)
    of_rows, of_columns = _share_group(table, groups, contrasts, tool, stated, group)
    chosen, baits = rows_and_baits(table, groups, of_rows, options)
    if baits is not None:  # Ratios above 1 are rises, and baits may share their preys.
        way = "up" if options.direction == "both" else options.direction
        is_pooled = len({*compress(baits, chosen)}) > 1
        options = replace(options, direction=way, group="all" if is_pooled else options.group)
    roles = columns.choose_roles(table, contrasts, tool, stated, of_columns)
    if (own_names := roles.pop("id", None)) and options.id_column is None:
        ids = [own_names.column]
    ids = [at for at in ids if at not in groups] or ids
    rest = [at for at in free if at not in ids and at not in groups]
    if not roles:
        advice = next((each.advice for each in tools if each.advice), "")
        roles = guess_score(table, rest, advice, wants_raw_p=wants_raw_p)
    test = columns.main_test(table, roles, prefers_raw=wants_raw_p or options.regulons is not None)
    if roles.keys() == {"fold"} and (options.max_p != 1 or options.regulons is not None):
        # For regulators, --max-p is their own.
        alone = f"{flag.rank_column:{roles['fold'].column + 1}}"
        unread = [at for at in usable if at not in (*ids, *groups)]
        refuse_unread_tests(
            table, unread, roles, f"{flag.max_p:1}" if options.regulons is None else alone
        )
    if test and roles.keys() <= {*TESTS} and (tool is None or tool.effect):
        roles |= guess_change(table, rest, roles[test], options)
    chosen = rows.usable_rows(table, tools, ids, chosen)
    comparison = Comparison(table, chosen, table.columns[ids[0]])
    shown = _shown(table, ids, roles)[chosen].reset_index(drop=True)
    if own_names is not None:  # The other conditions' columns are about other genes.
        shown = shown[[table.layout.header[measure.column] for measure in roles.values()]]
    numbers = _numbers(comparison, roles, test, tool, options)
    if "fold" not in roles:
        numbers["changes"] = _unused_changes(comparison, contrasts)
    row_numbers = table.layout.label(0) if rows.may_be_row_numbers(table, ids) else None
    names = _names(table, ids, chosen, roles, options)
    numbers["baits"] = baits and [*compress(baits, chosen)]
    numbers["tool"] = tool and tool.name
    return Experiment(str(source.path), names, shown, **numbers, row_numbers=row_numbers)


def _open(source: Source, options: TableOptions) -> tuple[Table, list[Tool], str | int | None]:
    """Read the cells, and find the tools that wrote them, and which group is still to be chosen."""
    if kind := marked_format(source):
        what = {"cx": "JSON", "xml": "XML"}.get(kind, kind.upper())
        raise InputError(
            f"{source.path} is {what}, and an experiment must be a table or a list. Are the "
            "arguments swapped? The network comes first"
        )
    source, layout = sheets.upright(source, options)
    if lists := sheets.lists_in(source, layout):
        table = sheets.read_one_list(source, layout, lists, options)
        tools = tools_of(table.layout, options)
    else:
        if not (tools := tools_of(layout, options)):
            _refuse_networks(source, layout, options)
        table = read_table(source, layout)
    for reshape in filter(None, (tool.reshape for tool in tools)):
        table = reshape(table)
    return table, tools, None if lists else options.group


def _refuse_networks(source: Source, layout: Layout, options: TableOptions) -> None:
    if layout.find("stringproteinid") is not None and layout.find("proteinsize", "alias"):
        raise source.error(1, f"these are STRING's names, for {flag.names}, and not an experiment")
    is_experiment = options.id_column is not None or layout.find(*headers.LOG_FOLDS) is not None
    if not is_experiment and looks_like_network(source, layout):
        raise source.error(
            layout.header_line or 1,
            "this looks like a network, not an experiment. Are the "
            f"arguments swapped? The network comes first; {flag.id_column} names the genes' column",
        )


def _name_the_tool(
    table: Table, tools: Sequence[Tool], tool: Tool | None, options: TableOptions
) -> None:
    source = table.source
    if options.table_format and tools and not tool and not tools[0].advice:
        raise InputError(
            f"{source.path} has none of the results that {tools[0].name} writes; its columns are "
            f"{some(table.layout.header, 12)}"
        )
    if known := [each.name for each in tools if each is tool or each.advice]:
        source.notes.info(f"read as a table of {listed(known)}; {flag.table_format} overrides that")


def _share_group(
    table: Table,
    groups: list[int],
    contrasts: Contrasts,
    tool: Tool | None,
    stated: Roles,
    wanted: str | int | None,
) -> tuple[str | int | None, str | int | None]:
    """Give what `--group` asks of the rows, and what it asks of the columns."""
    choices = columns.named_choices(contrasts, stated)
    labels = rows.group_labels(table, groups).values if groups else []
    if len(labels) > 1 and len(choices) > 1 and not columns.is_one_test(contrasts, tool):
        raise InputError(
            f"{table.source.path} has both groups of rows and conditions in columns; choose "
            f"the first with {flag.group}, and the second with {flag.fold_column}"
        )
    names_rows = (
        wanted is not None and labels and (wanted == "all" or columns.matching(labels, wanted))
    )
    return (wanted, None) if names_rows or len(labels) > 1 or not choices else (None, wanted)


def _numbers(
    comparison: Comparison, roles: Roles, test: str | None, tool: Tool | None, options: TableOptions
) -> dict[str, Any]:
    """Give an experiment's numbers and their labels, by its fields."""
    table, found, p = comparison.table, dict[str, Any](), None
    labels = {_FIELDS.get(role, role): label_of(table, each) for role, each in roles.items()}
    if prize := roles.get("prize"):
        table.refuse(np.isinf(table.numbers(prize.column)), prize.column, "a prize must be finite")
        found["ready_prize"] = comparison.numbers(prize.column)
    if rank := roles.get("rank"):
        found["statistic"] = ranks(comparison, rank.column)
    if test:
        p, found["sign"] = p_values(comparison, roles[test], is_adjusted=test == "adjusted")
        found[f"{test}_p"] = p
    if sign := roles.get("sign"):
        found["sign"] = comparison.numbers(sign.column)
    if (score := roles.get("score")) and tool:
        values = comparison.numbers(score.column)
        found["score"] = np.where(values < tool.least_score, 0.0, values)
        labels["score"] += f" of {tool.least_score:g} or more"
    signed = None
    if fold := roles.get("fold"):
        smallest = tool is not None and tool.together == "smallest"
        if test and not smallest and len(roles[test].columns) == len(fold.columns) > 1:
            change = changes_by_tail(comparison, fold, roles[test], options.fold_scale)
        else:
            change = changes(comparison, fold, p, options.fold_scale, smallest)
        found["effect"] = change.log2
        if change.are_signed or (change.may_be_rises and options.direction == "up"):
            signed = change.log2
        elif options.direction != "both":
            raise InputError(
                f"{labels['effect']} holds sizes without a direction, so {flag.direction} cannot "
                "apply"
            )
    elif options.fold_scale is not None:
        raise InputError(f"{flag.fold_scale} needs fold changes; {flag.fold_column} names them")
    elif found.get("sign") is None and not (prize or rank) and (tool is None or tool.effect):
        signs = directions(table, roles[test].column if test else 0)
        found["sign"] = None if signs is None else signs[comparison.chosen]
    used = [values for values in found.values() if values is not None]
    tested = ~np.isnan(sum(used, np.zeros(comparison.chosen.sum())))
    found |= _unused_numbers(comparison, roles, test)
    return found | {"changes": signed, "tested": tested, "labels": labels}


def _unused_numbers(comparison: Comparison, roles: Roles, test: str | None) -> dict[str, Any]:
    """Read the other kind of p-value and the covariates, refusing none: no prize needs them."""
    table = replace(comparison.table, source=replace(comparison.table.source, notes=Notes()))
    found: dict[str, Any] = {"covariates": {}}
    for other in roles.keys() & {*TESTS} - {test}:
        with suppress(InputError):
            quiet = comparison._replace(table=table)
            found[f"{other}_p"] = p_values(quiet, roles[other], is_adjusted=other == "adjusted")[0]
    for name, spellings in _COVARIATES.items():
        if (at := table.layout.find(*spellings)) is not None:
            with suppress(InputError):
                found["covariates"][name] = comparison.numbers(at)
    return found


def _unused_changes(comparison: Comparison, contrasts: Contrasts) -> Floats | None:
    """Read changes to colour the nodes by, when the prizes come from another column."""
    fold = contrasts[""].get("fold")
    if fold and (
        fold.scale or plain(comparison.table.layout.header[fold.column]) in headers.LOG_FOLDS
    ):
        with suppress(InputError):
            named = named_scale(comparison.table.layout.header[fold.column])
            found = changes(comparison, fold, None, fold.scale or named or "log2")
            return found.log2 if found.are_signed else None
    return None


def _names(
    table: Table, ids: list[int], chosen: Flags, roles: Roles, options: TableOptions
) -> dict[str, list[str]]:
    label, source = table.layout.label, table.source
    cells = {at: table.columns[at].map(lambda x: "" if x in ("-", ".") else x) for at in ids}
    names = {label(at): list(np.array(cells[at].tolist(), object)[chosen]) for at in ids}
    named = [[name for name in column if name and name != "NA"] for column in names.values()]
    # Probes, sites and transcripts share a gene, and have ids of their own.
    are_parts = any(len(set(other)) > max(3, 0.95 * chosen.sum()) for other in named[1:])
    repeats = len(named[0]) - len(set(named[0]))
    if (
        (repeats > max(2, 0.3 * len(named[0])) or _repeat_by_label(table, ids[0], repeats))
        and not are_parts
        and not any(_OF_SITES.match(plain(header)) for header in table.layout.header)
        and options.group is None
        and roles.keys() - {"prize"}
    ):
        raise InputError(
            f"{source.path} repeats many genes, so it may hold several comparisons. If so, name "
            f"their column in {flag.group_column}. If the rows are probes or peptides of one "
            f"comparison, {flag.group:all} keeps each gene's strongest"
        )
    return names


def _repeat_by_label(table: Table, genes: int, repeats: int) -> bool:
    """Tell whether a column of a few labels parts all the repeats, as a comparison's name does."""
    codes = table.columns[genes].codes.astype(np.int64)
    return repeats >= max(20, len(table) / 20) and any(
        len(np.unique(codes * len(each.values) + each.codes)) >= len(table) - repeats / 20
        for each in table.columns.values()
        if 1 < len(each.values) <= 10
    )


def _shown(table: Table, ids: list[int], roles: Roles) -> pd.DataFrame:
    """Give every named column: as numbers if it has only those, and as text otherwise."""
    layout, shown = table.layout, dict[str, object]()
    used = {at: role for role, measure in roles.items() for at in measure.columns}
    for at, name in enumerate(layout.header):
        name = name or ("rank" if used.get(at) == "rank" else "")
        if not name or used.get(at) == "prize":
            continue
        name = f"{name}_{at + 1}" if name in shown else name
        cells = table.columns[at]
        shown[name] = pd.array(cells.tolist(), dtype="string")
        are_codes = all(not is_number(cell) or cell.isdecimal() for cell in cells.values)
        if at in used or (layout.is_numeric(at) and at not in ids and not are_codes):
            with suppress(InputError):
                shown[name] = table.numbers(at)
    return pd.DataFrame(shown, index=range(len(table)))
