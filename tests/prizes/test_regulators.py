"""Regulators' activities against decoupler and a plain regression, and the reading of regulons."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import linregress, norm

import pcst_bio as pb
from pcst_bio.base.messages import Notes
from pcst_bio.options.reading import TableOptions
from pcst_bio.prizes.regulators import activities
from pcst_bio.prizes.scoring import score_table
from pcst_bio.read.regulons import read_regulons
from pcst_bio.read.source import Source

from ..example import as_stated

pytestmark = pytest.mark.usefixtures("in_tmp_path")
GENES = [f"G{n}" for n in range(300)]


def scored(table, regulons, **options):
    options = TableOptions(regulons=regulons, max_p=1, **options)
    return score_table(table, options, Notes()).regulators.set_index("name")


def synthetic():
    """UP drives its targets up, and DOWN's go against their weights. FEW has too few."""
    rng = np.random.default_rng(0)
    parts = {"UP": GENES[:20], "DOWN": GENES[15:40], "IDLE": GENES[50:70], "FEW": GENES[:4]}
    pairs = [(name, gene) for name, genes in parts.items() for gene in genes]
    regulons = pd.DataFrame(pairs, columns=["source", "target"])
    regulons["weight"] = rng.choice([1, 0.5, -0.8], len(regulons))
    weights = (
        regulons.pivot(index="target", columns="source", values="weight").reindex(GENES).fillna(0)
    )
    changes = rng.normal(0, 0.5, 300) + 3 * weights["UP"] - 2 * weights["DOWN"]
    return pd.DataFrame({"gene": GENES, "logFC": changes.to_numpy()}), regulons, weights


def test_a_score_is_the_t_statistic_of_a_slope():
    table, regulons, weights = synthetic()
    found = scored(table, regulons)
    assert [*found.index] == ["UP", "DOWN", "IDLE"] and found["score"]["DOWN"] < 0
    for name, row in found.iterrows():
        line = linregress(weights[name], table["logFC"])
        on_ranks = linregress(weights[name], norm.ppf(table["logFC"].rank() / 301))
        p = on_ranks.pvalue if line.slope * on_ranks.slope > 0 else 1
        assert [row["score"], row["p_value"]] == pytest.approx(
            [line.slope / line.stderr, p], rel=1e-9, abs=0
        )
    pushes = -weights["DOWN"] * (table["logFC"] - table["logFC"].mean()).to_numpy()
    assert found["leading_targets"]["DOWN"].startswith(f"{pushes.idxmax()} (")
    assert "FEW" in scored(table, regulons, min_targets=4).index
    assert pb.read_prizes(table, regulons=regulons, direction="down").to_dict() == {
        "DOWN": -found["score"]["DOWN"]
    }


def by_decoupler(changes, regulons):
    import decoupler

    return decoupler.mt.ulm(changes.to_frame().T, regulons, tmin=5, empty=False)[0].iloc[0]


@pytest.mark.filterwarnings("ignore")
def test_real_factors_and_kinases_agree_with_decoupler(data):
    folder = data / "signalling"
    genes = pd.read_csv(folder / "tnf_expression.tsv.gz", sep="\t")
    genes = (np.sign(genes["logFC"]) * norm.isf(genes["PValue"] / 2)).groupby(genes["gene"]).mean()
    sites = pd.read_csv(folder / "phosphosites.csv.gz").dropna(
        subset=["Gene", "Residue.Both", "FC"]
    )
    z = np.sign(sites["FC"] - 1) * norm.isf(sites["p"] / 2)
    sites = (
        sites.assign(site=sites["Residue.Both"].str.split(";"), y=z)
        .dropna(subset="y")
        .explode("site")
    )
    known = {*pd.read_csv(folder / "kinase_substrates.csv.gz")["target"].str.split("_").str[0]}
    # A protein group counts as its first member that is a substrate.
    members = sites["Gene"].map(lambda g: next((x for x in g.split(";") if x in known), g))
    sites = sites.groupby(members + "_" + sites["site"])["y"].mean()
    for changes, table, regulons in (
        (sites, "phosphosites.csv.gz", "kinase_substrates.csv.gz"),
        (genes, "tnf_expression.tsv.gz", "collectri.csv.gz"),
    ):
        ours = scored(folder / table, folder / regulons)
        scores = by_decoupler(changes, pd.read_csv(folder / regulons))
        assert {*ours.index} == {*scores.index}
        assert ours["score"][scores.index].to_numpy() == pytest.approx(scores, abs=1e-6, rel=0)
    assert {*ours.index[:3]} == {"REL", "RELA", "NFKB1"}


