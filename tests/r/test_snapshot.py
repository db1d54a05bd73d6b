"""The bytes that R keeps of a result. These need no R."""

import json

import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.r.snapshot import from_snapshot, snapshot_of
from pcst_bio.r.values import for_python, for_r

from ..example import NETWORK, PATHWAY, SIGNED_NETWORK, SIGNED_TABLE, TABLE, files_in

pytestmark = pytest.mark.usefixtures("in_tmp_path")
RICH = {"robustness": 2, "shuffles": 2, "held_out": 2, "method": "maxsum"}
STUDIES = [
    (
        NETWORK,
        TABLE,
        RICH | {"gene_sets": {"a": PATHWAY}, "node_penalties": pd.Series({PATHWAY[0]: 1})},
    ),
    (NETWORK, TABLE, {"layers": {"b": PATHWAY[:9]}, "robustness": 0, "expressed": "measured"}),
    (SIGNED_NETWORK, SIGNED_TABLE, {"signed": True, "roots": "R=up", "omega": 0}),
]


@pytest.mark.slow
@pytest.mark.parametrize(("network", "table", "options"), STUDIES)
def test_a_result_comes_back_whole_by_either_way(network, table, options):
    result = pb.find_subnetwork(network, table, **options)
    again, gene = from_snapshot(snapshot_of(result)), result.nodes["name"].iloc[-1]
    later = for_python(for_r(result)["state"] | {"version": "0.1.9"})
    for name, each in (("first", result), ("again", again), ("later", later)):
        pb.write_result(each, name)
    first, stored = files_in("first"), files_in("later")
    assert (
        first == files_in("again") and pb.explain(again, gene).text == pb.explain(result, gene).text
    )
    assert first.keys() == stored.keys()
    assert (pb.forest_layout(later).to_numpy() == pb.forest_layout(result).to_numpy()).all()
    assert {name for name in first if first[name] != stored[name]} <= {
        "report.html",
        "summary.json",
    }


@pytest.mark.parametrize(
    "where", [["os", "system"], ["pcst_bio.io.rds", "Path"], ["pcst_bio.__main__", "x"]]
)
def test_only_our_own_records_are_made(where):
    with pytest.raises(TypeError, match="no record of ours"):
        from_snapshot(json.dumps([["record", [*where, None]]]).encode())
