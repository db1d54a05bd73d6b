"""What is said about a forest and each of its nodes: its meaning, and where it came from."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..assess.enrichment import enrichment_of
from ..assess.runs import Confidence
from ..base.arrays import Floats, Longs
from ..base.files import as_path, is_path
from ..base.messages import Notes, counted, listed
from ..base.names import SYMBOLS, kind_of, labels_of
from ..base.symbols import in_symbols, with_symbols
from ..graph.network import as_known, as_name, node_ids, plain_list
from ..interpret import measurements
from ..interpret.candidates import candidate_table, ranked_genes, supporting_networks
from ..interpret.findings import headline, module_lines, module_table
from ..interpret.genes import roles_of
from ..interpret.interactions import confidences_of, interaction_table
from ..interpret.left_out import left_out_table, unexplained_table
from ..interpret.preys import complex_table, counts_of, prey_notes, prey_table
from ..interpret.shortlists import shortlists
from ..interpret.titles import descriptions, main_genes
from ..match.learning import NAME_ATTRIBUTES
from ..match.node_lists import types_of
from ..model.fit import Fit, shape
from ..model.modules import induced_links
from ..model.probability import Measured
from ..model.problem import penalties, proximity_in, support_in
from ..model.proximity import Proximity
from ..model.support import logistic
from ..model.walks import MEASURES
from ..options.study import LEVEL
from ..prizes.layers import layer_columns, regulator_table, votes_of
from ..read.source import is_anndata
from ..report.figure.colours import LISTED, STATE
from ..results.subnetwork import Subnetwork
from ..runs.runner import optional_step
from ..steiner.model.problem import Signs
from ..steiner.model.solved import Solved
from ..steiner.solution import forest_edges, forest_nodes, solution_of
from .settings import line_to_repeat, settings_of

_OWN_COLUMNS = frozenset(
    ("name", "prize", "role", "tree", "parent", "depth", "id", "support", "penalty", "degree")
) | {"robustness", "consensus", "specificity", "recovered", "module", "log2_fold_change", STATE}
_OWN_COLUMNS |= {"supported", "firm", "locus", "measurement", "against_measurement", LISTED}
_MOST_LISTED, _STRONGEST = 5, 10


def annotate(fit: Fit, confidence: Confidence) -> Subnetwork:
    """Make the result: a forest's tables, with its checks, its modules and its meaning."""
    prior, sample, solved, model = fit.prior, fit.sample, fit.solved, fit.model
    network, nodes, notes = solved.problem.network, solved.nodes, sample.notes
    proximity = proximity_in(prior.interactome, model.evidence)
    support, ranked = support_in(prior.interactome, model, proximity), ranked_genes(fit, proximity)
    own = {"role": roles_of(fit, solved)} | _adjustments(fit, support.added) | confidence.nodes
    values, quantity = measurements.of_nodes(sample.tables, model.prizes)
    own |= {"measurement": values[nodes]} if quantity else {}
    if states := solved.verified.states:
        own["against_measurement"] = measurements.against(sample.tables, nodes, states.state)
    if network.parts:
        own["networks"] = supporting_networks(network, proximity)[nodes]
        describe_networks(network.parts, proximity.weights, notes)
    failures = prior.failures + confidence.failures
    unexplained = unexplained_table(model, solved)
    tables: dict[str, Any] = {"left_out": left_out_table(fit, support, ranked, unexplained)}
    describe_left_out(tables["left_out"], model.prizes, notes)
    if (signs := solved.problem.signs) and unexplained is not None:
        tables["unexplained"] = unexplained = with_symbols(unexplained, sample.symbols)
        describe_states(solved, signs, unexplained, notes)
    if prior.gene_sets:
        with optional_step("enrichment", failures, notes):
            told = notes.about("Meaning")
            table = enrichment_of(fit, own["module"], prior.gene_sets, confidence.permuted, told)
            tables["enrichment"] = table
            describe_enrichment(table, told)
    plain, kept = solution_of(solved), fit.without_tables()
    tables |= confidence.tables | {
        "nodes": forest_nodes(solved, model.prizes, **_node_columns(fit, own)),
        "edges": forest_edges(solved, **confidence.edges),
        "candidates": partial(
            candidate_table, kept, measurements.of_targets(sample.tables, prior.matcher)
        ),
        "loci": _loci_table(fit, own.get("module")),
        "unmatched": sample.matched.unmatched,
        "regulators": regulator_table(sample.tables, nodes, is_layered=bool(sample.layers)),
        "interactions": interaction_table(fit, confidence.edges),
    }
    if quantity:
        left_out, places = tables["left_out"], np.argsort(node_ids(network))
        left_out.insert(left_out.shape[1] - 1, "measurement", values[places[left_out.index]])
        if sample.tables and not sample.layers:
            tables["unmatched"] = measurements.of_unmatched(sample.tables[0])
    tables = plain._tables | {stem: table for stem, table in tables.items() if table is not None}
    summary = _summary(plain.summary, fit, confidence, proximity) | {"failures": failures}
    summary |= {"quantity": quantity, "column_words": measurements.column_words(sample.tables)}
    if (confidences := confidences_of(network)) is not None:
        summary["least_confidence"] = float(np.nanmin(confidences))
    given = {role: each for role, each in sample.given.items() if each is not None}
    given = {
        k: as_path(v).absolute() if is_path(v) else v for k, v in given.items() if not is_anndata(v)
    }
    if "module" in own:
        tables["modules"] = _modules(tables["nodes"], fit, confidence)
    if (pulled := sample.pull_down) and "module" in own:
        tables["preys"] = prey_table(fit, pulled, own["module"])
        tables["complexes"] = complex_table(fit, pulled, tables, own["module"])
        summary["pull_down"] = counts_of(tables["preys"], tables["complexes"])
    tables = {
        stem: with_symbols(table, sample.symbols) if isinstance(table, pd.DataFrame) else table
        for stem, table in tables.items()
    }
    describe_finding(summary, tables, notes)
    lists = shortlists(ranked, tables["nodes"])
    describe_candidates(lists, sample.measured, notes.about("Next"))
    notes.about("Repeat").info(line_to_repeat(fit, confidence))
    to_test = [name for rows in lists.values() for name in rows.get("symbol", rows["name"])]
    if "complexes" in tables:
        missing = in_symbols(tables["complexes"])["missing"].dropna()
        to_test = [x.split(", ")[0] for x in missing] + to_test
    summary |= {"to_test": to_test, "notes": notes.as_text()}
    return Subnetwork._of(summary, tables, plain._ids, solved, kept, given)


