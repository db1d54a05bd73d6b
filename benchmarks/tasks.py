"""Real hit lists with answers that others established, and simpler methods to compare with."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy import sparse, stats
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist
from sklearn.linear_model import LogisticRegression

import pcst_bio as pb

from .planting import Setting, experiments, species
from .shared import DATA

FOLDS, SETS, FEWEST_HITS = 5, ("tasks", "tasks_independent"), 5
_RELATED = 0.87  # the cosine distance of their genes, within which tasks stay in one fold
_BANDS = [0.2, 0.35, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.96, 0.98, 0.99, 0.995]


@dataclass(frozen=True, eq=False)
class Task:
    family: str
    name: str
    prizes: np.ndarray
    right: np.ndarray  # flags, of which none is a hit's
    folder: str = ""

    @property
    def key(self):
        """The same on every network."""
        return self.folder, self.family, self.name


def _flags(world, nodes):
    return np.isin(np.arange(world.size), nodes)


def _in_symbols_of(names, genes):
    """The networks and the tasks have symbols of different years."""
    renamed = pd.read_csv(DATA / "ids/renamed_symbols.tsv.gz", sep="\t", na_filter=False)
    pairs = pd.concat([renamed.set_index("old")["gene"], renamed.set_index("gene")["old"]])
    pairs = pairs[pairs.isin(names) & ~pairs.index.isin(names)]
    return genes.map(pairs.to_dict()).fillna(genes)


@cache
def real_tasks(network="human", folder="tasks"):
    names = pd.Index(species(network).names)
    hits, truth = (
        pd.read_csv(DATA / f"{folder}/{part}.tsv.gz", sep="\t", na_filter=False)
        .assign(gene=lambda rows: _in_symbols_of(names, rows["gene"]))
        .drop_duplicates(["task", "gene"])
        .groupby(["family", "task"])
        for part in ("hits", "truth")
    )
    tasks = []
    for key, rows in hits:
        prizes = rows.set_index("gene")["prize"].reindex(names, fill_value=0.0).to_numpy()
        right = names.isin(truth.get_group(key)["gene"]) & (prizes == 0)
        tasks += [Task(*key, prizes, right, folder)] * int((prizes > 0).sum() >= FEWEST_HITS)
    return tasks


def planted_tasks(setting, half, count):
    world = species(setting.species)
    return [
        Task("planted", str(at), prizes, _flags(world, members) & (prizes == 0))
        for at, (prizes, members) in enumerate(experiments(setting, half, count))
    ]


def halved(world, tables, draws):
    """A random half of each table's hits is shown, and the other half is to be found."""
    names, found = pd.Index(world.names), []
    for title, prizes in tables.items():
        prizes = prizes[prizes.index.isin(names)]
        for draw in draws:
            shown = prizes.sample(frac=0.5, random_state=draw).reindex(names, fill_value=0.0)
            right = names.isin(prizes.index) & (shown == 0).to_numpy()
            found.append(Task("hidden hits", f"{title} {draw}", shown.to_numpy(), right))
    return found


def yeast_tasks():
    def hits(file, **options):
        return pb.read_prizes(DATA / "yeast" / file, top=400, **options)

    tables = {way: hits("yeast_de.tsv", direction=way) for way in ("up", "down")}
    tables |= {each: hits("galExpData.csv", group=each) for each in ("gal1RG", "gal4RG", "gal80R")}
    tables["osmotic"] = hits("osmotic_prizes.txt")
    return halved(species("yeast"), tables, (2, 3, 4)) + planted_tasks(
        Setting("yeast", (10, 150)), 1, 30
    )


def other_human_tasks():
    files = ("proteomics_prizes.tsv", "rnaseq_prizes.tsv")
    tables = {file: pb.read_prizes(DATA / "human" / file, top=400) for file in files}
    return halved(species("human"), tables, range(5))


def groups_of(tasks):
    """Tasks that share many genes, such as related diseases, are one group."""
    genes = np.array([(task.prizes > 0) | task.right for task in tasks], float)
    tree = hierarchy.linkage(pdist(genes, "cosine"), "average")
    return hierarchy.fcluster(tree, _RELATED, "distance")


def folds_of(tasks):
    groups, folds = groups_of(tasks), np.full(len(tasks), -1)
    for group in np.argsort(-np.bincount(groups), kind="stable"):
        folds[groups == group] = np.bincount(folds[folds >= 0], minlength=FOLDS).argmin()
    return folds


def by_degree(world, prizes, count):
    return _best(world.degree, prizes, count)


def _walk(world, prizes=None):
    reset = None if prizes is None else prizes.tolist()
    return np.array(world.graph.personalized_pagerank(damping=0.6, reset=reset))


def page_rank(world, prizes, count):
    return _best(_walk(world, prizes), prizes, count)


def excess_page_rank(world, prizes, count):
    usual = _walk(world)
    return _best((_walk(world, prizes) - usual) * usual**-0.25, prizes, count)


def diffusion(world, prizes, count):
    """Vanunu and others (2010), as the series of its first twenty steps."""
    root = sparse.diags_array(world.degree**-0.5)
    step, term, total = 0.6 * root @ world.adjacency @ root, prizes, prizes
    for _ in range(20):
        total = total + (term := step @ term)
    return _best(total, prizes, count)


def regression(world, prizes, count):
    """Liu and others (2020): a gene's row of the network predicts whether it is a hit."""
    rows = world.adjacency.copy()
    rows.indices, rows.indptr = rows.indices.astype(np.int32), rows.indptr.astype(np.int32)
    model = LogisticRegression(solver="liblinear").fit(rows, prizes > 0)
    return _best(model.decision_function(rows), prizes, count)


def enriched_neighbours(world, prizes, count):
    share = world.degree @ (prizes > 0) / world.degree.sum()
    tails = stats.binom.logsf(world.adjacency @ (prizes > 0) - 1, world.degree, share)
    return _best(-tails, prizes, count)


def diamond(world, prizes, count):
    """Ghiassian, Menche and Barabási (2015). Of equally linked genes, the least degree wins."""
    module, order = prizes > 0, []
    while len(order) < count:
        links = np.where(module, 0, world.adjacency @ module).astype(int)
        least = np.full(links.max() + 1, world.size)
        np.minimum.at(least, links, world.degree)
        counts = np.flatnonzero(least[1:] < world.size) + 1
        best = counts[
            stats.hypergeom.sf(counts - 1, world.size, module.sum(), least[counts]).argmin()
        ]
        order.append(np.flatnonzero((links == best) & (world.degree == least[best]))[0])
        module[order[-1]] = True
    return np.array(order, int)


def _best(scores, prizes, count):
    order = np.argsort(-scores, kind="stable")
    return order[prizes[order] == 0][:count]


PEERS = {
    "Degree": by_degree,
    "PageRank": page_rank,
    "Excess PageRank": excess_page_rank,
    "Diffusion": diffusion,
    "Regression": regression,
    "Enriched neighbours": enriched_neighbours,
    "DIAMOnD": diamond,
}


def marks(world, task, added):
    """The right answers among the `added`, and those beyond what their degrees would give."""
    bands, others = (
        np.searchsorted(np.quantile(world.degree, _BANDS), world.degree),
        task.prizes == 0,
    )
    answers, genes = (np.bincount(bands, each, len(_BANDS) + 1) for each in (task.right, others))
    found = task.right[added].sum()
    return found, found - (answers[bands[added]] / genes[bands[added]]).sum()
