"""The command `cavity`."""

import argparse
from typing import Any

import pcst_bio as pb  # It loads each method when that is first used.

from ..options.choices import COMMUNITY_METHODS
from .analysis import Findings, Job, add_analysis, node_numbers, number_or_file


class _Extend(argparse.Action):
    """As argparse's "extend", but the first values take the default's place."""

    def __call__(self, parser: Any, parsed: Any, values: Any, flag: str | None = None) -> None:
        earlier = getattr(parsed, self.dest, self.default)
        setattr(parsed, self.dest, values if earlier is self.default else earlier + values)


def _coupling(text: str) -> str | float:
    try:
        return text if text in ("score", "cost") else float(text)
    except ValueError:
        message = f"give a number, 'score' or 'cost', not {text!r}"
        raise argparse.ArgumentTypeError(message) from None


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("cavity", help="percolation, spins, spectra and communities")
    kinds = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    percolation = add_analysis(kinds, "percolation", "find what holds as edges fail", _percolation)
    walks = add_analysis(kinds, "nonbacktracking", "find central nodes, and thresholds", _walks)
    ising = add_analysis(kinds, "ising", "solve the Ising model", _ising)
    spectrum = add_analysis(kinds, "spectrum", "find the density of eigenvalues", _spectrum)
    communities = add_analysis(kinds, "communities", "fit a block model", _communities)
    numbers: dict[str, Any] = {"type": float, "nargs": "+", "action": _Extend}
    percolation(
        "--p",
        **numbers,
        default=[step / 20 for step in range(21)],
        help="the probability to keep an edge; 1 gives the giant component (default: 0 to 1)",
    )
    for add in (percolation, ising):
        add("--samples", type=int, metavar="N", help="of a large neighbourhood (default: 32)")
    walks("--count", type=int, metavar="N", help="how many eigenvalues (default: 1)")
    ising("--beta", **numbers, required=True, help="the inverse temperature")
    ising("--field", type=number_or_file, help="a number, or a table of names and numbers")
    ising(
        "--coupling",
        type=_coupling,
        help="a number (default: 1), or 'score' for each edge's confidence",
    )
    spectrum(
        "--x",
        **numbers,
        default=[step / 4 for step in range(-16, 17)],
        help="where to find the density (default: -4 to 4)",
    )
    spectrum("--eta", type=float, required=True, help="the broadening, such as 0.1")
    communities("--groups", type=int, required=True, metavar="N", help="how many")
    communities("--method", choices=COMMUNITY_METHODS, help="default: messages")
    communities("--degree-corrected", action=argparse.BooleanOptionalAction, help="default: yes")
    for add in (percolation, ising, spectrum):
        add("--loops", type=int, metavar="N", help="the longest cycle to account for (default: 2)")
    for add in (percolation, ising, communities):
        add("--seed", type=int, metavar="N", help="default: 0")
    for add in (percolation, ising, spectrum, communities):
        add("--damping", type=float, metavar="SHARE", help="of a message that is kept (default: 0)")
        add("--eps", type=float, metavar="X", help="the change that counts as none")
        add("--max-iter", type=int, metavar="N", help="the most sweeps")


def _percolation(job: Job) -> Findings:
    found = job.call(pb.cavity.percolation, job.load().network, job.given["p"])
    metrics = {"largest_size": found.size.max(), "converged": found.converged}
    tables = {"by_node": found.nodes, "curve": found.curve}
    return Findings(tables, metrics, lambda ax: pb.report.plot_percolation(found, ax=ax))


def _walks(job: Job) -> Findings:
    import pandas as pd

    from ..cavity.nonbacktracking import leading
    from ..graph.topology import plain_node_table

    network = job.load().network
    values, first = job.call(pb.cavity.nonbacktracking_eigenvalues, network), leading(network)
    tables = {
        "by_node": plain_node_table(network, centrality=first.centrality),
        "eigenvalues": pd.DataFrame({"real": values.real, "imaginary": values.imag}),
    }
    thresholds = ("percolation_threshold", "ising_threshold")
    return Findings(tables, {name: getattr(first, name) for name in thresholds})


def _ising(job: Job) -> Findings:
    loaded = job.load()
    fields = node_numbers(job, loaded, "field")
    found = job.call(pb.cavity.ising, loaded.network, job.given["beta"], **fields)
    tables = {"by_node": found.nodes, "curve": found.curve}
    metrics = {"converged": found.converged}
    return Findings(tables, metrics, lambda ax: pb.report.plot_ising(found, ax=ax))


def _spectrum(job: Job) -> Findings:
    import pandas as pd

    from ..graph.topology import plain_node_table

    network, x = job.load().network, job.given["x"]
    shares = job.call(pb.cavity.local_spectral_density, network, x)
    # Close points need all their digits, or one's column would replace another's.
    style = "g" if len({f"{at:g}" for at in x}) == len(set(x)) else ""
    columns = {f"density_{at:{style}}": row for at, row in zip(x, shares, strict=True)}
    density = shares.mean(axis=1)
    tables = {
        "by_node": plain_node_table(network, None, **columns),
        "curve": pd.DataFrame({"x": x, "density": density}),
    }
    metrics = {"points": len(x)}
    return Findings(tables, metrics, lambda ax: pb.report.plot_spectrum(x, density, ax=ax))


def _communities(job: Job) -> Findings:
    import pandas as pd

    found = job.call(pb.cavity.communities, job.load().network, job.given["groups"])
    if found.signal <= 1:
        job.notes.warn("the groups are too faint to be told from noise")
    columns = [f"affinity_{group + 1}" for group in range(len(found.shares))]
    groups = pd.DataFrame(found.affinity, columns=columns)
    groups.insert(0, "share", found.shares)
    groups.insert(0, "group", groups.index + 1)
    metrics = {name: getattr(found, name) for name in ("signal", "free_energy", "converged")}
    return Findings({"by_node": found.nodes, "groups": groups}, metrics)
