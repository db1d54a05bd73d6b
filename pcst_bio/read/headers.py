"""The titles that columns go by, in plain form. Within each list, the earlier are preferred."""

import re
from collections.abc import Sequence

from ..base.names import plain
from ..graph.costs import WEIGHT_TITLES


def _words_of(text: str) -> tuple[str, ...]:
    return tuple(text.split())


IDS = _words_of("gene names name geneid genes id ensemblgeneid ensemblid ensembl protein proteinid")
SYMBOLS = _words_of(
    "symbol genesymbol genename genenames preferredname hgncsymbol mgisymbol externalgenename "
    "common entrez entrezid entrezgene entrezgeneid uniprot uniprotid accession orf targetid "
    "feature featureid row rownames node stringproteinid proteinexternalid alias"
)
PRIZES = _words_of("prize prizes")
PENALTIES = _words_of("penalty penalties")
LOG_FOLDS = _words_of(
    "log2foldchange avglog2fc logfoldchanges log2foldchanges logfoldchange log2ratio logratio "
    "avglogfc log2fc logfc l2fc lfc log2fold log10fc log10foldchange lnfc lnfoldchange"
)
FOLDS = _words_of("foldchange fc ratio foldenrichment fcabsolute absfoldchange absfc")
ADJUSTED = _words_of(
    "adjustedpvalue pvalueadjusted pvalueadj adjpvalue pvalsadj pvaladj adjpval padjusted padjust "
    "padj adjp fdrpvalue fdr qvalue qval fwer"
)
UNADJUSTED = _words_of("pvalue pvals pval p")
RANKS = _words_of("rank stat score scores metric rankmetric t zscore")
MEASURES = LOG_FOLDS + FOLDS + ADJUSTED + UNADJUSTED + ("stat", "rank")
GROUPS = _words_of("cluster clusterid seuratclusters leiden louvain group contrast comparison coef")
GROUPS += _words_of("condition celltype cell timepoint")

DIRECTIONS = _words_of("isdirected directed directionality direction dir")
SIGNS = _words_of("sign mor modeofregulation effect interaction regulation direction")
KINDS = _words_of(
    "primaryinteractiontype interactiontype interaction sharedinteraction edgetype relation "
    "relationtype relationship effect modeofregulation regulation type mode mechanism"
)
REFERENCES = _words_of("references pmids pmid pubmedids pubmedid pubmed citation citations")
REFERENCES += _words_of("publications publication publicationid")
DATABASES = _words_of("databases database sources resources sourcedatabase interactiondatasource")
SOURCES = ("source", "from", "src")  # how the title of the first of two ordered partners begins
# And of one that surely acts on the second.
ACTORS = ("tf", "regulator", "kinase", "enzyme", "upstream", "mirna", "tail")
CORRELATIONS = _words_of("correlation cor corr pearson spearman rho")

_STEMS = "node protein gene symbol genesymbol interactor participant preferredname name id item"
_STEMS += " uniprot ensembl entrez v entity idinteractor geneid genename itemid"
ENDS = (
    ("sourcegenesymbol", "targetgenesymbol"),
    # Beside these, a "source" is a database or a type of cell.
    ("tf", "target"),
    ("regulator", "target"),
    ("kinase", "target"),
    ("ligand", "receptor"),
    ("source", "target"),
    ("from", "to"),
    ("tail", "head"),
    ("bait", "prey"),
    ("tf", "targetgene"),
    ("tf", "gene"),
    ("regulatorygene", "targetgene"),
    ("kinase", "substrate"),
    ("enzymegenesymbol", "substrategenesymbol"),
    ("enzyme", "substrate"),
    ("mirna", "targetgene"),
    ("upstream", "downstream"),
    ("baitsymbol", "preysymbol"),
    ("sourcenode", "targetnode"),
    ("fromnode", "tonode"),
    ("src", "dst"),
    ("a", "b"),
    *((stem + one, stem + two) for stem in _STEMS.split() for one, two in ("12", "ab")),
)
_NAMING = re.compile(
    r"(official|gene|prot(ein)?|sym(bol)?|node|name|id|interactor|partner|feature|vertex|var)+"
)
_SIDES = [
    *map(_words_of, ("1 2", "a b", "x y", "source target", "from to", "bait prey", "tf target"))
]
_SIDES += [("regulator", "target"), ("kinase", "substrate"), ("enzyme", "substrate")]

# They only show that a row is a header.
_OTHERS = _words_of(
    "genestableid proteinstableid transcriptstableid hgncid approvedsymbol previoussymbols entry "
    "entryname aliassymbols prevsymbol taxid othergeneid dbclasskey ncbigeneid"
)

_KNOWN = {
    *_OTHERS,
    *IDS,
    *SYMBOLS,
    *PRIZES,
    *PENALTIES,
    *MEASURES,
    *RANKS,
    *GROUPS,
    *WEIGHT_TITLES,
    *DIRECTIONS,
    *(end for pair in ENDS for end in pair),
}


def is_known(cell: str) -> bool:
    """Titles of a letter or two are left out, since genes have such names too."""
    title = plain(cell)
    if title in _KNOWN:
        return len(title) > 2 or cell in ("id", "to", "V1", "V2")
    return re.search(r"interactor[ab]$", title) is not None


def twins(cells: Sequence[str]) -> tuple[int, int] | None:
    """Two titles for names that differ only in their side, as `from_gene` and `to_gene` do."""
    places = {plain(cell): at for at, cell in reversed(list(enumerate(cells)))}
    found = [
        ("sym" not in stem, at, places[twin])
        for title, at in places.items()
        for one, two in _SIDES
        for stem, twin in (
            (title.removesuffix(one), title.removesuffix(one) + two),
            (title.removeprefix(one), two + title.removeprefix(one)),
        )
        if stem != title and twin in places and _NAMING.fullmatch(stem)
    ]
    return min(found)[1:] if found else None
