"""The errors that bad input raises, and the checks on single values."""

import math
import shlex
import sys
from collections.abc import Sequence
from numbers import Integral, Real

# By their own names, since pcst-bio is on no index, and its clone may be gone.
REQUIREMENTS = {
    "plot": "matplotlib>=3.9",
    "r": "rpy2-robjects>=3.6",
    "dask": "distributed>=2024.8",
    "networkx": "networkx>=3",
    "h5ad": "h5py>=3.10",
}


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the item."""


class SeveralGroups(InputError):
    """A table has several clusters or conditions, and none was chosen."""

    groups: Sequence[str] = ()
    are_baits = False


class NoGroups(InputError):
    """A cluster or condition was chosen, but the table has none."""


class NoHits(InputError):
    """No gene of a table is significant, or none of those is in the network."""


class NotStored(InputError, AttributeError):
    """A stored result was asked for something that its folder does not hold."""


class ClusterLost(ConnectionError):
    """It ends the whole call, since no other run could finish either."""


class InputWarning(UserWarning):
    """The input was read on an assumption that is worth checking."""


class ConvergenceWarning(UserWarning):
    """Messages did not settle, so the result may be off."""


def some(items: Sequence[object], most: int = 4) -> str:
    """The first few items, for a message."""
    shown = ", ".join(repr(str(item)[:200]) for item in items[:most])
    return shown + (f" and {len(items) - most:,} more" if len(items) > most else "")


def non_negative(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise InputError(f"{name} must be a finite number, 0 or more, not {value!r}")
    return float(value)


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")
    return int(value)


def one_of(name: str, value: object, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {some(choices, len(choices))}, not {value!r}")
    return value


def missing_extra(feature: str, extra: str) -> InputError:
    command = shlex.join([sys.executable, "-m", "pip", "install", REQUIREMENTS[extra]])
    return InputError(f"{feature} needs the extra {extra!r}. To install it, run: {command}")
