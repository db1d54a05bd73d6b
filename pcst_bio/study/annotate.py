"""What is said about a forest and each of its nodes: its meaning, and where it came from."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..assess.checks import noisy_runs_of
from ..assess.enrichment import Grouped, enrichment_table
from ..assess.modules import consensus_modules, induced_links
from ..assess.permutation import LEVEL, shuffles_of
from ..assess.runs import Confidence
from ..base.arrays import Floats, Longs
from ..base.names import SYMBOLS, kind_of, plain
from ..base.notes import Notes, counted, listed
from ..base.paths import is_path
from ..explain.candidates import best_first, with_symbols
from ..explain.directions import unexplained_table
from ..explain.left_out import left_out_table
from ..graph.network import as_name
from ..graph.ordering import by_callers_nodes, callers_nodes, edge_rows, node_rows, own_nodes
from ..match.node_lists import types_of
from ..model.choice import chosen_names
from ..model.fit import Fit, shape
from ..model.problem import penalties, proximity_in, supports
from ..model.proximity import MEASURES, Proximity
from ..model.sample import describe_background
from ..options.layers import Layer
from ..options.repeat import repeat_line
from ..options.study import ModelOptions, Node
from ..prizes.layers import layer_columns, regulator_table
from ..report.figure.view import STATE, labels_of
from ..results.subnetwork import Record, Subnetwork
from ..runs.runner import optional_step
from ..steiner.model.problem import Signs
from ..steiner.model.solved import Solved

_OWN_COLUMNS = frozenset(
    ("name", "prize", "role", "tree", "parent", "depth", "id", "support", "penalty", "degree")
) | {"robustness", "consensus", "specificity", "recovered", "module", "log2_fold_change", STATE}
_MOST_LISTED, _STRONGEST = 5, 10
_SYMBOL_TITLES = re.compile(r"symbol|genenames?$|^(ext|prey|pg)?genes?$|^name$")
_STATES = {1: "=up", -1: "=down", 0: ""}


def annotate(fit: Fit, confidence: Confidence, *, is_late: bool = False) -> Subnetwork:
    prior, sample, solved = fit.prior, fit.sample, fit.solved
    nodes, notes = solved.nodes, sample.notes
    model, interactome = fit.model, prior.interactome
    proximity = proximity_in(interactome, model.evidence)
    support, penalty = supports(interactome, model, proximity.scores), penalties(interactome, model)
    own = _adjustments(fit, support, penalty) | confidence.nodes
    failures = prior.failures + confidence.failures
    symbols, unexplained = all_symbols(fit), unexplained_table(model, solved)
    left_out = left_out_table(model, solved, support, penalty, unexplained, symbols)
    describe_left_out(left_out := with_symbols(left_out, symbols), model.prizes, notes)
    if (signs := solved.problem.signs) and unexplained is not None:
        describe_states(solved, signs, unexplained := with_symbols(unexplained, symbols), notes)
    describe_candidates(fit, proximity.scores, symbols, notes)
    links, enrichment = induced_links(solved.problem.network, nodes), None
    with optional_step("finding modules", failures, notes):
        names = [prior.matcher.names[node] for node in nodes]
        own["module"] = consensus_modules(names, links, hurried=is_late)
    if is_late:
        notes.warn("the time limit left the modules to a single run, so they are less stable")
    if prior.gene_sets:
        with optional_step("enrichment", failures, notes):
            told, background = notes.about("Meaning"), sample.background
            describe_background(background, nodes, told)
            enrichment = enrichment_table(
                Grouped(nodes, own["module"], nodes[model.prizes[nodes] > 0]),
                prior.gene_sets,
                background.nodes,
                sample.matched.names,
                confidence.shuffled,
            )
            describe_enrichment(enrichment, told)
    notes.about("Repeat").info(line_to_repeat(fit, confidence))
    network = solved.problem.network
    place = np.argsort(np.argsort(callers_nodes(network, nodes)))
    record = Record(
        prizes=by_callers_nodes(network, fit.model.prizes),
        node_columns=_node_columns(fit, own),
        edge_columns=edge_rows(network, solved.edges, confidence.edges),
        links=np.sort(place[links]),
        consensus=confidence.consensus,
        enrichment=enrichment,
        unmatched=sample.matched.unmatched,
        prized_names=sample.matched.hits,
        figures=_figures(fit, proximity) | confidence.figures,
        interactome=interactome,
        model=model,
        scores=proximity.scores,
        left_out=left_out,
        unexplained=unexplained,
        regulators=regulator_table(sample.tables, nodes, is_layered=bool(sample.layers)),
        shuffled=confidence.shuffled,
        symbols=symbols,
        matcher=prior.matcher,
        tested=sample.tested,
        background=sample.background,
        notes=notes.as_text(),
        failures=failures,
        settings=settings_of(fit, confidence),
        inputs=sample.inputs,
    )
    return Subnetwork(solved, record)


def _adjustments(fit: Fit, support: Floats, penalty: Floats) -> dict[str, Any]:
    nodes, given, columns = fit.solved.nodes, fit.model.parameters, dict[str, Any]()
    if given.proximity:
        columns["support"] = support[nodes]
    if penalty.any():
        columns["penalty"] = penalty[nodes]
    if (shared := fit.model.evidence.shared) is not None:
        columns["shared"] = shared[nodes]
    if signs := fit.solved.problem.signs:
        columns["known_state"] = np.where(signs.measured, signs.measured, signs.known)[nodes]
    network, layers = fit.prior.interactome.network, fit.sample.layers
    if {*(types := types_of(nodes, network, fit.prior.node_types, layers))} - {"gene"}:
        columns["node_type"] = pd.array(types, dtype="string")
    return columns | {"degree": fit.prior.interactome.degree[nodes].astype(np.int64)}


def _figures(fit: Fit, proximity: Proximity) -> dict[str, Any]:
    degree, weight = fit.prior.interactome.degree, fit.model.prizes[fit.solved.nodes].sum()
    mix = {f"mix_{k}": round(float(v), 4) for k, v in zip(MEASURES, proximity.mix, strict=True)}
    weighed = {"weight": float(weight)} if fit.sample.config.free_edges else {}
    return shape(fit.solved, fit.model.prizes, degree) | weighed | mix


def _node_columns(fit: Fit, own: Mapping[str, Any]) -> pd.DataFrame:
    """For each chosen node: our `own` columns, its other names, and its row of the experiment."""
    nodes, network, matcher = fit.solved.nodes, fit.solved.problem.network, fit.prior.matcher
    matched, measured, columns = fit.sample.matched, fit.sample.measured, dict(own)

    def texts(values: Sequence[str]) -> Any:
        return pd.array([values[node] or None for node in nodes], dtype="string")

    symbols = matcher.symbols()
    if matched.names != matcher.names:
        columns["id"] = texts(matcher.names)
    for vocabulary in matcher.vocabularies[2::2]:
        title = vocabulary.title if vocabulary.title in network.node_attributes else "symbol"
        shown = vocabulary.shown if title == vocabulary.title else symbols or vocabulary.shown
        if shown and any(shown[node] != matched.names[node] for node in nodes):
            columns.setdefault(title, texts(shown))
    if "symbol" not in columns and kind_of(matched.names) != SYMBOLS:
        columns |= symbol_column(fit, None if symbols is None else texts(symbols), nodes)
    if fit.sample.layers:
        columns |= layer_columns(fit.sample.layers, nodes)
    if matched.sites and not (measured and "site" in measured.experiment.columns):
        columns["site"] = (
            pd.Series(matched.sites, dtype="string").reindex(matched.rows[nodes]).array
        )
    if measured and (changes := measured.experiment.changes) is not None:
        columns["log2_fold_change"] = pd.Series(changes).reindex(matched.rows[nodes]).to_numpy()
    for label, column in measured.experiment.columns.items() if measured else ():
        title = str(label)
        values = column.reindex(matched.rows[nodes]).array
        repeats_name = column.dtype == "string" and (values == texts(matched.names)).all()
        if not (repeats_name and title.lower() in ("name", "gene", "names")):
            clashes = title.lower() in _OWN_COLUMNS or title in columns
            clashes |= title == "state" and fit.sample.config.model.signed
            columns[f"table_{title}" if clashes else title] = values
    return node_rows(network, nodes, columns)


def _first(table: pd.DataFrame) -> str:
    return listed([*table["symbol" if "symbol" in table else "name"].head(_MOST_LISTED)])


def describe_left_out(table: pd.DataFrame, prizes: Floats, notes: Notes) -> None:
    if table.empty:
        return
    hits = np.sort(prizes[prizes > 0])[::-1]
    strong = int((table["prize"] > hits[_STRONGEST]).sum()) if len(hits) > _STRONGEST else 0
    among = f", including {strong} of the {_STRONGEST} strongest" * bool(strong)
    notes.about("Omitted").info(
        f"the forest leaves out {len(table):,} of {counted(len(hits), 'hit')}{among}; "
        f"left_out.tsv says why, beginning with {_first(table)}"
    )


def describe_states(solved: Solved, signs: Signs, unexplained: pd.DataFrame, notes: Notes) -> None:
    if not (states := solved.verified.states) or not len(solved.nodes):
        return
    notes, up = notes.about("Signs"), int((states.state > 0).sum())
    notes.info(f"it has {counted(up, 'gene')} up and {len(solved.nodes) - up:,} down")
    if unsigned := int((signs.edges[solved.edges] == 0).sum()):
        notes.info(f"{unsigned:,} of its edges have no sign, which edges.tsv marks as unsigned")
    if undecided := int(states.is_open.sum()):
        notes.info(f"for {counted(undecided, 'gene')}, the opposite state would do as well")
    verdicts = {
        True: "the network cannot explain",
        False: "it is unknown whether the network can explain",
    }
    for is_certain, verdict in verdicts.items():
        if len(rows := unexplained[unexplained["certain"] == is_certain]):
            notes.info(
                f"{verdict} the direction of {counted(len(rows), 'hit')}, led by {_first(rows)}; "
                "unexplained.tsv says why"
            )


def describe_candidates(fit: Fit, scores: Floats, symbols: Mapping[str, str], notes: Notes) -> None:
    names, evidence = fit.sample.matched.names, fit.model.evidence
    order = best_first(scores, evidence, names)
    best = order[(evidence.seeds[order] == 0) & (evidence.standing(scores)[order] > 0)][
        :_MOST_LISTED
    ]
    if named := [symbols.get(names[node], names[node]) for node in best]:
        notes.about("Next").info(
            f"apart from the hits, the best {'genes' if len(best) > 1 else 'gene'} to test "
            f"{'are' if len(best) > 1 else 'is'} {listed(named)}; candidates.tsv ranks all"
        )


def _enriched(count: int) -> str:
    return f"{counted(count, 'gene set')} {'is' if count == 1 else 'are'} enriched"


def describe_enrichment(table: pd.DataFrame, notes: Notes) -> None:
    firm = table[table["calibrated_p"] <= LEVEL].sort_values(["calibrated_p", "p_value"])
    best = f", led by {firm['gene_set'].iloc[0]!r}" if len(firm) else ""
    notes.info(
        f"{_enriched(firm['gene_set'].nunique())} in the forest or a module, beyond what random "
        f"hits give{best}. The usual test, which random hits often pass, finds "
        f"{table[table['fdr'] <= LEVEL]['gene_set'].nunique():,} at an FDR of {LEVEL:g}"
    )


def all_symbols(fit: Fit) -> dict[str, str]:
    """By name, if the names are no symbols. The report also tells of genes outside the forest."""
    names, sample = fit.sample.matched.names, fit.sample
    if kind_of(names) == SYMBOLS:
        return {}
    symbols = symbol_column(fit, fit.prior.matcher.symbols(), np.arange(len(names))).get("symbol")
    if sample.measured and "symbol" in (table := sample.measured.experiment.columns):
        symbols = table["symbol"].reindex(sample.matched.rows)
    labels = labels_of(
        pd.DataFrame({"name": names, "symbol": None if symbols is None else [*symbols]})
    )
    return {name: label for name, label in zip(names, labels, strict=True) if name != label}


def symbol_column(fit: Fit, of_network: Any, nodes: Longs) -> dict[str, Any]:
    """For the labels of a figure: the network's symbols, or else the experiment's."""
    table = fit.sample.measured.experiment.columns if fit.sample.measured else pd.DataFrame()
    if "symbol" in table:
        return {}
    if of_network is not None:
        return {"symbol": of_network}
    for title in map(str, table.select_dtypes("string").columns):
        if _SYMBOL_TITLES.search(plain(title)) and kind_of(table[title]) == SYMBOLS:
            first = (
                table[title].str.replace(r"\s*(;|///).*", "", regex=True).replace(["", "NA"], pd.NA)
            )
            return {"symbol": first.reindex(fit.sample.matched.rows[nodes]).array}
    return {}


def settings_of(fit: Fit, confidence: Confidence) -> dict[str, Any]:
    """Every option, with the values that were chosen and the nodes that were listed."""
    config, names, limits = fit.sample.config, fit.sample.matched.names, fit.prior.constraints
    settings = config.settings() | vars(fit.model.parameters) | _runs(fit, confidence)
    roots = (
        None
        if limits.roots is None
        else [names[node] + _STATES[limits.states.get(node, 0)] for node in limits.roots]
    )
    settings |= {"root": roots[0] if roots else None} if limits.single_tree else {"roots": roots}
    if (shared := fit.model.evidence.shared) is not None:
        settings["shared"] = {names[node]: float(shared[node]) for node in shared.nonzero()[0]}
    return settings | {
        "terminals": [names[node] for node in limits.terminals],
        **_own_objects(config.model),
        "layers": {each.layer.name: _layer_settings(each.layer) for each in fit.sample.layers}
        or None,
        "background": fit.sample.background.kind,
        "chosen": chosen_names(fit.model, config.model),
    }


def _layer_settings(layer: Layer) -> dict[str, Any]:
    """Its files are among the inputs."""
    return {"weight": layer.weight} | {k: v for k, v in layer.given.items() if k != "regulons"}


def _own_objects(asked: ModelOptions) -> dict[str, Any]:
    """What was given in no file, and a stored result needs to be rebuilt."""
    listed, penalties = asked.expressed, asked.node_penalties
    found: dict[str, Any] = {"expressed": None if listed is None else [*map(as_name, listed)]}
    if penalties is not None and not isinstance(penalties, Path):
        found["node_penalties"] = {as_name(name): float(x) for name, x in penalties.items()}
    return found


def _runs(fit: Fit, confidence: Confidence) -> dict[str, int]:
    """A score is a share of the runs that were made, which a time limit can leave fewer."""
    asked = {
        "robustness": noisy_runs_of(fit.sample),
        "shuffles": shuffles_of(fit.sample),
        "specificity": fit.sample.config.confidence.specificity,
    }
    return (
        {name: confidence.runs_made.get(name, 0) for name in asked}
        if len(fit.solved.nodes)
        else asked
    )


def line_to_repeat(fit: Fit, confidence: Confidence) -> str:
    """It states all that was chosen, so it gives the same forest even if the choice changes."""
    config, sample, settled = fit.sample.config, fit.sample, fit.model.parameters
    if config.joint is not None:
        return f"it depends on the other samples, so repeat the batch with --joint {config.joint:g}"

    def named(nodes: tuple[Node, ...]) -> tuple[Node, ...]:
        """The command takes no positions."""
        network, names = fit.solved.problem.network, fit.prior.matcher.names
        return tuple(
            n if is_path(n) else names[own_nodes(network, [int(str(n))])[0]]
            for n in map(unlike_a_gene, nodes)
        )

    def unlike_a_gene(node: Node) -> Node:
        is_both = isinstance(node, Path) and fit.prior.matcher.find(str(node))[0] >= 0
        return f"./{node}" if is_both else node

    model = replace(
        config.model,
        omega=settled.omega,
        lam=settled.lam,
        proximity=settled.proximity,
        hub_penalty=settled.hub_penalty,
        hub_strength=settled.hub_strength,
        size=None,
        terminals=named(config.model.terminals),
        roots=config.model.roots and named(config.model.roots),
    )
    runs: dict[str, Any] = _runs(fit, confidence)
    checks = replace(config.confidence, **runs)
    has_table = len(sample.tables) > len(config.layering.layers or ())
    roles = ["network", "table"] if has_table else ["network"]
    paths = {role: sample.inputs.get(role, {}).get("path") for role in roles}
    stated = replace(config, model=model, confidence=checks)
    return repeat_line(stated, paths)
