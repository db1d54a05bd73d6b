"""Three plots that sum a result up: its modules, their enrichment, and each gene's evidence."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.messages import counted, flag
from ...interpret.shortlists import shortlists, with_expected_hits
from ...options.figure import PAGE_WIDTH, FigureOptions, Kind
from ...options.study import LEVEL
from .annealing import Frames, Nodes, anneal
from .boxes import PADDING, TITLE_LEADING, Group, Tile, module_facts, module_title
from .colours import INK, QUIET_INK, WHITE, ink_on
from .legend import SIZE, Entry, colour_entries, legend, swatch
from .marks import (
    OUTLINE,
    POINTS_A_MM,
    SMALLEST_TEXT,
    TO_BASELINE,
    Box,
    Line,
    Mark,
    Page,
    Part,
    Text,
    abridged,
    rim,
    text_width,
    wrapped,
)
from .scene import DESCRIBES, TESTED, beneath, title_marks
from .view import Module, View

_MOST_MODULES, _SETS_A_MODULE, _MOST_ROWS = 14, 3, 30
_ALIKE = 0.7  # Sets that share so much of their genes in a module say the same.
_ORANGE, _GREEN, _BLUE, _GREY = "#c2570a", "#00805e", "#56b4e9", "#ccd1d7"
_NAMED = 8  # hits, and genes of each short list
Drawn = tuple[list[Mark], float, list[Entry], list[str]]  # with their height, and their legend


def _text(x: float, y: float, text: str, align: float = 0, fill: str = INK, **more: Any) -> Text:
    """Set text with its middle at `y`. An `align` of 1 ends it at `x`, and 0.5 centres it."""
    x -= text_width(text, SIZE, **more) * (align == 1)
    return Text(x, y + TO_BASELINE * SIZE, text, SIZE, fill, centred=align == 0.5, **more)


def _dot(x: float, y: float, radius: float, fill: str, stroke: str | None = None) -> Box:
    return Box(x - radius, y - radius, 2 * radius, 2 * radius, radius, fill, stroke, 0.5)


def _ticks(low: float, high: float, most: int = 6) -> list[float]:
    steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10((high - low) / most))
    step = steps[steps >= (high - low) / most][0]
    return (step * np.arange(np.ceil(low / step), np.floor(high / step) + 1) + 0.0).tolist()


def _axis(places: dict[str, float], left: float, right: float, y: float, title: str) -> list[Mark]:
    marks: list[Mark] = [Line((left, y), (right, y), OUTLINE, 0.5)]
    for text, x in places.items():
        marks += [Line((x, y), (x, y + 2.5), OUTLINE, 0.5), _text(x, y + 7.5, text, 0.5)]
    lines = enumerate(wrapped(title, SIZE, right - left, 2))
    return marks + [_text((left + right) / 2, y + 17 + 8 * at, line, 0.5) for at, line in lines]


def _main_modules(view: View) -> list[Module]:
    return [x for x in view.modules.values() if x.is_main]


def _map(view: View, _: Any, width: float, seed: int) -> Drawn:
    """Draw a box for each module, and a line for the interactions between two."""
    modules, numbers = _main_modules(view)[:_MOST_MODULES], view.module_numbers
    place = {each.number: at for at, each in enumerate(modules)}
    pairs = ((place.get(a, -1), place.get(b, -1)) for a, b in np.sort(numbers[view.ends]).tolist())
    links = Counter(pair for pair in pairs if min(pair) >= 0 and pair[0] != pair[1])
    drawn = dict(links.most_common(2 * len(modules)))
    scale, room = view.colouring, min(84, width / 2.4)
    hits = view.nodes[view.nodes["prize"] > 0].groupby("module")[scale.column]
    typical = (hits.median() if scale.stops else hits.first()).reindex([*place])
    fills = scale.colours(typical.to_frame())
    titles, facts = [module_title(each, room) for each in modules], []
    for each in modules:
        said = [module_facts(each, each.size), counted(each.size, "gene") * (not each.held)]
        facts.append(wrapped("; ".join(filter(None, said)), SMALLEST_TEXT, room, 2))
    margins = np.array([2 * PADDING + 2, 2 * PADDING - 1])
    sizes = margins + np.array(
        [(room, TITLE_LEADING * len(a) + 7 * len(b)) for a, b in zip(titles, facts, strict=True)]
    )
    columns, step = max(int(width // (sizes[0, 0] + 22)), 1), sizes[:, 1].max() + 32
    row, column = np.divmod(np.arange(len(modules)), columns)
    x, y, height = (column + 0.5) * width / columns, (row + 0.5) * step, (row.max() + 1.3) * step
    ends = np.array([*drawn], np.int64).reshape(-1, 2)
    nodes = Nodes(x, y, sizes[:, 0] / 2 + 5, sizes[:, 1] / 2 + 5, 0 * row, np.array([0, len(x)]))
    frames = Frames(*np.array([[-4.0], [-4.0], [width + 4], [height + 4]]))
    anneal(nodes, frames, ends, np.zeros(len(ends)), seed, afresh=True)
    y -= (y - sizes[:, 1] / 2).min() - 1
    points, marks = np.column_stack([x, y]), list[Mark]()
    boxes, most = (
        np.hstack([points - sizes / 2, points + sizes / 2]),
        max(drawn.values(), default=1),
    )

    def line(count: int, start: Any, end: Any) -> Line:
        return Line((*start,), (*end,), "#9aa3ad", 0.4 + 5 * (count / max(most, 10)) ** 0.7)

    def sample(count: int, x: float, y: float) -> list[Mark]:
        return [line(count, (x, y), (x + 15, y))]

    for (one, two), count in drawn.items():
        start, end = (
            rim("", points[a], sizes[a] - 3, points[b]) for a, b in ((one, two), (two, one))
        )
        marks += beneath(line(count, start, end), np.add(boxes, (-2, -2, 2, 2)), [one, two])
    for at, each in enumerate(modules):
        box, fill = Tile(*boxes[at].tolist()), WHITE if each.is_unsupported else fills[at]
        marks.append(
            Box(
                box.left,
                box.top,
                sizes[at, 0],
                sizes[at, 1],
                5,
                fill,
                OUTLINE,
                0.3 + 0.5 * each.passes,
            )
        )
        marks += title_marks(Group(box, box, titles[at], (*facts[at],)), ink_on(fill), ink_on(fill))
    shown = {fill for fill, each in zip(fills, modules, strict=True) if not each.is_unsupported}
    entries = [*colour_entries(scale, shown)]
    entries += [swatch("unsupported", WHITE, 1.5)] * any(x.is_unsupported for x in modules)
    for count in sorted({min(drawn.values()), most}) if drawn else ():
        entries.append(Entry("", 15, partial(sample, count), counted(count, "interaction")))
    remarks = ["A module has the colour of its median hit."] * bool(shown)
    remarks += [TESTED] * any(x.passes for x in modules) + [DESCRIBES] * any(
        x.held for x in modules
    )
    if len(links) > len(drawn):
        remarks.append(f"The {len(drawn)} strongest of {len(links)} links are drawn.")
    if rest := len(numbers) - sum(each.size for each in modules):
        remarks.append(f"The result has {counted(rest, 'more gene')}, in smaller modules.")
    return marks, float(boxes[:, 3].max()) + 3, entries, remarks


def _best_sets(view: View, table: pd.DataFrame) -> Iterator[tuple[Module, list[Any]]]:
    """Yield each main module's best sets that differ. Those that pass come first."""
    main, count = _main_modules(view), 0
    table = table.assign(passes=table.get("calibrated_p", 1.0) <= LEVEL)
    table = table[
        table["passes"].fillna(False) | ((table["fdr"] <= LEVEL) & (table["overlap"] > 1))
    ]
    table = table.sort_values(["passes", "p_value"], ascending=[False, True], kind="stable")
    for module in [each for each in main if each.passes] or main:
        rows, seen = list[Any](), list[set[str]]()
        for row in table[table["module"].astype(str) == str(module.number)].itertuples():
            genes = {*str(row.genes).split(", ")}
            if all(len(genes & other) < _ALIKE * len(genes | other) for other in seen):
                rows, seen = [*rows, row], [*seen, genes]
            if len(rows) == _SETS_A_MODULE:
                break
        if rows and (count := count + len(rows)) <= _MOST_ROWS:
            yield module, rows


