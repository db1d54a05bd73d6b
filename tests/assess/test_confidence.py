"""Robustness, specificity, held-out recovery and the consensus."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pcst_bio as pb

from ..example import NETWORK, TABLE, as_stated


def frame(*rows):
    return pd.DataFrame(rows, columns=["a", "b", "cost"])


def test_robustness_has_its_closed_form():
    """Of two routes, each with one edge that costs anything, noise picks the cheaper. Two
    runs in five lack one of the hits, and so need no route."""
    edges = frame(("s", "x", 1), ("x", "t", 1e-9), ("s", "y", 1.15), ("y", "t", 1e-9))
    result = as_stated(edges, {"s": 9, "t": 9}, omega=5, robustness=600)
    expected = stats.norm.cdf(np.log(1.15) / (0.2 * np.sqrt(2)))
    robustness = result.nodes.set_index("name")["robustness"].to_dict()
    surely, at_times = pytest.approx(1, abs=0.01), pytest.approx(0.6 * expected, abs=0.03)
    assert robustness == {"s": surely, "t": surely, "x": at_times}
    # An edge is not blamed for the runs that hid its own hit.
    assert result.edges["robustness"].tolist() == [pytest.approx(robustness["x"] / 0.8, 1e-4)] * 2
    assert sorted(result.consensus().vs["name"]) == ["s", "t"]


def test_the_consensus_drops_a_connector_that_has_many_equals():
    routes = [(end, f"via{n}", 1 + n / 1000) for n in range(6) for end in "st"]
    result = as_stated(frame(*routes), {"s": 9, "t": 9}, omega=5, robustness=True)
    consensus = result.nodes.set_index("name")["consensus"]
    assert consensus.to_dict() == {"s": True, "t": True, "via0": False}
    assert sorted(result.consensus().vs["name"]) == ["s", "t"]


def test_a_hub_is_not_specific_and_a_bridge_is():
    edges = [("hub", f"g{n}", 1) for n in range(400)] + [(f"g{n}", "far", 9) for n in range(30)]
    edges += [("g100", "bridge", 0.1), ("bridge", "g101", 0.1)]
    hits = dict.fromkeys([f"g{n}" for n in range(100, 106)], 5)
    result = as_stated(frame(*edges), hits, omega=4, specificity=40)
    specificity = result.nodes.set_index("name")["specificity"]
    assert specificity["hub"] == 0
    assert specificity["bridge"] > 0.8
    assert result.edges["specificity"].min() > 0.6


def test_only_hits_between_others_are_recovered():
    edges = frame(("a", "b", 1), ("b", "x", 1), ("x", "c", 1))
    result = as_stated(edges, dict.fromkeys("abc", 9), omega=5, held_out=3)
    recovered = result.nodes.set_index("name")["recovered"]
    assert recovered.dropna().to_dict() == {"a": False, "b": True, "c": False}


def test_no_consensus_without_runs():
    with pytest.raises(pb.InputError, match="robustness=100"):
        as_stated(NETWORK, TABLE, omega=3).consensus()
