"""What a run assumed, and what it warns of."""

import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from .errors import InputWarning


@dataclass
class Notes:
    """Lines under topics such as "Network". A command shows each as it comes."""

    show: Callable[[str, str], None] | None = None
    lines: list[tuple[str, str]] = field(default_factory=list)
    topic: str = ""
    progress: bool = False  # whether a long step shows how it is going

    def about(self, topic: str) -> "Notes":
        return Notes(self.show, self.lines, topic, self.progress)

    def branch(self) -> "Notes":
        """For one run of many: it starts with these lines, and shows nothing."""
        return Notes(None, list(self.lines))

    def info(self, text: str) -> None:
        if (self.topic, text) not in self.lines:
            self.lines.append((self.topic, text))
            if self.show:
                self.show(self.topic, text)

    def warn(self, text: str) -> None:
        self.about("Warning").info(text)

    def raise_warnings(self) -> None:
        for topic, text in self.lines:
            if topic == "Warning":
                warn_caller(text)

    def as_text(self) -> list[str]:
        return [f"{topic}: {text}" for topic, text in self.lines]


def warn_caller(text: str) -> None:
    """An `InputWarning` at the user's own line, from however deep inside the package."""
    frame, level = sys._getframe(), 1  # noqa: SLF001  (public, in spite of its name)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("pcst_bio."):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, InputWarning, stacklevel=level)


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def percent(share: float) -> str:
    """To two digits."""
    return f"{float(f'{100 * share:.2g}'):g}%"


def listed(items: Sequence[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last