def _enrichment(view: View, forest: Any, width: float, _: int) -> Drawn:
    """Draw a dot for each set: placed by its FDR, sized by its genes, and filled if it passes."""
    if not (found := [*_best_sets(view, forest.enrichment)]):
        return [_text(0, 8, "No module has an enriched set.")], 16, [], []
    every = [row for _, rows in found for row in rows]
    surprise = {row.Index: -np.log10(max(row.fdr, 1e-300)) for row in every}
    left, right, top = 0.5 * width, width - 34, 1.08 * max(*surprise.values(), 2)
    most, marks, y = max(row.overlap for row in every), list[Mark](), 5.0
    marks.append(_text(width - 1, y, "genes", 1, QUIET_INK))
    for module, rows in found:
        marks.append(_text(1, y, module_title(module, width - 40)[0], bold=True))
        for row in rows:
            lines = wrapped(str(row.gene_set).replace("_", " "), SIZE, 0.95 * left - 10, 3)
            marks += [_text(6, y + 10 + 7.6 * at, line) for at, line in enumerate(lines)]
            middle, x = (
                y + 10 + 3.8 * (len(lines) - 1),
                left + (right - left) * surprise[row.Index] / top,
            )
            after = 10 + max((text_width(line, SIZE) for line in lines), default=0) * 1.04
            marks.append(Line((after, middle), (right, middle), _GREY, 0.4))
            fill = _GREEN if row.passes is True else WHITE
            marks.append(_dot(x, middle, 1.2 + 3.3 * (row.overlap / most) ** 0.5, fill, _GREEN))
            marks.append(_text(width - 1, middle, f"{row.overlap}/{row.module_size}", 1))
            y += 10 + 7.6 * (len(lines) - 1)
        y += 13
    ticks = {
        f"{x:g}": left + (right - left) * x / top for x in _ticks(0, top, 2 + int(width / 120))
    }
    marks += _axis(ticks, left, right, y - 4, "-log10 FDR, by the standard test")
    entries = [swatch("enriched beyond chance", _GREEN, 3.5, stroke=_GREEN)]
    entries.append(swatch("passes only the standard test", WHITE, 3.5, stroke=_GREEN))
    remark = (
        "Modules of random hits often pass the standard test, so only a filled dot is a finding: "
        "its hits beat permutations, allowing for all sets. A dot's size shows the set's genes in "
        "the module, which are counted among those of the background."
    )
    return marks, y + 24, entries, [remark]


