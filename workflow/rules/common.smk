import csv
import importlib.util
import os
import re

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger
from snakemake.utils import validate

for step in ("network", "prize", "forest"):
    options = config.get(f"{step}_options")
    for key, value in options.items() if isinstance(options, dict) else ():
        # YAML takes 1e-5 for text.
        if key != "group" and re.fullmatch(r"[\d.]+[eE]-?\d+", str(value)):
            options[key] = float(value)
        # As on the command line, a gene's number is its id, and never a position.
        if key == "roots" and isinstance(value, dict):
            value = [f"{name}={state}" for name, state in value.items()]
        if key in ("terminals", "roots") and value is not None:
            options[key] = [*map(str, value if isinstance(value, list) else [value])]
validate(config, "../schemas/config.schema.json")
OUT, SPECIES = config["output"], config.get("species")

# The config starts out with the synthetic example's files, which are of no species.
for key, file in {"network": "network.tsv", "gene_sets": "gene_sets.gmt"}.items():
    if SPECIES and config.get(key) == f"data/example/{file}":
        logger.info(f"With the species {SPECIES}, the example's {file} is not used.")
        config[key] = None
if not (SPECIES or config.get("network")):
    raise WorkflowError("the config needs a species, such as human, or a network")

NETWORKS = ("string", "physical", "regulatory", "omnipath", "biogrid")
WORDS = {
    "network": NETWORKS,
    "also": NETWORKS,
    "regulons": ("collectri",),
    "gene_sets": ("reactome",),
    "names": ("orthologues",),
}


FETCHED = f"{OUT}/work/fetched/{{part}}.json"


def texts_in(value):
    values = value if isinstance(value, list) else [value]
    return [each for each in values if each and isinstance(each, str)]


def words_in(option, value):
    """The databases that an option names. A file of such a name comes first."""
    words = [each for each in texts_in(value) if each.lower() in WORDS[option]]
    words = [each for each in words if not os.path.isfile(each)]
    if words and not SPECIES:
        raise WorkflowError(f"{option}: {words[0]} needs a species in the config")
    return words


def files_in(option, value):
    return [each for each in texts_in(value) if each not in words_in(option, value)]


def needed_for(option, value):
    """For a file that only some jobs need. It is fetched apart, so that no other job reruns."""
    parts = [word.lower() for word in words_in(option, value)]
    return [FETCHED.format(part=part) for part in parts] + files_in(option, value)


def read_samples(path):
    """All cells stay text, so that 007 and NA can name samples."""
    with open(path, encoding="utf-8-sig", newline="") as sheet:
        lines = [line for line in sheet if line.strip(",;\t\r\n ")]
    separator = max("\t,;", key="".join(lines[:1]).count)
    samples = {}
    for cells in csv.DictReader(lines, delimiter=separator, restval=""):
        row = {key.strip().lower(): cell.strip() for key, cell in cells.items() if key}
        validate(row, "../schemas/samples.schema.yaml")
        rows = samples.setdefault(row["sample"], [])
        rows.append(row)
        layers = [each.get("layer") for each in rows]
        if len(rows) > 1 and (not all(layers) or len(set(layers)) < len(rows)):
            raise WorkflowError(
                f"{path} lists the sample {row['sample']} twice; give each row its own layer"
            )
        if not row.get("layer") and (row.get("weight") or row.get("type")):
            raise WorkflowError(
                f"{path}: a weight or a type needs a name in the column layer"
            )
    if not samples:
        raise WorkflowError(f"{path} lists no samples")
    return samples


SAMPLES = read_samples(config["samples"])


def reading_of(sample):
    """For each of its rows: the name of its layer, its table, and its options."""
    found = []
    for row in SAMPLES[sample]:
        keys = ("group", "bait", "regulons", "type")
        own = {key: row[key] for key in keys if row.get(key)}
        own |= {"weight": float(row["weight"])} if row.get("weight") else {}
        found.append((row.get("layer"), row["table"], config["prize_options"] | own))
    return found


def files_of(sample):
    return [
        file
        for _, table, options in reading_of(sample)
        for file in (table, *needed_for("regulons", options.get("regulons")))
    ]


def tables_of(wildcards):
    return files_of(wildcards.sample)


def study_of(sample):
    """As find_subnetworks takes it."""
    (layer, table, options), *_ = rows = reading_of(sample)
    if layer:
        return {"layers": {name: {"table": table, **own} for name, table, own in rows}}
    return {"table": table, **options}


