"""Opens a text file however it was saved."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
import gzip
import io
import os
from pathlib import Path
from typing import NamedTuple, TextIO, cast
import zlib

from .errors import CommandError

_GZIP_MAGIC = b"\x1f\x8b"
_ZIP_MAGIC = b"PK\x03\x04"


class TextFile(NamedTuple):
    """An open file."""

    text: TextIO
    raw: io.BufferedReader

    def fraction_read(self) -> float | None:
        """Return how far the file has been read, or None for a pipe."""
        size = os.fstat(self.raw.fileno()).st_size
        return self.raw.tell() / size if size and self.raw.seekable() else None


@contextmanager
def open_text(path: Path) -> Iterator[TextFile]:
    """Open a plain or gzipped file in UTF-8, or in UTF-16 with a byte-order mark.

    Names and numbers are ASCII, so other bytes are replaced rather than refused: they
    only matter in a cell that is read, and that cell is then reported.
    """
    try:
        raw = path.open("rb")
    except OSError as error:
        raise CommandError(f"cannot read {path}: {error.strerror}") from error
    with raw:
        try:
            data = raw
            if raw.peek(2).startswith(_GZIP_MAGIC):
                data = cast("io.BufferedReader", gzip.GzipFile(fileobj=raw))
            start = data.peek(4)
            if start.startswith(_ZIP_MAGIC):
                raise CommandError(f"{path} is a workbook or a zip; save it as CSV")
            wide = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            encoding = "utf-16" if wide else "utf-8-sig"
            with io.TextIOWrapper(data, encoding, errors="replace", newline="") as text:
                yield TextFile(text, raw)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise CommandError(f"{path} is a damaged gzip file: {error}") from error
