"""The command `spread`."""

from typing import Any

import pcst_bio as pb  # It loads each method when that is first used.

from ..base.errors import InputError
from ..options import choices
from ..options.study import NAMES
from .analysis import Findings, Job, add_analysis, node_numbers, number_or_file

_MOST_ROWS = 5_000_000
_BY_NODE = "a number, or a table of names and numbers"


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("spread", help="threshold cascades and SIR epidemics")
    kinds = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    cascade = add_analysis(kinds, "cascade", "find what given seeds activate", _cascade)
    seeds = add_analysis(kinds, "seeds", "find few seeds that activate the most", _seeds)
    sir = add_analysis(kinds, "sir", "follow an epidemic, or find its final size", _sir)
    threshold = add_analysis(kinds, "threshold", "find the epidemic threshold", _threshold)
    influential = add_analysis(
        kinds, "influential", "choose spreaders, or whom to immunise", _influential
    )
    names: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "NAME", "help": NAMES}
    cascade("--seeds", required=True, **names)
    for add in (cascade, seeds):
        add(
            "--threshold",
            type=number_or_file,
            help=f"the share of its neighbours that activates a node: {_BY_NODE} (default: 0.5)",
        )
        add("--counts", type=number_or_file, help="the same, as a whole number of neighbours")
    seeds("--budget", type=int, metavar="N", help="default: as many as activate every node")
    seeds("--method", choices=choices.SEED_METHODS, metavar="NAME", help="%(choices)s")
    seeds("--effort", choices=choices.EFFORTS, help="how hard auto searches")
    seeds("--reach", type=int, metavar="L", help="of citm and citmm (default: no limit)")
    seeds("--horizon", type=int, metavar="STEPS", help="of maxsum: when nodes must be active")
    seeds("--reinforcement", type=float, metavar="X", help="of maxsum (default: 0.001)")
    sir("--sources", required=True, **names)
    sir("--immune", **names)
    sir(
        "--transmission",
        type=number_or_file,
        required=True,
        help=f"the probability in a step to infect a neighbour: {_BY_NODE}",
    )
    sir("--by-score", action="store_true", help="multiply that by each edge's confidence")
    sir(
        "--recovery",
        type=number_or_file,
        required=True,
        help=f"the probability in a step to recover: {_BY_NODE}",
    )
    sir("--steps", type=int, metavar="N", help="default: only the final outbreak")
    sir("--method", choices=choices.SIR_METHODS, help="default: messages")
    sir("--runs", type=int, metavar="N", help="of a simulation (default: 1000)")
    sir("--threads", type=int, metavar="N", help="processor cores to use (default: all)")
    for add in (seeds, sir):
        add("--seed", type=int, metavar="N", help="of the random numbers (default: 0)")
    threshold("--recovery", type=float, help="the probability in a step to recover (default: 1)")
    influential("--budget", type=int, required=True, metavar="N", help="how many nodes")
    influential("--method", choices=choices.INFLUENCE_METHODS, help="default: the first")
    influential("--radius", type=int, metavar="N", help="default: 2")


def _of_cascade(found: Any) -> Findings:
    metrics = {
        "seeds": len(found.node_ids),
        "active": int(found.active.sum()),
        "giant": int(found.giant.sum()),
        "steps": int(found.times.max(initial=0)),
    }
    tables = {"activation": found.nodes, "seeds": found.seeds, "curve": found.curve}
    return Findings(tables, metrics, lambda ax: pb.report.plot_cascade(found, ax=ax))


def _cascade(job: Job) -> Findings:
    loaded = job.load()
    seeds = job.nodes(loaded, "seeds", "seed")
    values = node_numbers(job, loaded, "threshold", "counts")
    return _of_cascade(job.call(pb.spread.cascade, loaded.network, seeds, **values))


def _seeds(job: Job) -> Findings:
    loaded = job.load()
    values = node_numbers(job, loaded, "threshold", "counts")
    return _of_cascade(job.call(pb.spread.find_seeds, loaded.network, **values))


def _sir(job: Job) -> Findings:
    loaded, is_timed = job.load(), "steps" in job.given
    network, values = loaded.network, node_numbers(job, loaded, "transmission", "recovery")
    if job.given.get("by_score"):
        if "score" not in network.edge_attributes or "transmission" in values:
            raise InputError("--by-score needs a network with confidences, and one --transmission")
        values["transmission"] = job.given["transmission"] * network.edge_attributes["score"]
    elif "transmission" in values:
        values["transmission"] = dict(
            zip(loaded.matcher.names, values["transmission"], strict=True)
        )
    found = job.call(
        pb.spread.sir if is_timed else pb.spread.outbreak,
        network,
        job.nodes(loaded, "sources", "source"),
        immune=job.nodes(loaded, "immune", "immune node"),
        **values,
    )
    metrics = {"size": found.size, "size_error": found.size_error}
    if not is_timed:
        return Findings({"infection": found.nodes}, metrics)
    tables = {"infection": found.nodes, "curve": found.curve}
    if found.infected.size <= _MOST_ROWS:
        tables["by_step"] = _by_step(found)
    else:
        job.notes.warn(f"by_step.tsv is left out, since it would have over {_MOST_ROWS:,} rows")
    return Findings(tables, metrics, lambda ax: pb.report.plot_epidemic(found, ax=ax))


def _by_step(found: Any) -> Any:
    import numpy as np

    steps, nodes = found.infected.shape
    states = {s: getattr(found, s).T.ravel() for s in ("susceptible", "infected", "recovered")}
    table = found.nodes[["name"]].iloc[np.repeat(np.arange(nodes), steps)]
    return table.assign(step=np.tile(np.arange(steps), nodes), **states)


def _threshold(job: Job) -> Findings:
    return Findings({}, {"threshold": job.call(pb.spread.epidemic_threshold, job.load().network)})


def _influential(job: Job) -> Findings:
    found = job.call(pb.spread.influential_nodes, job.load().network, job.given["budget"])
    return Findings({"influential": found.nodes}, {"nodes": len(found.node_ids)})
