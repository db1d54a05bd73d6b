"""Warnings of what a caller gave, and a method does not use."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from ..base.messages import warn_caller


def warn_unused(function: Callable[..., Any], reason: str, **given: Any) -> None:
    """Warn of each idle option of the public `function` that is not at its default."""
    for name, value in given.items():
        if not np.array_equal(value, inspect.signature(function).parameters[name].default):
            warn_caller(f"{name}={value!r} has no effect: {reason}")
