"""`download`: a network, regulons or gene sets, from their own source."""

import datetime
import os
import re
import sys
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Literal, NamedTuple

from ..base.errors import InputError, one_of, taxon_number
from ..base.files import PathLike, as_path
from ..base.messages import Notes, flag

DatabaseName = Literal["string", "omnipath", "collectri", "reactome"]
STRING_VERSION = "12.0"
_STRING_VERSIONS = ("11.0", "11.5", "12.0")  # those that we know to have all three files
_OF_OMNIPATH = {"9606": "human", "10090": "mouse", "10116": "rat"}
_MIXED_TERMS = (
    "each of the databases that it gathers keeps its own licence, and some allow only academic "
    "use; {flag.commercial} leaves those out. https://omnipathdb.org/info lists them"
)


class Wanted(NamedTuple):
    species: str
    version: str | None
    physical: bool
    commercial: bool


class Database(NamedTuple):
    name: str
    address: str
    files: Callable[[Wanted], dict[str, str]]  # by name, each path below the address
    licence: str
    citation: str
    takes: tuple[str, ...] = ()  # its options, beside the species


def _string_version(wanted: Wanted) -> str:
    if not re.fullmatch(r"[0-9]+(\.[0-9])?", version := wanted.version or STRING_VERSION):
        raise InputError(f"a version of STRING looks like {STRING_VERSION}, not {version!r}")
    return version if "." in version else f"{version}.0"


def _string_files(wanted: Wanted) -> dict[str, str]:
    kinds = ["physical.links" if wanted.physical else "links", "info", "aliases"]
    stems = [f"protein.{kind}.v{_string_version(wanted)}" for kind in kinds]
    return {f"{wanted.species}.{s}.txt.gz": f"{s}/{wanted.species}.{s}.txt.gz" for s in stems}


def _omnipath_files(dataset: str, more: str, wanted: Wanted) -> dict[str, str]:
    if wanted.species not in _OF_OMNIPATH:
        known = ", ".join(f"{number} for {name}" for number, name in _OF_OMNIPATH.items())
        raise InputError(f"OmniPath has no species {wanted.species}, but only {known}")
    licence, mark = ("commercial", ".commercial") if wanted.commercial else ("academic", "")
    query = f"datasets={dataset}&organisms={wanted.species}&license={licence}&genesymbols=1"
    return {f"{dataset}.{wanted.species}{mark}.tsv": f"interactions?{query}&{more}"}


def _reactome_files(wanted: Wanted) -> dict[str, str]:
    if wanted.species != "9606":
        raise InputError("Reactome's gene sets are of human genes only, which is species 9606")
    return {"ReactomePathways.gmt.zip": "ReactomePathways.gmt.zip"}


SOURCES: dict[str, Database] = {
    "string": Database(
        "STRING",
        "https://stringdb-downloads.org/download",
        _string_files,
        "CC BY 4.0, which allows any use that gives credit",
        "Szklarczyk and others (2023)",
        ("version", "physical"),
    ),
    "omnipath": Database(
        "OmniPath",
        "https://omnipathdb.org",
        partial(_omnipath_files, "omnipath", "directed=1&signed=1&fields=sources,references"),
        _MIXED_TERMS,
        "Türei and others (2016)",
        ("commercial",),
    ),
    "collectri": Database(
        "CollecTRI",
        "https://omnipathdb.org",
        partial(_omnipath_files, "collectri", "loops=1"),
        _MIXED_TERMS,
        "Müller-Dott and others (2023)",
        ("commercial",),
    ),
    "reactome": Database(
        "Reactome",
        "https://reactome.org/download/current",
        _reactome_files,
        "CC0, which allows any use",
        "Milacic and others (2024)",
    ),
}


def _why_missing(database: str, wanted: Wanted, url: str, *, is_first: bool) -> str:
    """Give the likeliest cause of a 404. After the first file, species and version exist."""
    nothing = f"there is nothing at {url}"
    if not url.startswith(f"{SOURCES[database].address}/"):
        nothing += ". The mirror may also lack it"
    if database != "string" or not is_first:
        return f"{SOURCES[database].name} has moved or withdrawn a file: {nothing}"
    if (version := _string_version(wanted)) not in _STRING_VERSIONS:
        return (
            f"STRING seems to have no version {version} with these files: {nothing}. "
            f"{flag.version} may be {', '.join(_STRING_VERSIONS)}, or a later one"
        )
    if wanted.species in _OF_OMNIPATH:
        return f"STRING {version} should have this file, but {nothing}"
    return (
        f"STRING {version} has no species {wanted.species}: {nothing}. It lists some species by "
        "strain, such as 511145 for E. coli K-12"
    )


