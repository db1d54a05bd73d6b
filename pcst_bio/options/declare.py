"""How an option is declared: its kind of value, its flag and its schema, and the checks."""

import math
import re
from argparse import BooleanOptionalAction
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from pathlib import Path
from typing import Any, ClassVar, Self, get_args

from ..base.errors import InputError, one_of, whole_number
from ..base.files import as_path, is_path
from ..base.messages import Notes, as_given, in_r_or


@dataclass(frozen=True)
class Kind:
    parse: Callable[[str, Any], Any]  # from an option's name and value to the checked value
    flag: Mapping[str, Any]  # argparse's keywords
    schema: Mapping[str, Any]  # JSON Schema


def number(
    least: float = 0, most: float = math.inf, *, above: bool = False, as_given: bool = False
) -> Kind:
    """`above` excludes `least`. `as_given` leaves 3 an integer, as stored checkpoints have it."""
    limits = [f"above {least:g}" if above else f"{least:g} or more"] * (least > -math.inf)
    limits += [f"at most {most:g}"] * (most < math.inf)
    should = ", ".join(filter(None, ["a finite number", " and ".join(limits)]))

    def parse(name: str, value: Any) -> float:
        is_number = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
        if not is_number or not least <= value <= most or (above and value == least):
            raise InputError(f"{name} must be {should}, not {value!r}")
        return int(value) if as_given and isinstance(value, Integral) else float(value)

    bounds = {"exclusiveMinimum" if above else "minimum": least, "maximum": most}
    finite = {key: bound for key, bound in bounds.items() if math.isfinite(bound)}
    return Kind(parse, {"type": float, "metavar": "X"}, {"type": ["number"], **finite})


def whole(least: int) -> Kind:
    return Kind(
        lambda name, value: whole_number(name, value, least),
        {"type": int, "metavar": "N"},
        {"type": ["integer"], "minimum": least},
    )


def runs(default: int) -> Kind:
    """A count, for which True, or the flag alone, asks for the `default` one."""
    return Kind(
        lambda name, n: default * n if isinstance(n, bool) else whole_number(name, n, 0),
        {"type": int, "nargs": "?", "const": default, "metavar": "RUNS"},
        {"type": ["integer", "boolean"], "minimum": 0},
    )


def choice(literal: Any) -> Kind:
    values = get_args(literal)
    return Kind(
        lambda name, value: one_of(name, value, values), {"choices": values}, {"enum": [*values]}
    )


def _as_it_is(name: str, value: Any) -> Any:
    return value


def _truth(name: str, value: Any) -> bool:
    if value not in (True, False, None):
        raise InputError(
            f"{name} must be {in_r_or('TRUE or FALSE', 'True or False')}, not {value!r}"
        )
    return bool(value)


def _pair(name: str, value: Any) -> tuple[Any, ...]:
    if isinstance(value, str) or not isinstance(value, Iterable) or len(pair := (*value,)) != 2:
        raise InputError(f"{name} must be two columns, not {value!r}")
    return pair


def _species(name: str, value: Any) -> Any:
    if not re.fullmatch(r"[0-9]+|[A-Za-z][\w .,'()/-]{1,200}", str(value)):
        raise InputError(f"{name} must be a name or an NCBI taxonomy number, not {value!r}")
    return value


def _version(name: str, value: Any) -> str:
    if not re.fullmatch(r"[0-9]{2}(\.[0-9])?", str(value)):
        raise InputError(f"{name} must be a version of STRING such as 12.0, not {value!r}")
    return f"{float(value):.1f}"


def _files(name: str, value: Any) -> tuple[Path, ...]:
    return tuple(map(as_path, value if isinstance(value, list | tuple) else [value]))


def _file_or_mapping(name: str, value: Any) -> Any:
    if not is_path(value) and not hasattr(value, "items"):
        kinds = in_r_or("a named list or vector", "a dict or Series by name")
        raise InputError(f"{name} must be a file, or {kinds}")
    return as_path(value) if is_path(value) else value


def _file_or_table(name: str, value: Any) -> Any:
    if not is_path(value) and not hasattr(value, "columns"):
        raise InputError(f"{name} must be a file or a data frame, not {type(value).__name__}")
    return as_path(value) if is_path(value) else value


def _roots(name: str, value: Any) -> tuple[Any, ...]:
    """States by name become what the command takes, such as EGFR=down."""
    words = {"up": "=up", "down": "=down", 1: "=up", -1: "=down", None: ""}
    is_named = (
        isinstance(value, Mapping)
        or getattr(getattr(value, "index", None), "inferred_type", "") == "string"
    )
    if is_named:
        states = [
            (root, x.strip().lower() if isinstance(x, str) else x) for root, x in value.items()
        ]
        odd = [(root, x) for root, x in states if not (isinstance(x, Hashable) and x in words)]
        if not odd:
            return tuple(f"{root}{words[x]}" if words[x] else root for root, x in states)
        # A Series may hold the roots themselves, and a dict of prizes only names them.
        if isinstance(value, Mapping) and any(isinstance(x, str) or x == -1 for _, x in states):
            fault = f"a root's state is up or down, but {odd[0][0]!r} has {odd[0][1]!r}"
            raise InputError(f"{fault}; to give no states, list the roots alone")
    return _items(name, value)


