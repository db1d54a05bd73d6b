"""The tools whose tables are known. Where several fit, the first with a comparison is read."""

from ...options.reading import TableOptions
from ..layout import Layout
from .declaration import Tool
from .shapes import join_hurdle_rows

_TEST_FIRST = "compare the conditions with MSstats, limma or Perseus, and give that table"


def _t_tests(template: str) -> str:
    return " | ".join(
        template.replace("*", f"{who}T-test") for who in ("Student's ", "Welch's ", "")
    )


TOOLS = {
    # RNA
    "geo2r": Tool(
        "GEO2R",
        "ID, adj.P.Val, P.Value, Gene.symbol | GB_ACC | SPOT_ID | Gene.title | SEQUENCE",
        ids="Gene.symbol | Symbol | ILMN_Gene | ORF | Gene.ID | ID",
        effect={"logFC": "log2"},
        adjusted="adj.P.Val",
        raw="P.Value",
    ),
    "deseq2": Tool(  # PyDESeq2 and the first DESeq have the same titles.
        "DESeq2",
        "baseMean {}, log2FoldChange {}",
        effect={"log2FoldChange {}": "log2"},
        adjusted="padj {} | svalue {}",
        raw="pvalue {} | pval {}",
    ),
    "muscat": Tool(
        "muscat",
        "cluster_id, p_adj.loc {}",
        ids="gene",
        effect={"logFC {}": "log2"},
        adjusted="p_adj.loc {}",
        raw="p_val {}",
        groups="cluster_id, contrast | coef",
    ),
    "edger": Tool(
        "edgeR",
        "logFC {}, logCPM {}, PValue {} | FDR {}",
        effect={"logFC {}": "log2"},
        adjusted="FDR {} | FWER {}",
        raw="PValue {}",
        together="largest",
    ),
    "deqms": Tool(  # It adds its own test to limma's table.
        "DEqMS",
        "sca.adj.pval",
        effect={"logFC": "log2"},
        adjusted="sca.adj.pval",
        raw="sca.P.Value",
    ),
    "limma": Tool(
        "limma",
        "AveExpr {} | A, P.Value {}, logFC {} | Coef {} | F",
        effect={"logFC {} | Coef {}": "log2"},
        adjusted="adj.P.Val {} | p.value.adj {}",
        raw="P.Value {}",
        unused="F.p.value | F.p.value.adj",
    ),
    "sleuth": Tool(
        "sleuth",
        "target_id, qval, se_b | test_stat | num_aggregated_transcripts",
        ids="ext_gene | ens_gene | target_id",
        effect={"b": "ln"},
        adjusted="qval",
        raw="pval",
    ),
    "cuffdiff": Tool(
        "Cuffdiff",
        "test_id, sample_1, sample_2, status",
        ids="gene | gene_id | test_id",
        effect={"log2(fold_change)": "log2", "ln(fold_change)": "ln"},
        adjusted="q_value",
        raw="p_value",
        groups="sample_1, sample_2",
        drop={"status": "NOTEST|LOWDATA|HIDATA|FAIL"},
    ),
    "atlas": Tool(  # Its p-values are adjusted, and its foldChange is a logarithm.
        "Expression Atlas",
        "Gene ID, {} p-value",
        pattern=r"^g\d+_g\d+\.log2foldchange$|' vs '.*\.foldChange$",
        effect={"{} log2foldchange | {} foldChange": "log2"},
        adjusted="{} p-value",
    ),
    "noiseqbio": Tool("NOISeqBIO", "theta, prob", effect={"log2FC": "log2"}, posterior="prob"),
    "noiseq": Tool(  # Its prob is no p-value. 0.8 is its authors' threshold.
        "NOISeq", "M, D, prob", effect={"M": "log2"}, score="prob", least_score=0.8
    ),
    "ebseq": Tool(
        "EBSeq", "PPDE", effect={"PostFC | PosteriorFC | RealFC": "ratio"}, posterior="PPDE"
    ),
    "ballgown": Tool(  # Its id only counts the transcripts, and would pass for Entrez's.
        "Ballgown",
        "feature, id, qval, geneNames | geneIDs",
        ids="geneNames | geneIDs",
        effect={"fc": "ratio"},
        adjusted="qval",
        raw="pval",
        unused="id | feature",
    ),
    "partek": Tool(
        "Partek",
        "FDR step up {} | stepup p-value {}",
        effect={"Log2(Ratio) {}": "log2", "Ratio {} | Fold change {}": "ratio"},
        adjusted="FDR step up {} | stepup p-value {}",
        raw="P-value {}",
    ),
    "rmats": Tool(  # A difference of two shares is no fold change.
        "rMATS",
        "IncLevelDifference",
        ids="geneSymbol | GeneID",
        adjusted="FDR",
        raw="PValue",
        sign="IncLevelDifference",
        unused="ID",
    ),
    # Single cells
    "seurat": Tool(
        "Seurat",
        "{} pct.1, {} pct.2",
        effect={
            "{} avg_log2FC": "log2",
            "{} avg_log10FC": "log10",
            "{} avg_logFC | {} avg_diff": "ln",
        },
        adjusted="{} p_val_adj",
        raw="max_pval | {} p_val",
        unused="minimump_p_val",
        together="smallest",  # FindConservedMarkers
    ),
    "scanpy": Tool(
        "scanpy",
        "names, logfoldchanges, pvals_adj | pvals",
        ids="names",
        effect={"logfoldchanges": "log2"},
        adjusted="pvals_adj",
        raw="pvals",
    ),
    "mast": Tool(
        "MAST",
        "primerid, Pr(>Chisq)",
        ids="primerid",
        effect={"coef | logFC": "log2"},
        adjusted="fdr",
        raw="Pr(>Chisq)",
        reshape=join_hurdle_rows,
    ),
    "presto": Tool(
        "presto",
        "feature, auc, pct_in",
        ids="feature",
        effect={"logFC": "ln"},
        adjusted="padj",
        raw="pval",
    ),
    # Proteins
    "perseus": Tool(
        "Perseus",
        _t_tests("* Difference {}") + " | -Log(P-value) | -Log ANOVA p value",
        ids="Gene names {} | Genes | Majority protein IDs {} | Protein IDs {}",
        effect={_t_tests("* Difference {}") + " | Difference": "log2"},
        adjusted=_t_tests("* q-value {}") + " | ANOVA q-value",
        raw=_t_tests("-Log * p-value {} | * p-value {}") + " | -Log(P-value) | -Log ANOVA p value",
        unused="Q-value {} | PEP | Score | id",
    ),
    "msstats": Tool(
        "MSstats",
        "Protein, Label, adj.pvalue",
        effect={"log2FC": "log2", "log10FC": "log10"},
        adjusted="adj.pvalue",
        raw="pvalue",
        groups="Label",
        drop={"issue": "oneConditionMissing|completeMissing"},  # Their p of 0 is no test's.
    ),
    "dep": Tool(
        "DEP",
        "{} ratio, {} p.adj, {} centered | {} significant",
        pattern=r"_p\.adj$",
        ids="name | ID",
        effect={"{} ratio": "log2"},
        adjusted="{} p.adj",
        raw="{} p.val",
    ),
    "fragpipe-analyst": Tool(
        "FragPipe-Analyst or LFQ-Analyst",
        "{} log2 fold change, {} p.adj",
        pattern=r"_log2.fold.change$",
        ids="Gene Name | Protein ID | Protein IDs | Index",
        effect={"{} log2 fold change": "log2"},
        adjusted="{} p.adj",
        raw="{} p.val",
    ),
    "discoverer": Tool(
        "Proteome Discoverer",
        "Abundance Ratio {} | Exp. q-value {} | Sum PEP Score | Master Protein Accessions",
        ids="Gene Symbol | Accession | Master Protein Accessions",
        effect={"Abundance Ratio (log2) {}": "log2", "Abundance Ratio {}": "ratio"},
        adjusted="Abundance Ratio Adj. P-Value {}",
        raw="Abundance Ratio P-Value {}",
        drop={"Contaminant": "True|TRUE|X"},
        unused="Exp. q-value {} | q-value | Qvality {} | Percolator {} | Sum PEP Score | Score {}"
        "| Abundance Ratio Variability {} | Abundance Ratio Weight {} | Abundance Ratio Count {}",
        advice="define the ratios in its study design, and export them with their p-values",
    ),
    "spectronaut": Tool(
        "Spectronaut",
        "AVG Log2 Ratio | PG.ProteinGroups | PG.ProteinAccessions | PG.Genes",
        ids="Genes | PG.Genes | ProteinGroups | PG.ProteinGroups | UniProtIds | Group",
        effect={"AVG Log2 Ratio": "log2"},
        adjusted="Qvalue",
        raw="Pvalue",
        groups="Comparison (group1/group2)",
        unused="PG.Qvalue {} | PG.Pvalue {} | EG.Qvalue | PG.Cscore {} | Absolute AVG Log2 Ratio",
        advice="export the table of candidates from its post analysis",
    ),
    "progenesis": Tool(
        "Progenesis QI",
        "Max fold change, Anova (p)",
        ids="Accession",
        effect={"Max fold change": "ratio"},
        adjusted="q Value",
        raw="Anova (p)",
    ),
    "saint": Tool(
        "SAINT",
        "Bait, Prey | PreyGene, BFDR | AvgP",
        ids="PreyGene | Prey",
        effect={"FoldChange": "ratio"},
        adjusted="BFDR",
        posterior="AvgP",
        groups="Bait",
    ),
    "maxquant": Tool(
        "MaxQuant",
        "Majority protein IDs {} | Potential contaminant {} | Only identified by site {}"
        "| Leading proteins | Localization prob",
        ids="Gene names {} | Majority protein IDs {} | Protein IDs {} | Proteins",
        drop=dict.fromkeys(
            ["Reverse {}", "Potential contaminant {} | Contaminant", "Only identified by site {}"],
            r"\+",
        ),
        unused="Q-value {} | PEP | Score {} | Delta score | id | Peptide IDs | Best MS/MS"
        "| Ratio mod/base {} | Ratio H/L count {} | Ratio H/L variability {}",
        advice=_TEST_FIRST,
    ),
    "diann": Tool(
        "DIA-NN",
        "Protein.Group, Protein.Ids | Protein.Names | Genes",
        ids="Genes | Protein.Group | Protein.Ids",
        unused="Q.Value | Global {} | Lib {} | Protein.Q.Value | PG.Q.Value | GG.Q.Value | PEP"
        "| Translated.Q.Value | Peptidoform.Q.Value | Channel.Q.Value | PTM.Q.Value | CScore",
        advice=_TEST_FIRST,
    ),
    "fragpipe": Tool(
        "FragPipe",
        "Protein Probability, Top Peptide Probability",
        ids="Gene | Gene Names | Protein ID | Protein",
        unused="Protein Probability | Top Peptide Probability | Protein Qvalue",
        advice="compare the conditions with FragPipe-Analyst or MSstats, and give that table",
    ),
    # Screens
    "mageck-rra": Tool(
        "MAGeCK test",
        "neg score, pos score",
        ids="id",
        effect={"{} lfc": "log2"},
        adjusted="{} fdr",
        raw="{} p-value",
        together="tails",
    ),
    "mageck-mle": Tool(
        "MAGeCK mle",
        "sgRNA, {} beta, {} fdr | {} wald-fdr",
        ids="Gene",
        effect={"{} beta": "ln"},
        adjusted="{} fdr | {} wald-fdr",
        raw="{} p-value | {} wald-p-value",
    ),
    "bagel": Tool(  # A log2 Bayes factor. Below 0 it speaks against the gene.
        "BAGEL", "GENE, BF", ids="GENE", adjusted="FDR", score="BF", least_score=5.0
    ),
    "drugz": Tool(
        "DrugZ",
        "normZ, fdr_synth | fdr_supp",
        ids="GENE",
        adjusted="fdr {}",
        is_uncapped=True,
        raw="pval {}",
        sign="normZ",
        together="tails",
    ),
    # Genetics
    "magma": Tool(  # ZSTAT restates P, and is no direction.
        "MAGMA", "GENE, NSNPS, NPARAM | ZSTAT", ids="GENE", raw="P | P_MULTI | P_JOINT"
    ),
    "spredixcan": Tool(  # The other tests are of how well expression is predicted.
        "S-PrediXcan", "zscore, pvalue, var_g", ids="gene_name | gene", raw="pvalue", sign="zscore"
    ),
    "fusion": Tool("FUSION", "TWAS.Z, TWAS.P", ids="ID", raw="TWAS.P", sign="TWAS.Z"),
    "mutsig": Tool(
        "MutSig", "gene, q, pCV | n_nonsilent | npat | nnei", ids="gene", adjusted="q", raw="p"
    ),
    "dndscv": Tool(
        "dNdScv",
        "gene_name, qglobal_cv | qallsubs_cv | qall_loc",
        ids="gene_name",
        adjusted="qglobal_cv | qallsubs_cv | qall_loc",
        raw="pglobal_cv | pallsubs_cv | pall_loc",
    ),
}


def tools_of(layout: Layout, options: TableOptions) -> list[Tool]:
    """A table may have passed through several, as MaxQuant's does through Perseus."""
    if options.table_format is not None:
        return [TOOLS[options.table_format]] if options.table_format in TOOLS else []
    return [tool for tool in TOOLS.values() if tool.wrote(layout)]