def _modules(table: pd.DataFrame, fit: Fit, confidence: Confidence) -> pd.DataFrame:
    network, sample = fit.solved.problem.network, fit.sample
    nodes, numbers = np.argsort(node_ids(network))[table.index], table["module"].to_numpy(np.int64)
    labels = labels_of(table["name"], table.get("symbol", ()))
    genes = table.filter(["name", "module", "prize", "firm", "locus"]).assign(
        shown=pd.array(labels, "string"),
        is_symbol=kind_of(labels) == SYMBOLS,
        direction=np.sign(votes_of(sample.tables).sum(axis=0))[nodes] if sample.tables else 0,
    )
    genes = genes.assign(firm=genes.get("firm", False), locus=genes.get("locus"))
    main = main_genes(labels, numbers, table["prize"].to_numpy(), induced_links(network, nodes))
    is_told = table["role"].to_numpy() != "missing member"  # They would outvote the preys.
    sets = descriptions(nodes[is_told], numbers[is_told], fit.prior.gene_sets, network.size)
    if not is_told.all():
        members = {each.name: each.nodes for each in fit.prior.gene_sets}
        sets = {
            n: (x, int(np.isin(nodes[numbers == n], members[x]).sum()))
            for n, (x, _) in sets.items()
        }
    titles = {n: sets.get(n) or (", ".join(named), None) for n, named in main.items()}
    baits = numbers[table["role"] == "bait"]
    titles |= dict.fromkeys(baits.tolist(), ("Bait" if len(baits) == 1 else "Baits", None))
    return module_table(genes, titles, confidence.modules)