def _items(name: str, value: Any) -> tuple[Any, ...]:
    if is_path(value) or not isinstance(value, Iterable):
        return () if value is None else (value,)
    if isinstance(value, Mapping):  # {"TP53": False} does not ask for TP53.
        return tuple(item for item, is_meant in value.items() if is_meant is not False)
    return tuple(value)


def _listed_genes(name: str, value: Any) -> tuple[Any, ...]:
    """Values by name would be passed over, though some may say that a gene does not count."""
    kind = getattr(getattr(value, "dtype", None), "kind", "")
    if isinstance(value, Mapping) or kind in ("b", "f"):
        raise InputError(f"{name} must be a list of the genes themselves, or a file")
    return _items(name, value)


_LABEL = {"type": ["string", "number", "boolean"]}  # YAML reads 7 and "true" as no text.

YES_OR_NO = Kind(_truth, {"action": BooleanOptionalAction}, {"type": ["boolean"]})
SWITCH = Kind(_truth, {"action": "store_true"}, {"type": ["boolean"]})
TEXT = Kind(_as_it_is, {"metavar": "NAME"}, _LABEL)
COLUMN = Kind(_as_it_is, {"metavar": "COLUMN"}, _LABEL)
TWO_COLUMNS = Kind(_pair, {"nargs": 2, "metavar": "COLUMN"}, {"type": ["array"], "items": _LABEL})
SPECIES = Kind(_species, {"metavar": "SPECIES"}, {"type": ["integer", "string"]})
VERSION = Kind(_version, {"metavar": "VERSION"}, {"type": ["number", "string"]})
FILE = Kind(lambda _, path: as_path(path), {"type": Path, "metavar": "FILE"}, {"type": ["string"]})
FILES = Kind(_files, {**FILE.flag, "action": "append"}, {"type": ["array", "string"]})
FILE_OR_MAPPING = Kind(_file_or_mapping, FILE.flag, {"type": ["string", "object"]})
NODES = Kind(
    _items,
    {"nargs": "+", "action": "extend", "metavar": "NAME"},
    {"type": ["array", "string", "integer"]},
)
NAMES = Kind(lambda name, x: (*map(str, _items(name, x)),) or None, NODES.flag, NODES.schema)
ROOTS = Kind(_roots, NODES.flag, NODES.schema)
FILE_OR_TABLE = Kind(_file_or_table, FILE.flag, FILE.schema)
GENES = Kind(_listed_genes, NODES.flag, NODES.schema)
OBJECT = Kind(_as_it_is, {"metavar": "ADDRESS"}, {"type": ["string"]})


@dataclass(frozen=True)
class Option:
    default: Any
    kind: Kind
    help: str  # Another option is named in backticks, and shown as its flag in a command's help.
    section: str = ""  # of a command's help, if it is not its step's
    python: str = ""  # what only holds in Python and R
    flag: Mapping[str, Any] | None = field(default_factory=dict)  # keywords over its kind's
    stored: bool = True  # whether it is among a result's settings


def option(default: Any, kind: Kind, help: str, **details: Any) -> Any:
    """A field of a step's options. `details` are the other fields of `Option`."""
    return field(default=default, metadata={"option": Option(default, kind, help, **details)})


_DECLARED: dict[type, dict[str, Option]] = {}


def declared(step: type["StepOptions"]) -> dict[str, Option]:
    """The options of a step, by name."""
    if step not in _DECLARED:  # Small graphs are solved by the thousand.
        _DECLARED[step] = {each.name: each.metadata["option"] for each in fields(step)}
    return _DECLARED[step]


@dataclass(frozen=True)
class StepOptions:
    """Its values are checked as it is made, so no later step checks them again."""

    title: ClassVar[str]

    def __post_init__(self) -> None:
        values = vars(self)
        for name, each in declared(type(self)).items():
            if values[name] is not each.default:
                values[name] = each.kind.parse(name, values[name])
        self.check_together()

    def check_together(self) -> None:
        """Refuse values that are each valid, but do not go with each other."""

    @classmethod
    def parse(cls, arguments: Mapping[str, Any]) -> Self:
        """From those of a public function's or a command's arguments that belong to this step."""
        return cls(**{name: arguments[name] for name in declared(cls) if name in arguments})

    def changed(self) -> dict[str, Any]:
        """The values that are not their defaults."""
        return {
            name: value
            for name, each in declared(type(self)).items()
            if (value := getattr(self, name)) is not each.default
            and (each.default is None or value != each.default)
        }

    def warn_of_idle(self, notes: Notes, reason: str, *names: str) -> None:
        """Warn that these options have no effect, of each that was given."""
        for name in [name for name in self.changed() if name in names] if names else []:
            notes.warn(f"{self.named(name)} has no effect: {reason}")

    def named(self, name: str) -> str:
        """Name an option for a message, with its value if it is a switch."""
        value = getattr(self, name)
        return as_given(**{name: value if isinstance(value, bool) else ""})

    def settings(self) -> dict[str, Any]:
        """What a result keeps of them."""
        return {name: getattr(self, name) for name, o in declared(type(self)).items() if o.stored}
