"""Each tool's table, on a few synthetic rows. UP and DOWN are hits, and FLAT is none."""

import math

import pytest

import pcst_bio as pb
from pcst_bio.read.experiments.tools import TOOLS

LN = 1 / math.log(2)
# The header; a row of a gene, its change, and raw and adjusted p; the change that 1 means.
WITH_CHANGES = {
    "geo2r": ("ID,adj.P.Val,P.Value,t,B,logFC,Gene.symbol", "{g}_at,{q},{p},1,1,{x},{g}", 1),
    "deseq2": (",baseMean,log2FoldChange,lfcSE,stat,pvalue,padj", "{g},9,{x},1,3,{p},{q}", 1),
    "muscat": (
        "gene,cluster_id,logFC,logCPM,p_val,p_adj.loc,p_adj.glb,contrast",
        "{g},B,{x},5,{p},{q},1,stim",
        1,
    ),
    "edger": (",logFC,logCPM,F,PValue,FDR", "{g},{x},5,9,{p},{q}", 1),
    "limma": (",logFC,AveExpr,t,P.Value,adj.P.Val,B", "{g},{x},5,9,{p},{q},-3", 1),
    "deqms": ("logFC,AveExpr,P.Value,adj.P.Val,gene,sca.adj.pval", "{x},5,1,1,{g},{q}", 1),
    "ebseq": (",PPEE,PPDE,PostFC,RealFC", "{g},{q},{sure},{ratio},99", 1),
    "ballgown": ("geneNames,feature,id,fc,pval,qval", "{g},transcript,7157,{ratio},{p},{q}", 1),
    "partek": (
        "Gene name,P-value (a vs b),FDR step up (a vs b),Ratio (a vs b)",
        "{g},0.001,{q},{ratio}",
        1,
    ),
    "sleuth": ("target_id,pval,qval,b,se_b,ext_gene", "T{g},{p},{q},{x},0.1,{g}", LN),
    "cuffdiff": (
        "test_id,gene,sample_1,sample_2,status,log2(fold_change),p_value,q_value",
        "XLOC_{g},{g},a,b,OK,{x},{p},{q}",
        1,
    ),
    "atlas": ("Gene ID,g1_g2.p-value,g1_g2.log2foldchange", "{g},{q},{x}", 1),
    "noiseqbio": (",a_mean,b_mean,theta,prob,log2FC", "{g},9,9,1,{sure},{x}", 1),
    "noiseq": (",a_mean,b_mean,M,D,prob,ranking", "{g},9,9,{x},5,{sure},1", 1),
    "seurat": (",p_val,avg_logFC,pct.1,pct.2,p_val_adj", "{g},{p},{x},0.9,0.1,{q}", LN),
    "scanpy": ("names,scores,logfoldchanges,pvals,pvals_adj", "{g},9,{x},{p},{q}", 1),
    "mast": ("primerid,Pr(>Chisq),coef,ci.hi,ci.lo,fdr", "{g},{p},{x},9,-9,{q}", 1),
    "presto": ("feature,group,logFC,auc,pval,padj,pct_in", "{g},a,{x},0.9,{p},{q},90", LN),
    "perseus": ("Gene names,Q-value,-Log(P-value),Difference", "{g},0,{log},{x}", 1),
    "msstats": ("Protein,Label,log2FC,pvalue,adj.pvalue,issue", "{g},a-b,{x},{p},{q},NA", 1),
    "dep": (
        "name,ID,a_vs_b_p.val,a_vs_b_p.adj,a_vs_b_significant,a_vs_b_ratio,a_centered",
        "{g},P{g},{p},{q},TRUE,{x},0.3",
        1,
    ),
    "fragpipe-analyst": (
        "Gene Name,a_vs_b_log2 fold change,a_vs_b_p.val,a_vs_b_p.adj",
        "{g},{x},{p},{q}",
        1,
    ),
    "discoverer": (
        "Gene Symbol,Exp. q-value: Combined,Abundance Ratio: (a) / (b),"
        "Abundance Ratio Adj. P-Value: (a) / (b)",
        "{g},0,{ratio},{q}",
        1,
    ),
    "spectronaut": (
        "Comparison (group1/group2),Genes,AVG Log2 Ratio,Absolute AVG Log2 Ratio,Pvalue,Qvalue",
        "a / b,{g},{x},7,{p},{q}",
        1,
    ),
    "progenesis": ("Accession,Anova (p),q Value,Max fold change", "{g},{p},{q},{size}", 1),
    "saint": ("Bait,Prey,PreyGene,AvgP,FoldChange,BFDR", "B,P{g},{g},{sure},{size},{q}", 1),
    "mageck-rra": (
        "id,num,neg|score,neg|p-value,neg|fdr,neg|lfc,pos|score,pos|p-value,pos|fdr,pos|lfc",
        "{g},4,0.1,{low},{low},{x},0.1,{high},{high},{x}",
        1,
    ),
    "mageck-mle": ("Gene,sgRNA,a|beta,a|z,a|p-value,a|fdr", "{g},4,{x},1,{p},{q}", LN),
}
WITHOUT_CHANGES = {
    "bagel": ("GENE,BF,STD,NumObs", "{g},{bayes},1.5,300"),
    "drugz": (
        "GENE,sumZ,normZ,pval_synth,fdr_synth,pval_supp,fdr_supp",
        "{g},1,{x},{low},{low},{high},{high}",
    ),
    "magma": ("GENE,CHR,NSNPS,NPARAM,N,ZSTAT,P", "{g},1,9,3,500,{x},{p}"),
    "rmats": ("ID,geneSymbol,PValue,FDR,IncLevelDifference", "7,{g},{p},{q},{x}"),
    "spredixcan": ("gene_name,zscore,pvalue,var_g,pred_perf_qval", "{g},{x},{p},0.1,1e-9"),
    "fusion": ("ID,MODELCV.PV,TWAS.Z,TWAS.P", "{g},1e-9,{x},{p}"),
    "fuma": ("ensg,symbol,pLI,eqtlMapminQ,minGwasP", "E{g},{g},0.9,1e-9,{q}"),
    "mutsig": ("gene,n_nonsilent,p,q", "{g},5,{p},{q}"),
    "dndscv": ("gene_name,wmis_cv,pglobal_cv,qglobal_cv", "{g},2,{p},{q}"),
}
UNTESTED = {
    "maxquant": "Majority protein IDs,Gene names,Q-value,Intensity a,Intensity b",
    "diann": "Protein.Group,Genes,Q.Value,a.raw,b.raw",
    "fragpipe": "Protein,Gene,Protein Probability,Top Peptide Probability,a Intensity",
}


