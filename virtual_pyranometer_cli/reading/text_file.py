"""Opens a file as text, whatever its encoding, and even if it is gzip or a workbook."""

import codecs
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
import gzip
import io
import os
from pathlib import Path
import shutil
import tempfile
from typing import BinaryIO, TextIO, cast
import zlib

from ..errors import CommandError
from .workbook import sheets_as_csv

_GZIP_MAGIC = b"\x1f\x8b"
_ZIP_MAGIC = b"PK\x03\x04"
_OTHER_FORMATS = {
    _ZIP_MAGIC: "a workbook or a zip",
    b"\xd0\xcf\x11\xe0": "an old or encrypted workbook",
    b"SQLite": "a database",
    b"BZh9": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_AS_WINDOWS = "virtual_pyranometer.windows"
_START_BYTES = 64  # Enough to detect the format and the encoding.
# In UTF-16, Latin text has a zero in every second byte. Half that is enough.
_BYTES_PER_UTF16_ZERO = 4


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    error = cast("UnicodeDecodeError", error)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WINDOWS, _as_windows)


class TextFile:
    """An open file that can be read more than once."""

    def __init__(self, raw: BinaryIO, path: Path, sheet: str | None = None) -> None:
        """Take the title of the sheet, if the file is one of several in a workbook."""
        self.name = name = str(path) if sheet is None else f"{path}, sheet {sheet}"
        self.aliases = (*filter(None, [sheet]), path.stem, path.name, str(path))
        """What the user may call the file."""
        self.is_optional = sheet is not None
        """Whether it may well hold no readings."""
        self._raw = raw
        data = raw
        if _start(raw).startswith(_GZIP_MAGIC):
            data = cast("BinaryIO", gzip.GzipFile(fileobj=raw, mode="rb"))
        with self.reading():
            start = _start(data)
        for magic, kind in _OTHER_FORMATS.items():
            if start.startswith(magic):
                raise CommandError(f"{name} is {kind}; save it as CSV")
        self._text = io.TextIOWrapper(data, _encoding(start), _AS_WINDOWS, newline="")

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Turn the errors of reading a damaged gzip file into a CommandError."""
        try:
            yield
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            cause = f"is a damaged gzip file: {error}"
            raise CommandError(f"{self.name} {cause}") from error

    def from_start(self) -> TextIO:
        """Return the text stream, set back to its start."""
        self._text.seek(0)
        return self._text

    def fraction_read(self) -> float:
        """Return the fraction of the file that has been read, from 0 to 1."""
        return self._raw.tell() / max(1, os.fstat(self._raw.fileno()).st_size)


@contextmanager
def open_text(path: Path) -> Iterator[TextFile]:
    """Open a plain or gzipped file, or a pipe.

    Bytes that are not valid Unicode are decoded as Windows-1252.
    """
    with ExitStack() as stack:
        yield TextFile(_open(path, stack), path)


@contextmanager
def open_sheets(path: Path) -> Iterator[list[TextFile]]:
    """Open a text file, or each sheet of an .xlsx workbook."""
    with ExitStack() as stack:
        if not _start(raw := _open(path, stack)).startswith(_ZIP_MAGIC):
            yield [TextFile(raw, path)]
            return
        sheets = sheets_as_csv(raw, str(path), stack)
        yield [
            TextFile(copy, path, title if len(sheets) > 1 else None)
            for title, copy in sheets.items()
        ]


def _open(path: Path, stack: ExitStack) -> BinaryIO:
    try:
        raw: BinaryIO = stack.enter_context(path.open("rb"))
        if not raw.seekable():
            copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            shutil.copyfileobj(raw, copy)
            raw = copy
    except OSError as error:
        raise CommandError(f"cannot read {path}: {error.strerror}") from error
    return raw


def _start(data: BinaryIO) -> bytes:
    data.seek(0)
    start = data.read(_START_BYTES)
    data.seek(0)
    return start


def _encoding(start: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    # Without a byte order mark, UTF-16 is detected by its zero bytes.
    for at, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[at::2].count(0) > len(start) / _BYTES_PER_UTF16_ZERO:
            return encoding
    return "utf-8-sig"
