"""Reads the rows of a record's file."""

from collections.abc import Generator, Iterator
from contextlib import closing
import csv
import gzip
from pathlib import Path
import zlib

from .errors import ScoreError


def read_header(path: Path) -> list[str]:
    """Return the names of the columns."""
    with closing(_lines(path)) as lines:
        _, header = next(lines, (0, []))
    if "entity_id" in header:
        raise ScoreError(
            f"{path} is a history download; docs/records.md shows how to make a "
            "record of it"
        )
    for column in ("time", "ghi"):
        if column not in header:
            found = ", ".join(header) or "none"
            raise ScoreError(f"{path} has no column {column}; its columns: {found}")
    for column in header:
        if header.count(column) > 1:
            raise ScoreError(f"{path} has more than one column {column}")
    return header


def read_rows(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield the line number and the cells of each row below the header."""
    with closing(_lines(path)) as lines:
        _, header = next(lines, (0, []))
        for line, cells in lines:
            if len(cells) != len(header):
                raise ScoreError(
                    f"{path}, line {line}: {len(cells)} cells for {len(header)} columns"
                )
            yield line, dict(zip(header, cells, strict=True))


def _lines(path: Path) -> Generator[tuple[int, list[str]]]:
    opener = gzip.open if path.suffix == ".gz" else open
    try:
        with opener(path, "rt", newline="", encoding="utf-8-sig") as file:
            reader = csv.reader(file)
            yield from ((reader.line_num, cells) for cells in reader if cells)
    except (OSError, EOFError, UnicodeError, csv.Error, zlib.error) as error:
        raise ScoreError(f"cannot read {path}: {error}") from error
