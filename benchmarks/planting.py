"""Synthetic experiments on real interactomes: a known gene set, partly shown among false hits."""

import zlib
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import sparse

import pcst_bio as pb
from pcst_bio.read.gene_sets import read_gene_sets
from pcst_bio.read.source import Source

from .shared import DATA

FILES = {
    "human": ("human/irefindex14_costs.tsv.gz", "human/reactome.gmt.gz"),
    "string": ("human/string11.5_700.tsv.gz", "human/reactome.gmt.gz"),
    "string without text": ("human/string12_notext_700.tsv.gz", "human/reactome.gmt.gz"),
    "yeast": ("yeast/4932.protein.physical.links.v12.0.txt.gz", "yeast/wikipathways_yeast.gmt"),
}


class Species:
    def __init__(self, name):
        self.network_file, self.sets_file = (DATA / file for file in FILES[name])
        self.graph = pb.read_network(self.network_file)
        self.names = np.array([name.removeprefix("4932.") for name in self.graph.vs["name"]])
        self.edges, self.costs = (
            np.array(self.graph.get_edgelist()),
            np.array(self.graph.es["cost"]),
        )
        self.degree, self.size = np.array(self.graph.degree()), self.graph.vcount()
        half = sparse.coo_array((np.ones(len(self.edges)), self.edges.T), (self.size, self.size))
        self.adjacency = (half + half.T).tocsr()
        node = {name: at for at, name in enumerate(self.names)}
        self.sets = {
            each.name: np.unique([node[gene] for gene in each.genes if gene in node]).astype(int)
            for each in read_gene_sets(Source(self.sets_file))
        }


species = cache(Species)


@dataclass(frozen=True)
class Setting:
    species: str = "human"
    sizes: tuple = (40, 150)
    shown: float = 0.4
    false_per_true: float = 1.0
    like_degree: bool = False  # False hits have the degrees of true ones, as well-studied genes do.
    advantage: float = 0.0  # of a true hit's log prize
    sets_at_once: int = 1


def experiments(setting, half, count=None):
    """Pairs of prizes and members. Half 0 is for tuning, and half 1 for reporting."""
    world, rng = species(setting.species), np.random.default_rng(half)
    low, high = setting.sizes
    sets = [
        nodes
        for name, nodes in world.sets.items()
        if low <= len(nodes) <= high and zlib.crc32(name.encode()) % 2 == half
    ]
    for at in np.resize(rng.permutation(len(sets)), count or len(sets)):
        others = rng.choice(len(sets), setting.sets_at_once - 1)
        members = np.unique(np.concatenate([sets[each] for each in (at, *others)]))
        true = rng.choice(members, max(2, round(setting.shown * len(members))), replace=False)
        chance = world.degree.astype(float) if setting.like_degree else np.ones(world.size)
        chance[members] = 0
        wrong = round(setting.false_per_true * len(true))
        false = rng.choice(world.size, wrong, replace=False, p=chance / chance.sum())
        prizes = np.zeros(world.size)
        prizes[true] = rng.lognormal(setting.advantage, 0.4, len(true))
        prizes[false] = rng.lognormal(0, 0.4, len(false))
        yield prizes, members