FORMATS = {
    "a.csv": ('"source","target","weight"\n"A","X",1\n"A","A",-0.5\n', {"X": 1, "A": -0.5}),
    "dorothea.tsv": ("tf\tconfidence\ttarget\tmor\nA\tA\tX\t-1\nA\tB\tY\t1\n", {"X": -1, "Y": 1}),
    "trrust.tsv": (
        "A\tX\tRepression\t11\nA\tY\tActivation\t12\nA\tZ\tUnknown\t13\n",
        {"X": -1, "Y": 1, "Z": 1},
    ),
    "omnipath.tsv": (
        "source\ttarget\tsource_genesymbol\ttarget_genesymbol\tis_stimulation\tis_inhibition\n"
        "P1\tP2\tA\tX\t0\t1\nP1\tP3\tA\tY\tTrue\tTrue\n",
        {"X": -1, "Y": 1},
    ),
    "floats.tsv": ("source\ttarget\tis_stimulation\tis_inhibition\nA\tX\t0.0\t1.0\n", {"X": -1}),
    "enzsub.tsv": (
        "enzyme_genesymbol\tsubstrate_genesymbol\tresidue_type\tresidue_offset\tmodification\n"
        "A\tX\tS\t15\tphosphorylation\nA\tX\tY\t7\tdephosphorylation\nA\tX\tK\t9\tacetylation\n",
        {"X_S15": 1, "X_Y7": -1},
    ),
    "psp.tsv": ("GENE\tKINASE\tSUBSTRATE\tSUB_GENE\tSUB_MOD_RSD\nA\ta\tx\tX\tS15\n", {"X_S15": 1}),
    "split.csv": ("kinase,substrate,site\nA,X,S15\nA,Y,Y_T2\n", {"X_S15": 1, "Y_T2": 1}),
    "both.tsv": ("A\tX\tRepression\t1\nA\tX\tUnknown\t2\n", {"X": -1}),
    "sets.gmt": ("A\tabout\tX\tY\n", {"X": 1, "Y": 1}),
    "twice.csv": ("source,target,weight\nA,X,1\nA,X,-1\nA,Y,1\nA,Y,0.5\n", {"Y": 0.75}),
}


@pytest.mark.parametrize("name", FORMATS)
def test_regulons_are_read_as_they_are_published(name):
    text, expected = FORMATS[name]
    Path(name).write_text(text)
    found = read_regulons(Source(Path(name)))
    assert {*found["regulator"]} == {"A"}
    assert found.set_index("target")["weight"].to_dict() == expected


@pytest.mark.parametrize(
    "columns",
    [
        {"site": [f"{gene}_S15" for gene in GENES]},
        {"site": [f"{gene}(Ser15)" for gene in GENES]},
        {"gene": GENES, "residues": "S15"},
        {"gene": GENES, "Amino acid": "S", "Position": 15},
    ],
)
def test_sites_match_however_they_are_written(columns):
    table, regulons, _ = synthetic()
    sites = pd.DataFrame(columns | {"logFC": table["logFC"]})
    found = scored(sites, regulons.assign(target=regulons["target"] + "-pS15"))
    assert found["score"].to_numpy() == pytest.approx(scored(table, regulons)["score"])


def test_other_ids_are_translated_and_bad_input_is_named():
    table, regulons, _ = synthetic()
    network = pd.DataFrame({"a": ["UP", "X"], "b": ["X", "DOWN"]})
    lower = table.assign(gene=table["gene"].str.lower())
    with pytest.raises(pb.InputError, match=r"no regulator has 5 measured targets.*ignore_case"):
        pb.find_subnetwork(network, lower, regulons=regulons)
    found = as_stated(network, lower, regulons=regulons, ignore_case=True, omega=5)
    assert {*found.nodes["name"]} == {"UP", "X", "DOWN"}
    assert found.regulators.set_index("name")["in_forest"].to_dict() == {
        "UP": True,
        "DOWN": True,
        "IDLE": False,
    }
    with pytest.raises(pb.InputError, match="changes with a direction"):
        pb.read_prizes(pd.DataFrame({"gene": GENES, "padj": 0.01}), regulons=regulons)
    with pytest.raises(pb.InputError, match="names their proteins"):
        pb.read_prizes(table, regulons=pd.DataFrame({"kinase": "A", "site": ["S15", "T2"]}))
    with pytest.raises(pb.InputError, match="should list regulons"):
        pb.read_prizes(table, regulons=table)
    with pytest.raises(pb.InputError, match="`min_fold` does not go with"):
        pb.read_prizes(table, regulons=regulons, min_fold=1)


