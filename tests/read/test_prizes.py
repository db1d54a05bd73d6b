"""From each kind of experiment to prizes."""

import math

import numpy as np
import pytest
from scipy.stats import false_discovery_control, norm

import pcst_bio as pb
from pcst_bio.prizes.rules import adjusted

from .network_samples import DOCUMENTS

DESEQ = (
    '"","baseMean","log2FoldChange","lfcSE","stat","pvalue","padj"\n"A",9,2,1,3,0,0\n'
    '"B",9,-0.5,1,3,1e-5,1e-4\n"C",9,4,1,3,0.01,NA\n"D",9,3,1,3,0.04,0.2\n"E",9,1,1,3,1e-3,0.01\n'
)
SEURAT = (
    "p_val\tavg_logFC\tpct.1\tpct.2\tp_val_adj\tcluster\tgene\n"
    "A\t0\t1\t0.9\t0.1\t0\t0\tA\nA.1\t0\t2\t0.9\t0.1\t0\t1\tA\nB\t0\t3\t0.9\t0.1\t0\t1\tB\n"
)
SCANPY = (
    ",group,names,scores,logfoldchanges,pvals,pvals_adj\n0,T cell,A,9,1.5,0,0\n"
    "1,T cell,B,8,,0,0\n2,T cell,C,8,inf,0,0\n3,NK,A,7,2.5,0,0\n"
)
REPEATED = "gene,logFC,FDR\nA,1,0\nB,2,0\nC,3,0\nA,4,0\nB,5,0\nC,6,0\n"
WIDE = "gene,heat_log2FC,heat_padj,log2FC.cold,padj.cold\nA,1,0.01,2,0.9\nB,3,0.9,4,0.01\n"


@pytest.fixture
def read(tmp_path):
    def read(content, name="file", **options):
        (tmp_path / name).write_text(content)
        return pb.read_prizes(tmp_path / name, **options).to_dict()

    return read


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (DESEQ, {}, {"A": 2, "B": 0.5, "E": 1}),
        (DESEQ, {"direction": "down"}, {"B": 0.5}),
        (DESEQ, {"direction": "up", "min_fold": 1.5, "max_p": 0.2}, {"A": 2, "D": 3}),
        (DESEQ, {"prize_from": "significance"}, {"A": 4, "B": 4, "E": 2}),
        (DESEQ, {"prize_from": "both", "top": 1}, {"A": 8}),
        (DESEQ, {"p_column": "pvalue", "top": 2, "prize_from": "fold"}, {"C": 4, "D": 3}),
        (DESEQ, {"prize_column": "stat"}, dict.fromkeys("ABCDE", 3)),
        ("logFC,logCPM,PValue,genes\n2,5,0.01,A\n3,5,0.04,B\n1,5,0.9,C\n", {}, {"A": 2}),
        ("logFC AveExpr t P.Value adj.P.Val B\n7157 -2 5 3 0.001 0.01 1\n", {}, {"7157": 2}),
        (SEURAT, {"group": 1}, {"A": 2 / math.log(2), "B": 3 / math.log(2)}),
        (SEURAT.replace("logFC", "log2FC"), {"group": "all"}, {"A": 2, "B": 3}),
        (SEURAT, {"group": 0}, {"A": 1 / math.log(2)}),
        ("name\tprize\nA\t1", {}, {"A": 1}),
        (
            ",B_names,B_logFC,B_pvals_adj,T_names,T_logFC,T_pvals_adj\n0,A,2,0,C,5,0\n",
            {"group": "T"},
            {"C": 5},
        ),
        ("gene log2FC padj_BH lfc_se\nA 2.5 1e-8 7\nB 3 0.9 7\n", {}, {"A": 2.5}),
        ("gene,log2FC,-log10(padj)\nA,2.5,8\nB,3,0.1\n", {}, {"A": 2.5}),
        ("A\t9.5\t2.5\t1\t3\t0.001\t0.01\nB\t9.5\t3.5\t1\t3\t0.5\tNA\n", {}, {"A": 2.5}),
        (",logFC,FDR,sig\n1,2,.01,up\n2,-1,.01,down\n9,1,.5,no\n", {}, {"1": 2, "2": 1}),
        ("g,logFC,FDR,logFC,FDR\nA,1,0,2,0\n", {"fold_column": 4, "p_column": 5}, {"A": 2}),
        ("RANK, B, C\nD, E\n", {}, dict.fromkeys(["RANK", *"BCDE"], 1)),
        ('"","x"\n"1","7157"\n"2","99"\n', {}, {"7157": 1, "99": 1}),
        ("7157,4193,99\n", {}, {"7157": 1, "4193": 1, "99": 1}),
        (SCANPY, {"group": "T cell"}, {"A": 1.5, "C": 1.5}),
        (WIDE, {"group": "heat"}, {"A": 1}),
        (WIDE, {"group": "cold"}, {"B": 4}),
        (WIDE, {"fold_column": "log2FC.cold"}, {"B": 4}),
        ("gene,FoldChange\nA,0.25\nB,1.5\nC,8\n", {}, {"A": 2, "C": 3}),
        ("A\t2.5\nB\t-3\nC\t1\n", {"name": "x.rnk", "top": 2}, {"A": 2.5, "B": 3}),
        ("gene\nNA\nnan\n007\n", {}, dict.fromkeys(["NA", "nan", "007"], 1)),
        ("7157\n1956\n", {}, {"7157": 1, "1956": 1}),
        ("TP53, EGFR, MYC\n", {}, {"TP53": 1, "EGFR": 1, "MYC": 1}),
        ("name\tprize\nA\t1\nA\t2\nB\t-4\n", {}, {"A": 2, "B": -4}),
        ("gene,logFC,chance\nA,2,0.9\nB,0.5,0.1\n", {"max_p": 1}, {"A": 2}),
        ("gene,logFC,chance\nA,2,0.9\nB,0.5,0.01\n", {"p_column": "chance"}, {"B": 0.5}),
        ("gene,logFC,baseMean,pct.1\nA,2,9.5,0.4\nB,0.5,3.5,0.1\n", {}, {"A": 2}),
        (REPEATED, {"group": "all"}, {"A": 4, "B": 5, "C": 6}),
        (",logFC,FDR\n3,2,0\n1,3,0\n2,1,0.9\n", {"id_column": 1}, {"3": 2, "1": 3}),
        (",logFC,FDR,who\n17,2,0,A\n400,3,0,B\n9,1,0.9,C\n", {}, {"A": 2, "B": 3}),
        ("x,y,z\nA,-2,0.01\nB,3,0.5\n", {"fold_column": "y", "p_column": 3}, {"A": 2}),
    ],
    ids=lambda value: "",
)
def test_tables_and_options(content, options, expected, read):
    assert read(content, **options) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (DESEQ.replace("0,0\n", "0,1\n"), {"max_p": 1e-9}, "smallest is 0.0001. Raise `max_p`"),
        (DESEQ, {"min_fold": 9}, "Lower `min_fold`"),
        (DESEQ, {"group": "x"}, "no groups"),
        (SEURAT, {}, "'0', '1'; choose one with `group`"),
        (SCANPY, {"group": "B"}, "'T cell', 'NK', but no 'B'"),
        ("A 1e-9\nB 0.9\n", {}, "may hold p-values .*`p_column=2`.* or prizes"),
        ("A 0.04\nB 0.9\n", {}, "may hold p-values"),
        ("A 4\nB 3\nC 2\nD 5\nE 6\nF -7\n", {}, "signed changes.*`fold_column=2`"),
        ("A 1\nB 2\nC 3\nD 4\n", {}, "may hold places"),
        ("TP53 7157\nMDM2 4193\n", {}, "may hold ids"),
        ("gene,logFC,chance\nA,2,0.9\n", {}, "column 'chance' may say.*`max_p=1`"),
        ("gene,logFC,chance\nA,2,0.9\n", {"fold_column": 2}, "column 'chance' may say"),
        ("gene,logFC,t\nA,2,0.3\nB,3,-9\n", {}, "column 't' may say"),
        ("gene,d,a_logFC,a_padj\nA,2,3,0.9\n", {"fold_column": 2}, "column 'a_padj' may say"),
        (REPEATED, {}, "several comparisons.*`group_column`"),
        (",logFC,FDR\n3,2,0\n1,3,0\n2,1,0.9\n", {}, "only number the rows.*`id_column=1`"),
        ("gene,heat_logFC,heat_padj\nA,1,0\n", {"group": "cold"}, "but no 'cold'"),
        ("  logFC AveExpr t\nA 1.5 2.5 3\n  P.Value adj.P.Val B\nA 0.01 0.01 2\n", {}, "line"),
        (WIDE, {}, "conditions 'cold', 'heat'"),
        ("x,y,z\nA,-2,0.01\n", {}, "unclear which of column 'y', column 'z'"),
        ("A\nB\n", {"direction": "up"}, "need fold changes"),
    ],
    ids=lambda value: "",
)
def test_refusals_name_the_flag(content, options, message, read):
    with pytest.raises(pb.InputError, match=message):
        read(content, **options)


