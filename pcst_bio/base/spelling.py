"""The one spelling in which the titles of columns and attributes are compared."""

import re


def plain(title: str) -> str:
    """A title without case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", title.lower())
