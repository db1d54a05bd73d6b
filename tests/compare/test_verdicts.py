"""The verdicts, on synthetic tables whose truth is known and on real screens."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pcst_bio as pb
from pcst_bio.compare.verdicts import best_split

from .synthetic import (
    FIRST,
    NAMES,
    NETWORK,
    OPPOSITE,
    SECOND,
    SHARED,
    SIZE,
    effects_of,
    table_of,
    tables_of,
    verdicts_in,
)

DIFFERING = ["specific", "opposite"]


def compared(tables, **options):
    return pb.compare_conditions(NETWORK, tables, **{"shuffles": 0} | options)


def test_each_kind_of_gene_and_module_gets_its_verdict():
    effects = effects_of([SHARED, (-1, -1), FIRST, (0, -1), OPPOSITE], 7)
    result = compared(tables_of(effects), shuffles=99)
    genes = verdicts_in(result).fillna({"condition": ""})
    said = (genes["verdict"] + genes["condition"]).to_numpy()
    kinds = ["shared", "shared", "specifica", "specificb", "opposite"]
    assert (said[:50] == np.repeat(kinds, 10)).mean() >= 0.96
    assert (said[50:] != "undecided").sum() <= 3
    modules = result.modules.query("verdict != 'undecided'").fillna({"condition": ""})
    assert {*modules[["verdict", "condition", "moves_a", "moves_b"]].itertuples(False, None)} == {
        ("shared", "", "up", "up"),
        ("shared", "", "down", "down"),
        ("specific", "a", "up", "little change"),
        ("specific", "b", "little change", "down"),
        ("opposite", "", "up", "down"),
    }
    assert (genes["difference_p"][genes["verdict"].isin(DIFFERING)] <= 0.05).all()


def test_the_network_adds_power_at_the_stated_error_rate():
    effects = effects_of([SHARED] * 6 + [FIRST, SECOND] * 4, 3.8)
    differs, counts = np.ptp(effects, axis=1) > 0, np.zeros(3)
    for seed in range(4):
        tables = tables_of(effects, seed)
        called = verdicts_in(compared(tables))["verdict"].isin(DIFFERING).to_numpy()
        p = 2 * stats.norm.sf(np.abs(tables["a"]["z"] - tables["b"]["z"]) / 2**0.5)
        alone = stats.false_discovery_control(p) <= 0.05
        counts += (called & differs).sum(), (called & ~differs).sum(), (alone & differs).sum()
    right, wrong, alone = counts
    assert wrong <= 0.05 * (right + wrong) and right > 1.5 * alone


@pytest.mark.parametrize(("power", "control"), [(1, 0), (0.4, 0), (2.5, 0.5), (1, 0.8)])
def test_unequal_power_and_a_shared_control_make_no_difference(power, control):
    effects = effects_of([SHARED] * 8 + [(-1, -1)] * 4, 6) * [1, power] / max(power, 1)
    result = compared(tables_of(effects, 1, control), shuffles=99)
    assert result.genes["verdict"].isin(DIFFERING).sum() <= 1
    assert not result.modules["verdict"].isin(DIFFERING).any()
    assert (result.genes["verdict"] == "shared").sum() > 60
    (pair,) = result.pairs.to_dict("records")
    assert pair["power_ratio"] == pytest.approx(power, rel=0.3)
    assert pair["noise_correlation"] == pytest.approx(control, abs=0.06)


def test_a_gene_that_one_study_measured_poorly_is_not_specific_to_the_other():
    rng, errors = np.random.default_rng(0), np.full((SIZE, 2), 0.25)
    effects = effects_of([SHARED] * 4 + [FIRST] * 2, 2)
    errors[:10, 1] = 3.0
    z = effects / errors + rng.normal(size=errors.shape)
    genes = verdicts_in(
        compared({k: table_of(z[:, at], errors[:, at]) for at, k in enumerate("ab")})
    )
    assert not genes["verdict"][:10].isin(DIFFERING).any()
    assert (genes["condition"][40:60] == "a").sum() >= 18


def test_silence_is_a_difference_only_if_the_study_could_have_seen_the_response():
    z = [each["z"] for each in tables_of(effects_of([FIRST] * 4, 8)).values()]
    with pytest.warns(pb.InputWarning, match="no gene of b is significant"):
        as_z, as_folds = (
            compared({"a": table_of(z[0], x), "b": table_of(z[1], x)}) for x in (None, 0.2)
        )
    assert (as_folds.genes["verdict"] == "specific").sum() >= 38
    assert (verdicts_in(as_z)["verdict"] == "undecided").all()


def test_shrunken_fold_changes_make_no_difference():
    rng = np.random.default_rng(0)
    errors = rng.lognormal(0, 0.4, (SIZE, 1)) * [0.15, 0.45]
    z = effects_of([SHARED] * 30, 1.2) / errors + rng.normal(size=errors.shape)
    shrunken = errors * (z**4 / (z**4 + 50))
    result = compared({k: table_of(z[:, at], shrunken[:, at]) for at, k in enumerate("ab")})
    assert result.genes["verdict"].isin(DIFFERING).sum() <= 1


def test_a_panel_in_which_most_genes_respond():
    genes = verdicts_in(compared(tables_of(effects_of([SHARED] * 150 + [FIRST] * 50, 7))))
    assert (genes["condition"][1500:2000] == "a").mean() > 0.9
    assert genes["verdict"][:1500].isin(DIFFERING).sum() < 25


def test_a_module_holds_only_genes_that_move_alike():
    effects = effects_of([SHARED] * 3 + [FIRST], 8)
    effects[35:40] = 0, -8
    modules = compared(tables_of(effects), shuffles=99).modules.query("among != 'shared genes'")
    found = {row.condition: {*row.genes.split(", ")} for row in modules.itertuples()}
    assert found.keys() == {"a", "b"} and min(map(len, found.values())) >= 4
    assert found["a"] <= {*NAMES[30:35]} and found["b"] <= {*NAMES[35:40]}


def test_a_mirrored_table_is_pointed_out():
    with pytest.warns(pb.InputWarning, match="mostly opposite"):
        compared(tables_of(effects_of([OPPOSITE] * 4, 7)))


def test_three_conditions_and_a_gene_that_one_lacks():
    tables = tables_of(effects_of([(1, 1, 1)] * 3 + [(0, 0, 1), (1, 1, 0), (1, 0, -1)], 8))
    tables["c"] = tables["c"].drop(index=[0, 40])
    result = compared(tables)
    genes = verdicts_in(result).fillna({"condition": ""})
    said = (genes["verdict"] + genes["condition"]).to_numpy()
    kinds = np.repeat(["shared"] * 3 + ["specificc", "specifica; b", "opposite"], 10)
    assert said[0] == said[40] == "undecided" and (said[:60] == kinds).sum() >= 56
    assert np.isnan(genes["z_c"].iloc[0]) and len(result.pairs) == 3
    own = result.by_pair.query("name == 'G0000'")
    assert own[["first", "second", "verdict"]].to_numpy().tolist() == [["a", "b", "shared"]]


def test_among_many_conditions_chance_makes_no_gene_opposite():
    effects = effects_of([(1,) * 6] * 3 + [(1, 0, 0, 0, 0, 0)] * 10, 8)
    verdicts = verdicts_in(compared(tables_of(effects)))["verdict"]
    assert (verdicts == "opposite").sum() <= 3 and (verdicts[30:130] == "specific").sum() >= 90


def test_the_best_split_is_that_of_brute_force():
    rng = np.random.default_rng(0)
    truth = rng.random((40, 5)) < 0.5
    only = (truth[:, :, None] & ~truth[:, None]) * rng.uniform(0.8, 1, (40, 5, 5))
    splits = [np.array(x) for x in product([False, True], repeat=5)][1:-1]
    best = [max(each[x][:, ~x].min() for x in splits) for each in only]
    members, found = best_split(only)
    assert found == pytest.approx(best) and (members == truth)[found > 0].all()


def test_the_order_of_tables_and_rows_changes_no_verdict():
    tables = tables_of(effects_of([SHARED, SHARED, FIRST, OPPOSITE], 4.5) * [1, 0.7])
    turned = {name: tables[name].sample(frac=1, random_state=0) for name in "ba"}
    one, two = (verdicts_in(compared(x))[["verdict", "condition"]] for x in (tables, turned))
    pd.testing.assert_frame_equal(one, two)


def test_the_groups_of_one_table_are_conditions():
    tables = tables_of(effects_of([SHARED, FIRST], 7))
    long = pd.concat([table.assign(contrast=name) for name, table in tables.items()])
    pd.testing.assert_frame_equal(compared(long).genes, compared(tables).genes)


def test_two_probes_of_a_gene_are_not_taken_for_opposite_effects():
    a, b = tables_of(effects_of([SHARED] * 3, 7)).values()
    probes = [[6, -5], [5, -6]]
    a, b = (
        pd.concat([x[:-1], table_of(np.resize(z, SIZE))[:2].assign(gene=NAMES[-1])])
        for x, z in zip((a, b), np.array(probes, float), strict=True)
    )
    assert verdicts_in(compared({"a": a, "b": b}))["verdict"].iloc[-1] == "undecided"


def test_without_directions_sizes_are_compared():
    tables = tables_of(effects_of([SHARED] * 3 + [FIRST, OPPOSITE], 8))
    genes = verdicts_in(compared({name: x.drop(columns="z") for name, x in tables.items()}))
    assert (genes["condition"][30:40] == "a").all() and (genes["verdict"][40:50] == "shared").all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda a, b: {"a": a, "b": [*NAMES[:40]]}, "'b' is no whole table"),
        (lambda a, b: {"a": a, "b": b[b["pvalue"] < 0.01]}, "'b' is no whole table"),
        (lambda a, b: {"a": a, "b": a.copy()}, "have the same numbers"),
        (lambda a, b: {"a": a, "b": b[["gene"]].assign(logFC=b["z"])}, "no p-values or z-scores"),
        (lambda a, b: {"a": a}, "two conditions or more"),
        (lambda a, b: {"a": a[:1500], "b": b[1495:]}, "5 measured genes in common"),
        (lambda a, b: dict.fromkeys(range(21), a), "at most 20"),
    ],
)
def test_what_can_support_no_verdict_is_refused(change, message):
    with pytest.raises(pb.InputError, match=message):
        compared(change(*tables_of(effects_of([SHARED])).values()))


def markers(rows):
    table = pd.DataFrame(rows, columns=["gene", "cluster", "avg_log2FC", "p_val"])
    return table.assign(p_val_adj=(table["p_val"] * 1e4).clip(0, 1), **{"pct.1": 0.5, "pct.2": 0.1})


def test_markers_are_specific_by_their_difference_and_no_hub_is_shared():
    rows = [(NAMES[10 * at + k], f"c{at}", 3.0, 1e-30) for at in range(3) for k in range(10)]
    rows += [(NAMES[100 * at + 100], f"c{at}", 0.3, 0.005) for at in range(3)]
    rows += [("G0900", "c0", 2.0, 1e-12), ("G0900", "c1", 1.8, 0.004)]  # nearly as high in c1
    hub = pd.DataFrame({"source": "HUB", "target": NAMES[:300]})
    result = pb.compare_conditions(pd.concat([NETWORK, hub]), markers(rows), shuffles=99)
    genes = result.genes.set_index("name")
    assert [*genes["condition"][NAMES[:30]]] == [*np.repeat(["c0", "c1", "c2"], 10)]
    assert genes["verdict"]["G0900"] == "undecided" and "shared" not in {*genes["verdict"]}
    assert {*result.modules["condition"].dropna()} == {"c0", "c1", "c2"}
    assert "HUB" not in " ".join([*genes.index, *result.modules["genes"]])


def test_responses_by_cell_type_are_not_taken_for_markers():
    tables = tables_of(effects_of([SHARED] * 3 + [FIRST], 7))
    rows = [(g, k, z / 4, p) for k, x in tables.items() for g, z, p in x.to_numpy()]
    assert (compared(markers(rows)).genes["verdict"] == "shared").sum() >= 29


def test_a_batch_claims_only_what_the_verdicts_do():
    tables = tables_of(effects_of([SHARED, SHARED, FIRST, OPPOSITE], 7))
    tables["b"].iloc[0] = "G0000", 3.0, 0.0027  # It misses the threshold.
    batch = pb.find_subnetworks(NETWORK, tables, robustness=0, shuffles=0)
    said = batch.verdicts.set_index("name")["verdict"]
    assert said["G0000"] == "shared" and said["G0030"] == "opposite"
    assert len(batch.particular) and {*batch.particular["name"]} <= {*NAMES[20:30]}
    lists = pb.find_subnetworks(NETWORK, {"a": [*NAMES[:9]], "b": [*NAMES[20:29]]}, robustness=0)
    assert lists.verdicts is None and lists.particular.empty


def test_real_screens(data):
    network = pb.read_network(data / "human/string11.5_700.tsv.gz")

    def screens(*names):
        return pb.compare_conditions(network, [data / f"studies/{x}.tsv.gz" for x in names])

    drugs = screens("top2_u2os_etoposide", "top2_u2os_icrf193")
    said = drugs.genes.set_index("name")["verdict"]
    assert [*said[["TADA1", "TADA2B", "NHEJ1", "LIG4"]]] == ["opposite"] * 2 + ["shared"] * 2
    assert "TADA1" in drugs.modules.query("verdict == 'opposite'")["genes"].item()
    donors = screens("tcell_ifng_schmidt_d1", "tcell_ifng_schmidt_d2")
    assert donors.genes["verdict"].isin(DIFFERING).sum() <= 3
    assert {*donors.modules["verdict"]} == {"shared", "undecided"}
