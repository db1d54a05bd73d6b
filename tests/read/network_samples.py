"""A few synthetic rows of each format, with the edges that they mean. They also seed the fuzzer.

A key begins with what the notes call the format.
"""

import json


def tabs(*rows):
    return "".join(row.replace(",", "\t") + "\n" for row in rows)


def causal(one, two, statement):
    cells = [f"uniprotkb:{one}", f"uniprotkb:{two}", *"------", "pubmed:1", *["taxid:9606"] * 2]
    return ",".join([*cells, 'psi-mi:"MI:0217"(phosphorylation reaction)', *"-" * 33, statement])


def biogrid(one, two, kind):
    cells = ["1", "1", "2", one, two, "-", "-", one, two, "-", "-", "Two-hybrid", kind, "X (2001)"]
    return ",".join([*cells, "7", "9606", "9606", *"-" * 7])


TABLES = {
    "SIGNOR": (
        tabs(
            "ENTITYA,TYPEA,IDA,ENTITYB,TYPEB,IDB,EFFECT,MECHANISM,RESIDUE,PMID,DIRECT,SCORE",
            "A,protein,P1,B,protein,P2,up-regulates activity,binding,,1,YES,0.7",
            "B,protein,P2,C,protein,P3,down-regulates,transcriptional activation,,2,NO,0.5",
            "C,protein,P3,Apoptosis,phenotype,SIGNOR-PH2,up-regulates,,,3,NO,0.7",
        ),
        "A+>B B->C",
    ),
    "Pathway Commons": (
        tabs(
            "PARTICIPANT_A,INTERACTION_TYPE,PARTICIPANT_B,INTERACTION_PUBMED_ID",
            "A,controls-state-change-of,B,1;2",
            "C,in-complex-with,B,",
            "CHEBI:1,consumption-controlled-by,B,",
            "",
            "PARTICIPANT,PARTICIPANT_TYPE,PARTICIPANT_NAME",
            *["A,ProteinReference,A_HUMAN"] * 9,
        ),
        "A>B B~C",
    ),
    "Reactome FI": (
        tabs(
            "Gene1,Gene2,Annotation,Direction,Score",
            "A,B,activate; inhibited by,|->,1.00",
            "B,C,catalyzed by; complex,<-,1.00",
            "C,D,predicted,-,0.9",
        ),
        "A+>B B->A C>B C~D",
    ),
    "DoRothEA": ("tf,confidence,target,mor\nA,A,B,1\nA,C,C,-1\n", "A+>B A->C"),
    "DoRothEA: by decoupler": ("source,confidence,target,weight\nA,B,C,-0.5\n", "A->C"),
    "an edge table: CollecTRI": ("source,target,weight\nA,B,1\nB,A,-1\n", "A+>B B->A"),
    "an edge table: passive": ("from,to,type\nA,B,inhibited by\nB,C,binds\n", "B->A B~C"),
    "an edge table: unordered": ("gene1,gene2,sign,type\nA,B,-1,phosphorylation\n", "A-~B"),
    "an edge table: Gephi": ("Source,Target,Type\nA,B,Directed\nB,C,Undirected\n", "A>B B~C"),
    "an edge table: marks": ("regulator,target,effect\nA,B,+\nA,C,-\nA,D,?\n", "A+>B A->C A>D"),
    "an edge table: CARNIVAL": (tabs("source,interaction,target", "A,1,B", "B,-1,A"), "A+>B B->A"),
    "an edge table: BEELINE": ("Gene1,Gene2,Type\nA,B,+\nB,C,-\n", "A+>B B->C"),
    "an edge table: a source of data": ("tf,target,source\nA,B,ChIP\n", "A>B"),
    "an edge table: twin titles": ("prot_1,prot_2\nA,B\n", "A~B"),
    "an edge table: twin genes": ("CDK1,CDK2\nA,B\n", "A~B CDK1~CDK2"),
    "an edge table: pandas": ("0,1\nA,B\n", "A~B"),
    "an edge table: correlations": ("gene1,gene2,type\nA,B,negative\nB,C,positive\n", "A-~B B+~C"),
    "an edge table: binding": ("from,to,type,sign\nB,A,binds,0\nB,C,acts,-1\n", "A~B B->C"),
    "an edge table: like SIF": (
        tabs("Regulator,Action,Partner,Assay", *(f"A,inhibits,{gene},blot" for gene in "BCD")),
        "A->B A->C A->D",
    ),
    "an edge table: RegNetwork": (
        "regulator_symbol,regulator_id,target_symbol,target_id,confidence\nA,1,B,2,High\n,,,,\n",
        "A>B",
    ),
    "PhosphoSitePlus": (
        tabs(
            "GENE,KINASE,KIN_ACC_ID,KIN_ORGANISM,SUBSTRATE,SUB_ACC_ID,SUB_GENE,SUB_ORGANISM",
            "A,kinase a,P1,human,p53,P2,B,human",
        ),
        "A>B",
    ),
    "CARNIVAL": ("Node1,Sign,Node2,Weight\nA,-1,B,100\nB,1,C,40\n", "A->B B+>C"),
    "SAINT": (tabs("Bait,Prey,PreyGene,SaintScore,BFDR", "A,NP_1,B,0.9,0.01"), "A~B"),
    "SIF: TieDIE": (tabs("A,-a>,B", "B,-t|,C", "C,-member>,D"), "A+>B B->C C>D"),
    "SIF: in words": (
        tabs("A,is target of,B", "C,inhibition_by,B", "C,does not activate,D"),
        "B->C B>A C~D",
    ),
    "TRRUST": (tabs("A,B,Activation,1", "A,C,Unknown,2;3"), "A+>B A>C"),
    "SIF": ("A activates B C\nB -1 C\nC pp D\n", "A+>B A+>C B->C C~D"),
    "CausalPath": (
        tabs("A,phosphorylates,B,http://x/1 http://x/2,S12", "B,downregulates-expression,C,,", "D"),
        "A>B B->C",
    ),
    "OmniPath": (
        tabs(
            "source,target,is_directed,is_stimulation,is_inhibition",
            "A,B,1,1,0",
            "B,C,1,0,1",
            "C,D,1,1,1",
            "D,E,0,0,0",
        ),
        "A+>B B->C C>D D~E",
    ),
    "PSI-MITAB": (
        tabs(causal("A", "B", 'psi-mi:"MI:2241"(down-regulates activity)'), causal("B", "C", "-")),
        "A->B B~C",
    ),
    "BioGRID": (tabs(biogrid("11", "12", "physical"), biogrid("12", "13", "genetic")), "11~12"),
    "BioPlex": (tabs("GeneA,GeneB,SymbolA,SymbolB,pW,pNI,pInt", "1,2,A,B,0.1,0.1,0.8"), "1~2"),
    "HPRD": (tabs("A,00001,NP_1.1,-,00002,NP_2.1,in vitro;in vivo,7"), "A~NP_2.1"),
    "IID": (tabs("uniprot1,uniprot2,symbol1,symbol2,evidence_type", "P1,P2,A,B,exp"), "A~B"),
    "PathLinker": (tabs("#tail,head,edge_weight", "A,B,0.5", "B,A,0.5", "B,C,0.7"), "A>B B>A B>C"),
    "Omics Integrator 1": (
        tabs("protein1,protein2,weight directionality", "A,B,0.5,D", "B,C,0.5,U"),
        "A>B B~C",
    ),
    "STRING's actions": (
        tabs(
            "item_id_a,item_id_b,mode,action,is_directional,a_is_acting,score",
            "A,B,inhibition,inhibition,t,f,900",
            "B,C,binding,,f,f,500",
        ),
        "B->A B~C",
    ),
    "Cytoscape's table": (
        "SUID,name,selected\n1,A (x) 1 (pp) B,false\n2,B (inhibits) C,false\n",
        "A (x) 1~B B->C",
    ),
    "an adjacency matrix: logical": (",A,B,\nA,FALSE,TRUE,\nB,TRUE,FALSE,\n", "A~B"),
    "an adjacency matrix": (",HLA.A,B,C\nHLA-A,1,1,0\nB,1,1,1\nC,0,1,1\n", "B~C B~HLA-A"),
}