def sample_of(wildcards):
    return {wildcards.sample: study_of(wildcards.sample)}


GIVEN, ALSO = config.get("network") or "string", config["forest_options"].get("also")
DATABASE = GIVEN if words_in("network", GIVEN) else None
PACKED = f"{OUT}/work/network.pcstnet"

# A fetched network is packed in the cache, where each job finds it by these options.
READING = config["network_options"] if DATABASE else {}
FETCHING = (
    config["database_options"] | {"species": SPECIES, "fetch": True} if SPECIES else {}
)
VERSION = config["database_options"].get("string_version")
if "regulatory" in map(str.lower, words_in("network", [GIVEN, *texts_in(ALSO)])):
    FETCHING["string_version"] = VERSION = max(float(VERSION or 0), 12.5)  # its first
OPTIONS = (
    config["forest_options"] | READING | FETCHING | {"names": config["names"] or None}
)
REPORTING = {"gene_sets": config["gene_sets"] or None}

SHARED = {
    "network": [] if DATABASE else PACKED,
    "names": files_in("names", config["names"]),
    "also": files_in("also", ALSO),
    "fetched": FETCHED.format(part="species") if SPECIES else [],
}
# The three stages of a study pass on a checkpoint, so that none repeats another's runs.
STUDY = SHARED | {"prizes": f"{OUT}/work/{{sample}}/prizes.tsv", "tables": tables_of}
CHECKS = {name: config[name] for name in ("robustness", "specificity")}


def wanted_by(wildcards):
    """The arguments of each download."""
    given = config["database_options"]
    where = {"species": SPECIES, "mirror": given.get("mirror")}
    cut = {"min_score": READING.get("min_score")}
    parts = [wildcards.part]
    if wildcards.part == "species":
        parts = ["names", *words_in("also", ALSO), *words_in("names", config["names"])]
    wanted = [{"database": part.lower()} for part in parts]
    if {"database": "orthologues"} in wanted:
        wanted.append({"database": "names", "species": "human"})
    if wildcards.part == "species" and DATABASE:
        first = {"database": DATABASE.lower()}
        if first["database"] == "string":
            first = {"database": "species", "physical": bool(READING.get("physical"))}
        is_scored = first["database"] not in ("omnipath", "biogrid")
        wanted.append(first | (cut if is_scored else {}))
    for each in wanted:
        if each["database"] in ("omnipath", "collectri"):
            each["commercial"] = given.get("commercial", False)
        elif each["database"] in (
            "species",
            "names",
            "string",
            "physical",
            "regulatory",
        ):
            each["version"] = VERSION
    return [where | each for each in wanted]


def fetched_before(wildcards):
    return [] if wildcards.part == "species" else SHARED["fetched"]


def scoring_files(wildcards):
    """A sample's ids may need translating before its regulators can be scored."""
    has_regulons = any(own.get("regulons") for *_, own in reading_of(wildcards.sample))
    return {key: SHARED[key] for key in ("names", "fetched") if has_regulons}


def size_of(input):
    """In MB. A fetched network counts as the whole of human STRING, which packs into 160."""
    return input.size_mb + 160 * bool(DATABASE and input.get("fetched"))


def memory(factor):
    """In MB. A study of the whole of human STRING takes 1,500."""

    def needed(wildcards, input, attempt):
        return attempt * int(1000 + factor * size_of(input))

    return needed


def minutes(factor):
    return lambda wildcards, input, attempt: attempt * int(10 + factor * size_of(input))


# With --sdm conda, only the jobs may have pcst-bio.
pb = importlib.util.find_spec("pcst_bio") and importlib.import_module("pcst_bio")


def refuse_wrong_options():
    """The schema has checked each alone."""
    place, shared = "the config", config["network_options"] | OPTIONS | CHECKS
    try:
        pb.check_options(**(shared | config["prize_options"]))
        for name, options in config["figures"].items():
            place = f"the figure {name}"
            pb.check_options(figure=options)
        for name in SAMPLES:
            place = f"the sample {name}"
            pb.check_options(
                **{k: v for k, v in study_of(name).items() if k != "table"}
            )
    except pb.InputError as error:
        raise WorkflowError(f"{place}: {error}") from None


if pb:
    refuse_wrong_options()
