"""What the evidence does to the forest, on synthetic networks that stand for real cases."""

import itertools

import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb

from .synthetic import GENES, QUICK, edges, experiment, network, table_of


def forest(more, table, **options):
    return pb.find_subnetwork(pd.concat([network(), edges(more)]), table, **QUICK | options)


def roles(result):
    return result.nodes.set_index("name")["role"]


@pytest.mark.parametrize(("near", "flat"), [("X", "Y"), ("Y", "X")])
def test_a_near_miss_is_cheaper_than_a_flat_gene(near, flat):
    rows = table_of([7, 7, 2.8, 0.1], ["A", "B", near, flat])
    more = [(hit, between) for hit in "AB" for between in "XY"]
    found = forest(more, pd.concat([experiment(0)[0], rows]), omega=9)
    assert found.candidates.set_index("name")["kind"][near] == "near miss"
    assert roles(found)[near] == "connector" and roles(found).get(flat) != "connector"


def test_many_hits_show_each_programme_and_the_strongest_alone():
    rng, genes = np.random.default_rng(0), [f"CYCLE{n}" for n in range(150)]
    more = [pair for pair in itertools.combinations(genes, 2) if rng.random() < 0.4]
    small = [f"SMALL{group}{n}" for group in range(3) for n in range(6)]
    more += [(a, b) for a, b in itertools.combinations(small, 2) if a[:-1] == b[:-1]]
    prizes = pd.Series(rng.uniform(0.4, 0.8, 1000), rng.choice(GENES[1:], 1000, replace=False))
    prizes = prizes.to_dict() | dict(zip(genes, rng.uniform(1.4, 2, 150), strict=True))
    prizes |= dict.fromkeys(small, 1.4) | {"STRONG": 3.0}
    found = forest([*more, ("STRONG", GENES[0])], prizes, size=50)
    assert {"STRONG", *small} <= {*roles(found).index}
    assert 10 < roles(found).index.isin(genes).sum() < 40
    reason = found.left_out.set_index("name")["reason"][min(genes, key=prizes.get)]
    partners = sum(min(genes, key=prizes.get) in pair for pair in more)
    assert f"Of its {partners} partners, {partners} are hits" in reason and "worth more" in reason


def test_one_hit_pulls_in_no_complex_but_several_do():
    members = [f"EAR{n}" for n in range(12)]
    more, scattered = [*itertools.combinations(members, 2), (members[0], GENES[0])], GENES[25::150]
    assert roles(forest(more, [members[0], *scattered])).index.isin(members).sum() <= 3
    assert roles(forest(more, [*members[:4], *scattered])).index.isin(members).sum() == 12


def test_a_hub_does_not_glue_unrelated_groups():
    hits = [gene for start in (0, 500, 1000, 1500) for gene in GENES[start : start + 50 : 3]]
    apart = network().query(
        "source.str[1:].astype('int') // 50 == target.str[1:].astype('int') // 50"
    )
    both = pd.concat([apart, edges(("HUB", gene) for gene in GENES[::2])])
    found = pb.find_subnetwork(both, hits, omega=12, **QUICK).nodes.query("name != 'HUB'")
    assert (
        found.groupby("tree")["name"].agg(lambda x: x.str[1:].astype(int).max() // 50)
    ).is_unique
    assert found["tree"].nunique() == 4


def test_a_gene_that_connects_nothing_is_a_neighbour():
    found = forest([], experiment(0, shift=3)[0])
    graph, role = found.to_igraph(), roles(found)
    pieces = len(graph.connected_components())
    for name in role.index[role != "hit"]:
        rest = graph.induced_subgraph(graph.vs.select(name_ne=name))
        with_hits = sum("hit" in rest.vs[part]["role"] for part in rest.connected_components())
        assert role[name] == ("connector" if with_hits > pieces else "neighbour")
    assert {*role} == {"hit", "connector", "neighbour"}