def _loci_table(fit: Fit, modules: Longs | None) -> pd.DataFrame | None:
    if not (loci := fit.sample.loci) or not loci.are_clustered:
        return None
    genes, names = loci.genes.reset_index(drop=True), np.array(fit.sample.matched.names, object)
    table = genes[["name", "locus", "rank", "share", "prize", "chromosome", "start", "end"]].assign(
        name=genes["name"].mask(genes["node"] >= 0, names[genes["node"]]),
        share=genes["share"].round(3),
        module=genes["node"].map(pd.Series(modules, fit.solved.nodes, float)),
    )
    types: Any = {"name": "string", "rank": "Int64", "module": "Int64", "start": int, "end": int}
    return table.astype(types)


def describe_finding(summary: Mapping[str, Any], tables: Mapping[str, Any], notes: Notes) -> None:
    notes.about("Finding").info(" ".join(headline(summary, modules := tables.get("modules"))))
    if "preys" in tables:
        for topic, text in prey_notes(tables["preys"], in_symbols(tables["complexes"])):
            notes.about(topic).info(text)
    elif modules is not None:
        for line in module_lines(in_symbols(modules)):
            notes.about("Modules").info(line)


def _summary(
    plain: dict[str, Any], fit: Fit, confidence: Confidence, proximity: Proximity
) -> dict[str, Any]:
    sample, prizes, hits = fit.sample, fit.model.prizes, fit.sample.matched.hits
    sizes = {"prized_names": hits, "matched_names": hits - len(sample.matched.unmatched)}
    metrics = shape(fit.solved, prizes, fit.prior.interactome.degree)
    if pulled := sample.pull_down:
        known = as_known(fit.solved.problem.network)
        sizes |= {"network_nodes": pulled.known_size, "network_edges": len(known.tail)}
    if sample.config.free_edges:
        metrics["weight"] = float(prizes[fit.solved.nodes].sum())
    metrics |= {
        f"mix_{k}": round(float(v), 4) for k, v in zip(MEASURES, proximity.mix, strict=True)
    }
    if parts := fit.solved.problem.network.parts:
        metrics |= {
            f"weight_{k}": round(float(v), 3) for k, v in zip(parts, proximity.weights, strict=True)
        }
    if sample.measured and sample.measured.network_weight is not None:
        metrics["network_worth"] = round(sample.measured.network_weight, 4)
    if sample.stand_ins:
        metrics["stand_ins"] = sample.stand_ins
    rivals = f"random {'genes' if sample.background.kind == 'network' else 'measured genes'}"
    rivals = "random genes of the background" if sample.background.kind == "given" else rivals
    rivals += f" with a similar {sample.background.likeness}"
    if sample.loci and sample.loci.are_clustered:
        sizes["loci"], rivals = (
            int(sample.loci.genes["locus"].max()),
            f"{rivals}, moved in whole loci",
        )
    return plain | {
        "sizes": plain["sizes"] | sizes | {"background": sample.background.size},
        "compared_with": rivals,
        "settings": settings_of(fit, confidence),
        "figures": metrics | confidence.metrics,
        "inputs": sample.inputs,
        **({"sources": [*supplied.sources]} if (supplied := sample.config.supplied) else {}),
    }


def _adjustments(fit: Fit, support: Floats) -> dict[str, Any]:
    nodes, given, columns = fit.solved.nodes, fit.model.parameters, dict[str, Any]()
    if given.proximity:
        columns["support"] = support[nodes]
    if odds := fit.model.evidence.odds:
        columns["probability"] = logistic(odds.both[nodes]).round(6)
    if (penalty := penalties(fit.prior.interactome, fit.model)).any():
        columns["penalty"] = penalty[nodes]
    if (shared := fit.model.evidence.shared) is not None:
        columns["shared"] = shared[nodes]
    if signs := fit.solved.problem.signs:
        columns["known_state"] = np.where(signs.measured, signs.measured, signs.known)[nodes]
    if loci := fit.sample.loci:
        columns["locus"] = pd.arrays.IntegerArray(own := loci.by_node[nodes], own < 0)
    stated = {
        node: each.layer.given["type"]
        for each in reversed(fit.sample.layers)
        for node in nodes[each.matched.rows[nodes] >= 0].tolist()
        if "type" in each.layer.given
    }
    types = types_of(nodes, fit.prior.interactome.network, stated | fit.prior.node_types)
    if {*types} - {"gene"}:
        columns["node_type"] = pd.array(types, dtype="string")
    return columns | {"degree": fit.prior.interactome.degree[nodes].astype(np.int64)}


