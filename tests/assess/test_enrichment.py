"""Modules, gene sets and enrichment."""

import gzip
import itertools
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pcst_bio as pb
from pcst_bio.cli import main
from pcst_bio.read.gene_sets import read_gene_sets
from pcst_bio.read.source import Source

from ..example import NETWORK, PATHWAY, TABLE, as_stated

pytestmark = pytest.mark.usefixtures("in_tmp_path")
GMT = "one\tthe first\tA\tB\t\ntwo, too\t\tNA\t007\n"


def test_modules_use_all_interactions_among_the_nodes():
    """The forest is one path, which alternates between two cliques."""
    big, small = [f"a{n}" for n in range(9)], [f"b{n}" for n in range(8)]
    path = [*itertools.chain(*zip(big, small, strict=False)), big[-1]]
    edges = [(*pair, 1) for pair in itertools.pairwise(path)]
    edges += [(*pair, 5) for group in (big, small) for pair in itertools.combinations(group, 2)]
    result = as_stated(
        pd.DataFrame(edges, columns=["a", "b", "cost"]), dict.fromkeys(path, 9), omega=9
    )
    assert result.nodes.groupby("module")["name"].agg(sorted).to_dict() == {1: big, 2: small}


def test_enrichment_is_scipys_against_the_networks_genes():
    rng, genes = np.random.default_rng(0), pb.read_network(NETWORK).vs["name"]
    sets = {f"random{n}": rng.choice(genes, 80, replace=False).tolist() for n in range(30)}
    sets["planted"] = [*PATHWAY, PATHWAY[0], "absent"]
    result = pb.find_subnetwork(NETWORK, TABLE, gene_sets=sets, robustness=0)
    assert result.enrichment["gene_set"].iloc[0] == "planted"
    assert result.enrichment.equals(result.enrich(sets))
    assert result.enrichment["module"].nunique() > 2
    for module, table in result.enrichment.groupby("module"):
        nodes = result.nodes if module == "all" else result.nodes.query(f"module == {module}")
        inside = [set(members) & set(genes) for members in sets.values()]
        overlaps = np.array([nodes["name"].isin(members).sum() for members in inside])
        p = stats.hypergeom.sf(overlaps - 1, len(genes), list(map(len, inside)), len(nodes))
        expected = pd.DataFrame({"p_value": p, "fdr": stats.false_discovery_control(p)}, list(sets))
        ours = table.set_index("gene_set")[["p_value", "fdr"]]
        assert len(ours) == (overlaps > 0).sum()
        assert ours.to_numpy() == pytest.approx(expected.loc[ours.index].to_numpy(), rel=1e-8)


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(GMT.encode()),
        ("# a comment\n\n" + GMT).replace("\n", "\r\n").encode("utf-16"),
        b'one,the first,A,B\n"two, too",,NA,007\n',
    ],
)
def test_gmt_files(content):
    Path("sets").write_bytes(content)
    assert read_gene_sets(Source(Path("sets"))) == [
        ("one", "the first", ["A", "B"]),
        ("two, too", "", ["NA", "007"]),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("A\nB\n", "line 1: a line of a GMT"),
        ("set\tA\n", "lists no genes"),
        (GMT + "one\tthe first\tC\n", "line 3: 'one' was listed before"),
        (GMT, "no gene of the gene sets is in the network"),
        (None, "sets"),
    ],
)
def test_bad_gene_sets_are_named_and_do_not_cost_the_forest(content, message, capsys):
    if content:
        Path("sets").write_text(content)
    command = "demo --gene-sets sets --omega 2 --robustness 2 --shuffles 2 -o out"
    assert main(command.split()) == 1
    assert message in capsys.readouterr().err
    (failure,) = json.loads(Path("out/summary.json").read_text())["failures"]
    assert message in failure
    assert len(pd.read_csv("out/nodes.tsv", sep="\t")) > 30


def test_reactome_names_a_planted_pathway(data):
    sets = read_gene_sets(Source(data / "human/reactome.gmt.gz"))
    planted = next(each for each in sets if 60 < len(each.genes) < 80)
    result = pb.find_subnetwork(
        data / "human/irefindex14_costs.tsv.gz",
        planted.genes[::2],
        robustness=0,
        effort="fast",
        gene_sets=data / "human/reactome.gmt.gz",
    )
    assert planted.name in result.enrichment["gene_set"].head(5).tolist()


def test_gene_sets_with_a_row_for_each_gene_are_gathered_or_refused():
    edges = pd.DataFrame({"source": [*"ABCD"], "target": [*"BCDE"], "cost": 1})
    result = as_stated(edges, {"A": 9, "C": 9}, omega=5)
    rows = pd.DataFrame({"term": [*"sssuuu"], "gene": [*"ABCCDE"]})
    expected = result.enrich({"s": [*"ABC"], "u": [*"CDE"]})
    assert result.enrich(rows.set_index("term")["gene"]).equals(expected)
    assert result.enrich(pd.DataFrame({"s": [*"ABC"], "u": [*"CDE"]})).equals(expected)
    with pytest.raises(pb.InputError, match="column 'term' seems to name a set in each row"):
        result.enrich(rows)
