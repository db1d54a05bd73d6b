"""What every output draws, and the marks of one node and one edge. Lengths are in points."""

import math
import re
from typing import Literal, NamedTuple

import pandas as pd
from reportlab.pdfbase.pdfmetrics import getFont

from .view import INK, STABLE, ink_on, robustness_of

Point = tuple[float, float]
POINTS_A_MM = 72 / 25.4
SMALLEST_TEXT = 6.0
DASHES = (2.0, 1.5)
TO_BASELINE = 0.36  # from the middle of a capital letter, in font sizes
# With the codes that turn the direction of writing, which would mirror the names after them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
Head = Literal["", "activates", "inhibits", "acts on"]
OUTLINE, FAINT_EDGE = "#4a5059", "#a9b0ba"
# No blue or orange, which show the change.
LAYER_COLOURS = (
    "#009e73",
    "#7b3294",
    "#000000",
    "#e0c000",
    "#e7298a",
    "#7f7f7f",
    "#8c510a",
    "#66c2c5",
)
_HEAD, _SPREAD, _TAB = 3.8, 1.7, 5.0


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    radius: float
    fill: str
    stroke: str | None = None
    weight: float = 0.4

    def outline(self) -> "Polygon":
        """Make it a polygon, for outputs that have no rounded corners."""
        r, points = self.radius, []
        left, top = self.x + r, self.y + r
        right, bottom = self.x + self.width - r, self.y + self.height - r
        for turn, (x, y) in enumerate([(right, bottom), (left, bottom), (left, top), (right, top)]):
            angles = [(turn + step / 6) * math.pi / 2 for step in range(7 if r else 1)]
            points += [(x + r * math.cos(angle), y + r * math.sin(angle)) for angle in angles]
        return Polygon(points, self.fill, self.stroke, self.weight)


class Polygon(NamedTuple):
    points: list[Point]
    fill: str
    stroke: str | None = None
    weight: float = 0.4


class Line(NamedTuple):
    start: Point
    end: Point
    stroke: str
    weight: float
    dashed: bool = False


class Text(NamedTuple):
    x: float
    y: float  # of the baseline
    text: str
    size: float
    fill: str = INK
    bold: bool = False
    centred: bool = False


Mark = Box | Polygon | Line | Text


class Part(NamedTuple):
    """The marks of one thing, which the report makes clickable."""

    kind: Literal["group", "edge", "title", "node", "legend"]
    at: int  # among the view's groups, edges or nodes
    marks: list[Mark]


def text_width(text: str, size: float, *, bold: bool = False) -> float:
    """Measure text in Helvetica, as wide as Arial and Liberation Sans. Other scripts get an em."""
    widths = getFont("Helvetica-Bold" if bold else "Helvetica").widths
    latin = text.encode("cp1252", "ignore")
    return size * (sum(widths[code] for code in latin) / 1000 + len(text) - len(latin))


def fitted(text: str, size: float, room: float, *, bold: bool = False) -> str:
    """Put text on one line, and cut it short if it is wider than `room`."""
    text = " ".join(_UNPRINTABLE.sub(" ", text[:1000]).split())
    if text_width(text, size, bold=bold) <= room:
        return text
    text = text[: int(4 * room / size)]
    while text and text_width(f"{text}…", size, bold=bold) > room:
        text = text[:-1]
    return f"{text.rstrip()}…"


def abridged(name: str, size: float, room: float) -> str:
    """Shorten a long name but keep its end, which is often all that tells it from others."""
    if not (start := fitted(name, size, room)).endswith("…") or name.endswith(start):
        return start
    end = fitted(name[-4:], size, room)
    return fitted(name, size, room - text_width(end, size)) + end


def wrapped(text: str, size: float, room: float, most: int, *, bold: bool = False) -> list[str]:
    """Wrap text on `most` lines or fewer."""
    lines: list[str] = []
    for word in text[:1000].split():
        is_full = not lines or text_width(f"{lines[-1]} {word}", size, bold=bold) > room
        if is_full and len(lines) < most:
            lines.append(word)
        else:
            lines[-1] += f" {word}"
    return [fitted(line, size, room, bold=bold) for line in lines]


class Stroke(NamedTuple):
    head: Head = ""
    is_mutual: bool = False  # a sign without a direction, shown at both ends
    is_fragile: bool = False
    is_faint: bool = False  # between modules

    @property
    def colour(self) -> str:
        return FAINT_EDGE if self.is_faint else OUTLINE

    @property
    def weight(self) -> float:
        return (0.5 if self.is_fragile else 0.9) * (0.75 if self.is_faint else 1)


def strokes_of(edges: pd.DataFrame) -> list[Stroke]:
    none = pd.Series(0, edges.index)
    signs = pd.to_numeric(edges.get("sign", none), errors="coerce").fillna(0)
    directed = edges.get("directed", none).fillna(False).astype(bool)
    return [
        Stroke(
            "activates" if sign > 0 else "inhibits" if sign < 0 else "acts on" if one_way else "",
            bool(sign) and not one_way,
            bool(share < STABLE),
        )
        for sign, one_way, share in zip(signs, directed, robustness_of(edges), strict=True)
    ]


