"""Each measured gene's probability that it truly responds.

    log odds = own evidence + a + b * neighbourhood + c * ln(1 + degree)

The neighbourhood is measured without the gene itself, as a cavity field is, so no measurement
counts twice. Each study fits a, b and c by maximum likelihood. Neighbours also share their noise,
so only a part of b and c is used, and none unless they fit clearly better than a alone.
`benchmarks/replication.py` has the trials behind the constants.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Longs
from ..prizes.evidence import moderated, own_evidence, raw_p_values, z_sizes
from ..prizes.layers import Placed
from .problem import Interactome
from .proximity import proximity_of
from .support import logistic
from .walks import two_step_excess

TRUST = 0.5  # the part of b and c that is used
_BY_CHANCE = 6.0  # Twice the gain in log likelihood stays below this for 95% of useless networks.
_PRECISION = 10.0  # of the normal prior that holds b and c near 0
_LEADERS, _LEADERS_SHARE = 300, 0.05  # the rank at which a gene counts a quarter as a seed
_NEAR_P, _NEAR_PROBABILITY = 0.01, 0.2  # Either makes a near miss, by its own measurement.


class Measured(NamedTuple):
    """What the tables say of each gene, in the network or not."""

    genes: pd.DataFrame  # `node`, -1 if there is none, `name`, `kind`, and the numbers
    network_weight: float | None = None  # b, as it is used. None if there are no probabilities.

    def by_node(self, column: str, size: int) -> Floats:
        """Give a column's values, and NaN for the nodes that were not measured."""
        rows = self.genes[self.genes["node"] >= 0].set_index("node")
        return rows[column].reindex(range(size)).to_numpy(float)


def measured_in(tables: Sequence[Placed], interactome: Interactome, echoes: Flags) -> Measured:
    """Of several layers, a gene keeps the one in which it is likeliest to respond. The `echoes`
    of a locus's best gene are no evidence for their partners."""
    parts = [_of_table(each, interactome, echoes) for each in tables]
    if len(parts) == 1:
        return parts[0]
    named = [x.genes.assign(layer=each.layer.name) for x, each in zip(parts, tables, strict=True)]
    genes, weights = pd.concat(named, ignore_index=True), [each.network_weight for each in parts]
    known = [weight for weight in weights if weight is not None]
    if is_modelled := len(known) == len(weights):
        genes = genes.sort_values("log_odds", ascending=False, kind="stable")
    else:
        genes = genes.drop(columns=genes.filter(regex="log_odds|probability").columns)
    keys = _keys(genes)
    genes.loc[keys.isin(keys[genes["kind"] == "hit"]), "kind"] = "hit"
    genes = genes[~keys.duplicated()].astype({"layer": "string"})
    return Measured(genes, max(known) if is_modelled else None)


def _keys(genes: pd.DataFrame) -> "pd.Series[str]":
    """Tell genes apart by their nodes, or else by their names."""
    return genes["name"].mask(genes["node"] >= 0, "\n" + genes["node"].astype(str))


def _of_table(table: Placed, interactome: Interactome, echoes: Flags) -> Measured:
    from scipy.special import ndtri

    experiment, sizes = table.scored.experiment, z_sizes(table.scored.experiment)
    genes = _best_rows(table, sizes)
    p, added = genes["p"].to_numpy(), dict[str, Floats]()
    is_near, weight = p <= _NEAR_P, None
    if sizes is not None:
        # The best of several rows is less of a surprise (Šidák).
        with np.errstate(divide="ignore"):
            best = -np.expm1(genes["rows"] * np.log1p(-p))
        z = np.where(genes["rows"] > 1, -ndtri(best.clip(1e-300) / 2), genes["z"])
        if experiment.effect is not None and experiment.p is not None:
            z = moderated(z, genes["effect"].to_numpy())
        nodes = genes["node"].mask(np.append(echoes, False)[genes["node"]], -1).to_numpy()
        *odds, weight = log_odds(z, genes["sign"].to_numpy(), nodes, interactome)
        is_near |= logistic(odds[0]) >= _NEAR_PROBABILITY
        own, both = (np.where(genes["is_against"], -np.inf, x).round(6) for x in odds)
        added = {"probability": logistic(both).round(6), "own_probability": logistic(own).round(6)}
        added |= {"log_odds": both, "own_log_odds": own}
    kinds = [~genes["no_hit"], is_near & genes["is_against"], is_near]
    kind = np.select(kinds, ["hit", "other direction", "near miss"], "unchanged")
    shown = genes.filter(["effect", "p_value", "adjusted_p"])
    return Measured(genes[["node", "name"]].assign(kind=kind, **added).join(shown), weight)


