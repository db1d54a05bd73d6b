"""What each format's specification allows, and few files use."""

import json
from contextlib import nullcontext

import pytest

import pcst_bio as pb
from pcst_bio.base.messages import Notes
from pcst_bio.graph.network import required_by_file
from pcst_bio.read.regulons import read_regulons
from pcst_bio.read.source import Source

from ..example import as_read


@pytest.fixture
def edges(file):
    """Each edge, as A-B or A>B, with one of its attributes."""

    def read(content, title="cost"):
        network = as_read(file(content))
        ends = zip(network.tail, network.head, network.directed, strict=True)
        named = (([network.names[a], network.names[b]], arc) for a, b, arc in ends)
        keys = [">".join(two) if arc else "-".join(sorted(two)) for two, arc in named]
        return dict(zip(keys, network.edge_attributes[title].tolist(), strict=True))

    return read


def notes_of(path):
    as_read(path, notes=(notes := Notes()))
    return " ".join(text for _, text in notes.lines)


def graphml(keys, body):
    nodes = '<node id="A"/><node id="B"/><node id="C"/>'
    return f'<graphml>{keys}<graph edgedefault="undirected">{nodes}{body}</graph></graphml>'


@pytest.mark.parametrize(
    "key",
    [
        'id="cost" attr.name="cost" attr.type="double" for="all"',
        'id="cost" attr.name="cost" attr.type="double"',
        'id="cost" attr.name="cost" for="edge"',
        'id="cost" attr.type="double" for="all"',
    ],
)
def test_graphml_keys_need_no_domain_type_or_name(edges, key):
    edge = '<edge source="A" target="B"><data key="cost">2.5</data></edge>'
    assert edges(graphml(f"<key {key}/>", edge)) == {"A-B": 2.5}


def test_nested_graphml_keeps_its_inner_edges_and_their_direction(edges):
    inner = '<graph edgedefault="directed"><node id="D"/><edge source="D" target="C"/></graph>'
    content = graphml("", f'<node id="G">{inner}</node><edge source="A" target="D"/>')
    assert edges(content) == {"A-D": 1, "D>C": 1}


def test_graphml_with_a_prefix_keeps_an_edges_own_direction(edges):
    content = graphml("", '<edge source="B" target="A" directed="true"/>')
    content = content.replace("<", "<g:").replace("<g:/", "</g:")
    content = content.replace(">", ' xmlns:g="http://graphml.graphdrawing.org/xmlns">', 1)
    assert edges(content) == {"B>A": 1}


def test_hyperedges_and_further_graphs_are_not_passed_over(edges, file):
    with pytest.raises(pb.InputError, match="hyperedges"):
        edges(graphml("", '<hyperedge><endpoint node="A"/><endpoint node="B"/></hyperedge>'))
    second = '</graph><graph edgedefault="directed"><node id="D"/><node id="E"/>'
    content = graphml("", f'<edge source="A" target="B"/>{second}<edge source="D" target="E"/>')
    with pytest.raises(pb.InputError, match="holds 2 graphs"):
        edges(content)


def test_gml_spells_accents_as_entities(edges):
    nodes = 'node [ id 1 label "sp&auml;tzle" ] node [ id 2 label "Toll" ]'
    assert edges(f"graph [ {nodes} edge [ source 1 target 2 ] ]") == {"Toll-spätzle": 1}


def cyjs(*attributes):
    """A chain from A, with these attributes on its edges."""
    nodes = [{"data": {"id": name}} for name in "ABC"]
    ends = ({"source": a, "target": b} for a, b in ("AB", "BC"))
    links = [{"data": two | each} for two, each in zip(ends, attributes, strict=True)]
    return json.dumps({"elements": {"nodes": nodes, "edges": links}})