def table(header, row):
    rows = [
        row.format(
            g=gene,
            x=x,
            p=q / 10,
            q=q,
            sure=1 - q,
            log=-math.log10(q / 10),
            ratio=2.0**x,
            size=2.0 ** abs(x),
            low=q if x < 0 else 1,
            high=q if x > 0 else 1,
            bayes=20 if q < 0.05 else -60,
        )
        for gene, x, q in (("UP", 2, 0.001), ("DOWN", -1.5, 0.002), ("FLAT", 3, 0.9))
    ]
    return "\n".join([header, *rows])


def test_every_tool_has_a_case():
    assert {*WITH_CHANGES, *WITHOUT_CHANGES, *UNTESTED} == TOOLS.keys()


@pytest.mark.parametrize("tool", WITH_CHANGES)
def test_changes_come_out_as_log2(tool, file):
    header, row, log2 = WITH_CHANGES[tool]
    prizes = pb.read_prizes(file(table(header, row)), prize_from="fold")
    down = {} if tool == "saint" else {"DOWN": 1.5 * log2}  # It is no prey.
    assert prizes.to_dict() == pytest.approx({"UP": 2 * log2, **down})
    assert f"a table of {TOOLS[tool].name};" in " ".join(prizes.attrs["notes"])


@pytest.mark.parametrize("tool", WITHOUT_CHANGES)
def test_tests_without_a_change(tool, file):
    prizes = pb.read_prizes(file(table(*WITHOUT_CHANGES[tool])))
    assert set(prizes.index) == {"UP", "DOWN"}
    assert TOOLS[tool].name in " ".join(prizes.attrs["notes"])


@pytest.mark.parametrize("tool", UNTESTED)
def test_intensities_are_refused_with_what_to_run(tool, file):
    with pytest.raises(pb.InputError, match="First compare the conditions with"):
        pb.read_prizes(file(UNTESTED[tool] + "\nP1,A,0,1e6,2e6\nP2,B,0.001,3e6,1e6\n"))


def test_decoys_and_contaminants_are_dropped(file):
    content = (
        "Gene names,Reverse,Potential contaminant,Q-value,-Log(P-value),Difference\n"
        "A,,,0,5,2\nB,+,,0,5,2\nKRT1,,+,0,5,2\nC,,,0,0.1,2\n"
    )
    assert pb.read_prizes(file(content)).to_dict() == {"A": 2}


def test_contrasts_are_never_pooled(file):
    path = file("Protein,Label,log2FC,adj.pvalue\nA,x-c,2,0.01\nA,y-c,3,0.9\nB,y-c,1,0.01\n")
    with pytest.raises(pb.InputError, match=r"x-c.*y-c"):
        pb.read_prizes(path)
    assert pb.read_prizes(path, group="y-c").to_dict() == {"B": 1}


