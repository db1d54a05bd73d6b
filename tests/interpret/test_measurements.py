"""Which number stands for a gene, and what the figure and the methods call it."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.report.methods import methods_paragraph

from ..example import as_stated
from ..prizes.test_regulators import synthetic

GENES = [f"G{n}" for n in range(40)]
NETWORK = pd.DataFrame(pairwise(GENES), columns=["source", "target"])
CHANGES = np.append([4.0, -3.0], np.linspace(-0.5, 0.5, 38))
TABLE = pd.DataFrame({"gene": GENES, "padj": [1e-8, 1e-4, *np.linspace(0.2, 1, 38)]})


def methods(result):
    return methods_paragraph(result.summary, has_enrichment=False)


@pytest.mark.parametrize(
    ("column", "values", "options", "quantity", "first"),
    [
        ("NES", CHANGES, {}, "NES", 4),
        ("logOR", CHANGES, {}, "logOR", 4),
        ("effect", 2**CHANGES, {"fold_scale": "ratio"}, "log2 fold change", 4),
        ("logFC", np.append([np.nan] * 2, CHANGES[2:]), {}, "-log10 adjusted p", 8),
    ],
)
@pytest.mark.filterwarnings("ignore::pcst_bio.InputWarning")
def test_a_change_is_called_what_it_is(column, values, options, quantity, first):
    options |= {} if column == "logFC" else {"fold_column": column}
    result = as_stated(NETWORK, TABLE.assign(**{column: values}), omega=2, **options)
    assert result.summary["quantity"] == quantity
    assert result.nodes.set_index("name")["measurement"]["G0"] == pytest.approx(first)
    assert column not in methods(result)


def test_the_methods_name_the_quantity_that_the_prizes_came_from():
    table = TABLE.assign(logFC=CHANGES, stat=3 * CHANGES)
    result = as_stated(NETWORK, table, rank_column="stat", top=2, omega=2)
    assert "prize was the size of its test statistic" in methods(result)


def test_the_methods_give_the_least_confidence_of_a_packed_network(tmp_path):
    NETWORK.assign(score=[0.8] * 38 + [0.2]).to_csv(path := tmp_path / "net.csv", index=False)
    pb.pack_network(path, packed := tmp_path / "net.pcstnet", min_score=0.5)
    text = methods(as_stated(packed, {"G0": 5, "G1": 5}, omega=2))
    assert "38 interactions with a confidence of at least 0.8" in text and "1 - confidence" in text


def test_layers_of_unrelated_scores_are_put_on_one_scale():
    layers = {"a": {"G1": 3000, "G2": 1000}, "b": {"G3": 3, "G4": 1}}
    nodes = as_stated(NETWORK, layers=layers, omega=2).nodes.set_index("name")
    assert nodes["measurement"].to_dict() == {"G1": 1.5, "G2": 0.5, "G3": 1.5, "G4": 0.5}


def test_beside_regulators_a_gene_keeps_its_own_change():
    table, regulons, _ = synthetic()
    network = pd.DataFrame({"a": ["UP", "G0"], "b": ["G0", "DOWN"]})
    genes = as_stated(network, table, regulons=regulons, omega=5).candidates.set_index("name")
    assert genes["own_change"]["G0"] == pytest.approx(table.set_index("gene").iloc[:, 0]["G0"])
