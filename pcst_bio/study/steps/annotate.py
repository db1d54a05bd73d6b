"""What is said about a forest and each of its nodes: its meaning, and where it came from."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...base.id_kinds import SYMBOLS, kind_of
from ...graph.ordering import by_callers_nodes, callers_nodes, edge_rows, node_rows
from ...omics.candidates import with_symbols
from ...omics.diagnosis import shape
from ...omics.directions import unexplained_table
from ...omics.enrichment import Grouped, enrichment_table
from ...omics.left_out import left_out_table
from ...omics.model import penalties, proximity_in, supports
from ...omics.modules import consensus_modules, induced_links
from ...omics.proximity import Proximity
from ...omics.walks import MEASURES
from ...report.figure.colours import STATE
from ..background import describe_background
from ..results.subnetwork import Record, Subnetwork
from ..runs.failures import optional_step
from .confidence import Confidence
from .findings import describe_candidates, describe_enrichment, describe_left_out, describe_states
from .measure import layer_columns, regulator_table
from .node_types import types_of
from .provenance import line_to_repeat, settings_of
from .solve import Fit
from .symbols import all_symbols, symbol_column

_OWN_COLUMNS = frozenset(
    ("name", "prize", "role", "tree", "parent", "depth", "id", "support", "penalty", "degree")
) | {"robustness", "consensus", "specificity", "recovered", "module", "log2_fold_change", STATE}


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
