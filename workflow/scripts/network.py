"""Read, filter and merge the network, once for all samples."""

import pickle
import sys
from pathlib import Path

import pcst_bio as pb
from pcst_bio.io.names import string_names_beside
from pcst_bio.study.prepare import fingerprints

sys.stdout = sys.stderr = Path(snakemake.log[0]).open("w", 1, "utf-8")
graph = pb.read_network(snakemake.input.network, **snakemake.params.options)
print(*graph["notes"], sep="\n")
graph["name_files"] = string_names_beside(Path(snakemake.input.network))
graph["inputs"] = fingerprints({"network": snakemake.input.network})
graph["settings"] = snakemake.params.options
Path(snakemake.output.network).write_bytes(pickle.dumps(graph))
