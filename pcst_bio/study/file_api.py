"""The public functions that read, pack or inspect one file, without a study.

The options are declared in `pcst_bio.options`. They are spelt out here so that editors complete
them, and a test holds the two to each other.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from ..base.errors import InputError
from ..base.notes import Notes, listed
from ..base.paths import PathLike, as_path
from ..options.choices import (
    Conversion,
    Direction,
    FoldScale,
    NetworkFormat,
    PrizeSource,
    Separator,
    TableFormat,
)
from ..options.docstrings import with_options
from ..options.reading import ColumnName, MatchOptions, NetworkOptions, TableOptions
from ..prizes.scoring import prizes_by_name, read_table
from ..read.container import file_of
from ..read.inputs import to_igraph
from ..read.names import string_names_beside
from ..read.networks import read_network_file
from ..read.networks.packed import SUFFIX, is_packed, write_packed
from ..results.folder import checksum
from .inspecting import Inspection, inspection_of

if TYPE_CHECKING:
    import igraph


@with_options
def read_network(
    path: PathLike,
    *,
    names: PathLike | Sequence[PathLike] | None = None,
    min_score: float | None = None,
    species: int | str | None = None,
    physical: bool | None = None,
    directed: bool | None = None,
    conversion: Conversion = "linear",
    network_format: NetworkFormat | None = None,
    network_columns: tuple[ColumnName, ColumnName] | None = None,
    cost_column: ColumnName | None = None,
    score_column: ColumnName | None = None,
    score_max: float | None = None,
    network_separator: Separator | None = None,
    network_header: bool | None = None,
    encoding: str | None = None,
) -> "igraph.Graph":
    """Read a network as it was downloaded.

    Doubts come as `InputWarning`. A column is given by its title, or by its number from 1.

    Parameters
    ----------
    path
        A file in any format of the manual's page on inputs.
    names
        STRING's info file or another table of ids, to rename the nodes by.
    {options}

    Returns
    -------
    igraph.Graph
        Its vertices have a `name`, any other names that the file gives, and with `names` the
        file's own as `id`. Its edges have a `cost`, a `score` from 0 to 1 if the file has
        confidences, `directed` if any edge is, and any `sign`, `type` and `references`. Its
        attribute `notes` lists what was assumed.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> graph = pb.read_network(pb.example_file("network.tsv"))
    >>> graph.vcount(), graph.ecount(), graph.es.attributes()
    (1500, 5972, ['cost'])
    """
    options, naming = NetworkOptions.parse(locals()), MatchOptions.parse(locals())
    notes = Notes(topic="Network")
    graph = to_igraph(read_network_file(as_path(path), options, notes), naming, notes)
    graph["notes"] = notes.as_text()
    notes.raise_warnings()
    return graph


@with_options
def pack_network(
    path: PathLike,
    output: PathLike | None = None,
    *,
    min_score: float | None = None,
    species: int | str | None = None,
    physical: bool | None = None,
    directed: bool | None = None,
    conversion: Conversion = "linear",
    network_format: NetworkFormat | None = None,
    network_columns: tuple[ColumnName, ColumnName] | None = None,
    cost_column: ColumnName | None = None,
    score_column: ColumnName | None = None,
    score_max: float | None = None,
    network_separator: Separator | None = None,
    network_header: bool | None = None,
    encoding: str | None = None,
) -> Path:
    """Read a network, and save it in a binary file that opens at once.

    Any function takes that file in the network's place. It keeps what was assumed in reading.

    Parameters
    ----------
    path
        A file in any format of the manual's page on inputs.
    output
        By default it is beside `path`, and its name ends in `.pcstnet`.
    {options}

    Returns
    -------
    pathlib.Path
        The packed file.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> packed = pb.pack_network(pb.example_file("network.tsv"), "network.pcstnet")
    >>> pb.read_network(packed).ecount()
    5972
    """
    options, notes = NetworkOptions.parse(locals()), Notes(topic="Network")
    packed = pack(as_path(path), None if output is None else as_path(output), options, notes)
    notes.raise_warnings()
    return packed


@with_options
def read_prizes(
    path: PathLike | pd.DataFrame,
    *,
    group: str | int | None = None,
    max_p: float | None = None,
    min_fold: float | None = None,
    direction: Direction = "both",
    top: int | None = None,
    prize_from: PrizeSource | None = None,
    fdr: float | None = None,
    regulons: Any = None,
    min_targets: int = 5,
    table_format: TableFormat | None = None,
    id_column: ColumnName | None = None,
    prize_column: ColumnName | None = None,
    fold_column: ColumnName | None = None,
    fold_scale: FoldScale | None = None,
    p_column: ColumnName | None = None,
    rank_column: ColumnName | None = None,
    group_column: ColumnName | None = None,
    table_separator: Separator | None = None,
    table_header: bool | None = None,
    encoding: str | None = None,
) -> "pd.Series[float]":
    """Read an experiment's hits, and give each a prize.

    Doubts come as `InputWarning`. A column is given by its title, or by its number from 1.

    Parameters
    ----------
    path
        A file or a DataFrame: the results of a tool such as DESeq2, a ranking, or a list of genes.
    {options}

    Returns
    -------
    pandas.Series
        Each hit's `prize` by its `name`, largest first. `attrs["notes"]` lists what was assumed.
        `attrs["measured"]` holds every tested gene and its change, so that `find_subnetwork` has
        the same background and directions as from the table itself.

    Examples
    --------
    >>> import pandas as pd
    >>> import pcst_bio as pb
    >>> table = pd.DataFrame({"gene": [*"ABC"], "logFC": [1.5, -2, 3], "padj": [0.01, 0.02, 0.9]})
    >>> pb.read_prizes(table).to_dict()
    {'B': 2.0, 'A': 1.5}
    """
    options, notes = TableOptions.parse(locals()), Notes(topic="Prizes")
    prizes = prizes_by_name(read_table(path, options, notes), notes)
    prizes.attrs["notes"] = notes.as_text()
    notes.raise_warnings()
    return prizes


@with_options
def inspect_file(
    path: PathLike,
    kind: Literal["table", "network"] | None = None,
    *,
    min_score: float | None = None,
    species: int | str | None = None,
    physical: bool | None = None,
    directed: bool | None = None,
    conversion: Conversion = "linear",
    network_format: NetworkFormat | None = None,
    network_columns: tuple[ColumnName, ColumnName] | None = None,
    cost_column: ColumnName | None = None,
    score_column: ColumnName | None = None,
    score_max: float | None = None,
    network_separator: Separator | None = None,
    network_header: bool | None = None,
    group: str | int | None = None,
    max_p: float | None = None,
    min_fold: float | None = None,
    direction: Direction = "both",
    top: int | None = None,
    prize_from: PrizeSource | None = None,
    fdr: float | None = None,
    regulons: Any = None,
    min_targets: int = 5,
    table_format: TableFormat | None = None,
    id_column: ColumnName | None = None,
    prize_column: ColumnName | None = None,
    fold_column: ColumnName | None = None,
    fold_scale: FoldScale | None = None,
    p_column: ColumnName | None = None,
    rank_column: ColumnName | None = None,
    group_column: ColumnName | None = None,
    table_separator: Separator | None = None,
    table_header: bool | None = None,
    encoding: str | None = None,
) -> Inspection:
    """Show how a table or a network would be read, and solve nothing.

    Parameters
    ----------
    path
        An experiment's table, or a network.
    kind
        Which of the two it is. By default that is judged from the file.
    {options}

    Returns
    -------
    Inspection
        What was assumed and doubted, with the strongest hits or the first edges.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> found = pb.inspect_file(pb.example_file("network.tsv"))
    >>> found.kind, found.count, list(found.first)
    ('network', 5972, ['source', 'target', 'cost'])
    """
    options = NetworkOptions.parse(locals()), TableOptions.parse(locals())
    return inspection_of(as_path(path), kind, *options, Notes())


def pack(path: Path, output: Path | None, options: NetworkOptions, notes: Notes) -> Path:
    if is_packed(path):
        raise InputError(f"{path} is packed already")
    file = file_of(path)[0]
    output = output or file.with_name(path.name.removesuffix(".gz") + SUFFIX)
    if output.exists() and not is_packed(output):
        raise InputError(f"{output} exists and is no packed network, so it is not replaced")
    contents = read_network_file(path, options, notes)
    source = {"name": path.name, "sha256": checksum(file)}
    write_packed(output, contents, source, notes)
    if (names := string_names_beside(path)) and not string_names_beside(
        output.with_name(path.name)
    ):
        files = listed([each.name for each in names])
        notes.warn(
            f"the genes' names are not packed: copy {files} beside {output}, or give --names"
        )
    return output
