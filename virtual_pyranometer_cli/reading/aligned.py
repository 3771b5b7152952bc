"""Finds the columns of a table that has spaces between them."""

from bisect import bisect
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import pairwise
import re
from typing import TypeAlias

from .cells import has_time

RULE = re.compile(r"[\s+|:]*[-=_]{3}[-=_\s+|:]*")
"""A line that is drawn under a header."""

_Span: TypeAlias = tuple[int, int]

_WORD = re.compile(r"\S+")
_WORD_WITH_CLOCK = re.compile(r"\S+(?: [0-9]{1,2}:[0-9]{2}\S*(?: [AP]M)?)?")
_GAP = re.compile(r"(?<=\S) +(?=\S)")
# A comma may also be a decimal one.
_DELIMITED = re.compile(r"[;\t|]|,(?![0-9]+(?:\s|$))|:[0-9]+,")
_MOST_HEADER_ROWS = 3


def tab_separator(
    lines: Sequence[str], delimited: Collection[int]
) -> Callable[[str], str] | None:
    """Return what puts tabs between a line's cells, or None if there is no such table.

    It takes a file's first lines, and the numbers of those that read as CSV.
    """
    # A title may hold a date too, but it does not start with a digit.
    readings = [
        line
        for number, line in enumerate(lines, 1)
        if number not in delimited
        and line.lstrip()[:1].isdecimal()
        and len(words := line.split()) > 1
        and not _DELIMITED.search(line)
        and has_time(words)
    ]
    if len(readings) <= len(delimited):
        return None
    above = lines[: lines.index(readings[0])]
    above = [line for line in above if line.strip() and not RULE.fullmatch(line)]
    if (pattern := _cell_between_equal_gaps([*above[-1:], *readings])) is not None:
        return lambda line: "\t".join(pattern.findall(line))
    cuts = [(a[1] + b[0]) / 2 for a, b in pairwise(_columns(above, readings))]

    def separate(line: str) -> str:
        if line.startswith("#") and line not in above[-1:]:
            return line
        cells: list[list[str]] = [[] for _ in range(len(cuts) + 1)]
        for word in _WORD.finditer(line):
            cells[bisect(cuts, sum(word.span()) / 2)].append(word[0])
        return "\t".join(map(" ".join, cells))

    return separate


def _cell_between_equal_gaps(table: Sequence[str]) -> re.Pattern[str] | None:
    """Return the pattern of a cell, if spaces only part the cells and align nothing."""
    if len({gap for line in table for gap in _GAP.findall(line)}) == 1:
        for pattern in (_WORD, _WORD_WITH_CLOCK):
            if len({len(pattern.findall(line)) for line in table[:2]}) == 1:
                return pattern
    return None


def _columns(above: Sequence[str], readings: Sequence[str]) -> list[_Span]:
    """Return the spans between the gaps that run through the header and the rows."""
    values, header = _spans(readings), above[-1:]

    def count(rows: Sequence[str]) -> int:
        return sum(_meets(span, values) for span in _spans([*rows, *readings]))

    # Unlike a row of the header, a title runs across the gaps.
    for line in above[-_MOST_HEADER_ROWS:-1][::-1]:
        if count([line, *header]) < count(header):
            break
        header = [line, *header]
    spans, headings = _spans([*header, *readings]), _spans(header)
    starts, ends = ({span[side] for span in headings} for side in (0, 1))
    is_flush_right = sum((end in ends) - (start in starts) for start, end in values) > 0

    # A span with only a heading or only values is a part of what is one space away, as
    # in "Hi Solar" or "1:30 PM". The first values may just count the rows.
    at = 0
    while header and at < len(spans):
        left = at > 0 and spans[at][0] - spans[at - 1][1] == 1
        right = at + 1 < len(spans) and spans[at + 1][0] - spans[at][1] == 1
        is_whole = _meets(spans[at], values) and (not at or _meets(spans[at], headings))
        if is_whole or not (left or right):
            at += 1
            continue
        at -= left and not (right and is_flush_right)
        spans[at : at + 2] = [(spans[at][0], spans[at + 1][1])]
    return spans


def _spans(lines: Iterable[str]) -> list[_Span]:
    """Return where any of the lines has a word."""
    spans: list[_Span] = []
    for start, end in sorted(
        {w.span() for line in lines for w in _WORD.finditer(line)}
    ):
        if spans and start <= spans[-1][1]:
            spans[-1] = (spans[-1][0], max(end, spans[-1][1]))
        else:
            spans.append((start, end))
    return spans


def _meets(span: _Span, others: Sequence[_Span]) -> bool:
    at = bisect(others, (span[1], 0))
    return at > 0 and others[at - 1][1] > span[0]
