"""From a table of genes or sites to one of their regulators, which then carry the prizes."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...base.errors import InputError, some
from ...base.frames import as_pandas
from ...base.notes import Notes, counted
from ...base.paths import is_path
from ...base.spelling import plain
from ...graph.network import Network
from ...io.experiments import Experiment
from ...io.export import frame_as_text
from ...io.regulons import read_regulons
from ...io.text import Source
from ...omics.identifiers import warn_of_dates
from ...omics.plausibility import refuse_if_cut
from ...omics.regulators import activities, signed_z
from ...omics.spellings import are_sites, plain_ids, protein_of, residues_in
from ...options.reading import MatchOptions, TableOptions
from .read_network import matcher_for

_FEWEST_GENES = 100
_BARE_SITES = re.compile(r"p?[STY]-?\d+([;,|/ ]+p?[STY]-?\d+)*")

Translate = Callable[[str], str]


@dataclass(frozen=True, eq=False)
class Regulators(Experiment):
    """Its rows are the regulators."""

    scored_from: Experiment = field(kw_only=True)


def regulators_of(
    experiment: Experiment, options: TableOptions, naming: MatchOptions, notes: Notes
) -> tuple[Experiment, pd.DataFrame]:
    """An experiment whose rows are the regulators, and the table of them."""
    regulons = read_regulons(_source(options.regulons, options.encoding, notes))
    values, label = _changes(experiment)
    refuse_if_cut(values, p := experiment.numbers.get("p"), experiment.title, "--regulons")
    measures = pd.DataFrame({"change": values, "value": values})
    if p is not None:
        measures["value"], label = signed_z(values, p), f"the z-scores of {experiment.labels['p']}"
    if of_sites := are_sites([*regulons["target"].iloc[:: 1 + len(regulons) // 500]]):
        regulons["target"] = [_site(target) for target in regulons["target"]]
        regulons = regulons.drop_duplicates(["regulator", "target"])
    thing, targets = "site" if of_sites else "gene", {*regulons["target"]}
    translate = _translation({(protein_of(t) or t) if of_sites else t for t in targets}, naming)
    readings = {
        column: _rows_by_target(
            names, translate, _sites_of(experiment, names) if of_sites else None
        )
        for column, names in experiment.names.items()
    }
    column = max(readings, key=lambda each: len(targets.intersection(readings[each].index)))
    warn_of_dates(experiment.names[column], experiment.title, notes)
    rows = measures.iloc[readings[column].to_numpy()].set_axis(readings[column].index)
    rows = rows[np.isfinite(rows["value"])]
    changes = rows.groupby(level=0).mean()
    if len(changes) < 3 or (table := activities(changes, regulons, options.min_targets)).empty:
        raise InputError(
            f"no regulator has {options.min_targets} measured targets: the regulons have "
            f"{some(sorted(targets))}, and {experiment.title} has {some([*changes.index])}. "
            "--names translates ids, --ignore-case joins two species, and --min-targets asks "
            "for fewer"
        )
    repeats = f"; {counted(n, 'repeat')} were averaged" if (n := len(rows) - len(changes)) else ""
    notes.info(
        f"scored {counted(len(table), 'regulator')} by a linear model of {label} on all "
        f"{counted(len(changes), 'measured ' + thing)}, of which "
        f"{len(targets.intersection(changes.index)):,} are targets{repeats}; "
        "regulators.tsv lists them"
    )
    if len(changes) < _FEWEST_GENES:
        raise InputError(
            f"{experiment.title} has {counted(len(changes), thing)}, so it seems to list only "
            f"hits. --regulons needs the whole table, with at least {_FEWEST_GENES}"
        )
    return _as_experiment(table, experiment), table


def _source(given: Any, encoding: str | None, notes: Notes) -> Source:
    if is_path(given):
        return Source(given, notes, encoding)
    if not isinstance(frame := as_pandas(given), pd.DataFrame):
        raise InputError(f"regulons must be a file or a DataFrame, not {type(given).__name__}")
    return Source(Path("the regulons"), notes, content=frame_as_text(frame, index=False))


def _changes(experiment: Experiment) -> tuple[Floats, str]:
    numbers, labels = experiment.numbers, experiment.labels
    if "rank" in numbers:
        return numbers["rank"], labels["rank"]
    if experiment.changes is not None:
        return experiment.changes, labels.get("fold", "the fold change")
    if (numbers.get("prize", np.zeros(1)) < 0).any():
        return numbers["prize"], labels["prize"]
    raise InputError(
        f"--regulons needs changes with a direction, but {experiment.title} has none that we "
        "know; --fold-column or --rank-column names them"
    )


def _translation(targets: set[str], naming: MatchOptions) -> Translate:
    """Any name of a target becomes the regulons' own. A file of names may be for the network."""
    none = np.empty(0, np.int32)
    network = Network(len(targets), none, none, none > 0, sorted(targets))
    matcher = matcher_for(network, (), naming, Notes())
    for paths in [naming.names, *([path] for path in naming.names)] if naming.names else ():
        with suppress(InputError):
            matcher = matcher_for(network, paths, naming, Notes())
            break

    def translate(name: str) -> str:
        spellings = [name] if name.isalnum() else [name, *plain_ids(name, is_site=False)]
        nodes = (node for each in spellings if (node := matcher.find(each)[0]) >= 0)
        return next((matcher.names[node] for node in nodes), name)

    return translate


def _site(name: str) -> str:
    protein = protein_of(name) or name
    return "_".join([protein, *residues_in(name[len(protein) :])[:1]])


def _sites_of(experiment: Experiment, names: list[str]) -> list[tuple[str, list[str]]]:
    """By row: its protein, and its residues, from its name or from other columns."""
    if are_sites(names):
        proteins = [protein_of(name) or name for name in names]
        return [(p, residues_in(name[len(p) :])) for p, name in zip(proteins, names, strict=True)]
    for cells in _columns_of_residues(experiment.columns):
        return [(name, residues_in(cell)) for name, cell in zip(names, cells, strict=True)]
    return [(name, []) for name in names]


def _columns_of_residues(table: pd.DataFrame) -> Iterator[list[str]]:
    columns = {
        plain(str(title)): cells.astype("string").fillna("") for title, cells in table.items()
    }
    yield from ([*c] for c in columns.values() if c.str.fullmatch(_BARE_SITES.pattern).mean() > 0.5)
    for letter in (columns[title] for title in ("aminoacid", "residue") if title in columns):
        yield from ([*(letter + columns[t])] for t in ("position", "site") if t in columns)


def _rows_by_target(
    names: list[str], translate: Translate, sites: list[tuple[str, list[str]]] | None
) -> "pd.Series[int]":
    """A peptide of several sites counts for each."""
    keys = (
        [[translate(name)] if name else [] for name in names]
        if sites is None
        else [
            [f"{translate(protein)}_{each}" for each in residues if protein]
            for protein, residues in sites
        ]
    )
    rows = np.repeat(np.arange(len(keys)), [*map(len, keys)])
    return pd.Series(rows, pd.Index([key for own in keys for key in own], dtype=object))


def _as_experiment(table: pd.DataFrame, genes: Experiment) -> Experiment:
    shown = table.drop(columns=["name", "p_value"]).rename(columns={"score": "activity"})
    numbers = {"rank": table["score"].to_numpy(), "p": table["adjusted_p"].to_numpy()}
    labels = {"rank": "the regulator's score", "p": "its adjusted p-value"}
    names = {"the regulators' names": [*table["name"]]}
    return Regulators("the regulons", names, shown, numbers, labels, scored_from=genes)
