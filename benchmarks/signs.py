"""Signed forests beside CORNETO with HiGHS, and whether signs predict hidden directions."""

import contextlib
import io
import sys
import warnings

import numpy as np
import pandas as pd

import pcst_bio as pb

from .shared import DATA, clocked, timed

FOLDER, COST, PEER_SECONDS = DATA / "signalling", 0.2, 300
QUICK = {"signed": True, "robustness": 0, "shuffles": 0}


def edges_in(name):
    edges = pd.read_csv(FOLDER / name, sep="\t" if ".tsv" in name else ",")
    return edges[["source", "interaction", "target"]].drop_duplicates()


def within(edges, values):
    return values[values.index.isin({*edges["source"], *edges["target"]})]


def factors(edges, count):
    values = pd.read_csv(FOLDER / "tf_activities.csv", index_col=0).iloc[:, 0]
    return within(edges, values[values.abs().nlargest(count).index])


def problems():
    """EGFR is inhibited in the first. Its state in the others is our choice, for timing only."""
    given = pd.read_csv(FOLDER / "egfr_measurements.csv").set_index("vertex")
    yield "EGFR", edges_in("egfr_network.csv.gz"), given.query("type == 'output'")["value"], -1
    edges = edges_in("omnipath_signed.tsv.gz")
    for count in (50, 278):
        yield f"{count} factors", edges, factors(edges, count), 1


def objective(edges, measured, used, states):
    """Each edge costs the same. A factor costs its size if left out, and twice that if wrong."""
    known = {*edges.itertuples(index=False)}
    assert all((one, states[one] * states[two], two) in known for one, two in used)
    misses = (abs(x) - x * states.get(name, 0) for name, x in measured.items())
    return COST * len(used) + sum(misses)


def ours(edges, measured, state):
    network = edges.rename(columns={"interaction": "sign"}).assign(cost=COST)
    options = {"roots": {"EGFR": state}, "omega": 0, "method": "exact", "threads": 1, **QUICK}
    options |= {"lam": 1, "hub_penalty": "none", "depth": 999_999}  # The peer has no depth either.
    found, seconds = timed(lambda: pb.find_subnetwork(network, measured.to_dict(), **options))
    used = [*found.edges[["source", "target"]].itertuples(index=False)]
    return used, found.nodes.set_index("name")["state"].to_dict(), found.gap < 1e-8, seconds


def corneto(edges, measured, state):
    from corneto import Graph
    from corneto.methods.carnival import CarnivalFlow

    def solve():
        graph = Graph.from_tuples([*edges.itertuples(index=False, name=None)])
        problem = method.build(
            graph, perturbations={"EGFR": state}, transcription_factors=measured.to_dict()
        )
        return problem, problem.solve(solver="HIGHS", max_seconds=PEER_SECONDS).status

    method = CarnivalFlow(lambda_reg=COST)
    with contextlib.redirect_stdout(io.StringIO()):
        (problem, status), seconds = clocked(solve)
    graph, signal = method.processed_graph, problem.expr.edge_value.value
    if signal is None:
        return [], {}, False, seconds
    states = dict(zip(graph.V, problem.expr.vertex_value.value.ravel().round(), strict=True))
    ends = (graph.E[at] for at in np.flatnonzero(signal.round()))
    used = [(*one, *two) for one, two in ends if one and two]
    return used, states, status == "optimal", seconds


def speed():
    for title, edges, given, state in problems():
        measured = within(edges, given)
        answers = {each.__name__: each(edges, measured, state) for each in (ours, corneto)}
        for name, (used, states, is_proven, seconds) in answers.items():
            print(
                f"{title}, {name}: {objective(edges, measured, used, states):.4f} with {len(used)} "
                f"edges, {'proven' if is_proven else 'not proven'}, in {seconds:.3g} s",
                flush=True,
            )
        print(f"{title}: 1/{answers['corneto'][3] / answers['ours'][3]:.0f} of its time")


def predicted(edges, found, name):
    """Its own state, or else the vote of the forest's genes that act on it. 0 is no answer."""
    states = found.nodes.set_index("name")["state"]
    if name in states:
        return states[name]
    into = edges[edges["target"] == name]
    return np.sign(states.reindex(into["source"]).fillna(0) @ into["interaction"].to_numpy())


def directions(title, edges, measured, roots, repeats=5):
    """Each repeat hides every factor once, a tenth at a time."""
    rows, rng = [], np.random.default_rng(0)
    for _ in range(repeats):
        for hidden in np.array_split(rng.permutation(measured.index), 10):
            shown = measured.drop(hidden)
            found = pb.find_subnetwork(edges, shown.to_dict(), roots=roots, **QUICK)
            commoner, inside = np.sign(np.sign(shown).sum() + 0.5), {*found.nodes["name"]}
            rows += [
                (x, x in inside, predicted(edges, found, x), commoner, np.sign(measured[x]))
                for x in hidden
            ]
    table = pd.DataFrame(rows, columns=["name", "inside", "guess", "commoner", "truth"])
    for part, own in (("in the forest", table["inside"]), ("in or beside it", table["guess"] != 0)):
        right = [(table[way] == table["truth"])[own].mean() for way in ("guess", "commoner")]
        print(
            f"{title}: {own.mean():.0%} of {len(measured)} hidden factors are {part} "
            f"({table['name'][own].nunique()} different ones); {right[0]:.0%} of those are "
            f"right, and the commoner direction {right[1]:.0%}",
            flush=True,
        )


def prediction():
    edges = edges_in("omnipath_signed.tsv.gz")
    for count in (50, 278):
        directions(f"The {count} strongest", edges, factors(edges, count), None)
    table, regulons = FOLDER / "tnf_expression.tsv.gz", FOLDER / "collectri.csv.gz"
    scores = pb.find_subnetwork(edges, table, regulons=regulons, **QUICK).regulators
    scores = scores.query("adjusted_p <= 0.05").set_index("name")["score"]
    directions("TNF", edges, within(edges, scores), "TNF=up", repeats=2)


def main(*parts):
    warnings.simplefilter("ignore")
    for part in parts or ("speed", "prediction"):
        {"speed": speed, "prediction": prediction}[part]()


if __name__ == "__main__":
    main(*sys.argv[1:])
