"""Each option's help, in the docstring of every function that takes it."""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from .config import OPTIONS
from .declare import Option, declared
from .figure import FigureOptions
from .study import JointOptions

Function = TypeVar("Function", bound=Callable[..., Any])

_MARK = "{options}"
_OF_A_STUDY = OPTIONS | declared(JointOptions)


def described(each: Option) -> str:
    """In whole sentences."""
    choices = ", ".join(f'"{value}"' for value in each.kind.flag.get("choices", ()))
    parts = [each.help[0].upper() + each.help[1:], choices and f"One of {choices}", each.python]
    return " ".join(part if part.endswith("?") else f"{part}." for part in parts if part)


def with_options(function: Function, options: Mapping[str, Option] = _OF_A_STUDY) -> Function:
    """Replaces the line `{options}` by those options that the docstring does not describe."""
    text = inspect.getdoc(function) or ""
    own = {name for line in text.splitlines() if line[:1] != " " for name in line.split(", ")}
    entries = [
        f"{name}\n{textwrap.indent(textwrap.fill(described(options[name]), 92), '    ')}"
        for name, parameter in inspect.signature(function).parameters.items()
        if parameter.kind is parameter.KEYWORD_ONLY and name not in own
    ]
    function.__doc__ = text.replace(_MARK, "\n".join(entries))
    return function


def with_figure_options(function: Function) -> Function:
    return with_options(function, declared(FigureOptions))