@pytest.mark.parametrize(
    ("up", "down"),
    [
        ({"sign": "1.0"}, {"sign": "-1.0"}),
        ({"type": "binding", "sign": "activation"}, {"type": "binding", "sign": "inhibition"}),
        ({"sign": "up"}, {"sign": "down"}),
        (
            {"interaction_type": "phosphorylation", "effect": "activation"},
            {"interaction_type": "phosphorylation", "effect": "inhibition"},
        ),
        ({"is_stimulation": 1, "is_inhibition": 0}, {"is_stimulation": 0, "is_inhibition": 1}),
    ],
)
def test_signs_are_found_in_graphs_as_in_tables(edges, up, down):
    rows = [["source", "target", *up], ["A", "B", *up.values()], ["B", "C", *down.values()]]
    table = "".join("\t".join(map(str, row)) + "\n" for row in rows)
    assert list(edges(table, "sign").values()) == [1, -1]
    assert list(edges(cyjs(up, down), "sign").values()) == [1, -1]


def test_unused_scores_are_named_though_they_are_text(file):
    assert "'LLS' are not used" in notes_of(file(cyjs({}, {"LLS": "0.4"})))


def test_a_cx_node_may_have_only_what_it_represents(edges):
    nodes = [{"@id": 0, "n": "A"}, {"@id": 1, "n": "B"}, {"@id": 2, "r": "hgnc:C"}]
    links = [{"@id": 3, "s": 0, "t": 1}, {"@id": 4, "s": 1, "t": 2}]
    assert edges(json.dumps([{"nodes": nodes}, {"edges": links}])) == {"A-B": 1, "B-hgnc:C": 1}


def test_json_adjacency_lists_are_not_read_as_no_edges(edges):
    lists = {"nodes": [{"id": "A"}, {"id": "B"}], "adjacency": [[{"id": "B"}], [{"id": "A"}]]}
    with pytest.raises(pb.InputError, match="node_link_data"):
        edges(json.dumps(lists))


def mitab(two, cells=()):
    row = ["uniprotkb:P1", two, *"-" * 7, "taxid:9606", "taxid:9606", *"-" * 35]
    for at, cell in dict(cells).items():
        row[at] = cell
    return "\t".join(row) + "\n"


def test_mitab_may_quote_each_part_of_a_field(edges, file):
    cells = {
        4: r'uniprotkb:"a\"b"(gene name)',
        5: 'psi-mi:x("y|uniprotkb:z(gene name)")|uniprotkb:"l(2)gl"("gene name")',
        11: 'psi-mi:"MI:0407"("direct (in vitro) interaction")',
    }
    content = mitab("uniprotkb:P2", cells)
    assert edges(content, "type") == {"P1-P2": "direct (in vitro) interaction"}
    assert as_read(file(content)).node_attributes["symbol"] == ['a"b', "l(2)gl"]


def test_mitab_numbers_of_other_databases_are_no_entrez_ids(edges):
    content = mitab("entrez gene/locuslink:4193") + mitab("biogrid:4193")
    assert edges(content) == {"4193-P1": 1, "P1-biogrid:4193": 1}


def test_mitab_phenotypes_and_genetic_rows_are_left_out(edges):
    causal = {45: 'psi-mi:"MI:2235"(up-regulates)'}
    content = mitab("uniprotkb:P2", causal) + mitab("uniprotkb:P3", {11: 'psi-mi:"MI:2402"'})
    content += mitab("signor:SIGNOR-PH2", causal | {21: 'psi-mi:"MI:2261"(phenotype)'})
    assert edges(content) == {"P1>P2": 1}


def test_a_long_mitab_cell_takes_no_quadratic_time(edges):
    assert edges(mitab("uniprotkb:P2", {4: "a" * 500_000})) == {"P1-P2": 1}


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("SECTION Terminals\nTerminals 3\nT 1\nEND\n", "announces 3 terminals, but lists 1"),
        ("SECTION MaximumDegrees\nMD 1\nMD 1\nEND\n", "under 'maximumdegrees'"),
        ("SECTION Terminals\nTerminals 2\nRootP 1\nTP 2 1\nEND\nSECTION Coordinates\nEND\n", ""),
    ],
)
def test_a_part_of_an_stp_file_is_not_solved_for_the_whole(file, rest, cause):
    path = file(f"SECTION Graph\nNodes 2\nEdges 1\nE 1 2 1\nEND\n{rest}EOF\n")
    with pytest.raises(pb.InputError, match=cause) if cause else nullcontext():
        assert required_by_file(as_read(path))[1] == 0


