"""The synthetic example that the package ships."""

from pathlib import Path

ROOT = Path(__file__).parents[1]
NETWORK, TABLE = ROOT / "data/example/network.tsv", ROOT / "data/example/expression.tsv"
PATHWAY = (ROOT / "data/example/pathway.txt").read_text().split()


def files_in(folder):
    paths = [path for path in Path(folder).rglob("*") if path.is_file()]
    return {str(path.relative_to(folder)): path.read_bytes() for path in paths}