@pytest.mark.parametrize("cut", ["index < 80", "p < 0.3", "abs(logFC) > 0.3"])
def test_a_table_that_was_cut_to_its_hits_is_refused(cut):
    table, regulons, _ = synthetic()
    table = table.assign(p=2 * norm.sf(table["logFC"].abs() / 0.5)).query(cut)
    with pytest.raises(pb.InputError, match="only hits"):
        pb.read_prizes(table.drop(columns="p") if "logFC" in cut else table, regulons=regulons)


def many_regulons(rng, genes):
    sizes = rng.integers(5, 40, 200)
    targets = np.concatenate([rng.choice(genes, size, replace=False) for size in sizes])
    return pd.DataFrame(
        {
            "regulator": np.repeat([f"T{n}" for n in range(200)], sizes),
            "target": targets,
            "weight": 1.0,
        }
    )


@pytest.mark.parametrize("tied", [0, 0.95])
def test_heavy_tailed_noise_seldom_has_a_regulator(tied):
    """The t test of these changes finds one in nearly every table."""
    rng, genes = np.random.default_rng(0), [f"G{n}" for n in range(2000)]
    regulons, found = many_regulons(rng, genes), 0
    for _ in range(40):
        values = rng.standard_t(2, 2000) * (rng.random(2000) >= tied)
        table = activities(pd.DataFrame({"change": values, "value": values}, genes), regulons, 5)
        found += table["adjusted_p"].min() <= 0.05
    assert found <= 5  # At a true rate of 0.05, 2 are expected.


@pytest.mark.parametrize("test", ["pvalue", "padj"])
def test_wild_changes_that_are_not_significant_make_no_regulator(test):
    table, regulons, _ = synthetic()
    table[test] = 2 * norm.sf(table["logFC"].abs() / 0.5)
    table.loc[290:, ["logFC", test]] = 25, 0.6
    wild = pd.DataFrame({"source": "WILD", "target": GENES[290:], "weight": 1})
    assert [*pb.read_prizes(table, regulons=pd.concat([regulons, wild])).index] == ["UP", "DOWN"]


def test_omnipaths_dimers_are_folded_into_their_families():
    rows = [
        ("COMPLEX:P01100_P05412", "FOS_JUN", "X"),
        ("COMPLEX:P05412", "JUN", "X"),
        ("COMPLEX:Q1_Q2", "Fosl1_Junb", "Y"),
        ("P05412", "JUN", "Z"),
        ("COMPLEX:P19838_Q04206", "NFKB1_RELA", "X"),
        ("COMPLEX:Q3_Q4", "RELN_MAX", "Y"),
        ("Q5", "JUN_up", "Y"),
    ]
    table = pd.DataFrame(rows, columns=["source", "source_genesymbol", "target_genesymbol"])
    table.assign(target="P0", is_stimulation=1, is_inhibition=0).to_csv(
        "c.tsv", sep="\t", index=False
    )
    found = read_regulons(Source(Path("c.tsv"))).groupby("regulator")["target"].agg("".join)
    assert found.to_dict() == {"AP1": "XY", "JUN": "Z", "NFKB": "X", "RELN_MAX": "Y", "JUN_up": "Y"}


def test_the_strongest_are_counted_among_the_regulators_that_the_network_has():
    table, regulons, _ = synthetic()
    network = pd.DataFrame({"a": ["IDLE", "X"], "b": ["X", "DOWN"]})
    result = as_stated(network, table, regulons=regulons, top=1, omega=1)
    assert result.regulators.set_index("name")["hit"].to_dict() == {
        "UP": False,
        "DOWN": True,
        "IDLE": False,
    }
    assert any("lacks the strong regulators 'UP'" in note for note in result.notes)


def test_the_measured_genes_that_may_connect_regulators_are_those_of_the_table():
    table = pd.DataFrame({"gene": GENES, "t": np.sin(np.arange(300)) + 9 * (np.arange(300) < 20)})
    regulons = pd.DataFrame({"source": np.repeat(["T1", "T2"], 10), "target": GENES[:20]})
    ends = {"source": ["T1", "T2"] * 2, "target": ["G50", "G50", "SILENT", "SILENT"]}
    edges = pd.DataFrame(ends).assign(cost=[2, 2, 1, 1])
    options = {"regulons": regulons, "rank_column": "t", "expressed": "measured", "omega": 6}
    result = as_stated(edges, table, **options)
    assert sorted(result.nodes["name"]) == ["G50", "T1", "T2"]