@pytest.mark.parametrize(
    ("titles", "up", "down", "weights"),
    [
        ("regulation", "Activation", "Repression", [1, -1]),
        ("effect", "up", "down", [1, -1]),
        ("effect", "-", "inhibition", [1, -1]),
        ("weight,sign", "0.5,1", "0.25,-1", [0.5, -0.25]),
        ("weight,effect", "0.5,unknown", "0.25,inhibits", [0.5, -0.25]),
        ("weight,sign", "0.5,1", "-0.25,-1", [0.5, -0.25]),
        ("weight,is_stimulation,is_inhibition", "2,1,0", "3,0,1", [2, -3]),
        ("interaction,is_stimulation,is_inhibition", "pd,1,0", "pd,0,1", [1, -1]),
    ],
)
def test_regulons_keep_their_repressed_targets(file, titles, up, down, weights):
    path = file(f"tf,target,{titles}\nA,B,{up}\nA,C,{down}\n")
    assert read_regulons(Source(path))["weight"].tolist() == weights


@pytest.mark.parametrize(
    ("lines", "weights"),
    [
        ("A\tactivates\tB\nA\tinhibits\tC\n", [1, -1]),
        ("A\t1\tB\nA\t-1\tC\n", [1, -1]),
        ("A\tB\t0.5\nA\tC\t-2\n", [0.5, -2]),
        ("A\tB\t12345678\nA\tC\t23456789\n", [1, 1]),
        ("A\tB\t12345678\nA\tC\t23456789;34567890\n", [1, 1]),
    ],
)
def test_regulons_without_titles(file, lines, weights):
    found = read_regulons(Source(file(lines)))
    assert (found["target"].tolist(), found["weight"].tolist()) == (["B", "C"], weights)


def test_regulons_with_names_after_the_third_column_are_refused(file):
    with pytest.raises(pb.InputError, match="further targets or evidence"):
        read_regulons(Source(file("A\t1\tB\tX\nA\t-1\tC\tY\nD\t1\tE\tZ\n")))


@pytest.mark.parametrize("title", ["directed", "Directed", "is_directed"])
@pytest.mark.parametrize(
    ("usual", "own", "expected"),
    [("directed", "false", {"A-B", "B>C"}), ("undirected", "true", {"A>B", "B-C"})],
)
def test_an_edge_with_no_flag_has_its_graphs_direction(edges, title, usual, own, expected):
    key = f'<key id="d" for="edge" attr.name="{title}" attr.type="boolean"/>'
    body = f'<edge source="A" target="B"><data key="d">{own}</data></edge>'
    text = graphml(key, body + '<edge source="B" target="C"/>')
    assert edges(text.replace('"undirected"', f'"{usual}"')).keys() == expected


def test_a_name_in_sif_may_begin_like_a_comment(edges):
    text = "# made by hand\nA\tactivates\tB\n#7\tinhibits\tB\nB\tbinds\tC\n"
    assert edges(text).keys() == {"A>B", "#7>B", "B-C"}


def each(pattern, joint=""):
    return joint.join(pattern.replace("N", str(n)) for n in range(3000))


CX2 = '[{"CXVersion":"2.0"},{"attributeDeclarations":[{"nodes":{%s}}]},{"nodes":[%s]}]'
SWOLLEN = {
    "JSON keys": '{"nodes":[' + each('{"id":N,"kN":1}', ",") + "]}",
    "CX2 defaults": CX2 % (each('"kN":{"v":1}', ","), each('{"id":N}', ",")),
    "KGML groups": f'<pathway><entry id="a" type="gene" name="{each("hsa:N ")}"/>'
    + each('<entry id="N" type="group"><component id="a"/></entry>')
    + "</pathway>",
}


