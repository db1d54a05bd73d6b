"""The two short lists of genes to test, from the table of candidates."""

import numpy as np
import pandas as pd

from .candidates import expected_hits

LISTED = 5
_LIFT = 2.0  # times its own odds: a near miss that the network lifts so far needs no linked hits
_FEWEST_HITS, _SHARE, _DEVIATIONS = 2, 0.02, 2.5  # among its partners; and above chance


def shortlists(
    candidates: pd.DataFrame, nodes: pd.DataFrame, count: int = LISTED
) -> dict[str, pd.DataFrame]:
    """List the near misses that the network supports, and the other genes amid the hits.

    The score favours genes with few partners, but a centre has many, so its linked hits count too.
    If the forest's `nodes` were tested, its hits count only where one is in a module that passes.
    """
    required = nodes["name"][nodes["role"].isin(["terminal", "bait", "missing member"])]
    rows = candidates[~candidates["hit"] & (candidates["score"] > 0)]
    rows = rows[~rows["name"].isin(required) & rows.get("expressed", True)]
    if "kind" not in rows:  # Results before version 0.3.0 kept only the hits of a table.
        rows = rows.assign(kind="no hit")
    linked, chance, is_near_miss = (
        rows["linked_hits"],
        rows["by_chance"],
        rows["kind"] == "near miss",
    )
    is_amid = linked >= (_SHARE * rows["degree"]).clip(_FEWEST_HITS)
    is_amid &= linked >= chance + _DEVIATIONS * np.sqrt(chance)
    if "supported" in nodes:
        vouching = {*nodes["name"][nodes["supported"]]}
        touched = rows["hits"][is_amid].fillna("").astype(object).str.split(", ")
        is_amid &= rows.index.isin(touched.index[[bool(vouching & {*x}) for x in touched]])
        is_near_miss &= bool(vouching)
    near, central = rows[is_near_miss & is_amid], rows[~is_near_miss & is_amid]
    if "probability" in rows:
        both, own = rows["probability"], rows["own_probability"]
        is_lifted = (both > own) & (both * (1 - own) >= _LIFT * own * (1 - both))
        near = rows[is_near_miss & (is_amid | is_lifted) & (both > own).any()]
        near = near.iloc[np.lexsort((-near["score"], -near["probability"].round(2)))]
    weights = central["score"] + np.log(central["linked_hits"])
    central = central.iloc[np.argsort(-weights.to_numpy(float), kind="stable")]
    return {"near_misses": near[:count], "central": central[:count]}


def with_expected_hits(candidates: pd.DataFrame, nodes: pd.DataFrame) -> pd.DataFrame:
    """Add `by_chance`, which results before version 0.3.0 did not store."""
    if "by_chance" in candidates:
        return candidates
    is_hit = candidates["hit"] | candidates["name"].isin(nodes["name"][nodes["role"] == "terminal"])
    expected = expected_hits(candidates["degree"].to_numpy(float), is_hit.to_numpy(bool))
    return candidates.assign(by_chance=expected)
