"""A legend as marks: entries that flow over the page's width, and remarks below them."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...interpret.measurements import ACTIVITY
from .colours import AGAINST, NO_VALUE, OTHER_CLASSES, QUIET_INK, WHITE, Colouring
from .marks import (
    LAYER_COLOURS,
    TO_BASELINE,
    Box,
    Look,
    Mark,
    Stroke,
    Text,
    edge_marks,
    fitted,
    node_marks,
    state_mark,
    text_width,
    wrapped,
)
from .view import View

SIZE, _LEADING, _APART = 6.5, 10.5, 9.0
_LEFT = 1.0  # Some letters, and any outline, reach to the left of their place.
_RAMP, _SHADES = 48.0, 24
_SHAPES = {"hit": "hit", "stand-in": "among the best, but no hit", "connector": "added gene"}
_SHAPES |= {"terminal": "required gene", "root": "root", "metabolite": "metabolite", "drug": "drug"}
_SHAPES["echo"] = "added, and a hit whose locus counts by another gene"
_OF_PULL_DOWNS = {
    "bait": "bait",
    **_SHAPES,
    "hit": "prey",
    "connector": "missing member of a complex",
}
_HEADS = {"activates": "activates", "inhibits": "inhibits", "acts on": "acts on (no known sign)"}


class Entry(NamedTuple):
    """Text, a symbol and more text."""

    before: str
    width: float
    symbol: Callable[[float, float], list[Mark]]  # from its left and its middle
    after: str


def flowed(
    entries: Iterable[Entry],
    width: float,
    top: float,
    leading: float = _LEADING,
    apart: float = _APART,
) -> tuple[list[list[Mark]], float]:
    """Set entries in lines below `top`. Returns the marks of each, and the last line's middle."""
    marks: list[list[Mark]] = []
    x, y = _LEFT, top + 4 + leading / 2
    for entry in entries:
        room = 0.9 * (width - entry.width - 8)
        after = fitted(entry.after, SIZE, room)
        before = fitted(entry.before, SIZE, room - text_width(after, SIZE))
        lead = 1.06 * text_width(before, SIZE) + (3 if before else 0)
        length = lead + entry.width + 3 + 1.06 * text_width(after, SIZE)
        # Text before a symbol also speaks of the next few, which should share its line.
        if x > _LEFT and x + length + 70 * (entry.width < _RAMP and bool(before)) > width:
            x, y = _LEFT, y + leading
        texts = ((x, before), (x + lead + entry.width + 3, after))
        words = [Text(at, y + TO_BASELINE * SIZE, text, SIZE) for at, text in texts if text]
        marks.append([*entry.symbol(x + lead, y), *words])
        x += length + apart
    return marks, y


def legend(
    entries: Iterable[Entry], remarks: Sequence[str], width: float, top: float
) -> tuple[list[Mark], float]:
    """Draw the legend below `top`. Returns its marks, and the bottom of the last."""
    each, y = flowed(entries, width, top)
    marks = [mark for own in each for mark in own]
    y += 2 * bool(remarks)
    for line in wrapped(" ".join(remarks), SIZE, 0.97 * width, 30):
        y += _LEADING - 2
        marks.append(Text(_LEFT, y + TO_BASELINE * SIZE, line, SIZE, QUIET_INK))
    return marks, y + _LEADING / 2


def swatch(
    text: str, fill: str, radius: float = 0, before: str = "", stroke: str = QUIET_INK
) -> Entry:
    return Entry(before, 7, lambda x, y: [Box(x, y - 3.5, 7, 7, radius, fill, stroke, 0.4)], text)


