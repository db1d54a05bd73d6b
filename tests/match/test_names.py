"""Sites, compound ids, and the tables of ids that people download. All are synthetic."""

from contextlib import nullcontext

import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.read.gene_sets import read_gene_sets
from pcst_bio.read.names import read_names
from pcst_bio.read.source import Source

from ..example import as_stated


def prizes(nodes, table, **options):
    """Of each node of a star that has one, by the network's own name."""
    star = pd.DataFrame({"source": "CENTRE", "target": nodes, "cost": 1e-6})
    result = as_stated(star, table, omega=1e-6, robustness=0, min_matched=0, **options)
    hits = result.nodes[result.nodes["prize"] > 0]
    return dict(zip(hits.get("id", hits["name"]), hits["prize"], strict=True)), result


@pytest.mark.parametrize("site", ["{}_S15", "{}-pS15", "{}(Ser15)", "{};S15;PEPTIDE", "{} Y15"])
def test_a_protein_keeps_its_strongest_site(site):
    strongest = site.format("TP53").replace("15", "20")
    table = {site.format("TP53"): 1, strongest: 3, site.format("H2-K1"): 2}
    found, result = prizes(["TP53", "H2-K1"], table)
    assert found == {"TP53": 3, "H2-K1": 2}
    assert result.nodes.set_index("name").loc["TP53", "site"] == strongest


@pytest.mark.parametrize(
    ("name", "node"),
    [
        ("sp|P04637|P53_HUMAN", "P04637"),
        ("ENSG00000141510.18|TP53", "TP53"),
        ("ENSG00000141510.18|TP53", "ENSG00000141510"),
        ("Q00001;P04637-2", "P04637"),
    ],
)
def test_compound_ids(name, node):
    assert prizes([node, "B"], {name: 2, "B": 1})[0] == {node: 2, "B": 1}


ID_TABLES = {
    "BioMart": "Gene stable ID\tGene description\tGene name\tGene start (bp)\n"
    "ENSG1\tsome kinase\tAAA\t5\nENSG2\tsome other\tBBB\t7\n",
    "UniProt": "Entry\tReviewed\tGene Names\tEnsembl\n"
    "P00001\treviewed\tAAA BBB\tENSG1;\nP00002\treviewed\tBBB\tENSG2;\n",
    "HGNC": "hgnc_id\tsymbol\tprev_symbol\talias_symbol\tensembl_gene_id\n"
    "HGNC:1\tNEW\tAAA|OLD\tBBB\tENSG1\nHGNC:2\tBBB\t\t\tENSG2\n",
    "gene_info": "#tax_id\tGeneID\tSymbol\tSynonyms\tdbXrefs\n"
    "9606\t1\tAAA\tBBB|X\tMIM:5|Ensembl:ENSG1\n9606\t2\tBBB\t-\tEnsembl:ENSG2\n",
    "idmapping.dat": "P00001\tUniProtKB-ID\tAAA_HUMAN\nP00001\tGene_Name\tAAA\n"
    "P00001\tGene_Synonym\tBBB\nP00001-2\tEnsembl\tENSG1\n"
    "P00002\tGene_Name\tBBB\nP00002\tEnsembl\tENSG2\n",
}


@pytest.mark.parametrize("source", ID_TABLES)
def test_a_current_symbol_outranks_a_synonym(source, tmp_path):
    (tmp_path / "ids").write_text(ID_TABLES[source])
    found, _ = prizes(["ENSG1", "ENSG2"], {"AAA": 2, "BBB": 1}, names=tmp_path / "ids")
    assert found == {"ENSG1": 2, "ENSG2": 1}


def test_uniprots_selected_mapping_is_read_without_titles(tmp_path):
    def row(protein, entrez, omim, ensembl):
        cells = {1: f"P0000{protein}", 2: f"A{protein}_HUMAN", 3: entrez, 13: "9606", 14: omim}
        return "\t".join((cells | {19: ensembl}).get(column, "") for column in range(1, 23)) + "\n"

    # One protein's OMIM number is the other's Entrez id.
    (tmp_path / "ids").write_text(
        row(1, "100100", "200200", "ENSG1.4; ENSG3.1") + row(2, "200200", "300300", "ENSG2.7")
    )
    for table in ({"100100": 2, "200200": 1}, {"ENSG3": 2, "ENSG2": 1}):
        found, _ = prizes(["P00001", "P00002"], table, names=tmp_path / "ids")
        assert found == {"P00001": 2, "P00002": 1}


def test_a_name_with_several_orthologues_is_counted_and_left_out(tmp_path):
    (tmp_path / "ids").write_text(
        "Gene name,Human gene name,Human homology type\n"
        "Aa,AA,ortholog_one2one\nBb,BB1,ortholog_one2many\nBb,BB2,ortholog_one2many\n"
    )
    found, result = prizes(["AA", "BB1", "BB2"], {"Aa": 2, "Bb": 1}, names=tmp_path / "ids")
    assert found == {"AA": 2}
    assert result.unmatched["reason"].tolist() == ["names several nodes"]
    assert "it leads 1 name to several nodes" in " ".join(result.notes)


def test_the_error_says_which_file_would_join_them():
    with pytest.raises(
        pb.InputError, match=r"Ensembl gene ids, and the network UniProt.*ID mapping"
    ):
        prizes(["P04637", "P00533", "P38398"], {"ENSG00000141510": 1, "ENSG00000146648": 2})