def _fetch(url: str, path: Path) -> None:
    """Fetch a file, which appears only once it is whole. A failure is retried three times."""
    import pooch

    def receive(url: str, temporary: str, _: Any) -> None:
        Path(temporary).unlink()  # Made anew, it is readable to others, as in a shared cache.
        try:
            pooch.HTTPDownloader(progressbar=True, timeout=60)(url, temporary, None)
        except OSError as error:
            if getattr(getattr(error, "response", None), "status_code", 0) == 404:
                raise FileNotFoundError(url) from None
            raise
        if damage := _damage(Path(temporary)):
            raise ValueError(f"{url} did not arrive whole ({damage})")

    store = pooch.Pooch(path.parent, "", {path.name: None}, {path.name: url}, retry_if_failed=3)
    try:
        store.fetch(path.name, downloader=receive)
    except FileNotFoundError:
        raise
    except (OSError, ValueError) as error:
        raise OSError(f"the download failed 4 times: {error}") from None


def _damage(path: Path) -> str | None:
    """Say what is wrong with a file. Its last row must be whole, and any checksum must hold."""
    from .source import Source  # Here, so that --help need not load pandas.
    from .unpacking import blocks

    try:
        header, end = Source(path).head[0], deque(blocks(path), 1)[0]
    except InputError as error:
        return str(error)
    if "\t" not in header and not header.startswith("protein1"):  # OmniPath refuses by a text.
        return f"it is no table, but begins {header[:120]!r}"
    if header.startswith("source\t"):
        above, _, last = end.rstrip(b"\r\n").rpartition(b"\n")
        if not above or last.count(b"\t") != header.count("\t"):
            return "its last row is cut short"
    return None


def download(
    database: DatabaseName,
    *,
    species: int | str | None = None,
    version: str | float | None = None,
    physical: bool = False,
    commercial: bool = False,
    output: PathLike | None = None,
    mirror: str | None = None,
) -> str:
    """Fetch a network, regulons or gene sets, and show their licence. A whole file is kept.

    Parameters
    ----------
    database
        "string" for a network, "omnipath" for a signed one, "collectri" for the targets of
        transcription factors, or "reactome" for gene sets.
    species
        An NCBI taxonomy number. STRING needs one. The others are of human by default.
    version, physical
        For STRING: its version, by default 12.0, and whether to fetch only physical interactions.
    commercial
        For OmniPath and CollecTRI: leave out what may only be used for academic work.
    output
        The folder. By default `$PCST_BIO_CACHE`, or else your user's cache.
    mirror
        Another server with the same layout.

    Returns
    -------
    str
        The file, to give as the network, the `regulons` or the `gene_sets`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> network = pb.download("string", species=9606)  # doctest: +SKIP
    """
    notes = Notes(lambda topic, text: print(f"{topic}: {text}", file=sys.stderr))
    given = species, version, physical, commercial
    return str(
        fetched(database, *given, None if output is None else as_path(output), mirror, notes)[0]
    )


def fetched(
    database: str,
    species: int | str | None,
    version: str | float | None,
    physical: bool,
    commercial: bool,
    folder: Path | None,
    mirror: str | None,
    notes: Notes,
) -> list[Path]:
    from pooch import os_cache

    source = SOURCES[one_of("database", database, [*SOURCES])]
    if species is None and database == "string":
        raise InputError(f"STRING needs {flag.species}, such as 9606 for human or 10090 for mouse")
    taxon = taxon_number(9606 if species is None else species)
    wanted = Wanted(taxon, None if version is None else str(version), physical, commercial)
    for name in Wanted._fields[1:]:
        if getattr(wanted, name) and name not in source.takes:
            raise InputError(f"{getattr(flag, name)} does not apply to {source.name}")
    address, began = (mirror or source.address).rstrip("/"), time.time()
    urls = {name: f"{address}/{path}" for name, path in source.files(wanted).items()}
    folder = folder or Path(os.environ.get("PCST_BIO_CACHE") or os_cache("pcst-bio"))
    notes.about("Licence").info(
        f"{source.name}: {source.licence.format(flag=flag)}. Cite {source.citation}"
    )
    paths = [folder / name for name in urls]
    for path, url in zip(paths, urls.values(), strict=True):
        # A browser may leave a packed file cut short. A table may have been edited on purpose.
        if path.is_file() and path.suffix != ".tsv" and _damage(path):
            kept = path.replace(path.with_name(f"{path.name}.damaged"))
            notes.warn(f"{path.name} is damaged, and is fetched again; it is kept as {kept.name}")
        try:
            _fetch(url, path)
        except FileNotFoundError:
            why = _why_missing(database, wanted, url, is_first=path == paths[0])
            raise InputError(why) from None
    if "version" not in source.takes and (then := paths[0].stat().st_mtime) < began - 2:
        notes.about("Kept").info(
            f"{paths[0].name} was fetched on {datetime.date.fromtimestamp(then)}; "
            "delete it to fetch the newest"
        )
    return paths
