"""Which columns of an experiment may name the genes."""

from collections.abc import Sequence

from ...base.errors import InputError
from ...base.spelling import plain
from ...options.reading import TableOptions
from .. import titles
from ..cells import MISSING
from ..table import Table
from .declaration import Tool, columns_of
from .groups import are_verdicts

_MOST_GENES, _MOST_TRANSCRIPTS = 100_000, 300_000  # as the rows of one table
_ENOUGH_IDS = 100  # Among so many Entrez ids, some are above _MOST_GENES.


def id_columns(
    table: Table, tools: Sequence[Tool], free: list[int], options: TableOptions
) -> list[int]:
    """The likeliest first. The network will decide among them."""
    layout = table.layout
    if options.id_column is not None:
        return [layout.column(options.id_column, table.source)]
    free = [at for at in free if any(table.columns[at].values)]
    counted = [[str(start + n) for n in range(len(layout.sample))] for start in (0, 1)]
    if len(free) > 1:
        counters = [at for at in free if layout.cells(at) in counted]
        has_text = any(not layout.is_numeric(at) for at in free)
        may_count = [at for at in counters if layout.numbers_rows(at) or has_text]
        may_count += [0] * (has_text and _has_shuffled_row_numbers(table))
        free = [at for at in free if at not in may_count] or free
    texts = [at for at in free if not layout.is_numeric(at)]
    leading = [at for at in free[:1] if at in texts or layout.is_whole(at)]
    row_names = [at for at in leading if not layout.titles[at]]
    early = [at for at in row_names if at in texts or not layout.header_line]
    found = [at for tool in tools for at in columns_of(layout, tool.ids) if at in free]
    found += layout.titled(titles.IDS, free) + early
    found += layout.titled(titles.SYMBOLS, free) + row_names + texts
    found += [at for at in leading if at == 0 or not found]
    if not found:
        raise table.source.error(
            layout.header_line or 1, "no column holds gene names; --id-column names one"
        )
    if {*found} == {0} and _has_shuffled_row_numbers(table):
        raise row_numbers_error(f"{layout.label(0)} of {table.source.path}")
    most = max(len(table.columns[at].values) for at in found)
    ids = sorted(dict.fromkeys(found), key=lambda at: not _look_like_ids(table, at, most))
    if ids[0] == 0 and may_be_row_numbers(table, ids):
        ids[:2] = ids[1], 0
    return ids


def row_numbers_error(where: str) -> InputError:
    return InputError(
        f"the untitled numbers in {where} may only number the rows, and no other column names the "
        "network's genes. If they are the genes' ids, --id-column 1 says so"
    )


def _has_shuffled_row_numbers(table: Table) -> bool:
    """R and pandas keep them when rows are sorted or dropped. Entrez's ids go far higher."""
    are_many = len(table.columns[0].values) >= _ENOUGH_IDS
    return _numbers_rows_up_to(table, max(2 * len(table), _MOST_GENES * are_many))


def may_be_row_numbers(table: Table, ids: list[int]) -> bool:
    """Whether column 1 could as well number the rows as name genes, which another column does."""
    others = [at for at in ids if at and not are_verdicts(table.columns[at].values)]
    has_names = any(_look_like_ids(table, at, len(table.columns[0].values)) for at in others)
    return 0 in ids and has_names and _numbers_rows_up_to(table, _MOST_TRANSCRIPTS)


def _numbers_rows_up_to(table: Table, most: int) -> bool:
    return table.layout.numbers_rows(0) and all(
        cell.isdecimal() and len(cell) < 10 and int(cell) <= most
        for cell in table.columns[0].values
    )


def _look_like_ids(table: Table, column: int, most: int) -> bool:
    """Kinds, such as "protein_coding", are few, and descriptions have spaces."""
    values = table.columns[column].values
    wordy = sum(" " in value.replace("; ", "").replace(" /// ", "") for value in values[:500])
    is_known = titles.is_known(table.layout.titles[column])
    is_group = plain(table.layout.titles[column]) in titles.GROUPS
    are_many = len(values) > (0.02 if is_known else 0.3) * most
    are_filled = table.columns[column].where(lambda cell: cell.lower() in MISSING).mean() < 0.7
    return are_many and are_filled and not is_group and wordy <= len(values[:500]) / 2