def node_marks(
    role: str, centre: Point, size: Point, fill: str, label: str = "", text_size: float = 0
) -> list[Mark]:
    """Draw a node and its label.

    A hit is rounded, a connector pointed, a neighbour pointed on one side, a terminal square, a
    metabolite slanted, and a drug wider at its foot.
    """
    (x, y), wide, high = centre, size[0] / 2, size[1] / 2
    shape: Mark
    if role == "connector":
        flat = wide - 0.7 * high if wide > high else 0.0
        upper = [(-wide, 0), (-flat, -high), (flat, -high)]
        corners = upper + [(-dx, -dy) for dx, dy in upper]
        shape = Polygon([(x + dx, y + dy) for dx, dy in corners], fill, OUTLINE)
    elif role == "neighbour":
        flat = wide - 0.7 * high if wide > high else 0.0
        corners = [(-wide, -high), (flat, -high), (wide, 0), (flat, high), (-wide, high)]
        shape = Polygon([(x + dx, y + dy) for dx, dy in corners], fill, OUTLINE)
    elif role in ("metabolite", "drug"):
        slant = 0.7 * high
        right = (wide, wide - slant) if role == "metabolite" else (wide - slant, wide)
        corners = [(slant - wide, -high), (right[0], -high), (right[1], high), (-wide, high)]
        shape = Polygon([(x + dx, y + dy) for dx, dy in corners], fill, OUTLINE)
    else:
        radius, weight = (high, 0.4) if role in ("hit", "stand-in") else (0, 0.9)
        shape = Box(x - wide, y - high, *size, radius, fill, OUTLINE, weight)
    text = Text(x, y + TO_BASELINE * text_size, label, text_size, ink_on(fill), centred=True)
    return [shape, text] if label else [shape]


def layer_marks(centre: Point, size: Point, is_hit_in: list[bool]) -> list[Mark]:
    """Draw a tab below the node for each layer in which it is a hit, in that layer's own place."""
    width = min(_TAB, (size[0] - size[1] / 2) / max(len(is_hit_in), 1))
    left, top = centre[0] - width * len(is_hit_in) / 2, centre[1] + size[1] / 2 - 0.6
    return [
        Box(left + at * width, top, width, 2.4, 0, LAYER_COLOURS[at], "#ffffff", 0.25)
        for at, is_hit in enumerate(is_hit_in)
        if is_hit
    ]


def rim(role: str, centre: Point, size: Point, towards: Point) -> Point:
    """Find where a line from a node's centre leaves its shape."""
    dx, dy, wide, high = towards[0] - centre[0], towards[1] - centre[1], size[0] / 2, size[1] / 2
    across, down = abs(dx) + 1e-9, abs(dy) + 1e-9
    share = min(wide / across, high / down)
    if role == "connector" or (role == "neighbour" and dx > 0):
        share = min(share, wide / (across + (0.7 if wide > high else 1) * down))
    elif role in ("hit", "stand-in") and share * across > (flat := wide - high):
        square = across**2 + down**2
        share = (across * flat + math.sqrt(max(square * high**2 - (down * flat) ** 2, 0))) / square
    return centre[0] + share * dx, centre[1] + share * dy


def edge_marks(start: Point, end: Point, stroke: Stroke) -> tuple[Line, *tuple[Mark, ...]]:
    """Draw an edge: its line, and then its heads."""
    heads: list[Mark] = []
    if stroke.head:
        end, heads = _head(start, end, stroke)
    if stroke.is_mutual:
        start, other = _head(end, start, stroke)
        heads += other
    return Line(start, end, stroke.colour, stroke.weight, stroke.is_fragile), *heads


def _head(start: Point, tip: Point, stroke: Stroke) -> tuple[Point, list[Mark]]:
    """Give where the line now ends, and the marks of its head."""
    length = math.dist(start, tip) or 1.0
    dx, dy = (tip[0] - start[0]) / length, (tip[1] - start[1]) / length

    def point(back: float, aside: float = 0) -> Point:
        return tip[0] - back * dx - aside * dy, tip[1] - back * dy + aside * dx

    colour = "#8a929d" if stroke.is_faint else stroke.colour
    if stroke.head == "inhibits":
        return point(1.8), [Line(point(1.8, -2.4), point(1.8, 2.4), colour, 1.1)]
    back = min(_HEAD, 0.8 * length) + 0.3
    corners = [point(0.3), point(back, _SPREAD), point(back, -_SPREAD)]
    if stroke.head == "activates":
        return point(back), [Polygon(corners, colour)]
    return point(back), [Polygon(corners, "#ffffff", colour, 0.5)]
