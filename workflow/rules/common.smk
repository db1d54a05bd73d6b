import csv
import importlib.util
import re

from snakemake.exceptions import WorkflowError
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
OUT = config["output"]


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
            raise WorkflowError(f"{path}: a weight or a type needs a name in the column layer")
    if not samples:
        raise WorkflowError(f"{path} lists no samples")
    return samples


SAMPLES = read_samples(config["samples"])


def reading_of(sample):
    """For each of its rows: the name of its layer, its table, and its options."""
    found = []
    for row in SAMPLES[sample]:
        own = {key: row[key] for key in ("group", "regulons", "type") if row.get(key)}
        own |= {"weight": float(row["weight"])} if row.get("weight") else {}
        found.append((row.get("layer"), row["table"], config["prize_options"] | own))
    return found


def files_of(sample):
    named = ((table, options.get("regulons")) for _, table, options in reading_of(sample))
    return [file for files in named for file in files if file]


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


# The three stages of a study pass on a checkpoint, so that none repeats another's runs.
STUDY = {
    "network": f"{OUT}/work/network.pcstnet",
    "prizes": f"{OUT}/work/{{sample}}/prizes.tsv",
    "tables": tables_of,
    "names": config["names"],
    "also": config["forest_options"].get("also") or [],
}
CHECKS = {name: config[name] for name in ("robustness", "specificity")}


def memory(factor):
    """In MB. A study of human STRING, whose packed file has 160 MB, takes 1,500."""
    return lambda wildcards, input, attempt: attempt * int(1000 + factor * input.size_mb)


def minutes(factor):
    return lambda wildcards, input, attempt: attempt * int(10 + factor * input.size_mb)


def refuse_wrong_options():
    """The schema has checked each alone. With --sdm conda, only the jobs may have pcst-bio."""
    if not importlib.util.find_spec("pcst_bio"):
        return
    import pcst_bio as pb

    place, shared = "the config", config["network_options"] | config["forest_options"] | CHECKS
    try:
        pb.check_options(**(shared | config["prize_options"]))
        for name, options in config["figures"].items():
            place = f"the figure {name}"
            pb.check_options(figure=options)
        for name in SAMPLES:
            place = f"the sample {name}"
            pb.check_options(**{k: v for k, v in study_of(name).items() if k != "table"})
    except pb.InputError as error:
        raise WorkflowError(f"{place}: {error}") from None


refuse_wrong_options()
