"""Shallow trees, against exhaustion, scipy and scikit-learn."""

import itertools
import shlex
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform
from sklearn import cluster, datasets, metrics

import pcst_bio as pb
from pcst_bio.cli import main

from ..example import NETWORK

POINTS = np.random.default_rng(0).normal(size=(120, 12))


def check(found, distances, depth):
    hanging = np.flatnonzero(found.parents >= 0)
    parents = found.parents[hanging]
    assert (found.depths[hanging] == found.depths[parents] + 1).all()
    assert (found.labels[hanging] == found.labels[parents]).all()
    assert found.labels[found.exemplars].tolist() == list(range(len(distances) - len(hanging)))
    assert depth is None or found.depths.max() <= depth
    cost = distances[hanging, parents].sum() + found.penalty * len(found.exemplars)
    assert found.objective == pytest.approx(cost)


@pytest.mark.slow
@pytest.mark.parametrize("depth", [1, 2])
def test_small_cases_are_optimal(depth):
    levels = np.array(list(itertools.product(range(depth + 1), repeat=9)))
    for seed in range(25):
        rng = np.random.default_rng(seed)
        distances, penalty = squareform(pdist(rng.random((9, 2)))), rng.uniform(0.1, 2)
        allowed = levels[:, None, :] < levels[:, :, None]
        best = np.where(allowed, distances, penalty).min(axis=2).sum(axis=1).min()
        found = pb.shallow_clusters(distances, depth=depth, penalty=penalty, metric="precomputed")
        check(found, distances, depth)
        assert found.objective == pytest.approx(best)


@pytest.mark.parametrize(
    "metric", ["euclidean", "sqeuclidean", "manhattan", "correlation", "cosine"]
)
def test_no_bound_is_single_linkage(metric):
    pairs = pdist(POINTS, metric.replace("manhattan", "cityblock"))
    linkage, cut = hierarchy.linkage(pairs, "single"), np.quantile(pairs, 0.01)
    for options, expected in (
        ({"penalty": cut}, hierarchy.fcluster(linkage, cut, "distance")),
        ({"n_clusters": 7}, hierarchy.fcluster(linkage, 7, "maxclust")),
    ):
        found = pb.shallow_clusters(POINTS, depth=None, metric=metric, **options)
        check(found, squareform(pairs), None)
        assert metrics.adjusted_rand_score(expected, found.labels) == 1
    sparse = pb.shallow_clusters(POINTS, depth=2, penalty=3 * cut, metric=metric, neighbors=5)
    check(sparse, squareform(pairs), 2)
    assert "5 nearest neighbours" in sparse.notes[0]


@pytest.mark.parametrize(
    ("size", "dimensions", "penalty"), [(200, 2, 3), (700, 2, 8), (500, 6, 20)]
)
def test_depth_one_matches_affinity_propagation(size, dimensions, penalty):
    points = np.random.default_rng(size).normal(size=(size, dimensions))
    peer = cluster.AffinityPropagation(preference=-penalty, damping=0.8, random_state=0).fit(points)
    theirs = ((points - peer.cluster_centers_[peer.labels_]) ** 2).sum()
    found = pb.shallow_clusters(points, depth=1, penalty=penalty, metric="sqeuclidean")
    check(found, squareform(pdist(points, "sqeuclidean")), 1)
    assert found.objective <= theirs + penalty * len(peer.cluster_centers_)


@pytest.mark.slow
@pytest.mark.parametrize("depth", [1, 3])
def test_a_number_of_clusters(depth):
    points, labels = datasets.make_blobs(150, centers=4, cluster_std=0.3, random_state=0)
    found = pb.shallow_clusters(points, depth=depth, n_clusters=4)
    assert metrics.adjusted_rand_score(labels, found.labels) == 1
    assert len(pb.shallow_clusters(points, depth=depth, n_clusters=9).exemplars) == 9


def test_graphs_and_tiny_inputs():
    path = pd.DataFrame({"a": [*"abcde"], "b": [*"bcdef"], "cost": 1.0})
    found = pb.shallow_clusters(path, depth=1, penalty=5)
    assert found.nodes["exemplar"].tolist() == [*"bbbeee"]
    assert pb.shallow_clusters([[1.0]], depth=2, n_clusters=1).labels.tolist() == [0]
    assert pb.shallow_clusters(np.ones((9, 2)), depth=1, penalty=1).objective == 1


def test_free_links_and_no_penalty():
    path = pd.DataFrame({"a": [*"abcde"], "b": [*"bcdef"], "cost": 0.0})
    assert pb.shallow_clusters(path, depth=1, penalty=0).objective == 0


def test_a_filtered_table_keeps_its_column_of_names():
    table = pd.DataFrame({"gene": [*"abcde"], "x": [1, np.nan, 2, 3, 20]}).dropna()
    found = pb.shallow_clusters(table, depth=1, penalty=5)
    assert found.nodes["exemplar"].tolist() == [*"ccce"]


def test_edges_between_numeric_ids_are_not_silently_taken_as_points():
    edges = pd.DataFrame({"source": [7157, 1956], "target": [1956, 207], "cost": 1.0})
    with pytest.raises(pb.InputError, match="suggest edges"):
        pb.shallow_clusters(edges, depth=1, penalty=5)
    assert pb.shallow_clusters(edges, depth=1, penalty=5, metric="graph").objective == 7


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([[1, 2], [3, np.nan]], {}, "row 1 has nan"),
        ([[1, 1], [1, 2]], {"metric": "correlation"}, "vary"),
        ([[0, 1], [2, 0]], {"metric": "precomputed"}, "symmetric"),
        ([1, 2], {}, "in each row"),
        (np.eye(2), {"metric": "precomputed"}, "similarities"),
        ([[1]], {"n_clusters": 1}, "either"),
    ],
)
def test_bad_input(data, options, message):
    with pytest.raises(pb.InputError, match=message):
        pb.shallow_clusters(data, depth=1, penalty=1, **options)


@pytest.mark.usefixtures("in_tmp_path")
def test_the_command(capsys):
    Path("m.csv").write_text("entrez;note;s1;s2;s3\n007;x;1;2;3,5\n8;y;2;4;6\n9;z;3;2;1\n")
    command = shlex.split("cluster m.csv --depth 1 --n-clusters 2 --metric correlation -o out")
    assert main(command) == 0
    clusters = pb.read_result("out").tables["clusters"]
    assert dict(zip(clusters["name"], clusters["cluster"], strict=True)) == {
        "007": 1,
        "8": 1,
        "9": 2,
    }
    assert Path("out/plot.png").exists()
    Path("m.csv").write_text("gene,0,10,20\nA,1,2,3\nB,2,4,7\nC,3,2,1\nTotal,6,8,11\n")
    assert main(command) == 0
    assert pb.read_result("out").tables["clusters"]["name"].tolist() == ["A", "B", "C"]
    Path("m.csv").write_text("gene,s1,s2\nA,1,2\nB,3,NA\nC,1,1\n")
    assert main(command) == 2
    assert "line 3: column 's2' holds 'NA'" in capsys.readouterr().err
    assert main(f"cluster {NETWORK} --metric graph --depth none --n-clusters 5 -o out".split()) == 0
    assert pb.read_result("out").tables["clusters"]["cluster"].max() == 5


def test_a_depth_that_is_no_number(capsys):
    with suppress(SystemExit):
        main(shlex.split("cluster m.csv --depth deep"))
    assert "a whole number or 'none', not 'deep'" in capsys.readouterr().err
