"""Reads the numbers that `float` does not."""

import re

_NO_VALUE = frozenset({"unavailable", "unknown", "na", "n/a", "#n/a", "none", "null"})
_GROUPED = re.compile(
    r"-?[0-9]{1,3}(?:([,. '])[0-9]{3})(?:\1[0-9]{3})*(?!\1)[.,][0-9]+"
)
_EITHER = re.compile(r"-?[1-9][0-9]{0,2},[0-9]{3}")


def local_number(cell: str, *, has_decimal_commas: bool) -> float | None:
    """Return a number, or None for a word that says there is none.

    Raises ValueError, with what to say after the cell's quote.
    """
    text = " ".join(cell.replace("\N{MINUS SIGN}", "-").split())
    if text.lower() in _NO_VALUE:
        return None
    if match := _GROUPED.fullmatch(text):
        text = text.replace(match[1], "")
    elif not has_decimal_commas and _EITHER.fullmatch(text):
        raise ValueError("may have a decimal comma or a thousands separator")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise ValueError("is not a number") from None