def _best_rows(table: Placed, z: Floats | None) -> pd.DataFrame:
    """Give each measured gene's best row, and the number of its `rows`."""
    from scipy.special import ndtr

    scored, matched, experiment = table.scored, table.matched, table.scored.experiment
    p, signs = raw_p_values(experiment), experiment.directions
    effects = [experiment.changes, experiment.statistic, experiment.effect, experiment.signed_score]
    effects += [experiment.ready_prize] * (experiment.p is None)
    numbers = {
        "effect": next((each for each in effects if each is not None), None),
        "p_value": experiment.raw_p,
        "adjusted_p": experiment.adjusted_p,
    }
    rows = pd.DataFrame({k: values for k, values in numbers.items() if values is not None})
    rows = rows.assign(node=matched.nodes.clip(-1), name=matched.row_names, no_hit=~scored.hits)
    rows["z"] = np.nan if z is None else z
    rows["sign"] = 1 if signs is None else 1 - 2 * (signs < 0)
    rows["p"] = 2 * ndtr(-rows["z"]) if p is None else p
    rows["is_against"] = rows["sign"] == {"up": -1, "down": 1}.get(scored.direction, 0)
    is_measured = experiment.tested if z is None else ~np.isnan(z)
    rows = rows[is_measured & ((rows["node"] >= 0) | (rows["name"] != ""))].drop_duplicates()
    keys = _keys(rows)
    order = [key for key in ("no_hit", "is_against", "p", "effect", "name") if key in rows]
    rows = rows.assign(rows=keys.map(keys.value_counts())).sort_values(order)
    return rows[~keys[rows.index].duplicated()].reset_index(drop=True)


def log_odds(
    z: Floats, signs: Floats, nodes: Longs, interactome: Interactome
) -> tuple[Floats, Floats, float]:
    """Give each gene's log odds from its own evidence, those with the network's too, and b.

    A gene that the network lacks is taken to have an average neighbourhood and degree.
    """
    evidence, start = own_evidence(z)
    inside, own = nodes >= 0, logistic(evidence + start)
    ranks, half = pd.Series(-z).rank().to_numpy(), min(_LEADERS, _LEADERS_SHARE * len(z))
    seeds = (ranks <= 3 * half) / (1 + (ranks / half) ** 2) ** 2
    features = np.zeros((len(z), 2))
    for sign in np.unique(signs[inside]):
        alike = signs[inside] == sign
        found = _neighbourhood(interactome, nodes[inside], alike, own[inside], seeds[inside])
        features[inside & (signs == sign), 0] = found
    if inside.any():
        degrees = np.log1p(interactome.degree[nodes[inside]])
        features[inside, 1] = degrees - degrees.mean()
    ones = np.ones((len(z), 1))
    (alone,), plain = _fitted(evidence, ones, 0 * z, start)
    fitted, best = _fitted(evidence, np.hstack([ones, features]), 0 * z, alone)
    weights = TRUST * max(0.0, 1 - _BY_CHANCE / max(2 * (best - plain), 1e-9)) * fitted[1:]
    if weights[0] <= 0:
        return evidence + alone, evidence + alone, 0.0
    (with_network,), _ = _fitted(evidence, ones, field := features @ weights, alone)
    return evidence + alone, evidence + with_network + field, float(weights[0])


def _neighbourhood(
    interactome: Interactome, nodes: Longs, alike: Flags, own: Floats, seeds: Floats
) -> Floats:
    """Measure, for the genes that moved `alike`, how near each is to the others that responded.

    It is the mean of two measures: proximity to the best of them, and their excess two steps away.
    """
    size, places = interactome.network.size, nodes[alike]
    starts, values = np.zeros(size), np.full(size, np.nan)
    starts[places], values[nodes] = seeds[alike], own * alike
    near = proximity_of(interactome.walks, starts, adapts=False)
    excess = near.weights @ [two_step_excess(each, values)[places] for each in interactome.walks]
    excess /= np.linalg.norm(near.weights)
    return np.arcsinh(excess / 2) + (near.scores[places] - near.scores[places].mean()) / 2


def _fitted(
    evidence: Floats, features: Floats, field: Floats, start: float
) -> tuple[Floats, float]:
    """Fit the prior's weights by Newton's method. Gives them, and their log posterior."""
    precisions = np.append(0.01, np.full(features.shape[1] - 1, _PRECISION))
    centre = np.append(start, np.zeros(features.shape[1] - 1))

    def value(weights: Floats) -> float:
        odds = features @ weights + field
        likelihood = (np.logaddexp(0, odds + evidence) - np.logaddexp(0, odds)).sum()
        return float(likelihood - precisions @ (weights - centre) ** 2 / 2)

    weights, best = centre, value(centre)
    for _ in range(100):
        odds = features @ weights + field
        gains = logistic(odds + evidence) - logistic(odds)
        slope = gains @ features - precisions * (weights - centre)
        # The scores' squares stand for the curvature, and unlike it are never negative.
        step = np.linalg.solve((features.T * gains**2) @ features + np.diag(precisions), slope)
        while (tried := value(weights + step)) < best and np.abs(step).max() > 1e-7:
            step /= 2
        weights, best = weights + step, tried
        if np.abs(step).max() < 1e-5:
            break
    return weights, best
