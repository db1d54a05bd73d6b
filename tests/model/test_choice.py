"""What is chosen from the data, and the warnings about a result's shape."""

import itertools

import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb

from ..example import NETWORK, PATHWAY, TABLE, as_stated

QUICK = {"effort": "fast", "robustness": 0, "shuffles": 24}
chance_is_expected = pytest.mark.filterwarnings("ignore:the hits are hardly closer")


def random_study(hits):
    rng = np.random.default_rng(0)
    edges = pd.DataFrame(rng.integers(3000, size=(12000, 2))).assign(cost=rng.uniform(1, 2, 12000))
    return edges, pd.Series(rng.lognormal(size=hits), rng.permutation(3000)[:hits], name="prize")


@pytest.mark.slow
@chance_is_expected
def test_the_choice_is_readable_in_any_units_and_repeats():
    edges, prizes = random_study(600)
    result = pb.find_subnetwork(edges, prizes, **QUICK)
    assert 50 <= len(result.node_ids) <= 300
    chosen = {name: result.settings[name] for name in result.settings["chosen"]}
    assert pb.find_subnetwork(edges, prizes, **QUICK, **chosen).objective == result.objective
    for prize_unit, cost_unit in ((1e-4, 1), (1e4, 1e-2)):
        costs = edges.assign(cost=cost_unit * edges["cost"])
        other = pb.find_subnetwork(costs, prize_unit * prizes, **QUICK)
        assert np.isin(other.node_ids, result.node_ids).mean() > 0.95


@pytest.mark.slow
@chance_is_expected
@pytest.mark.parametrize("options", [{}, {"omega": 6}, {"proximity": False}])
@pytest.mark.parametrize("size", [30, 120, 500])
def test_size_is_met_within_a_fifth(size, options):
    result = pb.find_subnetwork(*random_study(600), size=size, **options, **QUICK | {"shuffles": 0})
    assert len(result.node_ids) == pytest.approx(size, rel=0.2)
    assert result.settings["size"] == size


def test_an_impossible_size_is_reported():
    with pytest.warns(pb.InputWarning, match="no lam gives about 1,000 nodes"):
        as_stated(NETWORK, TABLE, size=1000, omega=2, lam=None)


def test_with_omega_the_stated_problem_is_solved():
    result = as_stated(NETWORK, TABLE, omega=2)
    plain = pb.steiner_forest(pb.read_network(NETWORK), pb.read_prizes(TABLE), omega=2)
    assert result.objective == pytest.approx(plain.objective)
    assert result.settings["chosen"] == []
    assert not {"support", "robustness"} & set(result.nodes)


def test_support_rewards_links_to_hits_and_not_degree():
    hits = [f"hit{n}" for n in range(6)]
    edges = [(f"g{n}", f"g{(n + step) % 300}") for n in range(300) for step in (1, 2)]
    edges += [*itertools.pairwise(hits), ("alone", "g0"), ("alone", "g1")]
    edges += [(partner, hit) for partner in ("specific", "hub") for hit in hits[:3]]
    edges += [("hub", f"g{n}") for n in range(300)]
    shown = ["specific", "hub", "alone", "hit1"]
    options = {"omega": 5, "terminals": shown}
    result = pb.find_subnetwork(pd.DataFrame(edges), [*hits, "alone"], **options)
    nodes = result.nodes.set_index("name").loc[shown]
    assert nodes["prize"].tolist() == [0, 0, 1, 1]
    support = nodes["support"]
    assert support["alone"] < 0 <= support["hub"] < support["specific"] / 10
    assert support["hit1"] > 0


def test_the_defaults_beat_the_hits_alone():
    def f1(names):
        return 2 * len(set(names) & set(PATHWAY)) / (len(names) + len(PATHWAY))

    found = pb.find_subnetwork(NETWORK, TABLE).nodes["name"]
    assert f1(found) > f1(pb.read_prizes(TABLE).index) + 0.2


@pytest.mark.parametrize(
    ("omega", "message"),
    [
        (1000, "empty. Raise `lam`"),
        (0.1, "20 nodes stand alone. Raise `omega`"),
        (3, "a star: 20 of its 20 edges meet at the hub 'hub'.*hub_penalty"),
    ],
)
def test_warnings_say_what_to_change(omega, message):
    leaves = [f"leaf{n}" for n in range(20)]
    with pytest.warns(pb.InputWarning, match=message):
        as_stated(pd.DataFrame({"a": "hub", "b": leaves}), dict.fromkeys(leaves, 5), omega=omega)


@pytest.mark.slow
@chance_is_expected
def test_random_hits_mostly_get_a_warning():
    edges, prizes = random_study(600)
    samples = {first: prizes.iloc[first::15] for first in range(15)}
    warnings = pb.find_subnetworks(edges, samples, **QUICK).table["warnings"]
    assert warnings.str.contains("The forest may be chance").sum() >= 9


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": 9, "lam": 1}, "only one"),
        ({"size": 0}, "size must be"),
        ({"proximity": "no"}, "True or False"),
        ({"hub_penalty": "none", "hub_strength": 1}, "hub_penalty"),
        ({"held_out": 1}, "2 or more"),
        ({"cost_noise": 0}, "above 0"),
        ({"robustness": -1}, "robustness must be"),
        ({"executor": 4}, "Executor"),
    ],
)
def test_bad_options_are_refused_before_any_file_is_read(options, message):
    with pytest.raises(pb.InputError, match=message):
        pb.find_subnetwork("absent", "absent", **options)
