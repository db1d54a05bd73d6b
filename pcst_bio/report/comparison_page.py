"""The page of a comparison, on which the reader chooses any two conditions."""

from collections.abc import Collection

from .. import __version__
from ..base.messages import listed
from ..base.symbols import in_symbols
from ..compare.result import Comparison, in_words, movement
from .figure.colours import NO_VALUE
from .figure.conditions import ComparisonDrawings
from .methods import cited_networks
from .page import filled, scene_data, shortened, table_data

_OF_MODULES_SHOWN = ["module", "label", "verdict", "moves", "p_value", "size", "decided", "genes"]
_OF_PAIRS = (
    "For each pair of conditions, the genes' z-scores were fitted by a mixture of normal laws "
    "(after Urbut et al. 2019) for unchanged, shared, opposite and specific genes. The unchanged "
    "genes gave the spread and the correlation of the noise (Efron 2004), and the shared ones the "
    "ratio of the studies' power. Each gene's prior leaned towards the kinds of its partners in "
    "{network}. Verdicts were given at a false discovery rate of {level:g}. Each also needed the "
    "gene's own response, and for an opposite or specific gene the difference, at p <= 0.05."
)
_OF_MARKERS = (
    "A gene was specific to the clusters of which it was a marker (adjusted p <= {level:g}) if its "
    "change there exceeded that in every other cluster (p <= 0.05). Where a cluster did not list "
    "it, the least listed change stood in. The network was {network}."
)
_OF_MODULES = (
    "Modules are a consensus (Lancichinetti and Fortunato 2012) of Leiden communities (Traag, "
    "Waltman and van Eck 2019) of the interactions among such genes. Each one's closest cluster "
    "of genes, chosen without the network, was held against the closest anywhere among random "
    "genes with a similar number of partners (Westfall and Young 1993), in up to "
    "{shuffles:,} permutations (Besag and Clifford 1991)."
)


def _methods(result: Comparison) -> str:
    summary, settings = result.summary, result.summary["settings"]
    network = listed(cited_networks(summary))
    text = f"{_OF_MARKERS if summary['are_markers'] else _OF_PAIRS} {_OF_MODULES}"
    text = text.format(network=network, level=settings["max_p"], shuffles=settings["shuffles"])
    version = summary.get("package_version", __version__)
    return f"We compared {listed(result.conditions)} with pcst-bio {version}. {text}"


def comparison_page(drawings: ComparisonDrawings, beside: Collection[str] = ()) -> bytes:
    """Write the report. It links to the files that lie `beside` it."""
    result, view, scale = drawings.result, drawings.view, drawings.colouring
    scene = drawings.scene(
        [0, 1], "A gene's left half is the first condition, and its right half the second."
    )
    genes = result.genes.drop(columns=[f"p_{name}" for name in result.conditions])
    modules, rows = in_symbols(result.modules), result.modules.to_dict("records")
    moves = [movement(row, result.conditions) for row in rows]
    modules = modules.assign(verdict=[*map(in_words, rows)], moves=moves)
    data = {
        "summary": {
            k: result.summary[k] for k in ("conditions", "quantity", "are_markers", "notes")
        },
        "files": sorted(beside),
        "methods": _methods(result),
        "scene": scene_data("", scene, view),
        "drawn": view.nodes.index.tolist(),
        "scale": {"stops": scale.stops, "high": scale.high, "none": NO_VALUE},
        "genes": table_data(shortened(genes)),
        "by_pair": table_data(shortened(result.by_pair)),
        "pairs": table_data(result.pairs),
        "modules": table_data(modules[_OF_MODULES_SHOWN]),
    }
    return filled("comparison", data, "comparison")
