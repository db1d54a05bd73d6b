"""Tables of an unusual shape, brought to one row for each gene."""

import csv
import io
from dataclasses import replace

import numpy as np

from ...base.spelling import plain
from ...options.reading import TableOptions
from ..cells import MISSING, escaped, is_number, looks_numeric, split
from ..layout import Layout, find_layout, first_rows, separator_of
from ..names import all_cells
from ..table import Column, Table
from ..text import Source
from ..titles import is_known

_GALAXY = ["gene", "baseMean", "log2FoldChange", "lfcSE", "stat", "pvalue", "padj"]
_MOST_SIDEWAYS_ROWS, _FEWEST_SIDEWAYS_GENES = 100, 3


def upright(source: Source, options: TableOptions) -> tuple[Source, Layout]:
    if rows := _sideways(source, options):
        source.notes.info("the table lies on its side, so its columns are taken as the genes")
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n", quoting=csv.QUOTE_ALL)
        writer.writerows(zip(*rows, strict=True))
        source = replace(source, content=text.getvalue().encode(), encoding=None)
        return source, find_layout(source, "tab", header=True)
    layout = find_layout(source, options.table_separator, options.table_header)
    return _without_header(source, layout) if layout.header_line is None else (source, layout)


def _sideways(source: Source, options: TableOptions) -> list[list[str]] | None:
    """The rows, each with a title in front, if the first row names the genes."""
    lines = first_rows(source)
    if not 2 <= len(lines) <= _MOST_SIDEWAYS_ROWS or options.table_header is False:
        return None
    mark = separator_of(source, options.table_separator)
    genes, *rows = (split(line, mark) for line in lines)
    if len(rows) == 1 and len(genes) == len(rows[0]):
        has_no_title = _is_value(rows[0][0]) and plain(genes[0]) and not is_known(genes[0])
        rows = [["score", *rows[0]]] if has_no_title else rows
    genes = ["", *genes] if len(genes) == len(rows[0]) - 1 else genes
    names = genes[1:]
    if len(names) < _FEWEST_SIDEWAYS_GENES or any(len(row) != len(genes) for row in rows):
        return None
    are_titled = sum(is_known(row[0]) for row in rows) >= min(2, len(rows))
    are_numbers = all(_is_value(cell) for row in rows for cell in row[1:])
    is_wide = len(names) >= (_FEWEST_SIDEWAYS_GENES if len(rows) == 1 else 10 * len(rows))
    stated = [value for name, value in options.changed().items() if name.endswith("_column")]
    if (
        (are_titled or (are_numbers and is_wide and not any(map(looks_numeric, names))))
        and sum(map(_is_title, names)) <= len(names) / 20
        and len(set(names)) > len(names) / 2
        and not any("." in name and looks_numeric(name) for name in names)
        and not any(isinstance(given, int) or given in genes for given in stated)
        and not (is_known(genes[0]) and not are_titled)
    ):
        return [["gene", *names], *([row[0] or "score", *row[1:]] for row in rows)]
    return None


def _is_value(cell: str) -> bool:
    return looks_numeric(cell) or cell.lower() in MISSING


def _is_title(cell: str) -> bool:
    words = ("log", "pval", "padj", "fdr", "fold", "ratio", "intensity", "score")
    return is_known(cell) or any(word in cell.lower() for word in words) or " " in cell


def _without_header(source: Source, layout: Layout) -> tuple[Source, Layout]:
    """Recognise Galaxy's DESeq2 table, and lists with several names to a line."""
    numeric = [layout.is_numeric(at) for at in range(layout.width)]
    if layout.width == len(_GALAXY) and all(numeric[1:5]) and not layout.is_whole(2):
        p_values = [float(c) for at in (5, 6) for c in layout.cells(at) if is_number(c)]
        if p_values and all(not p < 0 and not p > 1 for p in p_values):
            source.notes.info("seven untitled columns are read as DESeq2's, as Galaxy writes them")
            return source, replace(layout, titles=_GALAXY)
    one_row = len(layout.sample) == 1 and (layout.width > 2 or not any(numeric))
    listed = layout.separator != "\t" and not any(numeric)
    if listed or (
        one_row and all(layout.is_whole(at) == is_id for at, is_id in enumerate(numeric))
    ):
        names = [name for name in all_cells(source, layout.separator) if name]
        flat = Layout("\t", [""], None, 1, [[name] for name in names[:200]])
        return replace(source, content="\n".join(map(escaped, names)).encode()), flat
    return source, layout


def join_hurdle_rows(table: Table) -> Table:
    """MAST's summary has a gene's test in the row of the component H, and its change in logFC's."""
    found = [table.layout.find(title) for title in ("component", "primerid", "contrast", "prchisq")]
    columns = [at for at in found if at is not None]
    if len(columns) < len(found):
        return table
    parts, genes, contrasts, p = (table.columns[at].tolist() for at in columns)
    keys = list(zip(genes, contrasts, strict=True))
    tests = {key: value for key, value, part in zip(keys, p, parts, strict=True) if part == "H"}
    rows = [row for row, part in enumerate(parts) if part == "logFC" and keys[row] in tests]
    if not rows:
        return table
    kept = table.subset(np.array(rows))
    return replace(
        kept, columns=kept.columns | {columns[3]: Column.of([tests[keys[r]] for r in rows])}
    )
