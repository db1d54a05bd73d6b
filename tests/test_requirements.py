"""What pip is asked to install on each kind of machine."""

import re
import tomllib

from packaging.requirements import Requirement

from .example import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_the_tests_install_without_r():
    """rpy2 does not build there."""
    needs = [*map(Requirement, PROJECT["optional-dependencies"]["dev"])]
    assert not [each for each in needs if "rpy2" in each.name or {"r", "dev-r"} & each.extras]


def test_numba_is_capped_only_on_intel_macs():
    needs = [each for each in map(Requirement, PROJECT["dependencies"]) if each.name == "numba"]

    def allowed(system, processor):
        machine = {"sys_platform": system, "platform_machine": processor}
        limits = [
            each.specifier for each in needs if not each.marker or each.marker.evaluate(machine)
        ]
        return [version for version in ("0.62.1", "0.63.0") if all(version in x for x in limits)]

    assert allowed("darwin", "x86_64") == ["0.62.1"]
    for other in (("darwin", "arm64"), ("linux", "x86_64"), ("win32", "AMD64")):
        assert allowed(*other) == ["0.62.1", "0.63.0"]


def test_the_conda_recipe_has_the_same_requirements():
    recipe = (ROOT / "packaging/recipe.yaml").read_text().replace("python-igraph", "igraph")
    listed = {Requirement(line) for line in re.findall(r"^    - (.* >=.*)", recipe, re.M)}
    needs = {each for each in map(Requirement, PROJECT["dependencies"]) if not each.marker}
    assert listed == needs | {Requirement(f"python{PROJECT['requires-python']}")}
