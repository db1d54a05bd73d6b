"""What every output draws, and the marks of one node and one edge. Lengths are in points."""

import math
import re
from dataclasses import dataclass
from typing import Literal, NamedTuple

from reportlab.pdfbase.pdfmetrics import getFont

from .colours import AGAINST, INK, ink_on

Point = tuple[float, float]
POINTS_A_MM = 72 / 25.4
SMALLEST_TEXT = 6.0
DASHES = (2.0, 1.5)
TO_BASELINE = 0.36  # from the middle of a capital letter, in font sizes
# With the codes that turn the direction of writing, which would mirror the names after them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
Head = Literal["", "activates", "inhibits", "acts on"]
# A forest's edges are firm or fragile, and those from a bait lead to a known partner or a new one.
Style = Literal["plain", "firm", "fragile", "known", "new"]
OUTLINE, CONFLICT = "#4a5059", "#d6008f"
_GREYS, _WEIGHTS = ("#a9b0ba", "#98a0ab", "#7f8995"), (0.3, 0.5, 0.85)  # by grade
_INKS = {"firm": INK, "fragile": OUTLINE}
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
STATE_ROOM = 6.0  # before a name, for its triangle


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

    kind: Literal["group", "complex", "edge", "link", "title", "node", "alone", "plot", "legend"]
    at: int  # among those of its kind
    marks: list[Mark]


@dataclass(frozen=True, eq=False)
class Page:
    """Any figure."""

    parts: list[Part]  # from the back to the front
    width: float
    height: float
    legend_top: float

    @property
    def marks(self) -> list[Mark]:
        return [mark for part in self.parts for mark in part.marks]

    def by_kind(self) -> tuple[list[Polygon], list[Line], list[Polygon], list[Text]]:
        """Sort the marks into shading, lines, other shapes and texts, to draw many at a time."""
        marks = [mark.outline() if isinstance(mark, Box) else mark for mark in self.marks]
        polygons = [mark for mark in marks if isinstance(mark, Polygon)]
        shaded = next((at for at, x in enumerate(marks) if not isinstance(x, Polygon)), 0)
        lines = [mark for mark in marks if isinstance(mark, Line)]
        texts = [mark for mark in marks if isinstance(mark, Text)]
        return polygons[:shaded], lines, polygons[shaded:], texts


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
    style: Style = "plain"
    grade: int = 1  # of its confidence, from 0 to 2
    bait: int = 0  # from which a known or a new partner came down

    @property
    def colour(self) -> str:
        if self.style in ("known", "new"):
            return LAYER_COLOURS[self.bait % len(LAYER_COLOURS)]
        return _INKS.get(self.style, _GREYS[self.grade])

    @property
    def weight(self) -> float:
        return _WEIGHTS[self.grade] + {"firm": 0.35, "known": 1.1, "new": -0.1}.get(self.style, 0)


class Look(NamedTuple):
    """What a node shows beside its name."""

    shape: str
    fill: str
    is_heavy: bool = False
    state: int = 0  # +1 or -1 in a signed forest
    state_words: str = ""


def node_size(look: Look, label: str, text_size: float) -> Point:
    margins = text_size * (0.9 if look.shape in ("hit", "terminal", "root") else 1.15)
    wide = text_width(label, text_size) + margins + STATE_ROOM * bool(look.state)
    return max(wide, 2.03 * text_size), 1.45 * text_size


def node_marks(
    look: Look, centre: Point, size: Point, label: str = "", text_size: float = 0
) -> list[Mark]:
    """Draw a node, its label and its state.

    A hit is rounded, an added gene pointed, a terminal or a root square, a metabolite slanted, a
    drug wider at its foot, and the echo of a locus's best hit pointed on one side.
    """
    (x, y), wide, high = centre, size[0] / 2, size[1] / 2
    paint = look.fill, OUTLINE, 1.2 if look.is_heavy else 0.4
    paint = (look.fill, INK, 1.6) if look.shape == "bait" else paint
    paint = (look.fill, CONFLICT, 1.4) if look.state_words == AGAINST else paint
    slant, corners = 0.7 * high, None
    if look.shape == "connector":
        flat = wide - slant if wide > high else 0.0
        corners = [
            (-wide, 0),
            (-flat, -high),
            (flat, -high),
            (wide, 0),
            (flat, high),
            (-flat, high),
        ]
    elif look.shape == "echo":
        corners = [
            (-wide, -high),
            (wide - slant, -high),
            (wide, 0),
            (wide - slant, high),
            (-wide, high),
        ]
    elif look.shape in ("metabolite", "drug"):
        right = (wide, wide - slant) if look.shape == "metabolite" else (wide - slant, wide)
        corners = [(slant - wide, -high), (right[0], -high), (right[1], high), (-wide, high)]
    marks: list[Mark] = [
        Polygon([(x + dx, y + dy) for dx, dy in corners], *paint)
        if corners
        else Box(
            x - wide,
            y - high,
            2 * wide,
            2 * high,
            high * (look.shape in ("hit", "stand-in")),
            *paint,
        )
    ]
    if label:
        x, ink = x + STATE_ROOM / 2 * bool(look.state), ink_on(look.fill)
        marks.append(Text(x, y + TO_BASELINE * text_size, label, text_size, ink, centred=True))
        before = x - text_width(label, text_size) / 2 - 3.4
        marks += [state_mark(look, (before, y))] if look.state else []
    return marks


def state_mark(look: Look, centre: Point) -> Polygon:
    """Draw a triangle that points up or down. It is filled only if the state is known."""
    (x, y), way, ink = centre, 2.0 * look.state, ink_on(look.fill)
    corners = [(x - 2.1, y + way), (x + 2.1, y + way), (x, y - way)]
    fills = {"as measured": ink, "as given": "#00b386"}
    return Polygon(corners, fills.get(look.state_words.partition(", ")[2], look.fill), ink, 0.45)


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
    if role == "connector":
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
    return Line(start, end, stroke.colour, stroke.weight, stroke.style == "fragile"), *heads


def _head(start: Point, tip: Point, stroke: Stroke) -> tuple[Point, list[Mark]]:
    """Give where the line now ends, and the marks of its head."""
    length = math.dist(start, tip) or 1.0
    dx, dy = (tip[0] - start[0]) / length, (tip[1] - start[1]) / length

    def point(back: float, aside: float = 0) -> Point:
        return tip[0] - back * dx - aside * dy, tip[1] - back * dy + aside * dx

    colour = "#6b7480" if stroke.style == "plain" else stroke.colour
    if stroke.head == "inhibits":
        return point(1.8), [Line(point(1.8, -2.4), point(1.8, 2.4), colour, 1.1)]
    back = min(_HEAD, 0.8 * length) + 0.3
    corners = [point(0.3), point(back, _SPREAD), point(back, -_SPREAD)]
    if stroke.head == "activates":
        return point(back), [Polygon(corners, colour)]
    return point(back), [Polygon(corners, "#ffffff", colour, 0.5)]
