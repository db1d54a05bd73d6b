"""Tables of no known tool, which are judged by their values; and workbooks."""

import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.cli import main


def genes(**columns):
    count = len(next(iter(columns.values())))
    return pd.DataFrame({"gene": [f"G{n}" for n in range(count)], **columns})


NOISE = np.random.default_rng(0).normal(0, 0.1, 40)
CHANGES = np.append([2, -1.5], NOISE)
P = np.append([1e-8, 1e-6], np.linspace(0.3, 1, 40))
BORDERLINE = np.where(np.arange(42) == 2, 0.02, P)  # Adjusted, the third is 0.02 * 42 / 3.


@pytest.mark.parametrize(
    "columns",
    [
        {"ratio": 2**CHANGES, "padj": P},
        {"Fold Change": np.sign(CHANGES) * 2 ** abs(CHANGES), "FDR": P},
        {"log10FC": CHANGES * np.log10(2), "q": P},
        {"tumour_vs_normal_FC": 2**CHANGES, "padj": P},
        {"RealFC": 2**CHANGES, "padj": P},
        {"LNCaP fold change": 2**CHANGES, "padj": P},
        {"pathological fold change": 2**CHANGES, "logistic FDR": P},
        {"shrunkLFC": CHANGES, "padj": P},
        {"logFC": CHANGES, "-log10(padj)": -np.log10(P)},
    ],
    ids=lambda columns: " ".join(columns),
)
def test_every_scale_gives_the_same_prizes(columns):
    assert pb.read_prizes(genes(**columns)).to_dict() == pytest.approx({"G0": 2, "G1": 1.5})


@pytest.mark.parametrize(
    ("title", "hits"),
    [("heatsig", 2), ("heat_pvalue", 2), ("pval.heat", 2), ("heat_padj", 3), ("FDR heat", 3)],
)
def test_a_conditions_p_values_are_adjusted_unless_their_title_says_they_were(title, hits):
    table = genes(heat_logFC=CHANGES, cold_logFC=-CHANGES, **{title: BORDERLINE})
    assert len(pb.read_prizes(table, group="heat")) == hits


@pytest.mark.parametrize(
    "title",
    ["unadjusted_p", "Unadj. p-value", "pUncorrected", "non-adjusted P", "p (not adj.)", "raw_p"],
)
def test_a_title_that_denies_adjustment_holds_raw_p_values(title):
    assert len(pb.read_prizes(genes(logFC=CHANGES, **{title: BORDERLINE}))) == 2
    both = genes(logFC=CHANGES, **{title: P / 100, "Jun adj. p": BORDERLINE})
    assert len(pb.read_prizes(both)) == 3


@pytest.mark.parametrize("name", ["uncorrected", "unadjuvanted", "non-adjacent"])
def test_a_conditions_name_does_not_deny_adjustment(name):
    table = genes(**{f"{name}_logFC": CHANGES, f"{name}_padj": BORDERLINE, "b_logFC": CHANGES})
    assert len(pb.read_prizes(table, group=name)) == 3


@pytest.mark.parametrize(("header", "start"), [("", 0), ("", 1), ("No. gene\n", 1)])
def test_row_numbers_are_no_prizes(header, start, tmp_path):
    (tmp_path / "list").write_text(header + "".join(f"{start + n} G{n}\n" for n in range(9)))
    assert pb.read_prizes(tmp_path / "list").to_dict() == {f"G{n}": 1 for n in range(9)}
    assert pb.read_prizes(tmp_path / "list", prize_column=1)["G8"] == start + 8


def test_the_sign_of_a_p_value_is_its_direction():
    table = genes(**{"signed p": np.sign(CHANGES) * P})
    assert list(pb.read_prizes(table, direction="down").index) == ["G1"]


def test_two_readings_are_refused_with_both():
    table = genes(logFC=2**CHANGES, padj=P)
    with pytest.raises(pb.InputError, match=r"fold_scale=.ratio.*fold_scale=.log2"):
        pb.read_prizes(table)
    assert pb.read_prizes(table, fold_scale="ratio")["G1"] == pytest.approx(1.5)


@pytest.mark.parametrize(
    ("columns", "doubt"),
    [
        ({"logFC": CHANGES, "padj": P / 100}, "42 of the 42 rows .* are hits"),
        ({"logFC": np.sign(CHANGES), "padj": P / 10}, "same prize"),
        ({"shift": CHANGES, "padj": P}, "'shift' are not used.*`fold_column`"),
    ],
    ids=lambda value: "",
)
def test_a_doubtful_reading_is_said(columns, doubt):
    with pytest.warns(pb.InputWarning, match=doubt):
        pb.read_prizes(genes(**columns))


def test_counts_are_refused():
    with pytest.raises(pb.InputError, match="First compare the conditions with DESeq2"):
        pb.read_prizes(genes(a=range(10, 20), b=range(30, 40), c=range(50, 60)))


def test_a_table_on_its_side(file):
    path = file("gene,A,B,C,D\nlogFC,2,-1,0.1,3\npadj,0.01,0.02,0.5,0.9\n")
    assert pb.read_prizes(path).to_dict() == {"A": 2, "B": 1}


