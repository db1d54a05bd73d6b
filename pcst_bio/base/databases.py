"""The public databases that a file's name or format gives away, with versions and citations."""

import re
from collections.abc import Iterable
from typing import NamedTuple

_CITED = {
    "STRING": "Szklarczyk et al. 2023",
    "BioGRID": "Oughtred et al. 2021",
    "iRefIndex": "Razick et al. 2008",
    "IntAct": "del Toro et al. 2022",
    "HIPPIE": "Alanis-Lobato et al. 2017",
    "HuRI": "Luck et al. 2020",
    "BioPlex": "Huttlin et al. 2021",
    "SIGNOR": "Lo Surdo et al. 2023",
    "CollecTRI": "Müller-Dott et al. 2023",
    "DoRothEA": "Garcia-Alonso et al. 2019",
    "OmniPath": "Türei et al. 2016",
    "Reactome": "Milacic et al. 2024",
    "WikiPathways": "Agrawal et al. 2024",
}
_EARLIER = {"STRING 11.5": "Szklarczyk et al. 2021", "STRING 11.0": "Szklarczyk et al. 2019"}
_READ = re.compile(r"Network: read [\d,]+ nodes? and [\d,]+ edges? from (.*?) \(([A-Za-z][^(),]*)")
_STRING_FILE = re.compile(r"protein\..*links.*\.v(\d+(?:\.\d+)?)")


class Database(NamedTuple):
    name: str
    version: str  # empty if the file's name does not say
    citation: str

    def __str__(self) -> str:
        return f"{self.name} {self.version}".strip()


def database_of(file: str, format_: str = "") -> Database | None:
    """Recognise a database by a file's name, or else by the format in which that was read."""
    if own := _STRING_FILE.search(file):
        file = f"STRING {own[1]}"
    for text in (file, format_):
        for name, citation in _CITED.items():
            # A version has a point, or is too short for a species, a date or a least score.
            number = r"(?:[\W_]*(?:(?:all|organism|mv)[\W_]\D*)?v?(\d{1,2}(?:\.\d+)*)(?!\d))?"
            if found := re.search(
                rf"(?<![a-z]){name}(?:db|pathways)?(?![a-z]){number}", text, re.I
            ):
                version = found[1] or ""
                return Database(name, version, _EARLIER.get(f"{name} {version}", citation))
    return None


def networks_read(notes: Iterable[str]) -> list[tuple[str, str]]:
    """List each network's file and format. A packed one repeats the notes of its own file."""
    return [(found[1], found[2]) for note in notes if (found := _READ.match(note))]