def test_a_number_that_names_a_node_of_graphml_has_no_decimals(edges):
    keys = '<key id="n" for="node" attr.name="shared name" attr.type="double"/>'
    nodes = "".join(f'<node id="n{n}"><data key="n">{n}.0</data></node>' for n in (1, 2))
    graph = f'<graph edgedefault="directed">{nodes}<edge source="n1" target="n2"/></graph>'
    assert edges(f"<graphml>{keys}{graph}</graphml>") == {"1-2": 1}


@pytest.mark.parametrize("name", SWOLLEN)
def test_a_small_file_may_not_stand_for_a_huge_one(edges, name):
    with pytest.raises(pb.InputError, match="too many for its size"):
        edges(SWOLLEN[name])


@pytest.mark.parametrize("unsigned", [0, 300])
def test_an_effect_outranks_a_mechanism_that_sounds_signed(edges, unsigned):
    rows = [("binding", "unknown")] * unsigned
    rows += [
        ("gtpase-activating protein", "down-regulates activity"),
        ("phosphorylation", "up-regulates"),
        ("chemical inhibition", ""),
    ]
    ends = [(f"A{n}", f"B{n}") for n in range(len(rows))]
    table = "source\ttarget\tinteraction\teffect\n"
    table += "".join("\t".join(two + row) + "\n" for two, row in zip(ends, rows, strict=True))
    links = [
        {"source": a, "target": b, "interaction": kind, "effect": effect}
        for (a, b), (kind, effect) in zip(ends, rows, strict=True)
    ]
    graph = json.dumps({"nodes": [{"id": x} for two in ends for x in two], "edges": links})
    for content in (table, graph):
        signs = edges(content, "sign")
        assert [signs[">".join(two)] for two in ends[-3:]] == [-1, 1, -1]


@pytest.mark.parametrize("line", ["# TP53\tinhibits\tB", "#TP53\tinhibits\tB", "# TP53\tpp\tB"])
def test_an_edge_of_sif_may_be_commented_out(file, edges, line):
    text = f"A\tactivates\tB\n{line}\nB\tbinds\tC\n"
    assert "from line 2 on, counted as comments" in notes_of(file(text))
    assert edges(text).keys() == {"A>B", "B-C"}


@pytest.mark.parametrize(
    "lines", ['A\tbinds\tB\n"#x"\tinhibits\tB', "A\tbinds\t#x\n#x\tinhibits\tB"]
)
def test_a_name_of_sif_that_is_quoted_or_a_target_is_no_comment(edges, lines):
    assert "#x>B" in edges(lines)


@pytest.mark.parametrize("last", ["", "\tE"])
def test_regulons_in_sif_have_all_their_targets(file, last):
    text = f"T\tactivates\tA\tB\tC\nU\tinhibits\tA\tD{last}\n"
    found = read_regulons(Source(file(text, "regulons.sif")))
    assert "".join(found["target"]) == "ABCAD" + last.strip()
    assert found["weight"].tolist() == [1 if each == "T" else -1 for each in found["regulator"]]


def test_data_of_graphml_may_be_called_id(edges):
    keys = '<key id="i" for="node" attr.name="id" attr.type="string"/>'
    keys += '<key id="c" for="edge" attr.name="cost" attr.type="double"><default>2</default></key>'
    text = graphml(keys, '<edge source="A" target="B"/>')
    for node in "ABC":
        text = text.replace(f'"{node}"/><', f'"{node}"><data key="i">G{node}</data></node><', 1)
    assert edges(text) == {"GA-GB": 2}


def test_graphml_may_have_whole_and_decimal_costs(edges):
    key = '<key id="{0}" for="edge" attr.name="cost" attr.type="{0}"/>'
    edge = '<edge source="{}" target="B"><data key="{}">{}</data></edge>'
    body = edge.format("A", "long", 1) + edge.format("C", "double", 0.8)
    assert edges(graphml(key.format("long") + key.format("double"), body)) == {"A-B": 1, "B-C": 0.8}
