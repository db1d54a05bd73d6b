"""Regulons: each transcription factor's targets, or each kinase's sites, with their weights."""

import re
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.errors import InputError, some
from ..base.messages import counted, listed
from ..options.reading import NetworkOptions
from .cells import blank
from .gene_sets import read_gene_sets
from .layout import Layout, find_layout
from .networks.formats import is_sif
from .networks.relations import DIRECTED, is_relation, sign_of, signs_in
from .networks.sif import read_sif
from .source import Source
from .table import Table, read_table

# By preference, as in PhosphoSitePlus, OmniPath, CollecTRI and DoRothEA.
_ENDS = (
    ("gene", "subgene"),
    ("sourcegenesymbol", "targetgenesymbol"),
    ("enzymegenesymbol", "substrategenesymbol"),
    *product(("source", "tf", "regulator"), ("target", "targetgene", "gene")),
    *product(("kinase", "enzyme"), ("substrate", "target", "site")),
)
_SITES = (
    ("submodrsd",),
    ("residuetype", "residueoffset"),
    ("residue", "position"),
    ("residue",),
    ("site",),
)
_EFFECTS = ("mor", "sign", "tfmode", "modeofregulation", "mode", "effect", "interaction")
_WORDS = ("regulation", "direction", "interactiontype", "relation", "type")  # never as numbers
_IDS = re.compile(r"[1-9]\d{4,}(\.0)?([;,| ]+\d+)*")
_FAMILIES = {"AP1": "JUN[BD]?|FOS(?:B|L1|L2)?", "NFKB": "REL[AB]?|NFKB[12]"}
_NO_WEIGHTS = "the regulons have no weights, so every target counts as activated"


def read_regulons(source: Source) -> pd.DataFrame:
    """Read each pair's `regulator`, `target` and `weight`. A target may be a site: TP53_S15."""
    if ".gmt" in source.suffixes:
        rows = [(each.name, gene, 1.0) for each in read_gene_sets(source) for gene in each.genes]
        return _merged(pd.DataFrame(rows, columns=["regulator", "target", "weight"]), source)
    layout = find_layout(source)
    if _is_sif(layout) and is_sif(source, layout):
        return _merged(_pairs_of_sif(source, layout), source)
    table, (one, two) = read_table(source, layout), _ends(source, layout)
    regulators, targets = (pd.Series(table.columns[at].tolist(), dtype=object) for at in (one, two))
    is_named = (regulators != "") & (targets != "")
    for names in _SITES:
        if not {None, two} & {*(parts := [layout.find(name) for name in names])}:
            cells = map(
                "".join, zip(*(table.columns[at or 0].tolist() for at in parts), strict=True)
            )
            sites = zip(targets, cells, strict=True)
            targets = pd.Series(
                [x if x.startswith(f"{t}_") else f"{t}_{x}" for t, x in sites], dtype=object
            )
            break
    if len(targets) and targets.str.fullmatch(r"p?[STY]\d{1,5}").mean() > 0.9:
        raise InputError(
            f"{source.path} has sites, but no column substrate that names their proteins"
        )
    pairs = pd.DataFrame({"regulator": regulators, "target": targets, "weight": _weights(table)})
    pairs["regulator"] = _families(table, regulators)
    if unusable := int((~is_named | (pairs["weight"] == 0)).sum()):
        source.notes.info(f"left out {counted(unusable, 'regulon row')} with no name or no effect")
    return _merged(pairs[is_named & (pairs["weight"] != 0)], source)


def _families(table: Table, regulators: "pd.Series[Any]") -> "pd.Series[Any]":
    """Fold OmniPath's dimers back into the families that CollecTRI lists, AP1 and NFKB.

    Every dimer has all its family's targets. One of two like members has that gene's own symbol,
    and only its id shows that it is a complex.
    """
    at = table.layout.find("source")
    ids = regulators if at is None else pd.Series(table.columns[at].tolist(), dtype=object)
    is_complex, names = ids.str.startswith("COMPLEX:"), regulators.str.removeprefix("COMPLEX:")
    folded = regulators.copy()
    for family, member in _FAMILIES.items():
        has_one = names.str.contains(rf"(?:^|_)(?:{member})(?:_|$)", case=False)
        has_only = names.str.fullmatch(rf"(?:{member})(?:_(?:{member}))+", case=False)
        folded[(is_complex & has_one) | has_only] = family
    if dimers := ids[folded != regulators].nunique():
        families = listed(sorted({*folded[folded != regulators]}))
        table.source.notes.info(f"folded {counted(dimers, 'dimer')} back into {families}")
    return folded


def _is_sif(layout: Layout) -> bool:
    """Tell whether there is no header, and the effect stands between regulator and target."""
    rows = [row for row in layout.sample if len(row) > 2]
    between = sum(is_relation(row[1]) or row[1] in ("1", "-1") for row in rows)
    return layout.header_line is None and between > len(rows) / 2


