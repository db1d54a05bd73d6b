"""What samples share beyond chance, and the reward for it (after Gitter et al. 2014).

Rewarding every frequent gene would turn the hubs into a core, even for unrelated samples. So each
sample is also solved with its prizes permuted. If nothing is shared, its real forest is just one
of those, and drawing one for each sample shows how often a gene recurs by chance.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Longs
from ..base.errors import InputError
from ..base.messages import Notes, counted, flag
from ..graph.network import Network, node_table
from ..kernels.clock import Deadline
from ..model.choice import first_parameters
from ..model.problem import Interactome, Model
from ..model.sample import PriorKnowledge, Sample
from ..model.support import typical_prize
from ..options.config import Config
from ..options.study import MOST_CHECKED
from ..runs.runner import Failure, Runner
from .null import null_of
from .permutation import Permuter
from .runs import Terms

_DRAWS, _LEVEL, _FDR = 999, 0.01, 0.1
_LEAST_VARIANCE, _NOTABLE = 0.25, 2.0
_UNLIKE_AND_ALIKE = 0.25, 0.5  # a sample's surplus of shared genes, over the typical one
_TOP_BLOCK = 50
_ALL_PERMUTATIONS, _FEWEST_PERMUTATIONS, _MOST_PERMUTATIONS = 400, 5, 49


@dataclass(frozen=True, eq=False)
class Sharing:
    p_value: float  # that the samples share this much by chance
    counts: Longs  # by node: the samples that have it when each is solved alone
    expected: Floats
    is_shared: Flags
    worth: Floats  # by node, from 0 to 1
    affinity: Floats  # by sample, from 0 to 1: how far it is like the others


def permutations_for(samples: int) -> int:
    return int(np.clip(_ALL_PERMUTATIONS // samples, _FEWEST_PERMUTATIONS, _MOST_PERMUTATIONS))


def too_few(causes: list[str]) -> InputError:
    return InputError(
        "; ".join([f"{flag.joint} needs at least two samples that can be solved", *causes[:1]])
    )


def footprints(
    permuter: Permuter, runs: Sequence[int], interactome: Interactome
) -> list[list[int]]:
    """For each run, its hits and the nodes of its forest."""
    found = []
    for run in runs:
        model = permuter.permuted(run, interactome)
        solved = permuter.terms.solve(permuter.problem(model, interactome), "fast")
        found.append(np.union1d(np.flatnonzero(model.prizes > 0), solved.in_whole[0]).tolist())
    return found


def sharing_of(samples: Sequence[Sequence[Longs]], degree: Floats, seed: int) -> Sharing:
    """Each sample has its real footprint first, and then as many permuted ones as every other."""
    from scipy import sparse

    count, runs = len(samples), len(samples[0])
    rows = [nodes for sample in samples for nodes in sample]
    first, items = np.cumsum([0, *map(len, rows)]), np.concatenate(rows).astype(np.int64)
    seen, items = np.unique(items, return_inverse=True)
    held = sparse.csr_array((np.ones(len(items)), items, first), (len(rows), len(seen)))
    shares = sparse.kron(sparse.eye_array(count), np.ones((1, runs)) / runs).tocsr() @ held
    mean, variance = shares.sum(axis=0), (shares - shares.power(2)).sum(axis=0)
    # The null takes the greatest hubs for alike, though one may have ten times another's partners.
    bias = np.maximum(degree[seen] / max(np.sort(degree)[-_TOP_BLOCK:].mean(), 1), 1)
    picks = np.random.default_rng(seed).integers(runs, size=(_DRAWS + 1, count))
    picks[0] = 0

    def scores(draw: Longs) -> tuple[Floats, Floats]:
        """Larger forests share more by chance, so the expectation grows with their size."""
        counts = held[draw + runs * np.arange(count)].sum(axis=0)
        growth = bias * counts.sum() / mean.sum()
        z = (counts - growth * mean) / np.sqrt(growth * variance + _LEAST_VARIANCE)
        return counts, np.where((counts > 1) & (z > _NOTABLE), z, 0.0)

    counts, real = scores(picks[0])
    drawn = [z[z > 0] for z in (scores(draw)[1] for draw in picks[1:])]
    excess = [float(((z - _NOTABLE) ** 2).sum()) for z in (real[real > 0], *drawn)]
    p = float(np.mean(np.array(excess) >= excess[0] - 1e-9))
    under_null, ranked = np.sort(np.concatenate(drawn)), np.sort(real[real > 0])
    false = (len(under_null) - np.searchsorted(under_null, ranked - 1e-9)) / _DRAWS
    passing = ranked[false <= _FDR * (len(ranked) - np.searchsorted(ranked, ranked))]
    is_shared = real >= (passing.min(initial=np.inf) if p <= _LEVEL else np.inf)
    expected = (runs * mean - counts) / (runs - 1)
    surplus = (counts - expected) * is_shared
    worth = np.minimum(surplus / np.median(surplus[is_shared]), 1) if is_shared.any() else surplus
    overlaps = (held @ is_shared.astype(float)).reshape(count, runs)
    lead = (overlaps[:, 0] - overlaps[:, 1:].mean(axis=1)).clip(0)
    # The typical lead is that of the samples that do share, however few they are.
    affinity = np.interp(lead * lead.sum() / max(lead @ lead, 1e-9), _UNLIKE_AND_ALIKE, (0, 1))

    def by_node(values: Any) -> Any:
        whole = np.zeros(len(degree), values.dtype)
        whole[seen] = values
        return whole

    counts = by_node(counts.astype(np.int64))
    return Sharing(p, counts, by_node(expected), by_node(is_shared), by_node(worth), affinity)


def with_fewer_checks(config: Config, samples: int, notes: Notes) -> Config:
    """Among many samples, how many have a gene says more than its resampled runs would."""
    asked = config.confidence
    if samples <= MOST_CHECKED or asked.robustness is not None:
        return config
    notes.about("Joint").info(
        f"with over {MOST_CHECKED} samples, each is resampled only if {flag.robustness} asks for it"
    )
    return replace(config, confidence=replace(asked, robustness=0))


def shared_by(
    prior: PriorKnowledge,
    samples: Mapping[str, Sample],
    runner: Runner,
    deadline: Deadline,
    notes: Notes,
) -> tuple[Sharing, list[str]]:
    """Find what the samples share, and list those that it rests on."""
    interactome, count, jobs = prior.interactome, permutations_for(len(samples)), {}
    for at, name in enumerate(sorted(samples)):
        sample = samples[name]
        if sample.needs_places:
            raise InputError(
                f"neighbours on the genome seem to share their signal in {name!r}, so "
                f"{flag.joint} needs the genes' places; give them as {flag.positions}"
            )
        evidence, config, null = sample.evidence, sample.config, null_of(sample, interactome)
        model = Model(evidence, first_parameters(interactome, evidence, config.model))
        # Each has permutations of its own, or the hits that two share would move together.
        runs = [0, *range(1 + at * count, 1 + (at + 1) * count)]
        permuter = Permuter(model, null, Terms(config.search, deadline))
        jobs[f"{name}/alone {null.tag(runner)}"] = partial(footprints, permuter, runs)
    results = runner.run("each sample alone", jobs, interactome, deadline)
    outcomes = dict(zip(sorted(samples), results.values(), strict=True))
    done = {name: found for name, found in outcomes.items() if not isinstance(found, Failure)}
    causes = [f"{name}: {why.cause}" for name, why in outcomes.items() if name not in done]
    if len(done) < 2:
        raise too_few(causes)
    if causes:
        notes.warn(
            f"what is shared rests on {len(done):,} of {len(samples):,} samples; {causes[0]}"
        )
    seed = next(iter(samples.values())).config.search.seed
    sharing = sharing_of([*done.values()], interactome.degree, seed)
    notes.about("Joint").info(_verdict(sharing, len(done)))
    return sharing, list(done)


def _verdict(sharing: Sharing, samples: int) -> str:
    genes, p = counted(int(sharing.is_shared.sum()), "gene"), f"(p = {sharing.p_value:.2g})"
    if not sharing.is_shared.any():
        return f"no gene clearly recurs among the {samples:,} samples {p}, so none is rewarded"
    return f"{genes} recur among the {samples:,} samples beyond chance {p}, and are rewarded"


def rewarded(sample: Sample, sharing: Sharing, affinity: float, strength: float) -> Sample:
    """A sample that is unlike the others is not drawn to their genes."""
    shared = (strength * affinity * typical_prize(sample.evidence.prizes) * sharing.worth).round(6)
    shared[sample.evidence.barred] = 0
    return replace(sample, evidence=replace(sample.evidence, shared=shared))


def core_table(sharing: Sharing, network: Network, forests: Sequence[Longs]) -> pd.DataFrame:
    """List the genes that are shared beyond chance, and are in at least half of the forests."""
    nodes = np.flatnonzero(sharing.is_shared)
    table = node_table(network, nodes, runs=sharing.counts[nodes])
    table["expected"] = sharing.expected[nodes].round(3)
    table["forests"] = sum(table.index.isin(each) for each in forests)
    table = table[2 * table["forests"] >= max(len(forests), 3)]
    return table.sort_values(["runs", "forests", "name"], ascending=[False, False, True])