def node_entries(view: View, looks: Collection[Look], heavy: str) -> Iterator[Entry]:
    """Explain the shapes, the outlines and the states. A heavy outline means `heavy`."""

    def node(look: Look, text: str) -> Entry:
        return Entry("", 14, lambda x, y: node_marks(look, (x + 7, y), (13, 7)), text)

    def state(look: Look) -> Entry:
        return Entry("", 5, lambda x, y: [state_mark(look, (x + 2.5, y))], look.state_words)

    shapes = {each.shape for each in looks}
    meanings = _OF_PULL_DOWNS if view.is_pull_down else _SHAPES
    yield from (
        node(Look(shape, WHITE), text) for shape, text in meanings.items() if shape in shapes
    )
    if any(each.is_heavy for each in looks):
        yield node(Look("connector", WHITE, True), heavy)
    states = {(x.state_words, x.state) for x in looks if x.state}
    states |= {
        (f"{'up' if way > 0 else 'down'}, inferred", way) for x, way in states if x == AGAINST
    }
    for words, way in sorted(states, reverse=True):
        if words != AGAINST:
            yield state(Look("", WHITE, False, way, words))
    if any(words == AGAINST for words, _ in states):
        yield node(Look("hit", WHITE, state_words=AGAINST), f"its state goes {AGAINST}")
    for at, name in enumerate(view.layers):
        yield swatch(name, LAYER_COLOURS[at], before="" if at else "a tab marks a hit in:")
    yield from colour_entries(view.colouring, {each.fill for each in looks})


def colour_entries(scale: Colouring, fills: set[str]) -> Iterator[Entry]:
    if scale.stops and fills - {NO_VALUE}:
        more = " or more" if scale.is_clipped else ""
        less = " or less" if scale.is_clipped and scale.low < 0 else ""
        ends = f"{scale.title}: {scale.low:g}{less}", f"{scale.high:g}{more}"
        yield Entry(ends[0], _RAMP, partial(_ramp, scale), ends[1])
    swatches = [] if scale.stops else [*scale.classes.items(), ("others", OTHER_CLASSES)]
    lack = "not scored as a regulator" if scale.title == ACTIVITY else "not measured"
    swatches.append((lack if scale.column == "measurement" else "no value", NO_VALUE))
    for at, (name, fill) in enumerate(pair for pair in swatches if pair[1] in fills):
        yield swatch(name, fill, before=f"{scale.title}:" if not at and not scale.stops else "")


def _ramp(scale: Colouring, x: float, y: float) -> list[Mark]:
    """Draw a colour ramp. Each shade covers the rest of the one before, so that no seam shows."""
    shades, step = scale.ramp(np.linspace(scale.low, scale.high, _SHADES)), _RAMP / _SHADES
    return [Box(x + at * step, y - 3.5, _RAMP - at * step, 7, 0, c) for at, c in enumerate(shades)]


def edge_entries(view: View, strokes: Collection[Stroke]) -> Iterator[Entry]:
    def line(stroke: Stroke, text: str, before: str = "") -> Entry:
        return Entry(before, 15, lambda x, y: [*edge_marks((x, y), (x + 15, y), stroke)], text)

    styles = {each.style for each in strokes}
    if "known" in styles:
        yield line(Stroke(style="known"), "pulled down, and a known partner")
    if "new" in styles:
        yield line(Stroke(style="new"), "pulled down, and not known in this network")
    labels = dict(zip(view.nodes["name"], view.labels, strict=True)) if view.baits[1:] else {}
    for at, name in enumerate(view.baits if 1 < len(view.baits) <= len(LAYER_COLOURS) else ()):
        yield line(Stroke(style="new", bait=at), f"with {labels.get(name, name)}")
    if not view.is_tree:
        for at, grade in enumerate(
            sorted({x.grade for x in strokes if x.style not in ("known", "new")})
        ):
            text = [*view.grades][grade] if view.grades else "interaction"
            yield line(Stroke(grade=grade), text, view.graded_by * (not at))
    if "firm" in styles:
        text = "firm edge of the forest" if "robustness" in view.edges else "interaction"
        yield line(Stroke(style="firm"), text)
    if "fragile" in styles:
        yield line(Stroke(style="fragile"), "fragile")
    for head in sorted({each.head for each in strokes} - {""}):
        yield line(Stroke(head, style="firm" if view.is_tree else "plain"), _HEADS[head])
