"""The bytes that R keeps of a result. These need no R."""

import pandas as pd
import pytest

import pcst_bio as pb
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
def test_a_result_comes_back_whole(network, table, options):
    result = pb.find_subnetwork(network, table, **options)
    again, gene = for_python(for_r(result)["state"]), result.nodes["name"].iloc[-1]
    pb.write_result(result, "first"), pb.write_result(again, "again")
    assert files_in("first") == files_in("again")
    assert pb.explain(again, gene).text == pb.explain(result, gene).text
    assert pb.forest_layout(again).equals(pb.forest_layout(result))


def test_a_batch_keeps_each_runs_own_table_and_one_network():
    edges = pd.read_csv(NETWORK, sep="\t")
    tables = {"a": PATHWAY[:20], "b": PATHWAY[20:]}
    batch = pb.find_subnetworks(edges, tables, robustness=0, shuffles=0)
    state, alone = for_r(batch)["state"], for_r(batch.results["a"])["state"]
    assert len(state["inputs"]) < 1.1 * len(alone["inputs"])
    for run, fresh in batch.results.items():
        again = for_python(state | {"run": run})
        assert pb.explain(again, PATHWAY[0]).text == pb.explain(fresh, PATHWAY[0]).text


def test_a_damaged_state_is_refused():
    state = for_r(pb.steiner_tree([(0, 1)], [5, 5]))["state"]
    for at in (60, len(state["folder"]) - 12):
        with pytest.raises(pb.InputError, match="damaged"):
            for_python(
                state | {"folder": state["folder"][:at] + b"?" * 9 + state["folder"][at + 9 :]}
            )
