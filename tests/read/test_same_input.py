"""An experiment gives the same hits however it comes, and whichever of its columns are named."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.stats import false_discovery_control

import pcst_bio as pb

from ..example import AS_STATED, NETWORK, PATHWAY, SIGNED_NETWORK, SIGNED_TABLE, TABLE, as_stated

GENES = [f"G{n}" for n in range(200)]
RAW = np.append([1e-8, 1e-6, 1e-5], np.linspace(0.004, 1, 197))  # 13 are under 0.05, and 3 hits.
CHANGES = np.cos(np.arange(200)) + 2 * np.cos(np.arange(200) * np.pi)


@pytest.mark.parametrize("title", ["pvalue", "ttest"])
def test_a_named_column_of_raw_p_values_is_still_adjusted(title):
    table = pd.DataFrame({"gene": GENES, "logFC": CHANGES, title: RAW})
    for each in (table, table.assign(FDR=false_discovery_control(RAW))):
        for column in (title, 3):
            assert {*pb.read_prizes(each, p_column=column).index} == {*GENES[:3]}


def test_a_named_column_of_adjusted_p_values_is_not_adjusted_again():
    table = pd.DataFrame({"gene": GENES, "logFC": CHANGES, "my_q_BH_adj": RAW})
    assert len(pb.read_prizes(table, p_column="my_q_BH_adj")) == (RAW <= 0.05).sum() > 3
    with pytest.raises(pb.InputError, match="a mixture needs raw"):
        pb.read_prizes(table, p_column="my_q_BH_adj", prize_from="mixture")


def test_raw_p_values_that_were_cut_keep_the_tables_own_adjustment():
    table = pd.DataFrame({"gene": GENES, "logFC": CHANGES, "pvalue": RAW})
    table = table.assign(padj=false_discovery_control(RAW)).query("pvalue < 0.06")
    assert {*pb.read_prizes(table, p_column="pvalue").index} == {*GENES[:3]}


def test_prizes_that_are_passed_on_give_what_their_table_gives():
    table = pd.read_csv(TABLE, sep="\t").query("index % 3 > 0 or gene in @PATHWAY")
    options = {"gene_sets": {"planted": PATHWAY}, "robustness": 0, "shuffles": 9}
    direct, prizes = pb.find_subnetwork(NETWORK, table, **options), pb.read_prizes(table)
    for each in (prizes, pickle.loads(pickle.dumps(prizes[::-1])), prizes.reset_index()):
        passed = pb.find_subnetwork(NETWORK, each, **options)
        assert passed.enrichment.equals(direct.enrichment) and passed.p_value == direct.p_value
        shown = ["name", "prize", "log2_fold_change"]
        assert passed.nodes[shown].equals(direct.nodes[shown])
    assert direct.enrichment["background"][0] < 1100


def test_prizes_keep_their_directions_and_follow_the_users_changes():
    prizes, options = pb.read_prizes(SIGNED_TABLE), {"signed": True, "roots": "R=up", "omega": 0}
    direct, passed = (as_stated(SIGNED_NETWORK, each, **options) for each in (SIGNED_TABLE, prizes))
    assert passed.nodes["state"].equals(direct.nodes["state"])
    edited = 2 * prizes[["B", "C"]]
    edited["A"] = 7
    hits = as_stated(SIGNED_NETWORK, edited, omega=0).nodes.query("role == 'hit'")
    assert hits.set_index("name")["prize"].to_dict() == {"A": 7, "B": 16, "C": 18}
    assert pb.read_prizes(prizes.rename(str.lower)).index[0].islower()
    assert len(pd.concat([prizes, pb.read_prizes(TABLE)])) > len(prizes)


@pytest.mark.parametrize("make", [dict, pd.Series])
@pytest.mark.parametrize(
    ("values", "column", "expected"),
    [
        ({"A": 0.001, "B": 0.9, "C": 0.4}, "p_column", {"A": -np.log10(0.003)}),
        ({"A": 3, "B": 2, "C": 0.2, "D": -4}, "fold_column", {"D": 4, "A": 3, "B": 2}),
    ],
)
def test_numbers_by_name_that_may_be_no_prizes_need_their_meaning(make, values, column, expected):
    with pytest.raises(pb.InputError, match=f"`{column}=2`.*`prize_column=2`"):
        pb.read_prizes(make(values))
    assert pb.read_prizes(make(values), **{column: 2}).to_dict() == pytest.approx(expected)
    titled = pd.Series(values, name="pvalue" if column == "p_column" else "log2FC")
    assert pb.read_prizes(titled).to_dict() == pytest.approx(expected)
    assert pb.read_prizes(make(values), prize_column=2).to_dict() == values


def test_a_column_of_a_filtered_table_is_not_named_by_its_row_numbers():
    table = pd.DataFrame({"gene": GENES, "entrez": range(7000, 7200), "size": abs(CHANGES)})
    kept = table[table.index % 4 > 0]
    assert {*pb.read_prizes(kept["gene"]).index} == {*kept["gene"]}
    assert {*pb.read_prizes(kept["entrez"]).index} == {*kept["entrez"].astype(str)}
    for column in (table["size"], kept["size"]):
        with pytest.raises(pb.InputError, match="may only number the rows"):
            pb.read_prizes(column)


LEFT = ["KRAS,1.5,0.01", "BRAF,-2.5,0.02", "NRAS,0.1,0.9", "HRAS,0.2,0.8"]
RIGHT = ["EGFR,0.1,0.7", "ERBB2,0.3,0.6", "MET,4,0.001", ",,"]
LISTS = {"KRAS": 1.5, "BRAF": 2.5}, {"MET": 4}


@pytest.mark.parametrize(
    ("head", "gap", "names"),
    [
        ("heat,,,cold,,\nGene,log2FC,padj,Gene,log2FC,padj", "", ["heat", "cold"]),
        ("heat,,,cold,,\nday 1,,,,,\nGene,log2FC,padj,Gene,log2FC,padj", "", ["heat", "cold"]),
        (",heat,,,,cold,\nGene,log2FC,padj,,Gene,log2FC,padj", ",", ["heat", "cold"]),
        ("Gene,log2FC,padj,Gene.1,log2FC.1,padj.1", "", ["1", "2"]),
        ("Gene...1,log2FC...2,padj...3,Gene...4,log2FC...5,padj...6", "", ["1", "2"]),
        ("Early,log2FC,padj,Late,log2FC,padj", "", ["Early", "Late"]),
        ("Gene,a_log2FC,a_padj,Gene,b_log2FC,b_padj", "", ["a", "b"]),
        ("Drug A,logFC A,FDR A,Drug B,logFC B,FDR B", "", ["A", "B"]),
        ("gene_A,logFC_A,padj_A,gene_B,logFC_B,padj_B", "", ["A", "B"]),
        ("Gene,logFC,FDR,Symbol,log2FoldChange,padj", "", ["Gene", "Symbol"]),
    ],
)
def test_lists_side_by_side_keep_their_own_genes(file, head, gap, names):
    path = file("\n".join([head, *(f"{a},{gap}{b}" for a, b in zip(LEFT, RIGHT, strict=True))]))
    with pytest.raises(pb.InputError, match=f"side by side '{names[0]}', '{names[1]}'"):
        pb.read_prizes(path)
    for name, first, expected in zip(names, (1, 4 + len(gap)), LISTS, strict=True):
        assert pb.read_prizes(path, group=name).to_dict() == expected
        assert pb.read_prizes(path, fold_column=first + 1, p_column=first + 2).to_dict() == expected
    with pytest.raises(pb.InputError, match="none of them has all"):
        pb.read_prizes(path, id_column=1, fold_column=5 + len(gap))


def test_lists_side_by_side_may_end_with_their_genes_and_are_a_batch(file):
    path = file("logFC,FDR,gene,logFC,FDR,gene\n2,0,A,3,0,C\n4,0,B,1,0.9,A\n")
    star = pd.DataFrame({"a": "X", "b": [*"ABC"]})
    batch = pb.find_subnetworks(star, path, **AS_STATED, omega=0)
    hits = {name: {*each.nodes["name"]} for name, each in batch.results.items()}
    assert hits == {"1": {"A", "B"}, "2": {"C"}}


@pytest.mark.parametrize("rest", ["gene,length", "gene.1,identity", "symbol,baseMean.1"])
def test_further_names_and_notes_are_no_second_list(file, rest):
    path = file(f"gene,baseMean,logFC,FDR,{rest}\nE1,7,2,0.01,A,5\nE2,8,3,0.9,B,6\n")
    assert pb.read_prizes(path).tolist() == [2]


@pytest.mark.parametrize("title", ["p_BH", "holm", "Benjamini", "q_Storey", "lfsr"])
def test_other_titles_of_adjusted_p_values(title):
    table = pd.DataFrame({"gene": GENES, "logFC": CHANGES, title: RAW})
    assert len(pb.read_prizes(table, p_column=title)) == (RAW <= 0.05).sum()


def test_raw_p_values_that_were_cut_are_not_adjusted_as_if_whole():
    table = pd.DataFrame({"gene": GENES, "pvalue": RAW})
    with pytest.raises(pb.InputError, match="cannot be adjusted"):
        pb.read_prizes(table[:40])
    assert pb.read_prizes(table[:40], max_p=1).to_numpy() == pytest.approx(-np.log10(RAW[:40]))


@pytest.mark.parametrize("title", ["Significance", "t_statistic", "evidence"])
def test_a_test_under_any_title_is_not_passed_over(title):
    table = pd.DataFrame({"gene": GENES, "logFC": CHANGES, title: 9.5 * abs(CHANGES) + RAW})
    regulons = pd.DataFrame({"source": "T", "target": GENES[:9]})
    for options, way_out in (({}, "max_p=1"), ({"regulons": regulons}, "rank_column=2")):
        with pytest.raises(pb.InputError, match=f"'{title}' may say.*`{way_out}`"):
            pb.read_prizes(table, **options)
    assert len(pb.read_prizes(table.drop(columns=title).assign(level=5 + RAW), min_fold=2)) > 50


def test_scores_that_may_be_p_values_or_places_and_a_smaller_comparison_are_refused():
    both = pd.DataFrame({"gene": GENES + GENES[:40], "drug": [*"x" * 200, *"y" * 40]})
    for table, cause in (
        (pd.DataFrame({"gene": GENES, "score": RAW**3}), "As p-values, the lowest"),
        (dict(zip(GENES, range(1, 201), strict=True)), "places"),
        (both.assign(padj=np.resize(RAW, 240)), "several comparisons"),
    ):
        with pytest.raises(pb.InputError, match=cause):
            pb.read_prizes(table)