def test_plots_are_labelled_with_symbols():
    ids = ["ENSG00000141510", "ENSG00000146648"]
    table = pd.DataFrame({"id": ids, "symbol": ["TP53", "EGFR"], "logFC": [2, -1], "padj": 0.01})
    axes = pb.report.plot_forest(prizes(ids, table)[1]).axes[0]
    assert {"TP53", "EGFR"} <= {text.get_text() for text in axes.texts}


def test_orthologues_that_share_a_key(tmp_path):
    (tmp_path / "ids").write_text(
        "DB Class Key\tCommon Organism Name\tSymbol\n"
        "1\tmouse\tTrp53\n1\thuman\tTP53\n2\tmouse\tEgfr\n2\thuman\tEGFR\n"
    )
    found, _ = prizes(["TP53", "EGFR"], {"Trp53": 2, "Egfr": 1}, names=tmp_path / "ids")
    assert found == {"TP53": 2, "EGFR": 1}


def test_another_column_names_the_rows_that_the_best_lacks():
    columns = {"gene": ["AA", "BB", "unknown"], "symbol": ["AA", "", "CC"], "prize": [3, 2, 1]}
    assert prizes(["AA", "BB", "CC"], pd.DataFrame(columns))[0] == {"AA": 3, "BB": 2, "CC": 1}


def test_enrichrs_weights_are_no_part_of_a_name(tmp_path):
    (tmp_path / "sets.gmt").write_text("S\t\tAA,1.0\tBB,0.5\n")
    assert read_gene_sets(Source(tmp_path / "sets.gmt"))[0][2] == ["AA", "BB"]


def test_a_fly_s_modifier_is_not_the_gene_that_it_modifies():
    table = {"Su(H)": 5, "e(r)": 4, "N": 1, "AR(P10275)": 2, "CDKN1A(p21)": 3}
    found, result = prizes(["H", "e", "r", "N", "AR", "CDKN1A"], table)
    assert found == {"N": 1, "AR": 2, "CDKN1A": 3}
    assert list(result.unmatched["name"]) == ["Su(H)", "e(r)"]


def test_the_row_numbers_of_a_sorted_table_are_no_entrez_ids(tmp_path):
    (tmp_path / "sorted.csv").write_text('"","gene","prize"\n"3","C",3\n"1","A",2\n"2","B",1\n')
    with pytest.raises(pb.InputError, match="no prized name is in the network"):
        prizes(["1", "2", "3"], tmp_path / "sorted.csv")
    (tmp_path / "ids.csv").write_text('"","gene","prize"\n"7157","C",3\n"1","A",2\n"2","B",1\n')
    with pytest.raises(pb.InputError, match="may only number the rows"):
        prizes(["1", "2", "7157"], tmp_path / "ids.csv")
    assert len(prizes(["1", "2", "7157"], tmp_path / "ids.csv", id_column=1)[0]) == 3


def test_the_row_numbers_of_a_filtered_table_are_no_entrez_ids(tmp_path):
    table = pd.DataFrame({"gene": [f"G{n}" for n in range(5000)], "prize": 1.0})
    numbers = [str(n) for n in range(5000)]
    table[::40].to_csv(tmp_path / "many.csv")
    with pytest.raises(pb.InputError, match="no prized name is in the network"):
        prizes(numbers, tmp_path / "many.csv")
    table[::1000].to_csv(tmp_path / "few.csv")
    assert prizes([*numbers, "G0", "G1000"], tmp_path / "few.csv")[0] == {"G0": 1, "G1000": 1}


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("TP53\tMDM2\tEGFR\n", ["TP53", "MDM2", "EGFR"]),
        ("TP53\t2.5\n", ["TP53"]),
        ('"","hits"\n"1","TP53"\n"2","MDM2"\n', ["TP53", "MDM2"]),
        (",0\n0,TP53\n1,MDM2\n", ["TP53", "MDM2"]),
        ('"","logFC"\n"7157",2.5\n"4193",1.5\n', ["7157", "4193"]),
        ("TP53,5\nMDM2,3\n", ["TP53", "MDM2"]),
        ('"","way"\n"7157","up"\n"4193","down"\n', ["7157", "4193"]),
        ('"","hits"\n"17","TP53"\n"4","MDM2"\n', ["TP53", "MDM2"]),
        ("EGFR\tepidermal growth factor receptor\n", ["EGFR"]),
        ("7157,4193\n1956,672\n", ["7157", "4193", "1956", "672"]),
    ],
)
def test_a_list_gives_all_its_names_and_no_other_numbers(tmp_path, text, names):
    assert read_names(listing(tmp_path, text)) == names


@pytest.mark.parametrize(
    ("text", "is_doubtful"),
    [
        ("7157\t1\n", True),
        ("7157,3\n4193,2\n", True),
        ("7157;3;10\n4193;2;12\n", True),
        ("7157,300\n4193,250\n1956,410\n", True),
        ("7157,4193,1956\n", False),
        ("7157\n4193\n", False),
        ("7157,2.5\n4193,1.5\n", False),
        ("TP53,MDM2\n", False),
    ],
)
def test_numbers_that_may_be_genes_or_values_are_refused(tmp_path, text, is_doubtful):
    source = listing(tmp_path, text)
    with pytest.raises(pb.InputError, match="further genes") if is_doubtful else nullcontext():
        assert read_names(source)


@pytest.mark.parametrize("top", ["", "number,hits\n"])
def test_numbers_before_the_names_of_a_list_are_passed_over(tmp_path, top):
    source = listing(tmp_path, f"{top}17,TP53\n4,MDM2\n")
    assert read_names(source) == ["TP53", "MDM2"]


def listing(folder, text):
    (folder / "list").write_text(text)
    return Source(folder / "list")