def _node_columns(fit: Fit, own: Mapping[str, Any]) -> dict[str, Any]:
    """Give the chosen nodes our `own` columns, their other names and their rows of the table."""
    nodes, network, matcher = fit.solved.nodes, fit.solved.problem.network, fit.prior.matcher
    sample, matched, columns = fit.sample, fit.sample.matched, dict(own)
    experiment = sample.tables[0].scored.experiment if sample.tables and not sample.layers else None
    table, rows = experiment.columns if experiment else pd.DataFrame(), matched.rows[nodes]

    def texts(values: Sequence[str]) -> Any:
        return pd.array([values[node] or None for node in nodes], dtype="string")

    if matched.names != matcher.names:
        columns["id"] = texts(matcher.names)
    if sample.symbols:
        columns["symbol"] = texts([sample.symbols.get(name, name) for name in matched.names])
    for name in (name for name in NAME_ATTRIBUTES if name in network.node_attributes):
        labels = [as_name(x or "").split("|")[0] for x in plain_list(network.node_attributes[name])]
        if any(labels[node] != matched.names[node] for node in nodes):
            columns.setdefault(name, texts(labels))
    if sample.layers:
        columns |= layer_columns(sample.layers, nodes)
    if matched.sites and "site" not in table:
        columns["site"] = pd.Series(matched.sites, dtype="string").reindex(rows).array
    if experiment and experiment.changes is not None:
        columns["log2_fold_change"] = pd.Series(experiment.changes).reindex(rows).to_numpy()
    for label, column in table.items():
        name, values = str(label), column.reindex(rows).array
        ours = texts(matched.names) if name.lower() in ("name", "gene", "names") else None
        ours = columns.get(name) if name == "symbol" else ours
        if ours is None or column.dtype != "string" or not (values == ours).all():
            clashes = name.lower() in _OWN_COLUMNS or name in columns
            clashes |= name == "state" and sample.config.model.signed
            columns[f"table_{name}" if clashes else name] = values
    return columns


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


def describe_networks(names: Sequence[str], weights: Floats, notes: Notes) -> None:
    shares = [f"{names[at]} {weights[at]:.0%}" for at in np.argsort(-weights, kind="stable")]
    notes.about("Chosen").info(
        f"by how well they bring back hidden hits, the networks weigh {listed(shares)}"
    )


def describe_candidates(
    lists: Mapping[str, pd.DataFrame], measured: Measured | None, notes: Notes
) -> None:
    def named(rows: pd.DataFrame, remarks: Iterable[str]) -> str:
        names = rows["symbol" if "symbol" in rows else "name"]
        return listed([f"{name}{remark}" for name, remark in zip(names, remarks, strict=True)])

    if measured and measured.network_weight == 0:
        notes.info(
            "the network says nothing about which genes respond, so the table alone ranks them"
        )
    if len(rows := lists["near_misses"]):
        shares = rows.get("probability", np.full(len(rows), np.nan))
        remarks = ("" if np.isnan(share) else f" ({share:.2f})" for share in shares)
        each = ", each with its probability of responding" if "probability" in rows else ""
        notes.info(f"the network supports these near misses{each}: {named(rows, remarks)}")
    if len(rows := lists["central"]):
        kinds = (f" ({kind})" for kind in rows["kind"])
        notes.info(f"these genes are no hits, but lie at the centre of them: {named(rows, kinds)}")


def _enriched(count: int) -> str:
    return f"{counted(count, 'gene set')} {'is' if count == 1 else 'are'} enriched"


def describe_enrichment(table: pd.DataFrame, notes: Notes) -> None:
    passed = table[table["calibrated_p"] <= LEVEL].sort_values(["calibrated_p", "p_value"])
    best = f", led by {passed['gene_set'].iloc[0]!r}" if len(passed) else ""
    notes.info(
        f"{_enriched(passed['gene_set'].nunique())} in the forest or a module, beyond what random "
        f"hits give{best}. The standard test, which random hits often pass, finds "
        f"{table[table['fdr'] <= LEVEL]['gene_set'].nunique():,} at an FDR of {LEVEL:g}"
    )
