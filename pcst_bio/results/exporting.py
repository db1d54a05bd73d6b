"""`export_result` and `export_figure`: one file of a result."""

from pathlib import Path
from typing import Unpack

from ..base.errors import InputError
from ..base.files import PathLike, as_path, write_file
from ..compare.result import Comparison
from ..options.figure import FigureOptions
from ..options.keywords import FigureKeywords, with_options
from ..report.comparison_page import comparison_page
from ..report.figure.conditions import ComparisonDrawings
from ..report.figure.drawings import drawings_of
from ..report.figure.formats import figure_files
from ..steiner.solution import Solution
from .batch import Batch
from .folder import refuse_to_replace
from .writing import DRAWN, GRAPHS, batch_page, file_makers


def export_result(
    result: Solution | Batch | Comparison, path: PathLike, *, interactions: bool = False
) -> None:
    """Write one file of a result, in the format that the end of its name says.

    The forest is `.graphml`, `.sif` or `.cx2`, its figure `.svg` or `.pdf`, its report `.html`,
    its modules `.gmt`, and its problem `.stp`. A batch, a sweep or a comparison has only
    its `.html`.
    A `.cx2` has every interaction among the genes, and with `interactions` so has a `.graphml`.

    Returns
    -------
    None
        The file is at `path`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> tree = pb.steiner_tree([(0, 1), (1, 2)], [5, 0, 5], root=0)
    >>> pb.export_result(tree, "tree.sif")
    >>> pb.read_network("tree.sif").ecount()
    2
    """
    file = as_path(path)
    suffix = file.suffix.lower()
    if isinstance(result, Batch) and suffix == ".html":
        return write_file(file, batch_page(result, {}))
    if isinstance(result, Comparison) and suffix == ".html":
        return write_file(file, comparison_page(ComparisonDrawings(result)))
    if not isinstance(result, Solution):
        raise InputError(f"export_result takes a tree or a forest, not {type(result).__name__}")
    names = {
        Path(name).suffix: name for name in (*GRAPHS[:2], "report.html", "problem.stp", *DRAWN)
    }
    if (name := names.get(suffix)) is None:
        raise InputError(f"the name must end in {', '.join(names)}, not {suffix!r}")
    if interactions and suffix != ".cx2":
        if suffix != ".graphml" or "interactions.graphml" not in file_makers(result):
            raise InputError("interactions is for a .graphml file of what find_subnetwork returned")
        name = "interactions.graphml"
    if suffix in (".svg", ".pdf"):
        write_figure(result, file, FigureOptions())
    elif make := file_makers(result).get(name):
        write_file(file, make()[name])
    else:
        raise InputError("this result has no modules; find_subnetwork gives them")


@with_options()
def export_figure(
    result: Solution | Comparison, path: PathLike, **options: Unpack[FigureKeywords]
) -> list[str]:
    """Draw a result for a paper: its modules that pass, another part of it, or a summary.

    A comparison takes only `width` and `seed`, and its one panel is the heat map.

    Parameters
    ----------
    path
        It ends in `.pdf` or `.svg`, or with the extra `plot` in `.png`, `.tiff` or `.eps`.
    {options}

    Returns
    -------
    list of str
        The files written. If the figure cannot name all their genes, modules also get panels: on
        further pages of a PDF, or else in a second file whose name ends in `_panels`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> network, table = pb.example_file("network.tsv"), pb.example_file("expression.tsv")
    >>> forest = pb.find_subnetwork(network, table, omega=2)
    >>> pb.export_figure(forest, "first.svg", module=1, colour="degree", width=85)
    ['first.svg']
    """
    return write_figure(result, as_path(path), FigureOptions.parse(options))


def write_figure(result: Solution | Comparison, path: Path, options: FigureOptions) -> list[str]:
    files = figure_files(drawings_of(result, options), path.stem, path.suffix)
    for name, content in files.items():
        refuse_to_replace(path.with_name(name), content)
    for name, content in files.items():
        write_file(path.with_name(name), content)
    return [str(path.with_name(name)) for name in files]