def _pairs_of_sif(source: Source, layout: Layout) -> pd.DataFrame:
    """Read regulons from SIF, in which a line may have several targets."""
    rows = read_sif(source, layout, NetworkOptions())
    if rows.signs is None:
        source.notes.info(_NO_WEIGHTS)
    weights = np.nan if rows.signs is None else np.where(rows.signs == 0, np.nan, rows.signs)
    regulators, targets = (pd.Series(end.tolist(), dtype=object) for end in rows.ends)
    return pd.DataFrame({"regulator": regulators, "target": targets, "weight": weights})


def _ends(source: Source, layout: Layout) -> tuple[int, int]:
    for names in _ENDS:
        one, two = map(layout.find, names)
        if one is not None and two is not None:
            return one, two
    if _is_sif(layout):
        further = [cell for row in layout.sample for cell in row[3:]]
        if named := [cell for cell in further if re.fullmatch(r"[A-Za-z][\w-]*", cell)]:
            raise InputError(
                f"{source.path} has {some(named, 2)} after its third column, which may be further "
                "targets or evidence. Give each target a row, in the columns source, mor, target"
            )
        return 0, 2
    if layout.header_line is None and layout.width > 1 and not layout.is_numeric(1):
        return 0, 1
    raise InputError(
        f"{source.path} should list regulons, in the columns source, target and perhaps weight, "
        f"but it has {some(layout.header if layout.header_line else layout.sample[0], 8)}"
    )


def _weights(table: Table) -> Floats:
    """Read the weights, NaN if unknown. One may be a size, with its sign in another column."""
    at = table.layout.find("weight")
    if at is not None and table.layout.is_numeric(at):
        sizes = _numbers(table, at)
        effects = None if (sizes < 0).any() else _effects(table, has_sizes=True)
        return sizes if effects is None else np.where(effects < 0, -sizes, sizes)
    if (effects := _effects(table, has_sizes=False)) is None:
        table.source.notes.info(_NO_WEIGHTS)
        return np.ones(len(table))
    return effects


def _numbers(table: Table, at: int) -> Floats:
    table.refuse(~np.isfinite(weights := table.numbers(at)), at, "a weight must be a number")
    return weights


def _unnamed_effects(table: Table) -> list[int | None]:
    if _is_sif(table.layout):
        return [1]
    if table.layout.width < 3:
        return []
    cells = [cell for cell in table.columns[2].values if blank(cell)]
    if cells and all(map(_IDS.fullmatch, cells)):
        table.source.notes.info("column 3 holds ids, such as PubMed's, and no weights")
        return []
    return [2]


def _effects(table: Table, *, has_sizes: bool) -> Floats | None:
    """Read the effects from the first column that states any."""
    layout, names = table.layout, _EFFECTS if has_sizes else ("weight", *_EFFECTS)
    columns = [*map(layout.find, names)] if layout.header_line else _unnamed_effects(table)
    for at in (at for at in columns if at is not None):
        if layout.is_numeric(at):
            return table.numbers(at) if has_sizes else _numbers(table, at)
        if (signs := _signs(table, at)) is not None:
            return signs
    if (inhibits := layout.find("isinhibition")) is not None:
        down, up = table.columns[inhibits].where(_is_true), np.zeros(len(table), np.bool_)
        if (stimulates := layout.find("isstimulation")) is not None:
            up = table.columns[stimulates].where(_is_true)
        return np.where(up == down, np.nan, np.where(up, 1.0, -1.0))
    if (kind := layout.find("modification")) is not None:
        effects = {"phosphorylation": 1, "dephosphorylation": -1}
        return table.columns[kind].integers(lambda cell: effects.get(cell, 0)).astype(float)
    worded = (at for at in map(layout.find, _WORDS) if at is not None and not layout.is_numeric(at))
    return next((signs for at in worded if (signs := _signs(table, at)) is not None), None)


def _signs(table: Table, at: int) -> Floats | None:
    signs = signs_in(table.columns[at]).integers(lambda cell: sign_of(cell) or 0)
    return np.where(signs == 0, np.nan, signs) if signs.any() else None


def _is_true(cell: str) -> bool:
    return DIRECTED.get(cell.lower().removesuffix(".0"), False)


def _merged(pairs: pd.DataFrame, source: Source) -> pd.DataFrame:
    merged = pairs.groupby(["regulator", "target"], as_index=False)[["weight"]].mean()
    merged = merged.fillna({"weight": 1.0})  # If no row knows the effect, it is the commoner one.
    if repeats := len(pairs) - len(merged):
        source.notes.info(
            f"{counted(repeats, 'row')} repeated a regulator's target; weights are averaged"
        )
    if (merged := merged[merged["weight"] != 0]).empty:
        raise InputError(f"{source.path} lists no regulator with a target")
    return merged
