"""Every example in the README, the docs and the vignettes runs, and every link leads somewhere."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys

import pytest
from PIL import Image

from pcst_bio.cli import build_parser, main

from .example import ROOT

PAGES = {
    str(path.relative_to(ROOT)): path.read_text(encoding="utf-8")
    for pattern in ("*.md", "docs/**/*.md", "vignettes/*.md")
    for path in sorted(ROOT.glob(pattern))
}
NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?"
EXAMPLES = [
    (page, kind) for page in PAGES for kind in ("python", "r") if f"```{kind}\n" in PAGES[page]
]


def bring_data(code, folder, request):
    """The real files that an example names, where it expects them."""
    for word, source in (("tnf_expression", "signalling"), ("yeast_de", "yeast")):
        for file in (request.getfixturevalue("data") / source).iterdir() if word in code else ():
            place = folder / ("string" if file.name.startswith("4932.") else "")
            place.mkdir(exist_ok=True)
            shutil.copyfile(file, place / file.name)


def keep_pictures(folder, page):
    for picture in folder.glob("*.png") if os.environ.get("PCST_BIO_KEEP_PICTURES") else ():
        with Image.open(picture) as image:
            image.thumbnail((1400, 1400))  # A figure for print is far larger than a page needs.
            image.save((ROOT / page).parent / picture.name)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pcst_bio.InputWarning")
@pytest.mark.parametrize(("page", "language"), EXAMPLES)
def test_examples_run(page, language, in_tmp_path, tmp_path, request):
    code = "\n".join(re.findall(rf"```{language}\n(.*?)```", PAGES[page], re.S))
    bring_data(code, tmp_path, request)
    (tmp_path / "script").write_text(code, encoding="utf-8")
    if language == "r":
        others = sorted({*re.findall(r"(\w+)::", code)} - {"igraph", "pcstbio"})
        get = request.getfixturevalue
        env = get("r_with")(*others) if others else get("r_env")
        subprocess.run(["Rscript", "script"], env=env, check=True)
    elif "rpy2" in code:  # R would stay in this process for good.
        env = request.getfixturevalue("rpy2_env")
        subprocess.run([sys.executable, "script"], env=env, check=True)
    else:
        runpy.run_path("script", run_name="__main__")
    keep_pictures(tmp_path, page)


def is_printed(shown, printed):
    """Whether it has the same words, and numbers within 2%, by which processors can differ."""
    shown, printed = (" ".join(text.split()) for text in (shown, printed))
    pattern = f"({NUMBER})".join(map(re.escape, re.split(NUMBER, shown)))
    expected = pytest.approx(numbers(re.findall(NUMBER, shown)), rel=0.02, abs=0)
    return any(numbers(found.groups()) == expected for found in re.finditer(pattern, printed))


def numbers(texts):
    return [float(text.replace(",", "")) for text in texts]


def test_a_wrong_number_in_the_tutorial_would_be_noticed():
    printed = "Found: 1,204 nodes at p = 3.1e-05.\nFound: 7 nodes at p = 0.5."
    assert is_printed("7 nodes at\n p = 0.5.", printed) and is_printed("1,204 nodes", printed)
    assert not is_printed("8 nodes", printed) and not is_printed("p = 3.1e-06", printed)


@pytest.mark.slow
def test_the_tutorial_shows_what_its_commands_print(in_tmp_path, tmp_path, request, capsys):
    bring_data(text := PAGES["docs/tutorial.md"], tmp_path, request)
    blocks = re.findall(r"```console\n\$ (.*?)\n(.*?)```", text.replace("\\\n", ""), re.S)
    assert blocks
    for command, shown in blocks:
        assert main(shlex.split(command)[1:]) == 0
        printed = capsys.readouterr().out
        for part in shown.split("...\n"):
            assert is_printed(part, printed), f"{part}\nis not in\n{printed}"
    keep_pictures(tmp_path, "docs/tutorial.md")


@pytest.mark.parametrize("page", [page for page in PAGES if "    pcst-bio " in PAGES[page]])
def test_commands_have_real_flags(page):
    for line in re.findall(r"^ {4,}pcst-bio (.*)", PAGES[page].replace("\\\n", ""), re.M):
        if "[" not in line:  # That is a summary of the usage.
            assert build_parser().parse_args(shlex.split(line, comments=True)).action


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", PAGES[page]):
        path = (ROOT / page).parent / target if target else ROOT / page
        assert path.exists(), target
        titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M) if anchor else []
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles
        ]
