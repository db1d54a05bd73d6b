"""Each format of network, on small synthetic files and on real samples."""

import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb

STRING = "protein1 protein2 combined_score\n9.Pa 9.Pb 900\n9.Pb 9.Pa 900\n9.Pb 9.Pc 150\n"
BIOGRID = (
    "#BioGRID Interaction ID\tBioGRID ID Interactor A\tBioGRID ID Interactor B\t"
    "Official Symbol Interactor A\tOfficial Symbol Interactor B\tExperimental System Type\t"
    "Organism ID Interactor A\tOrganism ID Interactor B\tScore\n"
    "1\t1\t2\tA\tB\tphysical\t9606\t9606\t-\n2\t1\t3\tA\tC\tgenetic\t9606\t9606\t-7.5\n"
    "3\t1\t4\tA\tD\tphysical\t9606\t9606\t88\n4\t5\t6\tA\tE\tphysical\t10090\t10090\t-\n"
)


def mitab_row(one, two, score="-", kind="MI:0915", negative="false"):
    cells = [one, two, *"--", 'uniprotkb:"odd(gene name synonym)', "-", *"---"]
    cells += ["taxid:9606(human)"] * 2 + [f'psi-mi:"{kind}"(x)', "-", "-", score]
    return "\t".join([*cells, *"-" * 20, negative, *"-" * 6]) + "\n"


MITAB = "".join(
    [
        mitab_row(
            "intact:EBI-1|uniprotkb:P1-2", "uniprotkb:P2", "author score:9|intact-miscore:0.75"
        ),
        mitab_row("uniprotkb:P2", "uniprotkb:P3-PRO_0001", "intact-miscore:0.5"),
        mitab_row("uniprotkb:P3", "uniprotkb:P4", "lpr:12"),
        mitab_row("uniprotkb:P1", 'chebi:"CHEBI:1"'),
        mitab_row("uniprotkb:P1", "uniprotkb:P7", kind="MI:2376"),
        mitab_row("uniprotkb:P1", "-"),
        mitab_row("uniprotkb:P1", "uniprotkb:P5", negative="true"),
        mitab_row("uniprotkb:P1", "uniprotkb:P6", kind="MI:0208"),
    ]
)
MITAB_EDGES = {"P1-P2": 0.25, "P2-P3": 0.5, "P3-P4": 0.5}
R_HEADER = "\t".join(f"V{n}" for n in range(1, 43)) + "\n"
R_ROWS = "".join(f"{n}\t{row}" for n, row in enumerate(MITAB.splitlines(True), 1))


def edges_of(graph):
    names, found = graph.vs["name"], {}
    for edge in graph.es:
        ends = names[edge.source], names[edge.target]
        one_way = graph.is_directed() and edge["directed"]
        found[">".join(ends) if one_way else "-".join(sorted(ends))] = round(edge["cost"], 6)
    assert len(found) == graph.ecount()
    return found


