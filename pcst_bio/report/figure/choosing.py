"""Which part of a result a figure shows: what was asked for, or else the modules that pass."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...base.arrays import Flags, Longs
from ...base.errors import InputError
from ...base.messages import counted, flag, listed
from ...options.figure import STEPS_AROUND, FigureOptions
from ...options.study import FIRM
from ...steiner.solution import Solution
from .view import SMALLEST_MODULE, View, modules_of, robustness_of

MOST_NODES = 3000
MOST_GENES, _MOST_MODULES, _MOST_ALONE = 80, 9, 8  # in the default figure, together
_LEADING = 5  # the hits of a forest that count as its very strongest
_MOST_BAITS, _OTHER_PREYS = 8, 20  # in a pull-down's; the second are outside its complexes
_FEW_TERMINALS = 20  # More are drawn only as other hits are.


def is_default(options: FigureOptions) -> bool:
    """Tell whether the options leave it to us which genes are drawn."""
    is_part = options.around or options.core or options.module is not None
    is_all = options.everything or options.tree or options.layout == "layered"
    return not (is_part or is_all or options.labels is not None)


def chosen(view: View, options: FigureOptions) -> View:
    """Take the part that the options ask for. If it is too large, the nodes nearest the roots."""
    whole = counted(len(view.nodes), "gene")
    view = view.as_tree() if options.tree or options.layout == "layered" else view
    if options.around:
        steps = STEPS_AROUND if options.steps is None else options.steps
        centres = [_node_named(view, gene) for gene in options.around]
        names = listed([view.labels[node] for node in centres])
        remark = f"The genes within {counted(steps, 'step')} of {names} are shown."
        view = view.only(_within(view.as_tree(), centres, steps), remark=remark)
    if options.module is not None:
        if options.module not in view.modules:
            known = f"its modules are 1 to {len(view.modules)}" if view.modules else "it has none"
            raise InputError(f"the result has no module {options.module}: {known}")
        inside = view.module_numbers == options.module
        remark = f"Module {options.module} is shown, without its links to others."
        view = view.only(inside, remark=remark)
    if options.core:
        view = _core(view)
    if view.remarks and not len(view.nodes):
        raise InputError(
            "no gene of the result meets all these choices, so there is nothing to draw"
        )
    view = _retitled(view)
    if len(view.nodes) > MOST_NODES:
        ranks = view.nodes["depth"].to_numpy(np.int64).argsort(kind="stable").argsort()
        remark = f"The {MOST_NODES:,} of {whole} that are nearest to the roots are shown."
        view = view.only(ranks < MOST_NODES, remark=remark)
    return view


def _node_named(view: View, gene: object) -> int:
    for fold in (str, str.casefold):
        for names in (view.nodes["name"], view.labels, view.nodes.get("id", ())):
            found = [at for at, name in enumerate(names) if fold(str(name)) == fold(str(gene))]
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(f"{len(found)} nodes are called {gene!r}; give one's own `name`")
    raise InputError(f"{gene!r} is not in the result; `explain` says why a gene is not")


def _within(view: View, centres: list[int], steps: int) -> Flags:
    reached = np.isin(np.arange(len(view.nodes)), centres)
    for _ in range(min(steps, len(reached))):
        reached[view.ends[reached[view.ends].any(axis=1)]] = True
    return reached


def _core(view: View) -> View:
    if "robustness" not in view.nodes:
        raise InputError(
            f"the firm core needs resampled runs: run the study with {flag.robustness}"
        )
    nodes = np.array(view.nodes.get("firm", robustness_of(view.nodes) >= FIRM), np.bool_)
    return view.only(nodes, remark="Only the firm genes are shown.")


def _retitled(view: View) -> View:
    """Let a title of main genes name only those that are shown."""
    titles, shown = dict(view.modules), {*view.labels}
    for number, own in modules_of(view).items():
        if (
            not (whole := titles[number]).held
            and not whole.is_of_baits
            and not shown >= {*whole.title.split(", ")}
        ):
            titles[number] = whole._replace(title=own.title)
    return replace(view, modules=titles)


def findings(view: View, forest: Solution) -> View:
    """Take the modules that pass, cut down to their best genes, and list the strong hits outside.

    If none passes, or none was tested, the largest modules stand in.
    """
    numbers, passed = view.module_numbers, [n for n, each in view.modules.items() if each.passes]
    if (not passed or view.is_pull_down) and len(numbers) <= MOST_GENES:
        return view
    if view.is_pull_down:
        return _best_preys(view)
    large = [n for n, each in view.modules.items() if each.size >= SMALLEST_MODULE]
    boxed = (passed or large or [*view.modules])[:_MOST_MODULES]
    alone = _strong_hits(view, forest, passed or boxed)
    for room in range(MOST_GENES, 0, -4):  # The routes from any roots come on top.
        kept = _with_routes(view, best_genes(view, boxed, room))
        if (count := kept.sum()) <= MOST_GENES:
            break
    remarks, total = [], np.isin(numbers, passed).sum()
    if (shown := np.isin(numbers[kept], passed).sum()) < total:
        remarks.append(
            f"The best {shown} of the {total:,} genes of {counted(len(passed), 'module')} are "
            "drawn, and the panels have all."
        )
    elif not passed:
        remarks.append(f"The best {count} of {len(numbers):,} genes are drawn.")
    if passed and (rest := int((~kept & ~np.isin(numbers, passed)).sum())):
        remarks.append(f"The result also has {counted(rest, 'unsupported gene')}.")
    part = view.only(kept, remark=" ".join(remarks))
    alone = alone[~alone["name"].isin(part.nodes["name"])].head(_MOST_ALONE)
    return replace(part, boxed=frozenset(boxed), alone=alone)


def _best_preys(view: View) -> View:
    """Take the baits, the best of the first complexes, and the strongest other preys."""
    size, (baits, _) = len(view.nodes), view.from_bait
    if len(view.baits) > _MOST_BAITS:
        chosen = np.sort(np.argsort(-np.bincount(baits[baits >= 0]), kind="stable")[:_MOST_BAITS])
        names, roles = [view.baits[at] for at in chosen], view.nodes["role"].to_numpy()
        kept = np.isin(np.arange(size), view.ends[np.isin(baits, chosen)]) & (roles != "bait")
        kept |= (roles == "missing member") & np.isin(
            view.module_numbers, view.module_numbers[kept]
        )
        remark = f"Of {len(view.baits):,} baits, the {_MOST_BAITS} with the most preys are drawn."
        view = replace(
            view.only(kept | view.nodes["name"].isin(names).to_numpy(), remark=remark),
            baits=(*names,),
        )
    numbers, is_bait = view.module_numbers, view.nodes["role"].to_numpy() == "bait"
    boxed = [
        n for n, x in view.modules.items() if x.is_main and not x.is_of_baits and n in numbers
    ][:_MOST_MODULES]
    kept = is_bait | (best_genes(view, boxed, MOST_GENES - _OTHER_PREYS) if boxed else False)
    others = view.importance[
        (~kept & ~np.isin(numbers, boxed) & (view.nodes["prize"] > 0).to_numpy())[view.importance]
    ]
    kept[others[: max(MOST_GENES - kept.sum(), _OTHER_PREYS)]] = True
    remark = f"The best {kept.sum()} of {size:,} proteins are drawn, and preys.tsv has all."
    return replace(
        view.only(kept, remark=remark), boxed=frozenset([*boxed, *numbers[is_bait].tolist()])
    )


def best_genes(view: View, modules: list[int], room: int) -> Flags:
    """Share the room among the modules. Each takes its genes by importance, every one with the
    shortest way to those that it has, so that no gene seems unconnected."""
    import igraph

    numbers, kept = view.module_numbers, np.zeros(len(view.nodes), np.bool_)
    sizes = np.bincount(numbers)[modules]
    weights = (
        np.sqrt(sizes) / np.arange(1, len(modules) + 1) ** 0.25
    )  # The first are the strongest.
    quotas = [
        np.minimum(sizes, (x * weights).astype(int).clip(SMALLEST_MODULE))
        for x in np.arange(0, 100, 0.1)
    ]
    quota = max((each for each in quotas if each.sum() <= room), key=sum, default=quotas[0])
    for number, most in zip(modules, quota, strict=True):
        part, places = view.only(numbers == number), np.flatnonzero(numbers == number)
        named = np.flatnonzero(np.isin(part.labels, view.modules[number].title.split(", ")))
        order = [*named.tolist(), *part.importance[: 3 * most].tolist()]
        graph, own = igraph.Graph(len(places), part.ends.tolist()), {order[0]}
        for node in order:
            steps = np.array(graph.distances(node, near := sorted(own))[0])
            is_linked = steps.min() < np.inf
            way = graph.get_shortest_path(node, near[steps.argmin()]) if is_linked else [node]
            own |= {*way} if len(own | {*way}) <= most else set()
        kept[places[[*own]]] = True
    return kept


def _with_routes(view: View, kept: Flags) -> Flags:
    """Add what the user asked for: a few terminals, and the routes from the given roots."""
    is_terminal = view.nodes["role"].to_numpy() == "terminal"
    kept = kept | (is_terminal & (is_terminal.sum() <= _FEW_TERMINALS))
    parents, children = view.ends[view.in_forest].T
    while view.roots and not kept[above := parents[kept[children]]].all():
        kept[above] = True
    return kept


def _strong_hits(view: View, forest: Solution, modules: list[int]) -> pd.DataFrame:
    """List the hits outside these modules that beat half of theirs, or of the forest's.

    Many that the network lacks make no protein, so of those only the very strongest count. Among
    layers they have scales of their own, and none does.
    """
    is_inside, nodes = (
        np.isin(view.module_numbers, modules),
        view.nodes.assign(label=view.labels, is_lacking=False),
    )
    parts, best = [nodes[~is_inside]], nodes["prize"].nlargest(_LEADING).min()
    for name, floor in (("left_out", 0), ("unmatched", best)):
        if (table := getattr(forest, name, None)) is not None and "layer" not in table:
            table = table[table["prize"] >= floor]
            parts.append(
                table.assign(
                    label=table.get("symbol", table["name"]), is_lacking=name == "unmatched"
                )
            )
    columns = ["name", "label", "is_lacking", "prize", view.colouring.column]
    hits = pd.concat([each.filter([*dict.fromkeys(columns)]).astype(object) for each in parts])
    prizes = nodes["prize"].where(nodes["prize"] > 0)
    least = np.fmin(prizes[is_inside].median(), prizes.median())
    hits = hits[(hits["prize"] > least) & hits["label"].fillna("").astype(bool)]
    return hits.sort_values(["prize", "label"], ascending=[False, True]).infer_objects()


def panel_views(view: View, parts: Longs | None = None) -> dict[str, View]:
    """Give each module its own view, by its title. Without modules, each of the `parts` has one."""
    if parts is None:
        numbers = view.module_numbers
        own = [n for n, x in view.modules.items() if x.is_main]
        found = {f"Module {number}": numbers == number for number in own}
        found["The small modules"] = ~np.isin(numbers, own)
    else:
        found = {f"Part {number + 1}": parts == number for number in range(parts.max() + 1)}
    remark = "Links to the other panels are left out."
    views = {
        title: view.only(nodes, remark=remark) for title, nodes in found.items() if nodes.any()
    }
    return {title: chosen(each, FigureOptions()) for title, each in views.items()}
