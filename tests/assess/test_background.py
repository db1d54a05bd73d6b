"""Hits are compared with the genes that could have been hits."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pcst_bio as pb

from ..example import as_stated

pytestmark = pytest.mark.filterwarnings(
    "ignore:.*(stand alone|never negative|same prize|are hits|hardly)"
)
GENES = [f"g{n}" for n in range(200)]
RING = pd.DataFrame({"a": GENES, "b": np.roll(GENES, 1)})
SETS = {"easy to measure": GENES[:40], "hard to measure": GENES[100:]}
# Only 40 genes were tested. Every fourth is a hit, and ten more have no p-value.
TABLE = pd.DataFrame(
    {"gene": GENES[:50], "logFC": 2.0, "padj": [0.01, 0.9, 0.9, 0.9] * 10 + [np.nan] * 10}
)


def whole(table):
    return table.query("module == 'all'").iloc[0]


def test_by_default_it_is_the_measured_genes():
    result = as_stated(RING, TABLE, omega=0.1, gene_sets=SETS)
    row = whole(result.enrichment)
    assert (row["background"], row["overlap"], row["p_value"]) == (40, 10, 1)
    assert result.settings["background"] == "measured"
    assert any("the 40 measured genes that are in the network" in note for note in result.notes)
    row = whole(result.enrich(SETS, background="network"))
    assert row["p_value"] == pytest.approx(stats.hypergeom.sf(9, 200, 40, 10))


@pytest.mark.parametrize("table", [GENES[:40:4], TABLE.query("padj < 0.05 or gene == 'g1'")])
def test_a_table_of_little_but_hits_says_nothing_of_what_was_measured(table):
    result = as_stated(RING, table, omega=0.1, gene_sets=SETS)
    assert whole(result.enrichment)["background"] == 200
    assert any("all 200 genes of the network" in note for note in result.notes)


@pytest.mark.usefixtures("in_tmp_path")
@pytest.mark.parametrize("given", [[*GENES[:80], "absent"], "list"])
def test_the_user_gives_one(given):
    Path("list").write_text("\n".join(GENES[:80]))
    result = as_stated(RING, TABLE, omega=0.1, gene_sets=SETS, background=given)
    assert whole(result.enrichment)["p_value"] == pytest.approx(stats.hypergeom.sf(9, 80, 40, 10))
    assert result.enrich(SETS).equals(result.enrichment)


def test_a_connector_outside_it_does_not_count():
    table = TABLE.drop(index=2)
    result = as_stated(RING, table, omega=5, lam=9, gene_sets=SETS)
    assert "g2" in result.nodes["name"].tolist()
    assert whole(result.enrichment)["module_size"] == len(result.nodes) - 1
    assert any("1 of the forest's genes do not count" in note for note in result.notes)


def test_a_wrong_one_is_named():
    with pytest.raises(pb.InputError, match=r"no gene of the background .* 'typo.txt'"):
        as_stated(RING, TABLE, omega=0.1, background="typo.txt")
    with pytest.warns(pb.InputWarning, match="the background lacks 1 hit"):
        as_stated(RING, TABLE, omega=0.1, background=GENES[1:])


def test_random_hits_among_the_best_connected_human_genes_are_not_enriched(data):
    graph = pb.read_network(data / "human/irefindex14_costs.tsv.gz")
    genes = pd.Series(graph.degree(), graph.vs["name"]).nlargest(2500).index
    p = np.where(np.random.default_rng(0).random(2500) < 0.08, 0.001, 0.9)
    sets = data / "human/reactome.gmt.gz"
    result = as_stated(
        graph, pd.DataFrame({"gene": genes, "padj": p}), omega=1e-6, gene_sets=sets, shuffles=1
    )
    enriched = "module == 'all' and fdr <= 0.05"
    assert len(result.enrichment.query(enriched)) == 0
    assert len(result.enrich(sets, background="network").query(enriched)) > 100