@pytest.fixture
def read(tmp_path):
    def read(content, name="file", **options):
        (tmp_path / name).write_text(content)
        return pb.read_network(tmp_path / name, **options)

    return read


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (STRING, {}, {"9.Pa-9.Pb": 0.1, "9.Pb-9.Pc": 0.85}),
        (STRING, {"min_score": 700}, {"9.Pa-9.Pb": 0.1}),
        (STRING, {"min_score": 0.9, "conversion": "unit", "species": 9}, {"9.Pa-9.Pb": 1}),
        (STRING, {"min_score": 0.5, "conversion": "log"}, {"9.Pa-9.Pb": round(-math.log(0.9), 6)}),
        ("#node1\tnode2\thomology\tcombined_score\nA\tB\t0\t0.999\n", {}, {"A-B": 0.01}),
        (BIOGRID, {"species": 9606}, {"A-B": 1, "A-D": 1}),
        (BIOGRID, {"species": "9606", "physical": False}, {"A-B": 1, "A-C": 1, "A-D": 1}),
        (BIOGRID, {"species": 9606, "network_columns": (2, 3)}, {"1-2": 1, "1-4": 1}),
        ("V1 V2 length score\na b 7 0.75\nb c 7 0.5\n", {"min_score": 700}, {"a-b": 0.25}),
        (MITAB, {}, MITAB_EDGES),
        (R_HEADER + MITAB, {}, MITAB_EDGES),
        (R_HEADER + R_ROWS, {}, MITAB_EDGES),
        ("#uidA\tuidB" + "\tx" * 40 + "\n" + MITAB, {}, MITAB_EDGES),
        (
            "source\ttarget\tsource_genesymbol\ttarget_genesymbol\tis_directed\n"
            "P1\tCOMPLEX:P2_P3\tA\tB_C\t1\nP1\tP4\tA\tD\tFalse\n",
            {},
            {"A>B_C": 1, "A-D": 1},
        ),
        (
            "A_HUMAN\t1\tB_HUMAN\t2\t0.6\tx:a,b;y\n\t3\tB_HUMAN\t2\t0\tz\n",
            {},
            {"A_HUMAN-B_HUMAN": 0.4, "3-B_HUMAN": 1},
        ),
        ("ENSG1\tENSG2\nENSG2\tENSG2\n", {}, {"ENSG1-ENSG2": 1}),
        ("007 7\n7 8\n", {}, {"007-7": 1, "7-8": 1}),
        ("a pp b c\nd\nc pd e\n", {}, {"a-b": 1, "a-c": 1, "c-e": 1}),
        ("a 1\tpp\tb 2\nc\tpd\te\n", {"physical": True, "directed": True}, {"a 1>b 2": 1}),
        ("a\tb\t0.75\tD\nb\ta\t1\tD\nb\tc\t0.5\tU\n", {}, {"a>b": 0.25, "b>a": 0.01, "b-c": 0.5}),
        ("a\tb\t0.75\tD\nb\ta\t0.5\tD\n", {"directed": False}, {"a-b": 0.25}),
        ("protein1\tprotein2\tcost\na\tb\t3\nb\ta\t2\n", {}, {"a-b": 2}),
        ("confidence,to,from\n0.75,a,b\n", {"directed": True}, {"b>a": 0.25}),
        ("a b 5\nb c 0.25\n", {"cost_column": 3}, {"a-b": 5, "b-c": 0.25}),
        (
            "k,x,y,n\nk1,a,b,80\n",
            {"network_columns": ("x", "y"), "score_column": "n", "score_max": 100},
            {"a-b": 0.2},
        ),
    ],
    ids=lambda value: "",
)
def test_formats_and_options(content, options, expected, read):
    assert edges_of(read(content, **options)) == expected


def test_a_weight_may_be_a_cost_or_a_confidence_and_untitled_shares_are_confidences(read):
    assert edges_of(read("a b 0.75\n")) == {"a-b": 0.25}
    for content in ("a b 7.5\n", "from,to,weight\na,b,0.75\n", "from,to,weight\na,b,7.5\n"):
        with pytest.raises(pb.InputError, match="costs or confidences"):
            read(content)
    assert edges_of(read("from,to,weight\na,b,0.75\n", cost_column="weight")) == {"a-b": 0.75}


def test_genes_of_two_species_stay_apart(read):
    with pytest.raises(pb.InputError, match=r"mixes the species 9606, 10090.*species=9606"):
        read(BIOGRID)
    assert set(edges_of(read(BIOGRID, species="all"))) == {"A-B", "A-D", "A (5)-E"}


def biogrid_of(*pairs):
    """Each row joins two new genes, of these two species."""
    titles = [
        "Entrez Gene Interactor {}",
        "Official Symbol Interactor {}",
        "Organism Interactor {}",
    ]
    header = ["#BioGRID Interaction ID", *(t.format(side) for t in titles for side in "AB")]
    rows = [[n, 2 * n + 1, 2 * n + 2, f"A{n}", f"B{n}", *pair] for n, pair in enumerate(pairs)]
    table = [[*header, "Experimental System Type"], *([*row, "physical"] for row in rows)]
    return "".join("\t".join(map(str, row)) + "\n" for row in table)


