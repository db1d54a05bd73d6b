"""What a pull-down found: each bait's preys, and the complexes among them."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Longs
from ..base.messages import counted, listed
from ..model.fit import Fit
from ..model.pulldown import KNOWN, NEW, UNKNOWN
from ..model.sample import PullDown
from .findings import first_of
from .measurements import of_rows

_MOST_BAITS, _MOST_COMPLEXES = 6, 8  # that the notes tell of


def prey_table(fit: Fit, found: PullDown, modules: Longs) -> pd.DataFrame:
    """List each bait's preys from the strongest. `modules` are those of the forest's nodes."""
    pairs, network, tables = found.pairs, fit.solved.problem.network, fit.sample.tables
    values, p = [of_rows(x).values for x in tables], [x.scored.experiment.p for x in tables]
    rows = [*zip(pairs["table"], pairs["row"], strict=True)]
    columns = {
        "name": network.names_of(pairs["prey"].to_numpy()),
        "bait": pd.array(
            [fit.sample.symbols.get(x, x) for x in network.names_of(pairs["bait"].to_numpy())],
            "string",
        ),
        "partner": pairs["partner"].astype("string").array,
        "measurement": [values[at][row] for at, row in rows],
        "adjusted_p": [np.nan if (own := p[at]) is None else own[row] for at, row in rows],
        "module": modules[np.searchsorted(fit.solved.nodes, pairs["prey"])],
    }
    return pd.DataFrame(columns).sort_values("bait", kind="stable").reset_index(drop=True)


def complex_table(
    fit: Fit, found: PullDown, tables: Mapping[str, Any], modules: Longs
) -> pd.DataFrame:
    """List the modules of two preys or more, with their missing members from the likeliest."""
    names, preys, rows = np.array(fit.sample.matched.names, object), tables["preys"], []
    for row in tables["modules"].query("hit_count > 1").to_dict("records"):
        (own, *_) = np.unique(found.modules[fit.solved.nodes[modules == row["module"]]])
        missing = np.flatnonzero((found.modules == own) & (found.fits > 0))
        if own != found.modules[found.baits[0]]:
            baits = "; ".join(preys["bait"][preys["module"] == row["module"]].unique())
            missing = names[missing[np.argsort(-found.fits[missing], kind="stable")]]
            rows.append(row | {"baits": baits, "missing": ", ".join(missing) or None})
    types: Any = {"module": int, "label": "string", "p_value": float}
    types |= dict.fromkeys(("baits", "hits", "missing"), "string")
    return pd.DataFrame(rows, columns=[*types]).astype(types)


def counts_of(preys: pd.DataFrame, complexes: pd.DataFrame) -> dict[str, Any]:
    """Give what the summary keeps of a pull-down."""
    kinds = preys["partner"].value_counts()
    return {
        "baits": preys["bait"].unique().tolist(),
        "preys": preys["name"].nunique(),
        "partners": {kind: int(kinds.get(kind, 0)) for kind in (KNOWN, NEW, UNKNOWN)},
        "complexes": len(complexes),
    }


def prey_notes(preys: pd.DataFrame, complexes: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """Yield what is said of the preys and the complexes, each with its topic."""
    for bait, own in [*preys.groupby("bait")][:_MOST_BAITS]:
        labels = own.get("symbol", own["name"])
        kinds = {"known partners": KNOWN, "new partners": NEW, "the network cannot judge": UNKNOWN}
        said = [
            f"{k}: {first_of(', '.join(x))}"
            for k, v in kinds.items()
            if len(x := labels[own["partner"] == v])
        ]
        yield "Preys", f"of {bait}, {'; '.join(said)}"
    for row in complexes.head(_MOST_COMPLEXES).to_dict("records"):
        test = "" if pd.isna(row["p_value"]) else f", p = {row['p_value']:.2g}"
        count = counted(row["hits"].count(", ") + 1, "prey")
        yield "Modules", f"{row['module']}. {row['label']}: {count} ({first_of(row['hits'])}){test}"
        if isinstance(row["missing"], str):
            names = listed(row["missing"].split(", "))
            yield (
                "Next",
                f"module {row['module']} lacks {names} (not detected, or not significant)",
            )
