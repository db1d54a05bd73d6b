"""The options of reading the network, of reading the table, and of matching their names."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.messages import flag
from .choices import (
    Conversion,
    Direction,
    FoldScale,
    NetworkFormat,
    PrizeSource,
    Separator,
    TableFormat,
)
from .declare import (
    COLUMN,
    FILE_OR_TABLE,
    FILES,
    NAMES,
    OBJECT,
    SPECIES,
    SWITCH,
    TEXT,
    TWO_COLUMNS,
    VERSION,
    YES_OR_NO,
    StepOptions,
    choice,
    number,
    option,
    whole,
)

ColumnName = str | int  # a name, or a number from 1
OF_ANY_FILE = {"encoding", "species"}  # Unlike the other options of reading, these fit every input.

_NETWORK = "if the network is misjudged (a column is a name, or a number from 1)"
_TABLE = "if the table is misjudged (a column is a name, or a number from 1)"


@dataclass(frozen=True)
class _TextOptions(StepOptions):
    encoding: str | None = option(
        None, TEXT, "the encoding of text that is not UTF-8; by default cp1252", section=_NETWORK
    )


@dataclass(frozen=True)
class NetworkOptions(_TextOptions):
    title = "which interactions count"

    min_score: float | None = option(
        None,
        number(),
        "the least confidence, such as 0.7 or 700; by default 700 if STRING is fetched",
    )
    species: int | str | None = option(
        None,
        SPECIES,
        "the species, such as human, mouse or the taxonomy number 4932. A file of several keeps "
        "that one, or all",
    )
    physical: bool | None = option(
        None, YES_OR_NO, "keep only physical interactions; by default, where the file marks them"
    )
    directed: bool | None = option(
        None, YES_OR_NO, "make every edge directed, or none; by default the file decides"
    )
    conversion: Conversion = option(
        "linear", choice(Conversion), "a confidence becomes the cost 1 - score, -ln(score), or 1"
    )
    network_format: NetworkFormat | None = option(
        None, choice(NetworkFormat), "the network's format", section=_NETWORK
    )
    network_columns: tuple[ColumnName, ColumnName] | None = option(
        None, TWO_COLUMNS, "the columns of the two partners", section=_NETWORK
    )
    cost_column: ColumnName | None = option(
        None, COLUMN, "the network's costs: low is reliable", section=_NETWORK
    )
    score_column: ColumnName | None = option(
        None, COLUMN, "the network's confidences: high is reliable", section=_NETWORK
    )
    score_max: float | None = option(
        None, number(above=True), "the confidence that stands for certainty", section=_NETWORK
    )
    network_separator: Separator | None = option(
        None, choice(Separator), "what separates the network's columns", section=_NETWORK
    )
    network_header: bool | None = option(
        None, YES_OR_NO, "whether the network has a header row", section=_NETWORK
    )

    def check_together(self) -> None:
        if self.cost_column is not None and self.score_column is not None:
            raise InputError("give a column of costs or one of scores, not both")

    @property
    def weight_column(self) -> ColumnName | None:
        return self.score_column if self.cost_column is None else self.cost_column


@dataclass(frozen=True)
class TableOptions(_TextOptions):
    title = "which genes are hits"

    group: str | int | None = option(
        None,
        TEXT,
        "the cluster or condition to use, if the table has several; or all, to pool them",
    )
    bait: tuple[str, ...] | None = option(
        None,
        NAMES,
        "the table is a pull-down with this bait, or a group for each of these; by default the "
        "table's own, as in SAINT. Only enriched proteins are then hits",
    )
    max_p: float | None = option(
        None, number(most=1), "the largest adjusted p-value of a hit; by default 0.05"
    )
    min_fold: float | None = option(
        None,
        number(),
        "the least log2 fold change, up or down; by default 0, or 1 without p-values",
    )
    direction: Direction = option("both", choice(Direction), "keep the genes that went this way")
    top: int | None = option(
        None,
        whole(1),
        "keep this many of the strongest hits; by default all, the top 5% of a ranking, or 25 "
        "regulators",
    )
    prize_from: PrizeSource | None = option(
        None,
        choice(PrizeSource),
        "a prize is the size of the log2 fold change, tempered where that is uncertain (the "
        "default, if there is one); its plain size; -log10 of the p-value; their product; or the "
        "score in a mixture of all raw p-values, which is negative for an unchanged gene",
    )
    fdr: float | None = option(
        None,
        number(most=0.5, above=True),
        "for a mixture, the false discovery rate at which a score is 0; by default 0.05",
    )
    regulons: Any = option(
        None,
        FILE_OR_TABLE,
        "the targets of transcription factors, or the sites of kinases, as from CollecTRI or "
        "OmniPath. The regulators are then scored from the table's changes, and carry the prizes",
        python="It may also be a DataFrame",
        stored=False,
    )
    min_targets: int = option(5, whole(1), "the fewest measured targets that a regulator needs")
    table_format: TableFormat | None = option(
        None,
        choice(TableFormat),
        "the tool that wrote the table, or 'table' to go by its column names and values alone",
        section=_TABLE,
    )
    id_column: ColumnName | None = option(None, COLUMN, "the table's gene names", section=_TABLE)
    prize_column: ColumnName | None = option(
        None, COLUMN, "prizes to use as they are", section=_TABLE
    )
    fold_column: ColumnName | None = option(None, COLUMN, "the fold changes", section=_TABLE)
    fold_scale: FoldScale | None = option(
        None,
        choice(FoldScale),
        "the scale of the fold changes; by default as the column's name says, or else log2",
        section=_TABLE,
    )
    p_column: ColumnName | None = option(
        None, COLUMN, "the p-values, which are adjusted if raw", section=_TABLE
    )
    rank_column: ColumnName | None = option(
        None, COLUMN, "a signed score, such as a t statistic", section=_TABLE
    )
    group_column: ColumnName | None = option(
        None, COLUMN, "the clusters or conditions", section=_TABLE
    )
    table_separator: Separator | None = option(
        None, choice(Separator), "what separates the table's columns", section=_TABLE
    )
    table_header: bool | None = option(
        None, YES_OR_NO, "whether the table has a header row", section=_TABLE
    )

    def check_together(self) -> None:
        for name in ("min_fold", "prize_from", "fdr") if self.regulons is not None else ():
            if getattr(self, name) is not None:
                raise InputError(
                    f"{getattr(flag, name)} does not go with {flag.regulons}, which uses all "
                    f"genes; {flag.max_p}, {flag.top} and {flag.direction} choose among the "
                    "regulators"
                )


@dataclass(frozen=True)
class MatchOptions(_TextOptions):
    title = "matching names"

    names: tuple[Path, ...] | None = option(
        None,
        FILES,
        "files that translate ids, as from STRING, BioMart, UniProt, HGNC or NCBI; by default "
        "STRING's files beside the network",
        stored=False,
    )
    ignore_case: bool = option(False, SWITCH, "match names in any letter case")
    min_matched: float = option(
        0.1, number(), "stop if a smaller share of the table's names is in the network"
    )


@dataclass(frozen=True)
class DatabaseOptions(StepOptions):
    title = "fetching from databases"

    fetch: bool = option(
        False,
        SWITCH,
        "fetch the species' names, gene sets and genes' places for a network of your own, too",
    )
    string_version: str | float | None = option(None, VERSION, "STRING's version; by default 12.0")
    commercial: bool = option(
        False, SWITCH, "leave out what OmniPath or CollecTRI allows only for academic use"
    )
    mirror: str | None = option(
        None, OBJECT, "another server, with the layout of the databases' own", stored=False
    )

    @property
    def version(self) -> str:
        return str(self.string_version or "12.0")
