"""The figures of a comparison: one layout whose genes have a strip for each condition, and a heat
map of the same genes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.messages import counted, listed
from ...base.names import labels_of
from ...compare.result import OPPOSITE, SHARED, SPECIFIC, UNDECIDED, Comparison, in_words, movement
from ...options.figure import PAGE_WIDTH, FigureOptions
from .choosing import MOST_GENES, best_genes
from .colours import INK, NO_VALUE, QUIET_INK, WHITE, Colouring, colouring_of
from .legend import SIZE, Entry, colour_entries, edge_entries, legend, swatch
from .marks import CONFLICT, POINTS_A_MM, TO_BASELINE, Box, Mark, Page, Part, Point, Text, fitted
from .scene import BORDER, DESCRIBES, TESTED, Scene, scene_of
from .view import Module, View, grades_of

# Pale enough for a dark name to run across all of them.
_STOPS = ("#4f94d4", "#a9cdea", "#f7f7f7", "#fdc98a", "#ee8a2b")
_OUTLINES = {OPPOSITE: (CONFLICT, 1.3), SPECIFIC: (INK, 1.3), SHARED: (INK, 0.4)}
_OUTLINES[UNDECIDED] = (BORDER, 0.4)
_MOST_MODULES, _MOST_SHARED, _MOST_OTHERS = 7, 3, {True: 18, False: 10}
_OTHERS = {True: "Other genes that differ", False: "Other shared genes"}
_MOST_CLUSTERS, _FEWEST_OTHERS = 9, 5
_ROW, _NAME, _WIDE_CELL, _CELL, _MOST_WIDE = 8.5, 46.0, 36.0, 10.0, 4


def _boxes(result: Comparison) -> Iterator[tuple[Module, pd.Index]]:
    """Yield the best modules with a verdict, and the other strongest genes, each with its rows."""
    genes, modules = result.genes, result.modules[result.modules["verdict"] != UNDECIDED]
    is_shared = modules["verdict"] == SHARED
    turns = modules.groupby("among").cumcount()  # Each cluster shows its best module first.
    room = _MOST_MODULES - min(int(is_shared.sum()), _MOST_SHARED)
    drawn = [*turns[~is_shared].sort_values(kind="stable").index[:room], *modules.index[is_shared]]
    drawn = sorted(drawn[:_MOST_MODULES])
    others = genes[
        ~genes["module"].isin(modules["module"][drawn]) & (genes["verdict"] != UNDECIDED)
    ]
    numbers = count(len(result.modules) + 1)
    for differs in (True, False):
        for row in modules.loc[drawn][is_shared[drawn] != differs].to_dict("records"):
            held = None if pd.isna(row["label_genes"]) else row["label_genes"]
            said = f"{in_words(row)}: {movement(row, result.conditions)}"
            module = Module(
                row["module"], row["size"], row["label"], held, row["p_value"], remark=said
            )
            yield module, genes.index[(genes["module"] == row["module"]).fillna(False)]
        own, title = others[(others["verdict"] != SHARED) == differs], _OTHERS[differs]
        turns = own.groupby("condition", dropna=False).cumcount().sort_values(kind="stable")
        kinds = {title: turns.index}
        if differs and result.summary["are_markers"]:
            kinds = {f"Markers of {x}": own.index[own["condition"] == x] for x in result.conditions}
            kinds = dict(sorted(kinds.items(), key=lambda item: -len(item[1]))[:_MOST_CLUSTERS])
        for title, rows in kinds.items():
            most = max(_MOST_OTHERS[differs] // len(kinds), _FEWEST_OTHERS)
            yield Module(next(numbers), len(rows), title, is_numbered=False), rows[:most]


@dataclass(frozen=True, eq=False)
class ComparisonDrawings:
    result: Comparison
    options: FigureOptions = field(default_factory=FigureOptions)

    def __post_init__(self) -> None:
        for name in self.options.changed().keys() - {"width", "seed"}:
            raise InputError(f"the figure of a comparison takes width and seed, but not {name}")

    @cached_property
    def view(self) -> View:
        boxes = [(module, rows) for module, rows in _boxes(self.result) if len(rows)]
        nodes = self.result.genes.loc[[row for _, rows in boxes for row in rows]]
        numbers = [module.number for module, rows in boxes for _ in rows]
        # The genes come from the strongest. A terminal's shape is the rectangle that strips need.
        nodes = nodes.assign(module=numbers, role="terminal", prize=1 / (1.0 + nodes.index))
        names, edges = pd.Index(nodes["name"]), self.result.interactions
        edges = edges[edges["source"].isin(names) & edges["target"].isin(names)]
        ends = np.column_stack(
            [names.get_indexer(pd.Index(edges[k])) for k in ("source", "target")]
        )
        labels, edges = labels_of(names, nodes.get("symbol", ())), edges.assign(in_forest=False)
        modules = {module.number: module for module, _ in boxes}
        view = View(nodes, edges, ends, labels, modules, colouring_of(nodes), is_tree=False)
        view = replace(view, grades=grades_of(edges), boxed=frozenset(modules))
        tested = [number for number, each in modules.items() if each.passes]
        is_other = ~np.isin(numbers, tested)
        if not tested:
            return view
        return view.only(is_other | best_genes(view, tested, MOST_GENES - int(is_other.sum())))

    @cached_property
    def _values(self) -> pd.DataFrame:
        return self.view.nodes[[f"measurement_{name}" for name in self.result.conditions]]

    @cached_property
    def colouring(self) -> Colouring:
        values = pd.DataFrame({"measurement": self._values.to_numpy().ravel()})
        scale = colouring_of(values, "measurement", self.result.summary["quantity"])
        return replace(scale, stops=_STOPS, low=-scale.high)

    @cached_property
    def _fills(self) -> list[list[str]]:
        rows = (pd.DataFrame({"measurement": row}) for row in self._values.to_numpy())
        return [*map(self.colouring.colours, rows)]

    def _entries(self) -> list[Entry]:
        entries = [
            *colour_entries(self.colouring, {x for row in self._fills for x in row} - {NO_VALUE})
        ]
        lack = "not listed" if self.result.summary["are_markers"] else "not measured"
        return entries + [swatch(lack, NO_VALUE)] * bool(self._values.isna().any(axis=None))

    @cached_property
    def _layout(self) -> Scene:
        return scene_of(self.view, self.options)

    def scene(self, conditions: Sequence[int], strips: str) -> Scene:
        """Draw the genes with a strip for each of these conditions, which `strips` explains."""
        view, place = self.view, self._layout.placement
        verdicts, parts = view.nodes["verdict"].tolist(), list[Part]()
        for part in self._layout.parts:
            if part.kind == "node":
                (x, y), at = place.points[part.at], part.at
                fills = [self._fills[at][each] for each in conditions]
                marks = _split_node((x, y), (*place.sizes[at],), fills, verdicts[at])
                name = Text(
                    x,
                    y + TO_BASELINE * place.text_size,
                    place.labels[at],
                    place.text_size,
                    centred=True,
                )
                part = part._replace(marks=[*marks, name])
            parts += [part] * (part.kind != "legend")
        entries = [*self._entries(), *map(_outline_entry, (k for k in _OUTLINES if k in verdicts))]
        entries += edge_entries(view, {*place.lines.strokes})
        modules = view.modules.values()
        remarks = [strips, *[TESTED.replace("hits", "genes")] * any(x.passes for x in modules)]
        remarks += [DESCRIBES] * any(x.held for x in modules)
        remarks += ["A circle counts the interactions between two boxes."] * bool(place.links)
        remarks = remarks if verdicts else ["No gene has a verdict, so there is none to draw."]
        key, bottom = legend(entries, remarks, self._layout.width, place.height)
        return replace(self._layout, parts=[*parts, Part("legend", 0, key)], height=bottom)

    @cached_property
    def main(self) -> Page:
        names = self.result.conditions
        return self.scene(
            range(len(names)), f"From left to right, a gene's strips are {listed(names)}."
        )

    @cached_property
    def panels(self) -> dict[str, Page]:
        return {"Heat map": self._heat_map()} if len(self.view.nodes) else {}

    def _heat_map(self) -> Page:
        """List the drawn genes box by box, in as many columns as the page has room for."""
        view, names = self.view, self.result.conditions
        cell = _WIDE_CELL if len(names) <= _MOST_WIDE else _CELL
        are_named = cell == _WIDE_CELL or max(map(len, names)) <= 2
        heads = names if are_named else [*map(str, range(1, len(names) + 1))]
        across = _NAME + cell * len(names)
        width = max(POINTS_A_MM * (self.options.width or PAGE_WIDTH), across + 80)
        columns = int(width // (across + 80))
        rows = [
            x
            for n, each in view.modules.items()
            for x in (each, *np.flatnonzero(view.module_numbers == n))
        ]
        marks, step, height = list[Mark](), width / columns, -(-len(rows) // columns) + 1

        def text(x: float, y: float, words: str, room: float, **more: Any) -> Text:
            return Text(x, y + TO_BASELINE * SIZE, fitted(words, SIZE, room), SIZE, **more)

        left, line, bottom = 1.0, 0, 0.0
        for row in rows:
            if line >= height - isinstance(row, Module):  # A title stays with its first gene.
                left, line = left + step, 0
            middles = left + _NAME + cell * (np.arange(len(names)) + 0.5)
            for x, head in zip(middles, heads if not line else (), strict=False):
                marks.append(text(x, _ROW / 2, head, cell - 1, centred=True))
            y = _ROW * ((line := line + 1) + 0.5)
            bottom = max(bottom, y + _ROW)
            if isinstance(row, Module):
                title = f"{row.number}. " * row.is_numbered + row.title
                marks.append(text(left, y, title, 0.9 * step, bold=True))
                continue
            marks.append(text(left, y, view.labels[row], _NAME - 2))
            for x, fill, value in zip(
                middles, self._fills[row], self._values.iloc[row], strict=True
            ):
                marks.append(Box(x - cell / 2, y - _ROW / 2, cell, _ROW, 0, fill, WHITE))
                if cell == _WIDE_CELL and not np.isnan(value):
                    marks.append(
                        text(
                            x,
                            y,
                            f"{value:.2g}" if abs(value) < 10 else f"{value:.0f}",
                            cell,
                            centred=True,
                        )
                    )
            said = text(
                left + across + 3, y, in_words(view.nodes.iloc[row].to_dict()), step - across - 6
            )
            marks.append(said._replace(fill=QUIET_INK))
        numbered = listed([f"{at}: {name}" for at, name in enumerate(names, 1)])
        remarks = [f"The columns are {numbered}."] * (not are_named)
        remarks.append(
            f"The report and genes.tsv have all {counted(len(self.result.genes), 'gene')}."
        )
        key, end = legend(self._entries(), remarks, width, bottom)
        return Page([Part("plot", 0, marks), Part("legend", 0, key)], width, end, bottom)


def _split_node(centre: Point, size: Point, fills: list[str], verdict: str) -> list[Mark]:
    """Draw a rim that shows the verdict, and the strips within it."""
    (rim, weight), (wide, high) = _OUTLINES[verdict], size
    left, top, step = centre[0] - wide / 2, centre[1] - high / 2, wide / len(fills)
    outer = Box(left - weight, top - weight, wide + 2 * weight, high + 2 * weight, 0, rim)
    return [
        outer,
        *(Box(left + at * step, top, wide - at * step, high, 0, x) for at, x in enumerate(fills)),
    ]


def _outline_entry(verdict: str) -> Entry:
    return Entry("", 14, lambda x, y: _split_node((x + 7, y), (12, 6), [WHITE], verdict), verdict)
