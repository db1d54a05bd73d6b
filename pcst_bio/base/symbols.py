"""Symbols beside the names in a result's tables."""

from collections.abc import Mapping

import pandas as pd

# By column that names genes: the column of their symbols, and what parts the genes of a list.
_SIBLINGS = {
    **{name: (f"{name}_symbol", "") for name in ("source", "target", "parent", "nearest_hit")},
    "hits": ("hit_symbols", ", "),
    "genes": ("gene_symbols", ", "),
    "firm_added": ("firm_added_symbols", ", "),
    "missing": ("missing_symbols", ", "),
    "route": ("route_symbols", " > "),
}


def with_symbols(
    table: pd.DataFrame, symbols: Mapping[str, str], *, lists: bool = True
) -> pd.DataFrame:
    """Add a `symbol` after `name`. With `lists`, each other column of genes gets one too."""
    if not symbols:
        return table
    table, siblings = table.copy(), {"name": ("symbol", "")} | (_SIBLINGS if lists else {})
    for column, (sibling, mark) in siblings.items():
        # The other columns of a table with a `role` may be the user's own.
        is_ours = column in table and ("role" not in table or column in ("name", "parent"))
        if is_ours and sibling in table:
            table.insert([*table].index(column) + 1, sibling, table.pop(sibling))
        elif is_ours:
            cells = (x.split(mark) if mark else [x] for x in table[column].fillna("").tolist())
            texts = [mark.join([symbols.get(x, x) for x in each]) or None for each in cells]
            values = pd.Series(texts, table.index, "string")
            table.insert([*table].index(column) + 1, sibling, values)
    return table


def without_siblings(table: pd.DataFrame) -> pd.DataFrame:
    """Drop the symbols of all genes but each row's own."""
    return table.drop(columns=[sibling for sibling, _ in _SIBLINGS.values()], errors="ignore")


def in_symbols(table: pd.DataFrame) -> pd.DataFrame:
    """Put the symbols of all genes but each row's own in place of their names."""
    shown = {name: table[sibling] for name, (sibling, _) in _SIBLINGS.items() if sibling in table}
    return without_siblings(table.assign(**shown))