def workbook(path, rows, change=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if change:
        change(book)
    book.save(path)
    return path


def test_merged_cells_hidden_sheets_and_escapes(tmp_path):
    def change(book):
        book.active.merge_cells("A2:A3")
        hidden = book.create_sheet("lookup")
        hidden.append(["x", 1])
        hidden.sheet_state = "hidden"

    rows = [["cluster", "gene", "logFC", "padj"], ["T", "A_x000D_", 2, 0.01], [None, "B", 1, 0.01]]
    path = workbook(tmp_path / "a.xlsx", [*rows, ["NK", "C", 3, 0.01]], change)
    assert pb.read_prizes(path, group="T").to_dict() == {"A": 2, "B": 1}


def test_formulas_that_were_never_calculated(tmp_path):
    path = workbook(tmp_path / "a.xlsx", [["gene", "logFC", "padj"], ["A", 2, "=1-0.1"]])
    with pytest.raises(pb.InputError, match="never calculated, as in cell C2"):
        pb.read_prizes(path)


def test_an_error_in_a_cell_is_read_as_in_a_text_file(tmp_path):
    rows = [["gene", "logFC", "padj"], ["A", 2, 0.01], ["B", 3, 0.01]]
    path = workbook(tmp_path / "a.xlsx", [*rows, ["C", "#N/A", 0.01]])
    assert pb.read_prizes(path).to_dict() == {"A": 2, "B": 3}
    path = workbook(tmp_path / "b.xlsx", [*rows, ["C", "#DIV/0!", 0.01]])
    with pytest.raises(pb.InputError, match="line 4: column 'logFC' holds '#DIV/0!'"):
        pb.read_prizes(path)


def test_inspect_shows_the_hits_or_the_edges(file, capsys):
    assert main(["inspect", str(file(genes(ratio=2**CHANGES, padj=P).to_csv(index=False)))]) == 0
    shown = capsys.readouterr().out
    assert "is a ratio" in shown and shown.split()[-4:] == ["G1", "1.5", "-1.5", "1e-06"]
    found = pb.inspect_file(file("A\tinhibits\tB\nB\tpp\tC\n"))
    assert (found.kind, found.count, found.first["sign"].tolist()) == ("network", 2, [-1, 0])
    assert pb.inspect_file(file("A,B\nC,D\n"), "network").count == 2
    assert "`top` has no effect" in repr(pb.inspect_file(file("A,B\nC,D\n"), "network", top=1))


def test_a_sample_with_many_digits_is_still_a_title(file):
    path = file("Gene,A2058,GSM123456\nKRAS,-1.5,0.2\nBRAF,2.5,0.1\n")
    assert pb.read_prizes(path, rank_column="A2058").to_dict() == {"BRAF": 2.5, "KRAS": 1.5}


def test_p_values_stand_in_where_the_hits_have_no_change():
    table = genes(logFC=np.append([np.nan, np.nan], NOISE), padj=P)
    with pytest.warns(pb.InputWarning, match="2 of 2 significant genes have no value"):
        assert pb.read_prizes(table).to_dict() == pytest.approx({"G0": 8, "G1": 6})


def test_a_change_counts_under_a_plain_title_and_sizes_give_no_direction():
    expected = pb.read_prizes(genes(logFC=CHANGES, padj=P))
    for options in ({}, {"p_column": "padj"}):
        assert pb.read_prizes(genes(change=CHANGES, padj=P), **options).equals(expected)
    with pytest.raises(pb.InputError, match="sizes without a direction"):
        pb.read_prizes(genes(logFC=abs(CHANGES), padj=P), direction="down")
    assert pb.read_prizes(genes(logFC=abs(CHANGES), padj=P), direction="up").equals(expected)


def test_a_wide_table_of_edges_needs_two_columns_that_share_names(file):
    rows = [f"E{n},S{n},T{n},U{n},note\n" for n in range(5)]
    with pytest.raises(pb.InputError, match="`network_columns` names two"):
        pb.read_network(file("".join(rows)))
    rows = [f"S{n},S{n + 1},T{n},U{n},note\n" for n in range(5)]
    assert pb.read_network(file("".join(rows))).vs["name"] == [f"S{n}" for n in range(6)]


def test_a_scored_line_of_sif_is_a_row_of_a_table(file):
    graph = pb.read_network(file("a pp b 0.9\n"))
    assert (graph.vs["name"], graph.es["score"]) == (["a", "b"], [0.9])


@pytest.mark.parametrize(
    ("other", "down"),
    [
        ({"strand": ["+", "-", "+"]}, []),
        ({"annotation": ["upstream", "downstream", "intron"]}, []),
        ({"cold_logFC": [1.5, -2.5, 1.5], "cold_call": ["up", "down", "up"]}, []),
        ({"direction": ["+", "-", "+"]}, ["G1"]),
        ({"call": ["Upregulated", "down-regulated", "Upregulated"]}, ["G1"]),
        (
            {
                "cold_logFC": [1.5, 2.5, 1.5],
                "cold_call": ["up", "up", "down"],
                "heat_call": ["up", "down", "up"],
            },
            ["G1"],
        ),
    ],
    ids=str,
)
def test_only_its_own_verdict_turns_a_change_down(other, down):
    table = genes(heat_logFC=[2.5, 3.5, 1.5], heat_padj=[0.01] * 3, **other)
    up = pb.read_prizes(table, group="heat", direction="up")
    assert sorted({"G0", "G1", "G2"} - set(up.index)) == down


@pytest.mark.parametrize("mark", ",;")
def test_rows_that_end_in_a_separator_keep_their_titles(file, mark):
    text = "gene,logFC,padj,pvalue\nA,2,0.01,0.001,\nB,-3,0.5,0.04,\nC,1,0.02,0.001,\n"
    assert pb.read_prizes(file(text.replace(",", mark))).to_dict() == {"A": 2, "C": 1}


def test_named_rows_may_end_in_an_empty_column_and_keep_their_titles(file):
    text = "logFC,padj,note\nA,2,0.01,\nB,-3,0.5,\nC,1,0.02,\n"
    assert pb.read_prizes(file(text)).to_dict() == {"A": 2, "C": 1}


@pytest.mark.parametrize(
    "titles",
    [
        ("log_vs_stationary_log2FC", "log_vs_stationary_padj"),
        ("Student's T-test Difference midlog_lag", "Student's T-test q-value midlog_lag"),
    ],
)
def test_a_comparison_may_be_of_the_log_phase(titles):
    table = genes(**dict(zip(titles, (CHANGES, P), strict=True)))
    assert pb.read_prizes(table).to_dict() == {"G0": 2, "G1": 1.5}


def test_a_header_may_end_in_a_separator(file):
    text = "gene,logFC,padj,\nA,2,0.01\nB,-3,0.5\nC,1,0.02\n"
    assert pb.read_prizes(file(text)).to_dict() == {"A": 2, "C": 1}


@pytest.mark.parametrize("mark", ",\t")
@pytest.mark.parametrize("first", ["baseMean", "AveExpr"])
@pytest.mark.parametrize("empty", [2, 4])
def test_a_short_header_keeps_its_place_beside_an_empty_column(file, mark, first, empty):
    rows = [[first, "logFC", "padj"], *(x.split() for x in ("A 500 2 0.01", "B 9 -3 0.5"))]
    rows[0].insert(empty - 1, "note")
    for row in rows[1:]:
        row.insert(empty, "")
    text = "".join(mark.join(row) + "\n" for row in rows)
    assert pb.read_prizes(file(text)).to_dict() == {"A": 2}


def test_a_short_header_that_fits_either_way_is_refused(file):
    with pytest.raises(pb.InputError, match="one name too few"):
        pb.read_prizes(file("thing,logFC,other\nA,2,7,\nB,-3,8,\n"))


@pytest.mark.parametrize("other", ["KO_vs_WT", "WT_drug_vs_KO_drug"])
@pytest.mark.parametrize("has_own", [False, True])
def test_a_comparison_of_a_like_name_gives_no_direction(other, has_own):
    own = "KO_drug_vs_WT_drug"
    columns = {f"{other}_logFC": [1.5, 2.5, 1.5], f"{other}_call": ["down", "up", "up"]}
    columns |= {f"{own}_logFC": [2.5, 3.5, 1.5]}
    columns |= {f"{own}_call": ["up", "down", "up"]} if has_own else {}
    up = pb.read_prizes(
        genes(**columns), fold_column=f"{own}_logFC", fold_scale="log2", direction="up"
    )
    assert sorted(up.index) == (["G0", "G2"] if has_own else ["G0", "G1", "G2"])


def test_a_picture_in_a_workbook_may_declare_entities(tmp_path):
    genes(prize=[2, 1]).to_excel(path := tmp_path / "book.xlsx", index=False)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/media/image1.svg", '<!DOCTYPE svg [<!ENTITY ns "x">]><svg/>')
    assert pb.read_prizes(path).to_dict() == {"G0": 2, "G1": 1}


def test_a_table_of_sites_may_repeat_its_genes():
    table = pd.DataFrame({"gene": [*"AAAB"], "residue": ["S1", "S2", "S1", "S1"]})
    assert pb.read_prizes(table.assign(logFC=[1, -3, 2, 2])).to_dict() == {"A": 3, "B": 2}


@pytest.mark.parametrize(("name", "shift"), [("bayes_factor", 0), ("value", -45)])
def test_a_one_sided_score_is_told_the_options_that_read_it(file, name, shift):
    rows = "".join(f"G{n}\t{n / 4 - 3.1 + shift}\n" for n in range(200))
    rows += "".join(f"H{n}\t{-40.5 - n / 9}\n" for n in range(300))
    path = file(f"gene\t{name}\n{rows}")
    with pytest.raises(pb.InputError, match='`rank_column=2` `direction="up"`'):
        pb.read_prizes(path)
    assert pb.read_prizes(path, rank_column=2, direction="up").index[0] == "G199"
