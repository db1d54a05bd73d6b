"""The depth of a signed forest below given roots, if the user states none.

The cheapest tree reaches a hit through other hits wherever it can, however long that route is.
"""

from dataclasses import replace

import numpy as np

from ..base.errors import some
from ..base.messages import Notes, counted, flag
from ..graph.adjacency import against_direction, cheapest_paths, incidence_of
from ..steiner.model.doubled import doubled
from .problem import Evidence, Interactome, Model, Parameters, problem_of

_MOST_HITS = 0.9  # The farthest few would allow a detour to all the others.


def with_depth(
    interactome: Interactome, evidence: Evidence, names: list[str], notes: Notes
) -> Evidence:
    """Allow the steps that most hits need in their directions, and one more than the median does.

    Terminals must be reached however far they are, so with those it sets none.
    """
    limits, size = evidence.constraints, interactome.network.size
    if limits.depth is not None or not limits.roots or {*limits.terminals} - {*limits.roots}:
        return evidence
    problem = problem_of(interactome, Model(evidence, Parameters(1.0, 1.0, "none", None)))
    if (signs := problem.signs) is None:
        return evidence
    is_barred = [evidence.barred | (signs.known == -state) for state in (1, -1)]
    network = doubled(problem, signs).without(np.concatenate(is_barred)).problem.network
    graph, starting = incidence_of(network), np.full(network.size, np.inf)
    starting[limits.roots] = starting[np.add(limits.roots, size)] = 0
    is_against = against_direction(network, graph)
    steps = cheapest_paths(graph, np.where(is_against, np.inf, 1.0), starting).cost
    up, down = steps[:size], steps[size : 2 * size]
    steps = np.select([signs.measured > 0, signs.measured < 0], [up, down], np.minimum(up, down))
    hits = np.flatnonzero((evidence.prizes > 0) & (steps < np.inf))
    if not len(hits):
        return evidence
    most = np.quantile(steps[hits], _MOST_HITS, method="higher")
    depth = int(max(most, np.median(steps[hits]) + 1))
    far = sorted(hits[steps[hits] > depth], key=lambda hit: (-evidence.prizes[hit], names[hit]))
    lost = f", which puts {some([names[hit] for hit in far])} out of reach" * bool(far)
    notes.about("Signs").info(
        f"against long detours, no route from the roots may have more than {counted(depth, 'step')}"
        f"{lost}; {flag.depth} allows more"
    )
    return replace(evidence, constraints=replace(limits, depth=depth, is_depth_chosen=True))
