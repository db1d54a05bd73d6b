"""What is declared of a tool, and how that finds columns such as `logFC.heat` in its table."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

from ...base.names import plain
from ...options.choices import FoldScale
from ..layout import MISSING, Layout
from ..table import Table

_TYPE_MARK = re.compile(r"^([NTCEM]: |X\.+(?=\w))")  # Perseus's, and R's for a leading minus
_BETWEEN = " _.:|,;/"


def says_log(title: str) -> bool:
    """Not in "homolog", "biological" or "logrank"."""
    return re.search(r"(?<!homo)(?<!ortho)(?<!ana)log(?!i[cs]|y|rank)", plain(title)) is not None


def alternatives_in(titles: str) -> list[str]:
    return [title.strip() for title in titles.split("|") if title.strip()]


@lru_cache(1 << 17)  # Each template visits every title, so the widest table's must all fit.
def _letters(title: str) -> tuple[str, str, list[int]]:
    """The title, its plain form, and where each letter of that stands."""
    title = _TYPE_MARK.sub("", title)
    forms = {letter: plain(letter) for letter in set(title)}
    places = [at for at, letter in enumerate(title) for _ in forms[letter]]
    return title, "".join(forms[letter] for letter in title), places


@lru_cache(4096)
def _around(template: str) -> tuple[str, bool, str]:
    before, mark, after = template.partition("{}")
    return plain(before), bool(mark), plain(after)


def contrast_in(title: str, template: str, *, glued: bool = False) -> str | None:
    """What stands for the template's {}: perhaps nothing. None if the title does not fit.

    Case and punctuation do not count. If `glued`, the name may run into the end: `gal1RGexp`.
    """
    (title, letters, places), (before, has_gap, after) = _letters(title), _around(template)
    if letters == before + after:
        return ""
    fits = has_gap and letters.startswith(before) and letters[len(before) :].endswith(after)
    if not fits:
        return None
    start = places[len(before) - 1] + 1 if before else 0
    end = places[-len(after)] if after else len(title)
    is_camel = title[end - 1].islower() and title[end : end + 1].isupper()
    glued = glued and not re.match(r"[a-z]([A-Z]|[\W_])", title[end:])  # normal_FC has no "lfc".
    if (before and title[start].isalnum()) or (
        after and title[end - 1].isalnum() and not glued and not is_camel
    ):
        return None
    name = title[start:end]
    name = name.removeprefix("-").lstrip(")]") if before else name
    name = name.removesuffix("-").rstrip("([") if after else name
    return " ".join(re.sub(r"[()\[\]]", " ", name).split()).strip(_BETWEEN)


def best_fit(
    title: str, templates: Iterable[str], *, glued: bool = False
) -> tuple[str, str] | None:
    """The template that spells out the most of this title, and the comparison."""
    fits = [(each, contrast_in(title, each, glued=glued)) for each in templates]
    found = [(each, name) for each, name in fits if name is not None]
    return max(found, key=lambda fit: len(plain(fit[0])), default=None)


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
            for each in alternatives_in(titles)
        }
        for role in ("adjusted", "raw", "sign", "score", "unused"):
            meanings |= dict.fromkeys(alternatives_in(getattr(self, role)), (role, None))
        if self.is_uncapped:
            meanings |= dict.fromkeys(alternatives_in(self.adjusted), ("adjusted", "uncapped"))
        meanings |= dict.fromkeys(alternatives_in(self.posterior), ("adjusted", "posterior"))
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
        for template in alternatives_in(templates)
        for at, title in enumerate(layout.titles)
        if contrast_in(title, template) is not None and plain(title)
    ]


def holds_text(layout: Layout, column: int) -> bool:
    present = any(cell.lower() not in MISSING for cell in layout.cells(column))
    return present and not layout.is_numeric(column)
