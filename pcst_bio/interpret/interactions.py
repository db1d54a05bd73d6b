"""Every interaction among a forest's genes, whether or not the forest uses it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.databases import database_of, networks_read
from ..graph.network import PULLED_DOWN, Network, edge_facts, edge_table, flags_at
from ..model.fit import Fit


def confidences_of(network: Network) -> Floats | None:
    """Give the edges' scores, if they are confidences. A caller's graph may have any numbers."""
    scores = np.asarray(network.edge_attributes.get("score", ()))
    are_numbers = scores.size > 0 and scores.dtype.kind == "f"
    return scores if are_numbers and 0 <= np.nanmin(scores) <= np.nanmax(scores) <= 1 else None


def interaction_table(fit: Fit, checks: Mapping[str, Any]) -> pd.DataFrame:
    """List them with the forest's first, from parent to child. `checks` are by the forest's edges.

    The `cost` is the network's own, without the penalties that it has in the forest's table.
    """
    solved, network = fit.solved, fit.solved.problem.network
    children, parents, used = solved.forest
    inside = flags_at(network, solved.nodes)
    edges = np.flatnonzero(inside[network.tail] & inside[network.head])
    edges = edges[network.tail[edges] != network.head[edges]]
    columns: dict[str, Any] = {"in_forest": np.isin(edges, solved.edges)}
    if "robustness" in checks:
        shares = pd.Series(checks["robustness"], solved.edges)
        columns["robustness"] = shares.reindex(edges).to_numpy(float)
    if (confidences := confidences_of(network)) is not None:
        columns["confidence"] = confidences[edges]
    columns |= {"cost": fit.prior.interactome.costs[edges]} | edge_facts(network, edges)
    if not network.parts:
        file, format_ = next(iter(networks_read(fit.sample.notes.as_text())), ("", ""))
        name = database_of(file, format_) or (file if network.path else "your network")
        columns["networks"] = pd.array([str(name)] * len(edges), "string")
    if PULLED_DOWN in columns:
        columns["networks"][columns[PULLED_DOWN]] = "your experiment"
    table = edge_table(network, edges, **columns)
    rows = edges.searchsorted(used[used >= 0])
    table.iloc[rows, 0] = network.names_of(parents[used >= 0])
    table.iloc[rows, 1] = network.names_of(children[used >= 0])
    is_turned = ~table["in_forest"] & ~network.directed[edges] & (table["source"] > table["target"])
    table.loc[is_turned, ["source", "target"]] = table.loc[
        is_turned, ["target", "source"]
    ].to_numpy()
    keys = {"in_forest": False, "source": True, "target": True, "cost": True}
    return table.sort_values([*keys], ascending=[*keys.values()]).reset_index(drop=True)
