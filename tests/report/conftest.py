import shutil
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import pcst_bio as pb

from ..example import NETWORK, PATHWAY, TABLE
from .cases import HOSTILE


@pytest.fixture(autouse=True)
def _in_tmp_path(in_tmp_path):
    """Every test here writes files."""


@pytest.fixture(scope="package")
def browser():
    names = ("chromium-headless-shell", "chromium", "google-chrome")  # The first is the quickest.
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("no chromium on the PATH")
    quiet = ["background-networking", "component-update", "sync", "quic"]
    with sync_playwright() as playwright:
        arguments = [f"--disable-{name}" for name in quiet]
        with playwright.chromium.launch(executable_path=path, args=arguments) as chromium:
            yield chromium


@pytest.fixture
def show(browser):
    """Opens a result's report. Any console error or request fails the test."""
    page, faults = browser.new_page(viewport={"width": 1400, "height": 900}), []
    address = Path("report.html").absolute().as_uri()
    own = (Path().absolute().as_uri(), "blob:")
    page.on("console", lambda line: line.type in ("error", "warning") and faults.append(line.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda asked: asked.url.startswith(own) or faults.append(asked.url))

    def opened(result):
        pb.export_result(result, "report.html")
        page.goto(address)
        return page

    yield opened
    page.close()
    assert faults == []


@pytest.fixture(scope="session")
def forest():
    return pb.find_subnetwork(NETWORK, TABLE, gene_sets={"planted": PATHWAY, "part": PATHWAY[:9]})


@pytest.fixture(scope="session")
def hostile():
    """Each of its names, gene sets, columns, references and databases is hostile."""
    edges = pd.DataFrame({"a": HOSTILE[:-1], "b": HOSTILE[1:], "databases": HOSTILE[1]})
    edges["references"] = 'javascript:window.ran=1|10.1000/"><b>#x|123'
    edges = pd.concat([edges, pd.DataFrame({"a": "other", "b": [f"g{n}" for n in range(50)]})])
    changes = range(9, 9 + len(HOSTILE))
    table = pd.DataFrame({"gene": HOSTILE, "logFC": changes, HOSTILE[1]: HOSTILE[0]})
    options = {"omega": 5, "gene_sets": {HOSTILE[1]: HOSTILE}, "robustness": 3}
    with pytest.warns(pb.InputWarning, match="rows of the table are hits"):
        return pb.find_subnetwork(edges, table, **options)
