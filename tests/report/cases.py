"""Names that must stay text, and what Chromium says of a drawn figure."""

from functools import cache
from xml.etree import ElementTree

import numpy as np
import pandas as pd

import pcst_bio as pb

from ..example import as_stated

SVG = "{http://www.w3.org/2000/svg}"
HOSTILE = [
    "</script><script>window.ran=1</script>",
    "<img src=x onerror=window.ran=1>",
    "<!--",
    "$data",
    '"]node[id',
    "__proto__",
    "$\\frac{$",
    "β&amp;",
    "javascript:window.ran=1//?a=1&b#c",
    "=1+1|x",
]


BOXES = """() => {
  const box = (e) => { const b = e.getBBox(); return [b.x, b.y, b.x + b.width, b.y + b.height]; };
  const all = (selector) => [...document.querySelectorAll(selector)];
  const nodes = all(".node");
  return JSON.stringify({ // Playwright is slow to hand over many small values.
    size: [document.rootElement.viewBox.baseVal.width, document.rootElement.viewBox.baseVal.height],
    groups: all(".group rect").map(box),
    nodes: all(".node > :first-child").map(box),
    texts: all("text").map((e) => ({
      text: e.textContent, box: box(e), size: Number(e.getAttribute("font-size")),
      node: nodes.indexOf(e.parentNode), kind: e.parentNode.getAttribute("class"),
    })),
  });
}"""


def overlaps(some, others):
    """By pair of boxes. Lines of text touch, since a box is higher than its letters."""
    some, others = (np.reshape(boxes, (-1, 4)) for boxes in (some, others))
    shared = np.minimum(some[:, None, 2:], others[:, 2:]) - np.maximum(
        some[:, None, :2], others[:, :2]
    )
    return (shared > 0.05).all(axis=2)


@cache
def random_forest(size, *, modules=True):
    """A synthetic tree in which the genes of low numbers are the strongest hits."""
    rng = np.random.default_rng(0)
    names = np.array([f"GENE{n}" for n in range(size)])
    children = np.arange(1, size)
    parents = np.maximum(children - rng.integers(1, 12, size - 1), 0)
    edges = pd.DataFrame({"a": names[parents], "b": names[children], "cost": 0.01})
    prizes = dict(zip(names.tolist(), np.linspace(9, 1, size), strict=True))
    if not modules:
        return pb.steiner_tree(edges, prizes, effort="fast")
    return as_stated(edges, prizes, omega=5, lam=1, effort="fast")


def signed_forest():
    rows = [("R", "A", "activates"), ("A", "B", "inhibits"), ("A", "C", "phosphorylates")]
    edges = pd.DataFrame([*rows, ("C", "D", "binds")], columns=["source", "target", "type"])
    edges["pmid"], edges["sources"] = "123;456", "SIGNOR;KEGG"
    changes = pd.DataFrame({"gene": ["B", "C", "D"], "logFC": [-6, 5, 4]})
    return as_stated(edges, changes, omega=1, roots=["R"], terminals=["R"])


def parts_of(path, kind):
    return ElementTree.parse(path).findall(f".//{SVG}g[@class='{kind}']")


def names_in(path):
    return {text.text for node in parts_of(path, "node") for text in node.findall(f"{SVG}text")}


def legend_of(path):
    return " ".join(text.text for text in parts_of(path, "legend")[0].iter(f"{SVG}text"))
