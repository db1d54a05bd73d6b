"""What `compare_conditions` returns, and its findings in words."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..base.messages import counted, listed, shown_by_topic

SHARED = "shared"
OPPOSITE = "opposite"
SPECIFIC = "specific"
UNDECIDED = "undecided"
TABLES = ("genes", "modules", "pairs", "by_pair", "interactions")
_NAMED, _MOST_MOVES = 8, 4  # genes; and conditions, beyond which only those that move are named
_PRINTED = ("Finding", "Genes", "Modules", "Tables", "Network")


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What conditions share, and what differs. `compare_conditions` describes the tables."""

    genes: pd.DataFrame
    modules: pd.DataFrame
    pairs: pd.DataFrame
    by_pair: pd.DataFrame
    interactions: pd.DataFrame
    summary: dict[str, Any]

    @property
    def conditions(self) -> list[str]:
        """Their names."""
        return list(self.summary["conditions"])

    @property
    def notes(self) -> list[str]:
        """What was read, assumed and found."""
        return list(self.summary["notes"])

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """All of them, by their files' stems."""
        return {name: getattr(self, name) for name in TABLES}

    def __repr__(self) -> str:
        return shown_by_topic(self.notes, _PRINTED)


def in_words(row: Mapping[Any, Any]) -> str:
    """Give a gene's or a module's verdict."""
    return f"specific to {row['condition']}" if row["verdict"] == SPECIFIC else row["verdict"]


def movement(module: Mapping[Any, Any], conditions: list[str]) -> str:
    """Say how a module moves in each condition."""
    moves = {name: module[f"moves_{name}"] for name in conditions}
    moving = {k: x for k, x in moves.items() if x in ("up", "down", "changed")}
    if len({*moves.values()}) == 1:
        return f"{moves[conditions[0]]} in {'both' if len(moves) == 2 else 'all'}"
    shown = moves if len(moves) <= _MOST_MOVES else moving
    ways = {way: [k for k, x in shown.items() if x == way] for way in shown.values()}
    return ", ".join(f"{way} in {listed(names)}" for way, names in ways.items())


def findings(
    genes: pd.DataFrame, modules: pd.DataFrame, summary: Mapping[str, Any]
) -> Iterator[tuple[str, str]]:
    """Yield the notes that say what was found, each with its topic."""
    counts, conditions = Counter(genes["verdict"]), summary["conditions"]
    level, passed = summary["settings"]["max_p"], modules[modules["verdict"] != UNDECIDED]
    if summary["are_markers"]:
        said = f"Of {counted(len(genes), 'gene')}, {counts[SPECIFIC]:,} are specific to clusters."
        said += " A marker table tests each cluster against the rest, so it shows nothing shared."
    else:
        kinds = listed([f"{counts[kind]:,} {kind}" for kind in (SHARED, OPPOSITE, SPECIFIC)])
        said = f"Of {counted(len(genes), 'gene')}, there are {kinds}, at a false discovery rate "
        said += f"of {level:g}. The others are undecided, which does not mean alike."
    yield "Finding", said
    count = counted(len(passed), "module") if len(passed) else "No module"
    yield "Finding", f"{count} passed the test and got a verdict."
    decided = genes[genes["verdict"] != UNDECIDED]
    words = [*map(in_words, decided[["verdict", "condition"]].to_dict("records"))]
    is_single = decided["condition"].isin(conditions) | decided["condition"].isna()
    for kind, rows in decided.assign(kind=words)[is_single].groupby("kind", sort=False):
        names = [*rows.get("symbol", rows["name"])]
        more = [f"{len(names) - _NAMED:,} more"] * (len(names) > _NAMED)
        yield "Genes", f"{str(kind)[0].upper()}{str(kind)[1:]}: {listed(names[:_NAMED] + more)}"
    for row in passed.to_dict("records"):
        facts = f"{counted(row['size'], 'gene')}, p = {row['p_value']:.2g}"
        said = f"{in_words(row)} ({movement(row, conditions)}); {facts}"
        yield "Modules", f"{row['module']}. {row['label']}: {said}"
