"""Hits that are neighbours on a synthetic genome."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pcst_bio as pb
from pcst_bio.assess.null import null_of

from .synthetic import GENES, network

pytestmark = pytest.mark.filterwarnings("ignore:the hits are hardly closer")
TESTED = {"robustness": 0, "shuffles": 99, "effort": "fast"}
# Runs of ten genes from one group of the network lie side by side, as paralogues do. The pathway's
# genes have no such neighbours.
ORDER = np.random.default_rng(0).permutation(GENES[50:].reshape(-1, 10)).ravel()
ORDER = np.insert(ORDER, np.arange(50) * 58 + 5, GENES[:50])
PLACES = pd.DataFrame({"gene": ORDER, "chromosome": 1 + np.arange(3000) // 500})
PLACES = PLACES.assign(start=np.arange(3000) % 500 * 1000, end=lambda x: x["start"] + 600)


def gwas(seed, causal=0):
    """Each signal spreads to five genes on either side, and so does the noise."""
    rng = np.random.default_rng(seed)
    z = np.convolve(rng.normal(size=3000), np.ones(3) / 3**0.5, "same")
    centres = np.flatnonzero(np.isin(ORDER, GENES[:causal])) if causal else rng.choice(2990, 15)
    for centre in centres:
        z[max(centre - 3, 0) : centre + 4] = rng.uniform(
            5, 6, len(z[max(centre - 3, 0) : centre + 4])
        )
    return pd.DataFrame({"gene": ORDER, "pvalue": stats.norm.sf(z)})


@pytest.fixture(scope="module")
def real():
    return pb.find_subnetwork(network(), gwas(0, 20), positions=PLACES, **TESTED)


def test_loci_alone_are_no_finding():
    tables = {seed: gwas(seed) for seed in range(8)}
    batch = pb.find_subnetworks(network(), tables, positions=PLACES, **TESTED)
    assert (batch.table["p_value"] <= 0.05).sum() <= 1
    as_list = tables[0].query("pvalue < 1e-6")["gene"].tolist()
    assert pb.find_subnetwork(network(), as_list, **TESTED).p_value == 0.01
    assert pb.find_subnetwork(network(), as_list, positions=PLACES, **TESTED).p_value > 0.05


def test_a_locus_counts_once_by_the_gene_that_the_other_loci_point_to(real):
    best, hits = real.loci.query("rank == 1"), real.nodes.query("prize > 0")
    assert real.p_value == 0.01 and "moved in whole loci" in repr(real)
    assert best["name"].isin(GENES[:20]).sum() >= 16 and best["locus"].is_unique
    assert hits["name"].isin(best["name"]).all() and hits["locus"].is_unique
    assert real.loci.groupby("locus")["share"].sum().to_numpy() == pytest.approx(1, abs=0.01)
    other = real.loci.query("rank == 2")["name"].iloc[0]
    assert "counts by a better gene" in pb.explain(real, other).text
    assert not {*real.summary["to_test"]} & {*real.loci["name"]}


def test_a_permutation_keeps_each_locus_whole(real, monkeypatch):
    fit, seen = real._fit, []
    monkeypatch.setattr(
        "pcst_bio.assess.null.shares_within", lambda _, *given: seen.append(given) or given[1]
    )
    null = null_of(fit.sample, fit.prior.interactome)
    for run in (0, 1):
        assert len(null.drawn(run, fit.prior.interactome)[0]) == real.loci["locus"].max()
    names = pd.Index(ORDER).get_indexer(fit.sample.matched.names)
    before, after = (pd.Series(names[homes]).groupby(loci).agg(np.ptp) for homes, _, loci in seen)
    assert (before == after).mean() > 0.8 and not np.array_equal(seen[0][0], seen[1][0])


@pytest.mark.parametrize("order", ["genome", "p-value", "variants"])
def test_without_places_such_a_table_is_not_called_more_than_chance(order):
    table = gwas(0, 20)
    table = table if order == "genome" else table.sort_values("pvalue")
    if order == "variants":  # The names say nothing either.
        table = table.assign(NSNPS=9, pvalue=np.minimum(table["pvalue"], 0.5) * 2)
        table.loc[table["pvalue"] > 1e-4, "pvalue"] = np.random.default_rng(0).random(
            (table["pvalue"] > 1e-4).sum()
        )
    with pytest.warns(pb.InputWarning, match="Give the genes' places as `positions`"):
        result = pb.find_subnetwork(network(), table, **TESTED)
    assert result.p_value == 1 and not result.nodes["supported"].any()
    assert repr(result).startswith("Finding: No module can be called") and result.loci is None


def test_a_table_of_independent_genes_keeps_its_hits_and_a_tandem_module_is_marked():
    """It is sorted, so that neighbouring rows are alike for that reason alone."""
    tandem = [*ORDER[np.isin(ORDER, GENES[1000:1010])][:5]]
    p = np.where(
        np.isin(GENES, [*tandem, *GENES[:50]]), 1e-7, np.random.default_rng(0).random(3000)
    )
    table = pd.DataFrame({"gene": GENES, "pvalue": p}).sort_values("pvalue")
    given = TESTED | {"proximity": False, "omega": 2, "lam": 2}
    plain, placed = (
        pb.find_subnetwork(network(), table, positions=x, **given) for x in (None, PLACES)
    )
    assert placed.loci is None and placed.p_value == plain.p_value == 0.01
    assert placed.nodes.drop(columns="locus").equals(plain.nodes)
    marked = placed.modules[placed.modules["caution"].str.contains("one locus").fillna(False)]
    assert len(marked) == 1 and {*marked["hits"].item().split(", ")} <= {*tandem}


FORMS = {
    "biomart": lambda x: x.set_axis(
        ["Gene name", "Chromosome/scaffold name", "Gene start (bp)", "Gene end (bp)"], axis=1
    ).to_csv(index=False),
    "bed": lambda x: (
        x.assign(chromosome="chr" + x["chromosome"].astype(str))
        .iloc[::-1, [1, 2, 3, 0]]
        .to_csv(sep="\t", header=False, index=False)
    ),
    "magma": lambda x: x.assign(gene=9000 + x.index, strand="+", symbol=x["gene"]).to_csv(
        sep="\t", header=False, index=False
    ),
    "patches": lambda x: pd.concat([x[:200].assign(chromosome="HSCHR1_PATCH"), x]).to_csv(
        index=False
    ),
}


@pytest.mark.usefixtures("in_tmp_path")
@pytest.mark.parametrize("form", [*FORMS, "own columns"])
def test_places_give_the_same_loci_in_any_form(form, real):
    table, given = gwas(0, 20), TESTED | {"shuffles": 0}
    if form in FORMS:
        Path("places").write_text(FORMS[form](PLACES))
        given["positions"] = "places"
    else:
        table = table.merge(PLACES.set_axis(["gene", "CHR", "START", "STOP"], axis=1))
    loci = pb.find_subnetwork(network(), table, **given).loci
    assert loci.drop(columns="module").equals(real.loci.drop(columns="module"))


@pytest.mark.usefixtures("in_tmp_path")
def test_a_stored_result_keeps_its_loci_and_is_explained():
    for name, table in (("net", network()), ("gwas", gwas(0, 20)), ("places", PLACES)):
        table.to_csv(name, index=False)
    fresh = pb.find_subnetwork("net", "gwas", positions="places", **TESTED)
    pb.write_result(fresh, "out")
    stored = pb.read_result("out")
    pd.testing.assert_frame_equal(stored.loci, fresh.loci, check_dtype=False)
    assert pb.explain(stored, GENES[0]).text == pb.explain(fresh, GENES[0]).text


@pytest.mark.parametrize(
    ("places", "cause"),
    [
        (PLACES.drop(columns="chromosome"), "needs the columns gene, chromosome, start and end"),
        (PLACES.assign(gene="ENSG" + PLACES["gene"]), "has both a place and a node"),
    ],
)
def test_unusable_places_are_refused(places, cause):
    with pytest.raises(pb.InputError, match=cause):
        pb.find_subnetwork(network(), gwas(0), positions=places)


def test_without_places_no_gene_set_is_enriched_and_samples_are_not_joined():
    with pytest.warns(pb.InputWarning, match="places"):
        result = pb.find_subnetwork(network(), gwas(0, 20), **TESTED)
    sets = result.enrich({"pathway": GENES[:50]})
    assert sets["fdr"].min() < 0.05 and sets["calibrated_p"].eq(1).all()
    with pytest.raises(pb.InputError, match="`joint` needs the genes' places"):
        pb.find_subnetworks(network(), [gwas(0), gwas(1)], joint=True, **TESTED)


def test_the_like_rows_of_one_gene_are_not_taken_for_a_locus():
    rng = np.random.default_rng(0)
    z = np.repeat(rng.normal(6 * (np.arange(3000) < 20)), 3) + rng.normal(0, 0.2, 9000)
    sites = [f"{gene}_S{n}" for gene in GENES for n in (11, 12, 13)]
    table = pd.DataFrame({"site": sites, "logFC": z, "pvalue": 2 * stats.norm.sf(np.abs(z))})
    result = pb.find_subnetwork(network(), table, **TESTED)
    assert result.p_value == 0.01 and "number of rows" in repr(result)


def test_places_that_lack_most_hits_are_not_used_in_silence():
    with pytest.warns(pb.InputWarning, match="most hits have no place"):
        pb.find_subnetwork(network(), GENES[:20].tolist(), positions=PLACES[:99], **TESTED)