def test_the_format_can_be_overridden(file):
    path = file(table(*WITH_CHANGES["presto"][:2]))
    assert pb.read_prizes(path, table_format="table", id_column="feature")["UP"] == 2
    with pytest.raises(pb.InputError, match="none of the results that dNdScv writes"):
        pb.read_prizes(path, table_format="dndscv")


def test_a_dash_names_no_gene(file):
    header, row, _ = WITH_CHANGES["cuffdiff"]
    content = table(header, row) + "\nXLOC_9,-,a,b,OK,5,0.001,0.001"
    with pytest.warns(pb.InputWarning, match="1 hit without a name"):
        assert set(pb.read_prizes(file(content)).index) == {"UP", "DOWN"}


@pytest.mark.parametrize(("own", "up"), [("", "B"), (",log2 (a/b)", "A")])
def test_progenesis_follows_the_authors_own_direction(own, up, file):
    header = "Accession,Anova (p),Max fold change,Highest mean condition,Lowest mean condition"
    rows = [header + own, "A,0.001,4,a,b" + ",2" * bool(own), "B,0.001,4,b,a" + ",-2" * bool(own)]
    assert list(pb.read_prizes(file("\n".join(rows)), direction="up").index) == [up]


def test_masts_summary_has_the_test_and_the_change_in_two_rows(file):
    rows = "A,H,x,0.0001,NA\nA,C,x,0.9,7\nA,logFC,x,NA,2\nB,H,x,0.9,NA\nB,logFC,x,NA,3\n"
    path = file("primerid,component,contrast,Pr(>Chisq),coef\n" + rows)
    assert pb.read_prizes(path).to_dict() == {"A": 2}


def test_mageck_s_change_is_that_of_the_significant_tail(file):
    """With --gene-lfc-method alphamedian, each tail has the change of its own guides."""
    screen = file(
        "id,neg|score,neg|fdr,neg|lfc,pos|score,pos|fdr,pos|lfc\n"
        "LOST,1e-9,0.001,-1.5,0.3,0.9,2.5\nGAINED,0.9,1,-3,1e-9,0.001,2\n"
    )
    assert pb.read_prizes(screen).to_dict() == {"GAINED": 2, "LOST": 1.5}
    assert list(pb.read_prizes(screen, direction="down").index) == ["LOST"]


def test_drugz_s_rates_may_pass_one(file):
    """Its earlier versions write p times the number of genes over the rank, without a cap."""
    screen = file("GENE,normZ,fdr_synth,fdr_supp\nA,-5,0.0001,1\nB,0.1,0.81,1.02\nC,0.2,1.3,0.6\n")
    assert pb.read_prizes(screen).to_dict() == pytest.approx({"A": 4})


def test_a_conserved_marker_is_significant_in_every_condition(file):
    """Seurat lists only likely markers, so their raw p-values cannot be adjusted again."""
    own = "{0}_p_val,{0}_avg_log2FC,{0}_pct.1,{0}_pct.2,{0}_p_val_adj"
    markers = file(
        f",{own.format('a')},{own.format('b')},max_pval,minimump_p_val\n"
        "BOTH,1e-9,1.5,0.9,0.1,1e-5,1e-9,2,0.9,0.1,1e-5,1e-9,2e-9\n"
        "ONE,1e-9,3,0.9,0.1,1e-5,1e-3,3,0.9,0.1,1,1e-3,2e-9\n"
        "NEITHER,1e-3,2,0.9,0.1,1,1e-3,2,0.9,0.1,1,1e-3,2e-3\n"
    )
    assert pb.read_prizes(markers).to_dict() == {"BOTH": 1.5}
    assert pb.read_prizes(markers, group="a").to_dict() == {"ONE": 3, "BOTH": 1.5}
    assert len(pb.read_prizes(markers, p_column="max_pval")) == 3


def test_seurat_s_changes_to_base_ten(file):
    markers = file(",avg_log10FC,pct.1,pct.2,p_val_adj\nA,1,0.9,0.1,1e-5\nB,2,0.2,0.8,1\n")
    assert pb.read_prizes(markers).to_dict() == pytest.approx({"A": 3.321928})


def test_dep_s_ratio_has_a_direction_when_all_went_up(file):
    results = file("name,a_vs_b_p.adj,a_vs_b_ratio,a_centered\nA,0.01,0.5,1\nB,0.01,2,1\n")
    assert pb.read_prizes(results, direction="up").to_dict() == {"B": 2, "A": 0.5}
