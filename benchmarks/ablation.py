"""What each step of the default search contributes: the same counted work, without that step."""

from contextlib import ExitStack
from unittest.mock import patch

import numpy as np

import pcst_bio as pb
from pcst_bio.steiner.reductions import region
from pcst_bio.steiner.search import branch_and_bound, main_loop, recombination, relaxation

from .shared import known_instances, read_instance

# Those that the first bound does not settle, from every class that has any.
INSTANCES = """human-proteomics human-rnaseq C18-B D18-B E13-B E18-B hc8p hc10p hc11u bip42nu
bipa2nu cc11-2nu i640-141 i640-211 i640-311 i640-341 a14000RandGraph.1.5 handsi04""".split()  # noqa: SIM905


def _nothing(*_):
    return None


def _unchanged(instance, tree, *_, **__):
    return tree


WITHOUT = {
    "nothing": [],
    "Max-Sum": [(recombination, "_by_maxsum", recombination._by_annealing)],
    "annealing": [(recombination, "_by_annealing", recombination._by_maxsum)],
    "recombination": [(recombination, "_recombine", lambda *_: [])],
    "candidate subgraphs": [(recombination, "_LINKS_A_NODE", (1e6, 1e6))],
    "local search": [
        (module, "improve", _unchanged)
        for module in (main_loop, branch_and_bound, recombination, relaxation)
    ],
    "greedy stars": [(main_loop, "star_tree", _unchanged)],
    "the flow relaxation": [(relaxation.Relaxation, "applies", False)],
    "implied terminals": [
        (module, "with_implied_terminals", lambda instance, *_: instance)
        for module in (main_loop, branch_and_bound)
    ],
    "the long-link test": [(region, "_drop_long_links", _nothing)],
    "the degree tests": [(region, "drop_thin_nodes", _nothing)],
}


def main():
    for effort in ("default", "fast"):
        print(f"At {effort} effort")
        compare(effort)


def compare(effort):
    known = [row for row in known_instances() if row["name"] in INSTANCES]
    instances = [read_instance(f"{row['class']}/{row['name']}") for row in known]
    best = np.array([float(row["best_known"]) for row in known])
    for step, patches in WITHOUT.items():
        with ExitStack() as stack:
            for replacement in patches:
                stack.enter_context(patch.object(*replacement))
            trees = [
                [
                    pb.steiner_tree(*given, root=root, seed=seed, effort=effort, threads=1)
                    for *given, root in instances
                ]
                for seed in range(3)
            ]
        above = np.mean([[tree.objective for tree in row] / best for row in trees]) - 1
        gaps = np.array([[tree.gap for tree in row] for row in trees])
        print(
            f"Without {step}: {above:.3%} above the best known, proven gap {gaps.mean():.2%}, "
            f"{(gaps < 1e-6).sum()} of {gaps.size} runs proven",
            flush=True,
        )


if __name__ == "__main__":
    main()
