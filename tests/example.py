"""The synthetic example that the package ships."""

from functools import partial
from pathlib import Path

import pandas as pd

import pcst_bio as pb
from pcst_bio.base.messages import Notes
from pcst_bio.options.reading import NetworkOptions
from pcst_bio.read.networks import load_network

ROOT = Path(__file__).parents[1]
NETWORK, TABLE = ROOT / "data/example/network.tsv", ROOT / "data/example/expression.tsv"
PATHWAY = (ROOT / "data/example/pathway.txt").read_text().split()

# The problem as it is stated, with nothing chosen, adjusted or checked unless a test asks for it.
AS_STATED = {"lam": 1, "proximity": False, "hub_penalty": "none", "robustness": 0, "shuffles": 0}
STATED_FLAGS = "--lam 1 --no-proximity --hub-penalty none --robustness 0 --shuffles 0"
as_stated = partial(pb.find_subnetwork, **AS_STATED)
batch_as_stated = partial(pb.find_subnetworks, **AS_STATED)
sweep_as_stated = partial(pb.sweep_parameters, **AS_STATED)


def files_in(folder):
    paths = [path for path in Path(folder).rglob("*") if path.is_file()]
    return {str(path.relative_to(folder)): path.read_bytes() for path in paths}


def as_read(path, notes=None, **options):
    return load_network(path, NetworkOptions(**options), notes or Notes())


# A synthetic cascade below R. TORN could go down only if C did, and D is needed to reach E.
SIGNED_NETWORK = pd.DataFrame(
    [
        *(("R", "A", 1), ("A", "B", -1), ("B", "C", -1), ("A", "C", -1), ("C", "TORN", 1)),
        *(("R", "D", 1), ("D", "E", -1), ("R", "WRONG", 1), ("R", "FREE", 0), ("AWAY", "R", 1)),
    ],
    columns=["source", "target", "sign"],
)
_CHANGES = {"B": -8, "C": 9, "TORN": -3, "D": -2, "E": -9, "WRONG": -4, "FREE": -7, "AWAY": 5}
SIGNED_TABLE = pd.DataFrame(_CHANGES.items(), columns=["gene", "logFC"])
