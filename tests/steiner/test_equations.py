import numpy as np
import pytest

from pcst_bio.kernels.iterate import Stopping
from pcst_bio.kernels.simd import LANES
from pcst_bio.steiner.max_sum.equations import sweep
from pcst_bio.steiner.max_sum.reinforcement import Plan, allocate, lanes_needed, weigh
from pcst_bio.steiner.model.problem import translate, tree_problem

from .cases import medium_case
from .reference_sweep import reference_sweep


def unpack(messages, slots):
    incoming = messages.incoming.reshape(slots, -1, 2, LANES).astype(float)
    vectors = [incoming[:, :, 0], incoming[:, :, 1], messages.belief.astype(float)]
    by_node = [messages.out_belief.astype(float), messages.start_belief.astype(float)]
    return [vector.reshape(slots, -1) for vector in vectors] + by_node


@pytest.mark.parametrize("levels", [1, 3, 15, 16, 17, 40])
@pytest.mark.parametrize("root", [None, 0])
def test_messages_match_the_plain_equations(levels, root):
    rng = np.random.default_rng(levels)
    case = medium_case(levels, size=45, degree=2, directed=rng.random(89) < 0.2)
    case.prizes[3:6] = -0.5
    instance = translate(tree_problem(*case.arguments(), root)).instance
    plan = Plan(levels, 1.0, 50.0, 0.0, 0.01, Stopping(0, 1, 1), start_price=4.0)
    weights = weigh(instance, plan, rng)
    messages = allocate(instance, lanes_needed(instance, levels))
    order = np.array([node for node in rng.permutation(45) if node != root], np.int32)
    for rate in (0.0, 0.05, 0.1, 0.2, 0.3):
        before, expected = unpack(messages, instance.slots), unpack(messages, instance.slots)
        reference_sweep(instance.graph, weights, expected, order, rate)
        residual, _ = sweep(instance.graph, weights, messages, order, rate)
        after = unpack(messages, instance.slots)
        for ours, theirs in zip(after, expected, strict=True):
            np.testing.assert_allclose(ours.clip(-1e9), theirs.clip(-1e9), rtol=1e-4, atol=2e-3)
        steps = [np.abs(new - old).max() for new, old in zip(after[:2], before, strict=False)]
        assert residual == pytest.approx(max(steps), rel=1e-4)