def _own_evidence(genes: pd.DataFrame, view: View, forest: Any) -> tuple[Floats, str, str]:
    """Give the size of each candidate's own evidence, what that is, and the words for none."""
    for column, title in (("p_value", "-log10 p"), ("adjusted_p", "-log10 adjusted p")):
        if column in genes:
            return -np.log10(genes[column].to_numpy(float).clip(1e-300)), title, "no p-value"
    if "effect" in genes and not view.layers:
        title = f"size of the {view.quantity or 'effect'}"
        return np.abs(genes["effect"].to_numpy(float)), title, "not measured"
    hits = pd.concat([each.set_index("name")["prize"] for each in (view.nodes, forest.left_out)])
    sizes = genes["name"].map(hits[~hits.index.duplicated()]).astype(float)
    return np.where(sizes > 0, sizes, np.nan), "its strength as a hit", "no hit"


def _evidence(view: View, forest: Any, width: float, _: int) -> Drawn:
    """Draw each gene of the network by its own evidence, and by its nearness to the other hits."""
    genes = with_expected_hits(forest.candidates, view.nodes)
    genes = genes[genes["score"].notna()].sort_values("name")
    own, title, lack = _own_evidence(genes, view, forest)
    scores, is_lacking = genes["score"].to_numpy(float), ~np.isfinite(own)
    height, top = max(0.55 * width, 130), max(np.max(own[~is_lacking], initial=0), 1e-9)
    left, low, high = 70.0 if is_lacking.any() else 26.0, scores.min() - 0.3, scores.max() + 0.3
    # The few strongest would squeeze all the others into a corner.
    scaled = np.log1p if top > 12 else np.asarray
    steps = [0, 1, 2, 5, 10, 20, 50, 100, 300] if top > 12 else _ticks(0, top)

    def across(values: Any) -> Any:
        return left + 4 + (width - left - 16) * scaled(values) / scaled(top)

    def down(values: Any) -> Any:
        return height - (height - 14) * (values - low) / (high - low)

    spread = np.random.default_rng(0).uniform(30, 58, len(own))
    x, y = np.where(is_lacking, spread, across(np.nan_to_num(own))), down(scores)
    is_hit, is_in = genes["hit"].to_numpy(bool), genes["in_forest"].to_numpy(bool)
    hit = "stand-in" if "stand-in" in view.shapes else "hit"
    if hit == "stand-in":
        is_hit = (
            genes["name"]
            .isin([*view.nodes["name"][view.nodes["prize"] > 0], *forest.left_out["name"]])
            .to_numpy()
        )
    classes = {
        "other gene": (~is_hit & ~is_in, _GREY, 1.1),
        f"{hit} that was left out": (is_hit & ~is_in, _BLUE, 1.4),
        "added gene": (~is_hit & is_in, _GREEN, 1.8),
        f"{hit} in the result": (is_hit & is_in, _ORANGE, 1.8),
    }
    marks, entries = list[Mark](), []
    for name, (chosen, fill, radius) in classes.items():
        marks += _dots(x[chosen], y[chosen], radius, fill)
        entries += [swatch(name, fill, 3.5, stroke=fill)] * bool(chosen.any())
    ticks = {f"{each:g}": float(across(each)) for each in steps if each <= top}
    marks += _axis(ticks, left, width - 8, height, f"The gene's own evidence: {title}")
    marks += [_text(44, height + 7.5, lack, 0.5)] * bool(is_lacking.any())
    marks.append(Line((24, 14), (24, height), OUTLINE, 0.5))
    for tick in _ticks(low, high):
        marks += [Line((21.5, down(tick)), (24, down(tick)), OUTLINE, 0.5)]
        marks.append(_text(19.5, down(tick), f"{tick:g}", 1))
    marks.append(_text(0, 5, "The network's evidence"))
    lists = [rows.index for rows in shortlists(genes, view.nodes).values()]
    places = [genes.index.get_indexer(each) for each in lists]
    places += [
        np.argsort(-np.nan_to_num(own) * is_hit)[:_NAMED],
        np.argsort(-scores)[: _NAMED // 2],
    ]
    labels = genes.get("symbol", genes["name"]).astype(str).tolist()
    named = [(labels[at], x[at], y[at]) for at in dict.fromkeys(np.concatenate(places).tolist())]
    remark = (
        "The network's evidence is a gene's nearness to the hits, apart from itself: 0 is average, "
        "and each 0.7 more doubles its odds. The genes to test and the strongest are named."
    )
    return (
        marks + _names(named, Tile(26, 11, width, height - 1)),
        height + 28,
        entries[::-1],
        [remark],
    )


def _dots(x: Floats, y: Floats, radius: float, fill: str) -> Iterator[Box]:
    """Draw dots on a fine grid. Those that touch in a row are one mark, to keep the file small."""
    step = radius * (1.6 if len(x) > 2000 else 0.2)
    row, at = np.unique((np.column_stack([y, x]) / step).round(), axis=0).T * step
    is_first = (np.diff(row, prepend=-1) != 0) | (np.diff(at, prepend=-1) > 1.1 * step)
    for top, left, right in zip(
        row[is_first], at[is_first], at[np.roll(is_first, -1)], strict=True
    ):
        yield Box(left - radius, top - radius, right - left + 2 * radius, 2 * radius, radius, fill)


def _names(named: Sequence[tuple[str, float, float]], frame: Tile) -> list[Mark]:
    """Put each name at the nearest place that is free of other names and their dots, if any is."""
    taken, marks = [Tile(x - 2, y - 2, x + 2, y + 2) for _, x, y in named], list[Mark]()
    for name, x, y in named:
        half = text_width(label := abridged(name, SIZE, 60), SIZE) / 2 + 1
        for reach, (dx, dy) in ((r, d) for r in (5, 12, 22) for d in _WAYS):
            to_x, to_y = x + dx * (reach + half), y + dy * (reach + 4)
            box = Tile(to_x - half, to_y - 4, to_x + half, to_y + 4)
            is_inside = min(*np.subtract(box, frame)[:2], *np.subtract(frame, box)[2:]) >= 0
            if is_inside and all(
                min(box[2] - t[0], t[2] - box[0], box[3] - t[1], t[3] - box[1]) < 0 for t in taken
            ):
                taken.append(box)
                marks += [
                    Line((x, y), (x + dx * reach, y + dy * reach), INK, 0.3),
                    _dot(x, y, 0.7, INK),
                ]
                marks += [Box(*box[:2], 2 * half, 8, 2, WHITE), _text(to_x, to_y, label, 0.5)]
                break
    return marks


_WAYS = ((0, -1), (1, 0), (-1, 0), (1, -1), (-1, -1), (0, 1), (1, 1), (-1, 1))


class Plot(NamedTuple):
    title: str
    draw: Callable[[View, Any, float, int], Drawn]
    table: str  # of a result, which it needs
    needs: str

    def applies(self, view: View, forest: Any) -> bool:
        has_table = getattr(forest, self.table, None) is not None
        return has_table and bool(
            len(view.nodes) if self.table == "candidates" else _main_modules(view)
        )


PLOTS: dict[Kind, Plot] = {
    "map": Plot("A map of the modules", _map, "nodes", "a module of three genes or more"),
    "enrichment": Plot("Their enrichment", _enrichment, "enrichment", "modules, and {gene_sets}"),
    "evidence": Plot(
        "Each gene's own evidence against the network's", _evidence, "candidates", "candidates"
    ),
}


def summary_plot(view: View, forest: Any, options: FigureOptions) -> Page:
    plot, width = PLOTS[options.kind], POINTS_A_MM * (options.width or PAGE_WIDTH)
    if not plot.applies(view, forest):
        needs = plot.needs.format(gene_sets=flag.gene_sets)
        raise InputError(f"the plot {options.kind!r} needs a study with {needs}")
    marks, top, entries, remarks = plot.draw(view, forest, width, options.seed)
    key, bottom = legend(entries, remarks, width, top)
    return Page([Part("plot", 0, marks), Part("legend", 0, key)], width, bottom, top)
