"""Warnings of what a caller gave, and a method does not use."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from ..base.notes import Notes


def warn_unused(function: Callable[..., Any], reason: str, **given: Any) -> None:
    """The public `function` calls this with its idle options. Those at their defaults pass."""
    notes, parameters = Notes(), inspect.signature(function).parameters
    for name, value in given.items():
        if not np.array_equal(value, parameters[name].default):
            notes.warn(f"{name}={value!r} has no effect: {reason}")
    notes.raise_warnings()
