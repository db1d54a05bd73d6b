"""`download`: a network, regulons or gene sets, from their own source."""

import datetime
import gzip
import os
import re
import secrets
import shutil
import sys
import time
import zipfile
import zlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Literal, NamedTuple

from ..base.caller import for_caller
from ..base.errors import InputError, one_of, taxon_number
from ..base.files import move
from ..base.notes import Notes
from ..base.paths import PathLike, as_path

DatabaseName = Literal["string", "omnipath", "collectri", "reactome"]
STRING_VERSION = "12.0"
_STRING_VERSIONS = ("11.0", "11.5", "12.0")  # those that we know to have all three files
_OF_OMNIPATH = {"9606": "human", "10090": "mouse", "10116": "rat"}
_MIXED_TERMS = (
    "each of the databases that it gathers keeps its own licence, and some allow only academic "
    "use; --commercial leaves those out. https://omnipathdb.org/info lists them"
)
_RETRIES = 3
_TIMEOUT_SECONDS = 60
_GZIP = b"\x1f\x8b"


class Wanted(NamedTuple):
    species: str
    version: str | None
    physical: bool
    commercial: bool


class Database(NamedTuple):
    title: str
    address: str
    files: Callable[[Wanted], dict[str, str]]  # by name, each path below the address
    licence: str
    citation: str
    takes: tuple[str, ...] = ()  # its options, beside the species


def _string_version(wanted: Wanted) -> str:
    if not re.fullmatch(r"[0-9]+(\.[0-9])?", version := wanted.version or STRING_VERSION):
        raise InputError(f"a version of STRING looks like {STRING_VERSION}, not {version!r}")
    return version + ".0" * ("." not in version)


def _string_files(wanted: Wanted) -> dict[str, str]:
    kinds = ["physical.links" if wanted.physical else "links", "info", "aliases"]
    stems = [f"protein.{kind}.v{_string_version(wanted)}" for kind in kinds]
    return {f"{wanted.species}.{s}.txt.gz": f"{s}/{wanted.species}.{s}.txt.gz" for s in stems}


def _omnipath_files(dataset: str, more: str) -> Callable[[Wanted], dict[str, str]]:
    def files(wanted: Wanted) -> dict[str, str]:
        if wanted.species not in _OF_OMNIPATH:
            known = ", ".join(f"{number} for {name}" for number, name in _OF_OMNIPATH.items())
            raise InputError(f"OmniPath has no species {wanted.species}, but only {known}")
        licence = "commercial" if wanted.commercial else "academic"
        query = f"datasets={dataset}&organisms={wanted.species}&license={licence}&genesymbols=1"
        name = f"{dataset}.{wanted.species}{'.commercial' * wanted.commercial}.tsv"
        return {name: f"interactions?{query}&{more}"}

    return files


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
        _omnipath_files("omnipath", "directed=1&signed=1&fields=sources,references"),
        _MIXED_TERMS,
        "Türei and others (2016)",
        ("commercial",),
    ),
    "collectri": Database(
        "CollecTRI",
        "https://omnipathdb.org",
        _omnipath_files("collectri", "loops=1"),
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


def why_missing(database: str, wanted: Wanted, url: str, *, is_first: bool, is_mirror: bool) -> str:
    """The likeliest cause of a 404. If it is not the first file's, species and version exist."""
    nothing = f"there is nothing at {url}" + ". The mirror may also lack it" * is_mirror
    if database != "string" or not is_first:
        return f"{SOURCES[database].title} has moved or withdrawn a file: {nothing}"
    if (version := _string_version(wanted)) not in _STRING_VERSIONS:
        return (
            f"STRING seems to have no version {version} with these files: {nothing}. "
            f"--version may be {', '.join(_STRING_VERSIONS)}, or a later one"
        )
    if wanted.species in _OF_OMNIPATH:
        return f"STRING {version} should have this file, but {nothing}"
    return (
        f"STRING {version} has no species {wanted.species}: {nothing}. It lists some species by "
        "strain, such as 511145 for E. coli K-12"
    )


class NotThere(Exception):
    """The server has nothing at this address. Unlike a ValueError, it is not retried."""


def fetch_all(urls: Mapping[str, str], folder: Path) -> list[Path]:
    """`urls` are by the files' names. A file that is there is kept unless its checksum fails."""
    for name, url in urls.items():
        path = folder / name
        is_packed = path.is_file() and path.suffix != ".tsv"  # A table may have been edited.
        if damage := is_packed and _damage(path, path.suffix):  # A browser may leave it so.
            print(f"{name} is damaged ({damage}), and is fetched again", file=sys.stderr)
        if damage or not path.is_file():
            _fetch(url, path)
    return [folder / name for name in urls]


def _fetch(url: str, path: Path) -> None:
    import requests

    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".pcst-bio-{secrets.token_hex(4)}.tmp")
    for attempt in range(1 + _RETRIES):
        time.sleep(attempt)
        try:
            damage = (
                _unwrap(temporary, path.suffix) if _receive(url, path.name, temporary) else None
            )
            if damage := damage or _damage(temporary, path.suffix):
                raise ValueError(f"{url} did not arrive whole ({damage})")
            return move(temporary, path)
        except (requests.RequestException, ValueError) as error:
            cause = str(error)
        finally:
            temporary.unlink(missing_ok=True)
    raise OSError(f"the download failed {1 + _RETRIES} times: {cause}")


