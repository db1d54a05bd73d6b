import json
import shutil
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import pcst_bio as pb

from ..example import NETWORK, PATHWAY, TABLE
from .cases import BOXES, HOSTILE, overlaps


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
    """Opens a result's report, as a file or from a server. Any console error or request fails."""
    page, faults = browser.new_page(viewport={"width": 1400, "height": 900}), []
    page.set_default_timeout(15_000)
    own, servers = [Path().absolute().as_uri(), "blob:"], []
    page.on("console", lambda line: line.type in ("error", "warning") and faults.append(line.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda asked: asked.url.startswith((*own,)) or faults.append(asked.url))

    def opened(result, *, over_http=False):
        pb.export_result(result, "report.html")
        if over_http:
            servers.append(ThreadingHTTPServer(("127.0.0.1", 0), SimpleHTTPRequestHandler))
            Thread(target=servers[-1].serve_forever, args=[0.01]).start()
            own.append(f"http://127.0.0.1:{servers[-1].server_port}")
        page.goto("about:blank")
        page.goto(f"{own[-1 if over_http else 0]}/report.html")
        return page

    yield opened
    page.close()
    for server in servers:
        server.shutdown()
        server.server_close()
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


@pytest.fixture
def measure(browser):
    """Checks that a figure is readable, and gives its boxes."""
    page = browser.new_page()

    def measured(path):
        page.goto(Path(path).absolute().as_uri())
        drawn = json.loads(page.evaluate(BOXES))
        texts = pd.DataFrame(drawn["texts"])
        boxes = np.array([*texts["box"]])
        assert texts["size"].min() >= 6
        is_outside = (boxes < -0.05) | (boxes > np.tile(drawn["size"], 2) + 0.05)
        assert [*texts["text"][is_outside.any(axis=1)]] == []
        for kind in (boxes, drawn["nodes"], drawn["groups"]):
            assert overlaps(kind, kind).sum() == len(kind)
        # A gene's name stands inside its own shape, and no text touches any other.
        own = texts["node"].to_numpy()[:, None] == np.arange(len(drawn["nodes"]))
        assert (overlaps(boxes, drawn["nodes"]) == own).all()
        for box, node in zip(boxes, texts["node"], strict=True):
            assert node < 0 or drawn["nodes"][node][0] < box[0] < box[2] < drawn["nodes"][node][2]
        return drawn | {"texts": texts, "names": [*texts.loc[texts["node"] >= 0, "text"]]}

    yield measured
    page.close()
