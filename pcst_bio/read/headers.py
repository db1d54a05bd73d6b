"""Column names, and what they say. Those listed are in plain form, the preferred ones first."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from ..base.names import plain
from ..graph.values import WEIGHT_NAMES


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
GROUPS += _words_of("condition celltype cell timepoint bait")

DIRECTIONS = _words_of("isdirected directed directionality direction dir")
SIGNS = _words_of("sign mor modeofregulation effect interaction regulation direction")
SIGNS += _words_of("edgesign interactionsign regulationsign effectsign")
KINDS = _words_of(
    "primaryinteractiontype interactiontype interaction sharedinteraction edgetype relation "
    "relationtype relationship effect modeofregulation regulation type mode mechanism"
)
REFERENCES = _words_of("references pmids pmid pubmedids pubmedid pubmed citation citations")
REFERENCES += _words_of("publications publication publicationid")
DATABASES = _words_of("databases database sources resources sourcedatabase interactiondatasource")
SOURCES = ("source", "from", "src")  # how the first of two ordered partners is called
# And one that surely acts on the second.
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
    *WEIGHT_NAMES,
    *DIRECTIONS,
    *(end for pair in ENDS for end in pair),
}
_ADJUSTED = re.compile(
    r"adj(?!acent)|fdr|fwer|qval|svalue|bonferroni|stepup|corrected|^(bh|q)$|log(10)?q$"
    r"|^[pq]?(val(ue)?)?(bh|bonf|holm|sidak|storey)(p(val(ue)?)?)?$|benjamini|^(lfsr|pep)$"
)
_RAW = re.compile(
    r"pval|log(10)?p$|^(signed|raw|nominal)p$|^p(raw|nominal)$|^pr(chisq|f|t|z)$"
    r"|significance[ab]$"
)
# From the start of a word, since "Jun adj. p" is adjusted.
_NOT_ADJUSTED = re.compile(r"(?<![a-z])(p(val(ue)?)?)?(un|no[nt][\W_]*)(adj|corr)", re.I)
_TYPE_MARK = re.compile(r"^([NTCEM]: |X\.+(?=\w))")  # Perseus's, and R's for a leading minus
_BETWEEN = " _.:|,;/"


def is_known(cell: str) -> bool:
    """Tell whether a cell is a known column name. One of a letter or two may be a gene's."""
    name = plain(cell)
    if name in _KNOWN:
        return len(name) > 2 or cell in ("id", "to", "V1", "V2")
    return re.search(r"interactor[ab]$", name) is not None


def twins(cells: Sequence[str]) -> tuple[int, int] | None:
    """Find two column names that differ only in their side, as `from_gene` and `to_gene` do."""
    places = {plain(cell): at for at, cell in reversed(list(enumerate(cells)))}
    found = [
        ("sym" not in stem, at, places[twin])
        for name, at in places.items()
        for one, two in _SIDES
        for stem, twin in (
            (name.removesuffix(one), name.removesuffix(one) + two),
            (name.removeprefix(one), two + name.removeprefix(one)),
        )
        if stem != name and twin in places and _NAMING.fullmatch(stem)
    ]
    return min(found)[1:] if found else None


def kind_of_test(name: str) -> str | None:
    """Tell whether a column name speaks of "adjusted" or "raw" p-values, or of neither."""
    if _ADJUSTED.search(plain(name)):
        # A denial covers only its own word: "uncorrected_padj" is of a condition, and adjusted.
        return "adjusted" if _ADJUSTED.search(plain(_NOT_ADJUSTED.sub("", name))) else "raw"
    return "raw" if _RAW.search(plain(name)) else None


def named_scale(name: str) -> str | None:
    letters = plain(name)
    if "log10" in letters:
        return "log10"
    if re.search(r"(^ln|loge)(fc|fold|ratio|$)|^avglogfc$", letters):
        return "ln"
    if says_log(name) or "l2fc" in letters or re.search(r"(?i:lfc)(?<![A-Za-z]lFC)", name):
        return "log2"
    return "ratio" if re.search(r"fold|ratio|^fc|fc$", letters) else None


def says_log(name: str) -> bool:
    """Tell whether a name has "log", other than in "homolog", "biological" or "logrank"."""
    return re.search(r"(?<!homo)(?<!ortho)(?<!ana)log(?!i[cs]|y|rank)", plain(name)) is not None


@lru_cache(1 << 17)  # Each template visits every name, so the widest table's must all fit.
def _letters(name: str) -> tuple[str, str, list[int]]:
    """Give the name, its plain form, and where each letter of that stands."""
    name = _TYPE_MARK.sub("", name)
    forms = {letter: plain(letter) for letter in set(name)}
    places = [at for at, letter in enumerate(name) for _ in forms[letter]]
    return name, "".join(forms[letter] for letter in name), places


@lru_cache(4096)
def _around(template: str) -> tuple[str, bool, str]:
    before, mark, after = template.partition("{}")
    return plain(before), bool(mark), plain(after)


def contrast_in(header: str, template: str, *, glued: bool = False) -> str | None:
    """Give what stands for the template's {}: perhaps nothing. None if the name does not fit.

    Case and punctuation do not count. If `glued`, the name may run into the end: `gal1RGexp`.
    """
    (header, letters, places), (before, has_gap, after) = _letters(header), _around(template)
    if letters == before + after:
        return ""
    fits = has_gap and letters.startswith(before) and letters[len(before) :].endswith(after)
    if not fits:
        return None
    start = places[len(before) - 1] + 1 if before else 0
    end = places[-len(after)] if after else len(header)
    is_camel = header[end - 1].islower() and header[end : end + 1].isupper()
    glued = glued and not re.match(r"[a-z]([A-Z]|[\W_])", header[end:])  # normal_FC has no "lfc".
    if (before and header[start].isalnum()) or (
        after and header[end - 1].isalnum() and not glued and not is_camel
    ):
        return None
    name = header[start:end]
    name = name.removeprefix("-").lstrip(")]") if before else name
    name = name.removesuffix("-").rstrip("([") if after else name
    return " ".join(re.sub(r"[()\[\]]", " ", name).split()).strip(_BETWEEN)


def best_fit(
    header: str, templates: Iterable[str], *, glued: bool = False
) -> tuple[str, str] | None:
    """Give the template that spells out the most of this column name, and the comparison."""
    fits = [(each, contrast_in(header, each, glued=glued)) for each in templates]
    found = [(each, name) for each, name in fits if name is not None]
    return max(found, key=lambda fit: len(plain(fit[0])), default=None)
