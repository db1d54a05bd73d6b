"""A name goes to the protein with the best claim to it, in the network or not."""

from pathlib import Path

import pytest

from ..example import as_stated

pytestmark = pytest.mark.usefixtures("in_tmp_path")

# P9 is a protein that the network lacks.
ALIASES = """P1 ALPHA Ensembl_HGNC_symbol
P2 BETA Ensembl_HGNC_symbol
P3 GAMMA BioMart_HUGO
P9 OMEGA Ensembl_HGNC_symbol
P2 ALPHA Ensembl_HGNC_alias_symbol
P3 OMEGA UniProt_GN_Synonyms
P1 OMEGA Ensembl_external_synonym_HGNC
P3 WAS Ensembl_external_synonym_EntrezGene
P1 501 Ensembl_HGNC_entrez_id
P2 501 Ensembl_HGNC_omim_id
P9 502 UniProt_DR_GeneID
P3 502 Ensembl_HGNC_omim_id
P3 503 Ensembl_HGNC_omim_id
P2 WAS Ensembl_HGNC_prev_symbol
P1 WAS KEGG_NAME_SYNONYM
P3 NICK Ensembl_HGNC_alias_symbol
P1 BOTH Ensembl_HGNC_alias_symbol
P9 BOTH Ensembl_HGNC_alias_symbol
P1 COUSIN Ensembl_EntrezGene_Paralog
P3 MIXED BLAST_UniProt_DE BLAST_UniProt_GN_Name
P2 MIXED BLAST_UniProt_GN_Synonyms"""
OWNERS = {"ALPHA": 1, "501": 1, "WAS": 2, "NICK": 3, "MIXED": 3}
LOST = dict.fromkeys(["OMEGA", "502", "503", "COUSIN"], "not in the network")
HEADERS = ["#string_protein_id\talias\tsource", "## string_protein_id ## alias ## source ##"]


@pytest.mark.parametrize("header", HEADERS)
@pytest.mark.parametrize("nodes", [("7.P1", "7.P2", "7.P3"), ("ALPHA", "BETA", "GAMMA")])
def test_each_name_finds_its_owner(header, nodes):
    rows = ["7." + line.replace(" ", "\t", 2) for line in ALIASES.splitlines()]
    Path("aliases.txt").write_text("\n".join([header, *rows, ""]))
    Path("net.sif").write_text("{0} pp {1}\n{1} pp {2}\n".format(*nodes))
    for name, owner in OWNERS.items():
        prizes = dict.fromkeys([name, "BOTH", *LOST], 5)
        found = as_stated("net.sif", prizes, names="aliases.txt", omega=1)
        assert found.node_ids.tolist() == [owner - 1], name
        reasons = found.unmatched.set_index("name")["reason"].to_dict()
        assert reasons == LOST | {"BOTH": "names several nodes"}


def test_a_preferred_name_outside_the_network_is_no_other_genes_synonym():
    Path("7.protein.links.v12.0.txt").write_text(
        "protein1 protein2 combined_score\n7.P1 7.P2 900\n"
    )
    info = "#string_protein_id\tpreferred_name\n7.P1\tALPHA\n7.P2\tBETA\n7.P9\tOMEGA\n"
    Path("7.protein.info.v12.0.txt").write_text(info)
    Path("7.protein.aliases.v12.0.txt").write_text(f"{HEADERS[0]}\n7.P2\tOMEGA\tKEGG_NAME\n")
    found = as_stated("7.protein.links.v12.0.txt", {"ALPHA": 5, "OMEGA": 5}, omega=1)
    assert found.nodes["name"].tolist() == ["ALPHA"]
    assert found.unmatched["name"].tolist() == ["OMEGA"]
