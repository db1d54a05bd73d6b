"""What is declared of a tool, and how that finds the columns of its table."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ...base.spelling import plain
from ...options.choices import FoldScale
from ..cells import MISSING
from ..layout import Layout
from ..table import Table
from .templates import best_fit, contrast_in, listed


class Measure(NamedTuple):
    """Several columns are the tails of one test, or the changes that it tests together."""

    columns: tuple[int, ...]
    scale: str | None = None  # None if the titles and values must tell

    @property
    def column(self) -> int:
        return self.columns[0]


# By role: "prize", "rank", "fold", "adjusted", "raw", "sign", "score" and "id".
Roles = dict[str, Measure]
Contrasts = dict[str, Roles]  # "" has the columns that belong to no single comparison


@dataclass(frozen=True)
class Tool:
    """Titles are parted by | and the first is preferred. {} stands for a comparison's name.

    Case and punctuation do not count, so a table is still known after R has renamed its columns.
    """

    title: str
    signature: str  # between the commas, what it must have
    ids: str = ""
    effect: Mapping[str, FoldScale] = field(default_factory=dict)
    adjusted: str = ""  # p-values that need no adjustment; a title with "log" holds -log10
    is_uncapped: bool = False  # whether its adjusted p-values can pass 1
    raw: str = ""
    posterior: str = ""  # 1 minus a false discovery rate
    sign: str = ""  # the direction, if there is no effect
    score: str = ""  # one-sided: a hit has at least the `least_score`
    least_score: float = 0.0
    groups: str = ""  # between the commas, columns that together name a row's comparison
    together: Literal["tails", "largest", "smallest"] | None = None  # if the {} are one test's
    drop: Mapping[str, str] = field(default_factory=dict)  # a pattern for the cells of rows to drop
    unused: str = ""  # columns that only look like ids or like a test
    pattern: str = ""  # for a title as it is spelt, where the signature is not enough
    reshape: Callable[[Table], Table] | None = None
    advice: str = ""  # what to run on a table that compares nothing

    def wrote(self, layout: Layout) -> bool:
        spelt = not self.pattern or any(re.search(self.pattern, title) for title in layout.titles)
        return spelt and all(columns_of(layout, part) for part in self.signature.split(","))

    def contrasts(self, layout: Layout) -> Contrasts:
        meanings: dict[str, tuple[str, str | None]] = {
            each: ("fold", scale)
            for titles, scale in self.effect.items()
            for each in listed(titles)
        }
        for role in ("adjusted", "raw", "sign", "score", "unused"):
            meanings |= dict.fromkeys(listed(getattr(self, role)), (role, None))
        if self.is_uncapped:
            meanings |= dict.fromkeys(listed(self.adjusted), ("adjusted", "uncapped"))
        meanings |= dict.fromkeys(listed(self.posterior), ("adjusted", "posterior"))
        order = list(meanings)
        fits = [(best_fit(title, order), at) for at, title in enumerate(layout.titles)]
        found: Contrasts = {}
        for _, at, template, name in sorted((order.index(f[0]), at, *f) for f, at in fits if f):
            role, scale = meanings[template]
            if role != "unused" and not (name and holds_text(layout, at)):
                found.setdefault(name, {}).setdefault(role, Measure((at,), scale))
        return found


def columns_of(layout: Layout, templates: str) -> list[int]:
    return [
        at
        for template in listed(templates)
        for at, title in enumerate(layout.titles)
        if contrast_in(title, template) is not None and plain(title)
    ]


def holds_text(layout: Layout, column: int) -> bool:
    present = any(cell.lower() not in MISSING for cell in layout.cells(column))
    return present and not layout.is_numeric(column)