def test_adjustment_agrees_with_scipy():
    p = np.random.default_rng(0).random(200) ** 3
    result = adjusted(np.insert(p, 5, np.nan))
    assert np.isnan(result[5])
    assert np.delete(result, 5) == pytest.approx(false_discovery_control(p))


def test_real_samples(data):
    with pytest.raises(pb.InputError, match="`max_p`"):
        pb.read_prizes(data / "formats/limma_toptable.tsv")
    assert pb.read_prizes(data / "formats/gsea_header.rnk").index[0] == "CRISPLD2"
    with pytest.warns(pb.InputWarning, match="'4-SEP'"):
        assert pb.read_prizes(data / "formats/gsea_noheader.rnk")["CTLA2B"] == 2.5024824
    assert len(pb.read_prizes(data / "human/rnaseq_prizes.tsv")) == 501


def test_a_wild_and_barely_significant_fold_change_is_tempered(read):
    rows = [f"G{n},{1 + n / 2},1e-{6 + n}" for n in range(6)]
    table = "\n".join(["gene,logFC,padj", *rows, "WILD,-26,0.03"])
    prizes, z = read(table), norm.isf([0.5e-9, 0.015])
    assert prizes.pop("WILD") == pytest.approx(max(2 * 2.5 / z[0] * z[1], 2.5))
    assert prizes == {f"G{n}": 1 + n / 2 for n in range(6)}
    assert read(table, prize_from="fold")["WILD"] == 26
    assert read("gene,logFC\nA,1\nB,2\nC,-2\nD,3\nWILD,26\n")["WILD"] == 10


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_graphs_document_is_no_list_of_genes(file, name):
    with pytest.raises(pb.InputError, match="arguments swapped"):
        pb.read_prizes(file(DOCUMENTS[name][0]))
