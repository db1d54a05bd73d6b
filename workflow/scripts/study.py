"""One stage of a sample's study, from the last one's checkpoint; or all samples jointly."""

import shutil
import sys
import tempfile
from pathlib import Path

import pcst_bio as pb

ONLY_AT_TIMES = """enrichment.tsv regulators.tsv unexplained.tsv loci.tsv
preys.tsv complexes.tsv
more/history.tsv more/consensus_nodes.tsv more/consensus_edges.tsv more/consensus.graphml
figures/forest_panels.svg figures/map.svg figures/enrichment.svg figures/evidence.svg
layered.svg layered.pdf""".split()  # noqa: SIM905

sys.stdout = sys.stderr = Path(snakemake.log[0]).open("w", 1, "utf-8")
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params
network = params.database or inputs.network

with tempfile.TemporaryDirectory() as folder:
    checkpoint = Path(folder, "checkpoint.jsonl")
    if inputs.get("checkpoint"):
        shutil.copyfile(inputs.checkpoint, checkpoint)
    running = {"checkpoint": checkpoint, "threads": snakemake.threads, "progress": True}
    batch = pb.find_subnetworks(network, params.samples, **params.options | running)
    if batch.failures:
        print(*batch.failures.values(), sep="\n")
        sys.exit(1)
    if outputs.get("folder"):
        print(batch.table[["run", "nodes", "warnings"]].to_string(index=False))
        pb.write_result(batch, outputs.folder)
        sys.exit(0)
    if len(batch.results) > 1:
        print(f"its table has the groups {[*batch.results]}; name one in the sheet's column group")
        sys.exit(1)
    (result,) = batch.results.values()
    print(*result.notes, sep="\n")
    if outputs.get("checkpoint"):
        shutil.copyfile(checkpoint, outputs.checkpoint)
    else:
        # Snakemake has removed the old summary, so the rest would count as a user's own files.
        place, made = Path(outputs.summary).parent, Path(folder, "result")
        written = pb.write_result(result, made)
        for name in ONLY_AT_TIMES:
            (place / name).unlink(missing_ok=True)
        for name in written:
            (place / name).parent.mkdir(exist_ok=True)
            shutil.copyfile(made / name, place / name)
