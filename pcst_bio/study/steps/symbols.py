"""Gene symbols, for a study whose genes go by ids."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ...base.arrays import Longs
from ...base.id_kinds import SYMBOLS, kind_of
from ...base.spelling import plain
from ...report.figure.view import labels_of
from .solve import Fit

_SYMBOL_TITLES = re.compile(r"symbol|genenames?$|^(ext|prey|pg)?genes?$|^name$")


def all_symbols(fit: Fit) -> dict[str, str]:
    """By name, if the names are no symbols. The report also tells of genes outside the forest."""
    names, sample = fit.sample.matched.names, fit.sample
    if kind_of(names) == SYMBOLS:
        return {}
    symbols = symbol_column(fit, fit.prior.matcher.symbols(), np.arange(len(names))).get("symbol")
    if sample.measured and "symbol" in (table := sample.measured.experiment.columns):
        symbols = table["symbol"].reindex(sample.matched.rows)
    labels = labels_of(
        pd.DataFrame({"name": names, "symbol": None if symbols is None else [*symbols]})
    )
    return {name: label for name, label in zip(names, labels, strict=True) if name != label}


def symbol_column(fit: Fit, of_network: Any, nodes: Longs) -> dict[str, Any]:
    """For the labels of a figure: the network's symbols, or else the experiment's."""
    table = fit.sample.measured.experiment.columns if fit.sample.measured else pd.DataFrame()
    if "symbol" in table:
        return {}
    if of_network is not None:
        return {"symbol": of_network}
    for title in map(str, table.select_dtypes("string").columns):
        if _SYMBOL_TITLES.search(plain(title)) and kind_of(table[title]) == SYMBOLS:
            first = (
                table[title].str.replace(r"\s*(;|///).*", "", regex=True).replace(["", "NA"], pd.NA)
            )
            return {"symbol": first.reindex(fit.sample.matched.rows[nodes]).array}
    return {}
