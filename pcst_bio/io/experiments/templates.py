"""Titles that hold the name of a comparison, such as `logFC.heat` or `heat|beta`."""

import re
from collections.abc import Iterable
from functools import lru_cache

from ...base.spelling import plain

_TYPE_MARK = re.compile(r"^([NTCEM]: |X\.+(?=\w))")  # Perseus's, and R's for a leading minus
_BETWEEN = " _.:|,;/"


def says_log(title: str) -> bool:
    """Not in "homolog", "biological" or "logrank"."""
    return re.search(r"(?<!homo)(?<!ortho)(?<!ana)log(?!i[cs]|y|rank)", plain(title)) is not None


def listed(titles: str) -> list[str]:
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