def test_one_species_file_loses_its_foreign_partners_but_a_host_keeps_its_virus(read):
    human, mouse, virus = 9606, 10090, 2697049
    own = biogrid_of(*[(human, human)] * 8, (mouse, human), (human, virus))
    assert set(edges_of(read(own))) == {f"A{n}-B{n}" for n in range(8)}
    assert len(edges_of(read(biogrid_of((virus, virus), *[(virus, human)] * 3)))) == 4
    for others in ([(human, mouse), (human, virus)], [(human, human), (human, virus)]):
        with pytest.raises(pb.InputError, match="mixes the species"):
            read(biogrid_of((human, human), *others))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (BIOGRID, {"min_score": 0.5}, "no confidence scores"),
        (BIOGRID, {"species": 1}, "its species are 9606"),
        (STRING, {"physical": True}, "`physical=True` cannot apply"),
        (STRING, {"score_column": "x"}, "has no column 'x'"),
        ("from,to,score\na,b,12\n", {}, "line 2: .* must be from 0 to 1"),
        ("gene\tlogFC\tFDR\nA\t1.5\t0.1\n", {}, "line 1: .*arguments swapped"),
        ("a pp b\nc pp d\ne pp\n", {}, "line 3: SIF needs"),
        ("a pp b 0.9\nb pp c\n", {}, "SIF has no scores"),
        ("a b {'weight': 0.9}\n", {}, "write_weighted_edgelist"),
        ("p,q,r\n0,1,0\n1,0,1\n0,1,0\n", {}, "looks like an adjacency matrix"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nd,0,1,0\n", {}, "only one side has 'c', 'd'"),
        ("<graphml><graph>", {}, "not valid GraphML"),
    ],
    ids=lambda value: "",
)
def test_refusals(content, options, message, read):
    with pytest.raises(pb.InputError, match=message):
        read(content, **options)


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml])
@pytest.mark.parametrize(("kind", "mark"), [(nx.Graph, "-"), (nx.DiGraph, ">")])
def test_graphs_that_networkx_wrote(write, kind, mark, tmp_path):
    graph = kind([("007", "<b>&é", {"score": 0.75})])
    graph.add_node("alone")
    write(graph, tmp_path / "graph")
    read = pb.read_network(tmp_path / "graph")
    assert edges_of(read) == {f"007{mark}<b>&é": 0.25}
    assert read.vs["name"] == list(graph)


def test_merging_agrees_with_pandas(read):
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.integers(30, size=(3000, 3)), columns=["from", "to", "cost"])
    rows["directed"] = rng.random(len(rows)) < 0.3
    graph = read(rows.to_csv(index=False))
    rows = rows[rows["from"] != rows["to"]]
    ends = rows[["from", "to"]].astype(str).to_numpy().tolist()
    keys = [
        ">".join(e) if d else "-".join(sorted(e))
        for e, d in zip(ends, rows["directed"], strict=True)
    ]
    assert edges_of(graph) == rows.groupby(np.array(keys))["cost"].min().to_dict()
    assert f"merged {len(rows) - graph.ecount():,} repeated" in " ".join(graph["notes"])


@pytest.mark.filterwarnings("ignore:.*mixes the species")
@pytest.mark.parametrize(
    ("name", "edge", "cost"),
    [
        ("biogrid_tab2.txt", "FLNC-MAP2K4", 1),
        ("biogrid_tab3.txt", "ERG7-YRO2", 1),
        ("hippie.txt", "ACHA_HUMAN-ITA7_HUMAN", 0.27),
        ("huri.tsv", "ENSG00000000005-ENSG00000061656", 1),
        ("mitab25_intact.txt", "EBI-1639774-Q8R4X4", 1),
        ("mitab27_intact.txt", "P09874-P13010", 0.16),
        ("mitab27_intact_noheader.txt", "P11362-P23352", 1),
        ("string_links_detailed.txt", "10090.ENSMUSP00000000001-10090.ENSMUSP00000086207", 0.305),
        ("string_links_full.txt", "9606.ENSP00000000233-9606.ENSP00000272298", 0.51),
        ("string_physical_links.txt", "4932.Q0045-4932.YGR222W", 0.708),
        ("string_web_export_old.tsv", "Antp-Dfd", 0.01),
    ],
)
def test_real_samples(name, edge, cost, data):
    assert edges_of(pb.read_network(data / "formats" / name, species="all"))[edge] == cost
