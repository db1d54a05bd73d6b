"""The vector sweep against the same update in plain numba loops."""

import numba
import numpy as np

from pcst_bio.kernels.iterate import Stopping
from pcst_bio.steiner.max_sum.equations import NEVER, sweep
from pcst_bio.steiner.max_sum.reinforcement import Plan, allocate, weigh
from pcst_bio.steiner.model.problem import translate, tree_problem

from .shared import read_instance, timed

LEVELS = 16
ZERO = np.float32(0)


@numba.njit(error_model="numpy")
def plain_sweep(graph, weights, incoming, belief, out_belief, start_belief, order, rate):
    first, twin, cost_in = graph.first, graph.twin, weights.cost_in
    levels = belief.shape[1]
    scratch = np.empty((5, levels), np.float32)
    total, best, second, inside, child = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    residual = ZERO
    for node in order:
        start_gain = rate * start_belief[node] - weights.start_cost[node]
        out_gain = rate * out_belief[node] - weights.prize[node]
        for d in range(levels):
            total[d], best[d], second[d] = ZERO, NEVER, NEVER
        best[0] = start_gain
        for slot in range(first[node], first[node + 1]):
            for d in range(levels):
                link_gain = rate * belief[slot, d] - cost_in[slot]
                gain = incoming[slot, 0, d] - incoming[slot, 1, d] + link_gain
                total[d] += incoming[slot, 1, d]
                second[d] = max(second[d], min(best[d], gain))
                best[d] = max(best[d], gain)
        top = out_gain
        for d in range(levels):
            top = max(top, total[d] + best[d])
        out_belief[node] = out_gain - top
        start_belief[node] = max(total[0] + start_gain - top, NEVER)
        for slot in range(first[node], first[node + 1]):
            shift = out_gain
            for d in range(levels):
                link_gain = rate * belief[slot, d] - cost_in[slot]
                gain = incoming[slot, 0, d] - incoming[slot, 1, d] + link_gain
                others = total[d] - incoming[slot, 1, d]
                inside[d] = others + (second[d] if gain == best[d] else best[d])
                child[d] = others + link_gain
                belief[slot, d] = max(total[d] + gain - top, NEVER)
                shift = max(shift, inside[d])
            to = twin[slot]
            for d in range(levels):
                offer = max(inside[d - 1] - shift, NEVER) if d else NEVER
                support = max(child[d + 1] - shift, ZERO) if d + 1 < levels else ZERO
                step = max(abs(offer - incoming[to, 0, d]), abs(support - incoming[to, 1, d]))
                residual = max(residual, step)
                incoming[to, 0, d], incoming[to, 1, d] = offer, support
    return residual


def main():
    edges, prizes, costs, root = read_instance("BIO/human-proteomics")
    instance = translate(tree_problem(edges, prizes, costs, (), 1.0, None, root)).instance
    graph, rng, rate = instance.graph, np.random.default_rng(0), np.float32(0.05)
    weights = weigh(instance, Plan(LEVELS, 0.5, 100.0, 0.0, 1e-3, Stopping(0, 1, 1)), rng)
    order = rng.permutation(np.delete(np.arange(instance.size, dtype=np.int32), root))
    ours, theirs = allocate(instance, LEVELS), allocate(instance, LEVELS)
    state = theirs.incoming.reshape(-1, 2, LEVELS), theirs.belief.reshape(-1, LEVELS)
    state += theirs.out_belief, theirs.start_belief
    _, vector = timed(lambda: sweep(graph, weights, ours, order, float(rate)), 20, np.inf)
    _, plain = timed(lambda: plain_sweep(graph, weights, *state, order, rate), 20, np.inf)
    np.testing.assert_allclose(ours.incoming, theirs.incoming, rtol=1e-5, atol=1e-5)
    nanoseconds = 1e9 / (instance.slots * LEVELS)
    print(
        f"One sweep, for each arc and level: vectors {vector * nanoseconds:.2f} ns, plain loops "
        f"{plain * nanoseconds:.2f} ns: {plain / vector:.1f} times as fast, with equal messages"
    )


if __name__ == "__main__":
    main()
