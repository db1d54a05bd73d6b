"""Prize-collecting Steiner trees and forests on biological networks."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .base.errors import ConvergenceWarning, InputError, InputWarning

if TYPE_CHECKING:
    from .base.paths import example_file
    from .clustering.api import Clusters, shallow_clusters
    from .explain.genes import Alternatives, Explanation, alternative_forests, explain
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
    "Alternatives": ".study.explaining",
    "Batch": ".study.results.batch",
    "Clusters": ".clustering.api",
    "Explanation": ".study.explaining",
    "Solution": ".steiner.solution",
    "StoredAnalysis": ".study.results.stored",
    "StoredBatch": ".study.results.stored",
    "StoredResult": ".study.results.stored",
    "Subnetwork": ".study.results.subnetwork",
    "alternative_forests": ".study.explaining",
    "example_file": ".base.bundled",
    "explain": ".study.explaining",
    "export_figure": ".study.results.exporting",
    "export_result": ".study.results.exporting",
    "forest_layout": ".report.figures",
    "find_subnetwork": ".study.api",
    "find_subnetworks": ".study.api",
    "Inspection": ".study.inspecting",
    "inspect_file": ".study.file_api",
    "max_weight_subgraph": ".study.api",
    "pack_network": ".study.file_api",
    "check_options": ".options.checking",
    "download": ".study.downloading",
    "precompile": ".study.precompiling",
    "spras_pathway": ".study.spras",
    "read_network": ".study.file_api",
    "read_prizes": ".study.file_api",
    "read_result": ".study.results.stored",
    "shallow_clusters": ".clustering.api",
    "steiner_forest": ".steiner.api",
    "steiner_tree": ".steiner.api",
    "sweep_parameters": ".study.api",
    "write_result": ".study.results.writing",
}


def __getattr__(name: str) -> Any:
    if name in _PACKAGES:
        return import_module(f".{name}", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_HOMES[name], __name__), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