def _receive(url: str, name: str, path: Path) -> bool:
    """The bytes as they were sent, and whether the server says that they are compressed."""
    import requests
    import urllib3

    headers, shown_at = {"Accept-Encoding": "gzip"}, 0.0
    with requests.get(url, headers=headers, stream=True, timeout=_TIMEOUT_SECONDS) as response:
        if response.status_code == 404:
            raise NotThere(url)
        response.raise_for_status()
        length = response.headers.get("Content-Length", "")
        whole = f" of {int(length) / 1e6:.1f}" if length.isdecimal() else ""
        with path.open("wb") as file:
            try:
                for block in response.raw.stream(1 << 16, decode_content=False):
                    file.write(block)
                    if time.monotonic() > shown_at + 1:
                        shown_at = time.monotonic()
                        done = f"{name}: {file.tell() / 1e6:.1f}{whole} MB"
                        print(done, file=sys.stderr, flush=True)
            except urllib3.exceptions.HTTPError as error:
                raise ValueError(f"{url} did not arrive whole ({error})") from None
        return "gzip" in response.headers.get("Content-Encoding", "").lower()


def _unwrap(path: Path, suffix: str) -> str | None:
    """Some servers compress a .gz file again, and others only label it so. Gives any damage."""
    if damage := _damage(path, ".gz"):
        return damage
    inner = path.with_name(f"{path.name}.inner")
    try:
        with gzip.open(path) as packed:
            if suffix == ".gz" and packed.peek(2)[:2] != _GZIP:
                return None
            with inner.open("wb") as file:
                shutil.copyfileobj(packed, file)
        inner.replace(path)
    finally:
        inner.unlink(missing_ok=True)
    return None


def _damage(path: Path, suffix: str) -> str | None:
    """No source publishes checksums, but gzip and zip carry their own."""
    try:
        if suffix == ".zip":
            with zipfile.ZipFile(path) as archive:
                return archive.testzip() and "its checksum fails"
        if suffix == ".tsv":
            return _damage_of_table(path.read_bytes())
        with gzip.open(path) as file:
            size = sum(map(len, iter(lambda: file.read(1 << 22), b"")))
    except (gzip.BadGzipFile, zipfile.BadZipFile, EOFError, zlib.error) as error:
        return str(error)
    return None if size else "it is empty"


def _damage_of_table(content: bytes) -> str | None:
    """OmniPath answers a query that it refuses with a text, and with no error."""
    lines = content.rstrip(b"\r\n").split(b"\n")
    if not lines[0].startswith(b"source\ttarget\t"):
        return f"it is no table, but begins {content[:120].decode(errors='replace')!r}"
    if len(lines) < 2:
        return "it has no rows"
    return None if lines[-1].count(b"\t") == lines[0].count(b"\t") else "its last row is cut short"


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
    notes = Notes(lambda topic, text: print(f"{topic}: {for_caller(text)}", file=sys.stderr))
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
    import platformdirs

    source = SOURCES[one_of("database", database, [*SOURCES])]
    if species is None and database == "string":
        raise InputError("STRING needs --species, such as 9606 for human or 10090 for mouse")
    taxon = taxon_number(9606 if species is None else species)
    wanted = Wanted(taxon, None if version is None else str(version), physical, commercial)
    for name in Wanted._fields[1:]:
        if getattr(wanted, name) and name not in source.takes:
            raise InputError(f"--{name} does not apply to {source.title}")
    address, began = (mirror or source.address).rstrip("/"), time.time()
    urls = {name: f"{address}/{path}" for name, path in source.files(wanted).items()}
    folder = folder or Path(
        os.environ.get("PCST_BIO_CACHE") or platformdirs.user_cache_dir("pcst-bio")
    )
    notes.about("Licence").info(f"{source.title}: {source.licence}. Cite {source.citation}")
    try:
        paths = fetch_all(urls, folder)
    except NotThere as error:
        is_first, is_mirror = str(error) == next(iter(urls.values())), address != source.address
        raise InputError(
            why_missing(database, wanted, str(error), is_first=is_first, is_mirror=is_mirror)
        ) from None
    if "version" not in source.takes and (then := paths[0].stat().st_mtime) < began - 2:
        notes.about("Kept").info(
            f"{paths[0].name} was fetched on {datetime.date.fromtimestamp(then)}; "
            "delete it to fetch the newest"
        )
    return paths