_NODES = [{"@id": 1, "n": "A", "r": "uniprot:P1"}, {"@id": 2, "n": "B"}, {"@id": 3, "n": "Growth"}]
_CX = [
    {"nodes": _NODES},
    {"edges": [{"@id": 1, "s": 1, "t": 2, "i": "down-regulates"}, {"@id": 2, "s": 2, "t": 3}]},
    {"nodes": [{"@id": 4, "n": "A"}, {"@id": 5, "n": "C"}]},
    {"edges": [{"@id": 3, "s": 4, "t": 5, "i": "interacts with"}]},
    {"nodeAttributes": [{"po": 3, "n": "type", "v": "phenotype"}]},
    {"edgeAttributes": [{"po": 1, "n": "citation", "v": ["pubmed:1"], "d": "list_of_string"}]},
]
_DECLARED = {"nodes": {"name": {"a": "n"}}, "edges": {"directed": {"v": True}}}
_CX2 = [
    {"CXVersion": "2.0"},
    {"attributeDeclarations": [_DECLARED]},
    {"nodes": [{"id": at, "v": {"n": name}} for at, name in enumerate("ABC")]},
    {"edges": [{"id": 0, "s": 0, "t": 1}, {"id": 1, "s": 2, "t": 1, "v": {"directed": False}}]},
]
_CYJS = {
    "nodes": [{"data": {"id": "7", "name": "A"}}, {"data": {"id": "8", "name": "B"}}],
    "edges": [{"data": {"id": "9", "source": "8", "target": "7", "interaction": "871"}}],
}
_GRAPHML = (
    '<graphml><key id="SUID" for="node" attr.name="SUID" attr.type="long"/>{}'
    '<key id="i" for="edge" attr.name="interaction" attr.type="string"/>'
    '<graph edgedefault="directed"><node id="B"><data key="SUID">1</data></node><node id="A"/>'
    '<edge source="B" target="A"><data key="i">pp</data></edge></graph></graphml>'
)
DOCUMENTS = {
    "CX": (json.dumps(_CX), "A->B A~C"),
    "CX2": (json.dumps(_CX2), "A>B B~C"),
    "Cytoscape.js": (json.dumps({"elements": _CYJS}), "A~B"),
    "GraphML": (_GRAPHML.format(""), "A~B"),
    "GraphML: repeated keys": (_GRAPHML.format('<key id="SUID" for="node"/>'), "A~B"),
    "GraphML: mixed": (
        '<graphml><graph edgedefault="undirected"><node id="A"/><node id="B"/><node id="C"/>'
        '<edge source="B" target="A" directed="true"/><edge source="B" target="C"/>'
        "</graph></graphml>",
        "B>A B~C",
    ),
    "XGMML": (
        '<graph directed="1" xmlns:cy="http://www.cytoscape.org" cy:documentVersion="3.0">'
        '<node id="1" label="A"/><node id="2" label="B"/><node id="3" label="C"/>'
        '<edge source="2" target="1"><att name="interaction" value="pp"/></edge>'
        '<edge source="2" target="3"><att name="interaction" value="activates"/></edge></graph>',
        "A~B B+>C",
    ),
    "KGML": (
        '<?xml version="1.0"?><!DOCTYPE pathway SYSTEM "kgml.dtd"><pathway org="hsa">'
        '<entry id="1" name="hsa:1 hsa:2" type="gene"><graphics name="A, A1..."/></entry>'
        '<entry id="2" name="hsa:3" type="gene"/><entry id="3" name="hsa:4" type="gene"/>'
        '<entry id="4" name="undefined" type="group"><component id="2"/></entry>'
        '<entry id="5" name="cpd:C1" type="compound"/><entry id="6" name="path:x" type="map"/>'
        '<relation entry1="1" entry2="4"><subtype name="inhibition"/></relation>'
        '<relation entry1="2" entry2="3"><subtype name="expression"/></relation>'
        '<relation entry1="3" entry2="2"><subtype name="binding/association"/></relation>'
        '<relation entry1="5" entry2="3"/><relation entry1="3" entry2="6"/></pathway>',
        "1->3 2->3 3+>4 3~4",
    ),
}
