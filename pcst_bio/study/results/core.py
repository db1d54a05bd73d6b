"""What the samples of a batch have in common, and what is particular to each."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...graph.network import Network
from ...graph.ordering import callers_nodes
from ...omics.sharing import Sharing


def core_table(
    sharing: Sharing, network: Network, names: list[str], forests: Mapping[str, Any]
) -> pd.DataFrame:
    """The genes that are shared beyond chance, and are in at least half of the forests."""
    nodes = np.flatnonzero(sharing.is_shared)
    ids = pd.Index(callers_nodes(network, nodes), name="node")
    columns = {
        "name": pd.array([names[node] for node in nodes], dtype="string"),
        "runs": sharing.counts[nodes],
        "expected": sharing.expected[nodes].round(3),
        "forests": sum(
            (ids.isin(each.node_ids) for each in forests.values()), np.zeros(len(ids), np.int64)
        ),
    }
    table = pd.DataFrame(columns, ids)
    return table[2 * table["forests"] >= max(len(forests), 3)].sort_values(
        ["runs", "forests", "name"], ascending=[False, False, True]
    )


def particular_table(forests: Mapping[str, Any], by_run: pd.DataFrame) -> pd.DataFrame:
    """The genes that only one forest has. `by_run` counts a gene once, whatever each calls it."""
    shown = ["name", "role", "prize"]
    parts = [each.nodes[shown].assign(run=run) for run, each in forests.items()]
    table = pd.concat(parts) if parts else pd.DataFrame(columns=[*shown, "run"])
    holders = by_run.iloc[:, by_run.shape[1] - len(forests) :].sum(axis=1)
    table = table[table["name"].isin(by_run["name"][holders == 1])].sort_values(
        ["prize", "name"], ascending=[False, True]
    )
    order = np.argsort(pd.Index([*forests]).get_indexer(pd.Index(table["run"])), kind="stable")
    return table.iloc[order][["run", *shown]].astype({"run": "string"}).reset_index(drop=True)
