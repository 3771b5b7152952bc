"""Parses numbers that `float` rejects, such as those with a decimal comma or a unit."""

from collections.abc import Iterable
from math import isnan, nan
import re
from unicodedata import normalize

_NO_VALUE = frozenset({"unavailable", "unknown", "na", "n/a", "#n/a", "none", "null"})
_DASHES = re.compile(r"[-\N{EN DASH}\N{EM DASH}]+(?:[.,]-+)?(?: ?[°%]\S*)?")
# With thousands separators and decimals, such as 1.013,25 or 1,013.25.
_GROUPED = re.compile(
    r"-?[0-9]{1,3}(?:([,. '])[0-9]{3})(?:\1[0-9]{3})*(?!\1)[.,][0-9]+"
)
# Without decimals, such as 1 013. A point or a comma would be ambiguous.
_SPACED = re.compile(r"-?[0-9]{1,3}(?:([ '])[0-9]{3})+")
# Such as 1,013, where the comma may be decimal or separate the thousands.
_AMBIGUOUS_COMMA = re.compile(r"-?[1-9][0-9]{0,2},[0-9]{3}")
# A choice: no unit has more characters than this.
_WITH_UNIT = re.compile(
    r"([-+]?[0-9](?:[0-9., ']*[0-9])?(?:[eE][-+]?[0-9]+)?) ?"
    r"((?:[°%*]|[^\W\d_])\D{0,20}2?)"
)


class AmbiguousNumberError(ValueError):
    """A number has two readings. The message is worded to follow the quoted cell."""


def local_number(cell: str, has_decimal_commas: bool) -> tuple[float, str]:
    """Return a number and the unit after it. A dash or `unavailable` gives NaN.

    Raises ValueError for any other text.
    """
    text = " ".join(normalize("NFKC", cell).replace("\N{MINUS SIGN}", "-").split())
    if text.lower() in _NO_VALUE or _DASHES.fullmatch(text):
        return nan, ""
    text, unit = match.groups() if (match := _WITH_UNIT.fullmatch(text)) else (text, "")
    if match := _GROUPED.fullmatch(text) or _SPACED.fullmatch(text):
        text = text.replace(match[1], "")
    elif not has_decimal_commas and _AMBIGUOUS_COMMA.fullmatch(text):
        raise AmbiguousNumberError("may have a decimal comma or a thousands separator")
    return float(text.replace(",", ".")), unit


def sort_cells(cells: Iterable[str]) -> tuple[list[tuple[float, str]], list[str]]:
    """Return the numbers with their units, and the texts. Leave out all other cells."""
    numbers, texts = [], []
    for cell in filter(str.strip, cells):
        try:
            number = local_number(cell, has_decimal_commas=True)
        except ValueError:
            texts.append(cell)
        else:
            if not isnan(number[0]):
                numbers.append(number)
    return numbers, texts
