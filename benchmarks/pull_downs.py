"""How often a complex's missing members truly come down.

A protein's partners in BioPlex 3 (Huttlin and others 2021) stand for a pull-down of it, and a fifth
of them are hidden. The peer names as many proteins: those with the most preys among their partners.
iRefIndex 14 is older than BioPlex, but STRING may know the hidden preys from it.
"""

import warnings

import numpy as np

import pcst_bio as pb

from .planting import species
from .shared import DATA

BAITS, HIDDEN = 60, 0.2


def main():
    warnings.simplefilter("ignore", pb.InputWarning)
    screen = pb.read_network(DATA / "human/bioplex3_293t.tsv.gz")
    for name in ("human", "string"):
        world, rng, counts = species(name), np.random.default_rng(0), np.zeros(4, int)
        known = screen.vs.select(name_in={*world.names}, _degree_ge=20, _degree_le=100)
        for bait in rng.choice(known["name"], BAITS, replace=False).tolist():
            partners = rng.permutation(screen.vs[screen.neighbors(bait)]["name"]).tolist()
            cut = round(HIDDEN * len(partners))
            hidden, preys = {*partners[:cut]}, partners[cut:]
            result = pb.find_subnetwork(world.graph, preys, bait=bait, shuffles=0, species="all")
            missing = {x for each in result.complexes["missing"].dropna() for x in each.split(", ")}
            linked = world.adjacency @ np.isin(world.names, preys)
            linked *= ~np.isin(world.names, [*preys, bait])
            peer = {*world.names[np.argsort(-linked, kind="stable")[: len(missing)]]}
            counts += len(missing), len(missing & hidden), len(peer & hidden), len(hidden)
        named, ours, theirs, hidden = counts
        print(
            f"{name}: {ours} of {named} named are among {hidden} hidden preys; the peer's {theirs}"
        )


if __name__ == "__main__":
    main()
