"""`compare_conditions`: whole tables on one network, a verdict for each gene, and the modules."""

import re
from dataclasses import replace
from itertools import compress
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ..base.errors import InputError, SeveralGroups, some
from ..base.files import fingerprints
from ..base.messages import Notes, counted, flag
from ..base.symbols import with_symbols
from ..compare.conditions import Conditions, conditions_of
from ..compare.modules import modules_of
from ..compare.result import OPPOSITE, SHARED, SPECIFIC, UNDECIDED, Comparison, findings
from ..compare.verdicts import gene_table, verdicts_of
from ..graph.network import edge_table
from ..interpret.interactions import confidences_of
from ..match.experiment import Scored, match
from ..model.sample import PriorKnowledge, prior_knowledge
from ..options.config import NOT_FOR_COMPARING, Config
from ..options.keywords import StudyKeywords, with_options
from ..options.layers import MAIN, Layer
from ..options.study import LEVEL, PERMUTATIONS
from ..prizes.layers import Placed
from ..read.experiments import load_experiment
from ..read.experiments.remembering import remembered
from ..read.source import source_of
from .samples import by_group, named_samples
from .supplying import supplied

_OF_HITS = re.compile(r"\bhits?\b|prize|^using | matched ")  # notes that would mislead here
MOST_CONDITIONS, _MOST_CLUSTERS = 20, 200
_MANY, _MIRRORED = 20, 5  # opposite genes, and so many for each shared one
_STRONG_NOISE, _UNEQUAL = 0.2, 1.5  # a correlation and a ratio that are worth a note


@with_options(without=NOT_FOR_COMPARING)
def compare_conditions(network: Any, tables: Any, **options: Unpack[StudyKeywords]) -> Comparison:
    """Tell what two or more conditions share and what differs, gene by gene and in modules.

    A gene is specific only if the difference itself is significant. The tables show how unequal
    their power is, and how much noise they share, as through one control.

    Parameters
    ----------
    network
        As in `find_subnetwork`.
    tables
        A dict of whole tables by their conditions' names, a list of files, or one table with
        several contrasts or clusters. As in `find_subnetworks`, each may have its own options.
    max_p
        The false discovery rate of the verdicts; by default 0.05.
    top
        Modules are sought among so many of the strongest genes of each kind; by default 300.
    {options}

    Returns
    -------
    Comparison
        `genes` has every gene's `name` and `verdict`: shared, opposite, specific (to its
        `condition`, or several) or undecided. `probability` is that of the verdict,
        `own_probability` the same without the network, and `difference_p` tests the difference.
        For each condition there follow `measurement_NAME`, `z_NAME` and `p_NAME`.

        `modules` has each `module`'s `verdict` and `condition`, its `label`, its `p_value` and
        `effect_size`, its `genes` and how many are `decided`, how it moves in each condition
        (`moves_NAME`), and its `median_NAME`. `interactions` has the links between their genes.

        `by_pair` has the verdicts of each `first` and `second` condition by themselves. `pairs`
        counts those, and has each pair's `noise_correlation`, `power_ratio` and `network_weight`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> network, treated = pb.example_file("network.tsv"), pb.example_file("expression.tsv")
    >>> blocked = pb.example_file("blocked.tsv")
    >>> found = pb.compare_conditions(network, {"treated": treated, "blocked": blocked})
    >>> sorted(set(found.genes["verdict"]))
    ['shared', 'specific', 'undecided']
    """
    result = run_comparison(network, tables, Config.parse(options), notes := Notes())
    notes.raise_warnings()
    return result


def run_comparison(network: Any, tables: Any, config: Config, notes: Notes) -> Comparison:
    level = LEVEL if config.table.max_p is None else config.table.max_p
    if not 0 < level < 0.5:
        raise InputError(f"{flag.max_p} is the false discovery rate, so above 0 and below 0.5")
    if config.table.direction == "down":
        raise InputError(f"a comparison takes both directions, so leave out {flag.direction}")
    asked = named_samples(tables, config)
    if len(asked) > MOST_CONDITIONS:
        raise _too_many(len(asked))
    network, with_files = supplied(network, [*asked.values()], notes)
    config, told = with_files(config), notes.about("Tables")
    prior = prior_knowledge(network, config, notes)
    placed = by_group(
        {name: (table, with_files(own)) for name, (table, own) in asked.items()},
        lambda name, table, own: _whole_table(prior, name, table, own, told),
        most=_MOST_CLUSTERS,
    )
    conditions = _checked_conditions(placed, config, level, told)
    verdicts = verdicts_of(conditions, prior.interactome, level)
    _describe_pairs(verdicts.pairs, told)
    modules, members = modules_of(prior, conditions, verdicts, config, notes)
    numbers = np.zeros(len(conditions.genes), np.int64)
    for number, rows in reversed([*enumerate(members, 1)]):
        numbers[rows] = number
    symbols = conditions.symbols
    genes = gene_table(conditions, verdicts, module=pd.arrays.IntegerArray(numbers, numbers == 0))
    settings = {k: v for k, v in config.settings().items() if k not in NOT_FOR_COMPARING}
    shuffles = config.confidence.shuffles
    settings |= {"max_p": level, "shuffles": PERMUTATIONS if shuffles is None else shuffles}
    files = {f"table_{at}": table for at, (table, _) in enumerate(asked.values(), 1)}
    summary: dict[str, Any] = {
        "command": "compare",
        "conditions": conditions.names,
        "quantity": conditions.quantity,
        "are_markers": conditions.are_markers,
        "settings": settings,
        "inputs": prior.inputs | fingerprints(files),
        "failures": prior.failures,
        **({"sources": [*config.supplied.sources]} if config.supplied else {}),
    }
    for topic, text in findings(genes, modules, summary):
        notes.about(topic).info(text)
    is_shown = (numbers > 0) | (verdicts.genes["verdict"] != UNDECIDED)
    return Comparison(
        genes,
        with_symbols(modules, symbols),
        verdicts.pairs,
        with_symbols(verdicts.by_pair, symbols),
        with_symbols(_interactions(prior, conditions.genes[is_shown]), symbols),
        summary | {"notes": notes.as_text()},
    )


