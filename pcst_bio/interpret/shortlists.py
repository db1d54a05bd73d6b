"""The two short lists of genes to test, from the table of candidates."""

from collections.abc import Collection

import numpy as np
import pandas as pd

LISTED = 5
_LIFT = 1.25  # the least by which the network must multiply a near miss's odds
_FEWEST_HITS, _SHARE = 2, 0.02  # among a central gene's partners


def shortlists(
    candidates: pd.DataFrame, required: Collection[str], count: int = LISTED
) -> dict[str, pd.DataFrame]:
    """List the near misses that the network supports, and the other genes amid the hits.

    The score favours genes with few partners, but a centre has many, so its linked hits count too.
    """
    rows = candidates[~candidates["hit"] & ~candidates["name"].isin(required)]
    if "kind" not in rows:  # Results before version 0.3.0 kept only the hits of a table.
        rows = rows.assign(kind="no hit")
    is_near_miss, is_near = rows["kind"] == "near miss", rows["score"] > 0
    is_supported = is_near
    if "probability" in rows:
        both, own = rows["probability"], rows["own_probability"]
        is_supported = is_near & (both > own) & (both * (1 - own) >= _LIFT * own * (1 - both))
    linked = rows["linked_hits"]
    central = rows[
        ~is_near_miss & is_near & (linked >= (_SHARE * rows["degree"]).clip(_FEWEST_HITS))
    ]
    weights = central["score"] + np.log(central["linked_hits"])
    central = central.iloc[np.argsort(-weights.to_numpy(float), kind="stable")]
    if "expressed" in rows:
        central = central.sort_values("expressed", ascending=False, kind="stable")
    return {"near_misses": rows[is_near_miss & is_supported][:count], "central": central[:count]}
