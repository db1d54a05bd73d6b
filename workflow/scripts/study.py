"""One stage of a sample's study. It goes on from the checkpoint of the stage before."""

import pickle
import shutil
import sys
import tempfile
from pathlib import Path

import pcst_bio as pb

sys.stdout = sys.stderr = Path(snakemake.log[0]).open("w", 1, "utf-8")
inputs, outputs = snakemake.input, snakemake.output
graph = pickle.loads(Path(inputs.network).read_bytes())
with tempfile.TemporaryDirectory() as folder:
    checkpoint = Path(folder, "checkpoint.jsonl")
    if inputs.get("checkpoint"):
        shutil.copyfile(inputs.checkpoint, checkpoint)
    batch = pb.find_subnetworks(
        graph, {"sample": inputs.prizes}, prize_column="prize",
        names=list(inputs.names) or graph["name_files"], gene_sets=inputs.get("gene_sets") or None,
        checkpoint=checkpoint, threads=snakemake.threads, progress=True, **snakemake.params.options,
    )  # fmt: skip
    if batch.failures:
        sys.exit(1)
    print(*batch.results["sample"].notes, sep="\n")
    if outputs.get("checkpoint"):
        shutil.copyfile(checkpoint, outputs.checkpoint)
    else:
        batch.results["sample"].write(Path(outputs.summary).parent)