def _checked_conditions(
    placed: dict[str, Placed], config: Config, level: float, notes: Notes
) -> Conditions:
    if len(placed) < 2:
        raise InputError(
            f"a comparison needs two conditions or more, but there is only {some([*placed])}. "
            f"Give another table, or name the column of conditions in {flag.group_column}"
        )
    if (conditions := conditions_of(placed, notes)).are_markers:
        return conditions
    if len(placed) > MOST_CONDITIONS:
        raise _too_many(len(placed))
    config.table.warn_of_idle(notes, "a comparison takes both directions", "direction")
    for name in compress(placed, (conditions.adjusted_p <= level).sum(axis=0) == 0):
        notes.warn(
            f"no gene of {name} is significant by itself. If that experiment failed, no "
            "difference from it means anything"
        )
    return conditions


def _too_many(count: int) -> InputError:
    return InputError(
        f"there are {count:,} conditions, and a comparison takes at most {MOST_CONDITIONS}"
    )


def _whole_table(
    prior: PriorKnowledge, name: str, table: Any, config: Config, notes: Notes
) -> Placed:
    """Read a table and match all its rows. Which of them are hits does not matter here."""
    try:
        source = source_of(table, f"the table {name!r}", said := Notes(), config.table.encoding)
        options = replace(config.table, direction="both", max_p=None)
        read = load_experiment(source, options, has_signs=True, wants_raw_p=False)
        read = remembered(source.value, read) or read
        scored = Scored(read, np.ones(len(read.tested)))
        matched = match(scored, prior.matcher, config.matching.min_matched, said)
    except SeveralGroups:
        raise
    except InputError as error:
        which = f"the condition {name!r}" if name else "the rows that name no condition"
        raise InputError(f"{which}: {error}") from None
    for topic, text in said.lines:
        if topic == "Warning" or not _OF_HITS.search(text):
            notes.about(topic or notes.topic).info(text)
    used = f", read from {', '.join(dict.fromkeys(read.labels.values()))}" * bool(read.labels)
    rows, known = int(read.tested.sum()), int((read.tested & (matched.nodes >= 0)).sum())
    notes.info(f"{name}: {counted(rows, 'row')}{used}; the network has {known:,} of them")
    return Placed(Layer(MAIN, table, {}), scored, matched, matched.prizes)


def _describe_pairs(pairs: pd.DataFrame, notes: Notes) -> None:
    """Warn of a pair that looks like a mistake. Of a few pairs, say what is allowed for."""
    for pair in pairs.to_dict("records"):
        one, two, ratio = pair["first"], pair["second"], pair["power_ratio"]
        if pair[OPPOSITE] >= max(_MANY, _MIRRORED * pair[SHARED], pair[SPECIFIC]):
            notes.warn(
                f"{one} and {two} are mostly opposite. Check that both tables compare treatment "
                "with control, and not one the other way round"
            )
        if len(pairs) <= 3 and (correlation := pair["noise_correlation"]) >= _STRONG_NOISE:
            notes.info(
                f"the other genes of {one} and {two} correlate at {correlation:.2f}, from a shared "
                "control or from many small shared responses. The verdicts allow for that"
            )
        if len(pairs) <= 3 and max(ratio, 1 / ratio) >= _UNEQUAL:
            weak, strong = (two, one) if ratio < 1 else (one, two)
            notes.info(
                f"the same response seems to give a z-score in {weak} of "
                f"{min(ratio, 1 / ratio):.2g} times that in {strong}, which is allowed for"
            )


def _interactions(prior: PriorKnowledge, genes: pd.DataFrame) -> pd.DataFrame:
    network = prior.interactome.network
    names = genes.drop_duplicates("node").set_index("node")["name"]
    edges = np.flatnonzero(np.isin(network.tail, names.index) & np.isin(network.head, names.index))
    edges = edges[network.tail[edges] != network.head[edges]]
    scores = confidences_of(network)
    table = edge_table(network, edges, **({} if scores is None else {"confidence": scores[edges]}))
    ends = np.sort(
        [names[each[edges]].to_numpy(object) for each in (network.tail, network.head)], axis=0
    )
    table = table.assign(source=pd.array(ends[0], "string"), target=pd.array(ends[1], "string"))
    table["cost"] = prior.interactome.costs[edges]
    return table.sort_values(["source", "target", "cost"]).reset_index(drop=True)
