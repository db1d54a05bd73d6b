"""Every public function says what it returns, and shows an example that holds."""

import doctest
import inspect
import subprocess
import sys

import pytest

from .example import ROOT
from .interface import public_objects

FUNCTIONS = {value: name for name, value in public_objects() if inspect.isfunction(value)}
NAMED = {name: value for value, name in FUNCTIONS.items()}


def failures_in(name):
    function, runner = NAMED[name], doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    (examples,) = doctest.DocTestFinder().find(function, name, globs={})
    assert "Returns\n" in function.__doc__
    assert examples.examples
    return runner.run(examples).failed


@pytest.mark.slow
@pytest.mark.usefixtures("in_tmp_path")
@pytest.mark.parametrize("name", [name for name in NAMED if not name.startswith("pcst_bio.r.")])
def test_the_example_holds(name):
    assert not failures_in(name)


@pytest.mark.usefixtures("in_tmp_path")
def test_the_examples_with_r_hold(rpy2_env):
    """R would stay in this process for good, so they run in another."""
    code = (
        "from tests.test_docstrings import NAMED, failures_in\n"
        "assert not any(failures_in(name) for name in NAMED if name.startswith('pcst_bio.r.'))"
    )
    subprocess.run(
        [sys.executable, "-c", code], env=rpy2_env | {"PYTHONPATH": str(ROOT)}, check=True
    )
