"""What pip is asked to install on each kind of machine."""

import tomllib

from packaging.requirements import Requirement

from .example import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_the_tests_install_without_r():
    """rpy2 does not build there."""
    needs = [*map(Requirement, PROJECT["optional-dependencies"]["dev"])]
    assert not [each for each in needs if "rpy2" in each.name or {"r", "dev-r"} & each.extras]
