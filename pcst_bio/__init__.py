"""Prize-collecting Steiner trees and forests on biological networks."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .base.errors import ConvergenceWarning, InputError, InputWarning

if TYPE_CHECKING:
    from .base.paths import example_file
    from .clustering.api import Clusters, shallow_clusters
    from .interpret.genes import Alternatives, Explanation
    from .options.checking import check_options
    from .read.download import download
    from .report.figures import forest_layout
    from .results.batch import Batch
    from .results.exporting import export_figure, export_result
    from .results.stored import StoredAnalysis, StoredBatch, StoredResult, read_result
    from .results.subnetwork import Subnetwork
    from .results.writing import write_result
    from .steiner.api import steiner_forest, steiner_tree
    from .steiner.solution import Solution
    from .study.api import find_subnetwork, find_subnetworks, max_weight_subgraph, sweep_parameters
    from .study.file_api import inspect_file, pack_network, read_network, read_prizes
    from .study.inspecting import Inspection
    from .study.precompiling import precompile
    from .study.questions import alternative_forests, explain
    from .study.spras import spras_pathway

__version__ = "0.3.0"
__all__ = [
    "Alternatives",
    "Batch",
    "Clusters",
    "ConvergenceWarning",
    "Explanation",
    "InputError",
    "InputWarning",
    "Inspection",
    "Solution",
    "StoredAnalysis",
    "StoredBatch",
    "StoredResult",
    "Subnetwork",
    "alternative_forests",
    "cavity",
    "check_options",
    "compat",
    "download",
    "example_file",
    "explain",
    "export_figure",
    "export_result",
    "find_subnetwork",
    "find_subnetworks",
    "forest_layout",
    "inspect_file",
    "max_weight_subgraph",
    "pack_network",
    "precompile",
    "r",
    "read_network",
    "read_prizes",
    "read_result",
    "report",
    "shallow_clusters",
    "spras_pathway",
    "spread",
    "steiner_forest",
    "steiner_tree",
    "sweep_parameters",
    "write_result",
]

# Imported on first use, because numba and pandas take most of a second to load.
_PACKAGES = ("cavity", "compat", "r", "report", "spread")
_HOMES = {
    "base.paths": ["example_file"],
    "clustering.api": ["Clusters", "shallow_clusters"],
    "interpret.genes": ["Alternatives", "Explanation"],
    "options.checking": ["check_options"],
    "read.download": ["download"],
    "report.figures": ["forest_layout"],
    "results.batch": ["Batch"],
    "results.exporting": ["export_figure", "export_result"],
    "results.stored": ["StoredAnalysis", "StoredBatch", "StoredResult", "read_result"],
    "results.subnetwork": ["Subnetwork"],
    "results.writing": ["write_result"],
    "steiner.api": ["steiner_forest", "steiner_tree"],
    "steiner.solution": ["Solution"],
    "study.api": ["find_subnetwork", "find_subnetworks", "max_weight_subgraph", "sweep_parameters"],
    "study.file_api": ["inspect_file", "pack_network", "read_network", "read_prizes"],
    "study.inspecting": ["Inspection"],
    "study.precompiling": ["precompile"],
    "study.questions": ["alternative_forests", "explain"],
    "study.spras": ["spras_pathway"],
}


def __getattr__(name: str) -> Any:
    if name in _PACKAGES:
        return import_module(f".{name}", __name__)
    for home, names in _HOMES.items():
        if name in names:
            return globals().setdefault(name, getattr(import_module(f".{home}", __name__), name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
