"""Writes the output completely or not at all."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
import os
from pathlib import Path
import shutil
import sys
import tempfile
from typing import BinaryIO, TextIO

from .errors import CommandError


def is_standard_output(path: Path | None) -> bool:
    """Return whether the path is None or refers to standard output."""
    if path is None:
        return True
    try:
        return os.path.samestat(path.stat(), os.fstat(sys.stdout.fileno()))
    except (OSError, ValueError):
        return False


def check_not_overwritten(sources: Iterable[Path], output: Path | None) -> None:
    """Raise CommandError if the output would overwrite a source file."""
    for source in sources:
        if output and output.is_file() and source.exists() and output.samefile(source):
            raise CommandError(f"the output would overwrite the input, {source}")


def report_to(output: Path | None, text: str) -> None:
    """Print a report. Use standard error if the output goes to standard output."""
    stream = sys.stderr if is_standard_output(output) else sys.stdout
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding), file=stream)


@contextmanager
def whole_output(path: Path | None) -> Iterator[TextIO]:
    """Yield a temporary file that becomes the output if the block raises no error."""
    try:
        if path is None or is_standard_output(path):
            with _spool() as spool:
                yield spool
                spool.seek(0)
                shutil.copyfileobj(spool, sys.stdout)
                sys.stdout.flush()
        elif path.exists() and not path.is_file():
            with (
                path.open("w", encoding="utf-8", newline="") as pipe,
                _spool() as spool,
            ):
                yield spool
                spool.seek(0)
                shutil.copyfileobj(spool, pipe)
        else:
            # The spool has no name, so a process that is killed leaves nothing behind.
            with _spool(path.resolve().parent) as spool:
                yield spool
                spool.seek(0)
                replace_file(path, spool.buffer)
    except BrokenPipeError:
        raise
    except OSError as error:
        target = path or "the output"
        raise CommandError(f"cannot write {target}: {error.strerror}") from error


def _spool(folder: Path | None = None) -> TextIO:
    return tempfile.TemporaryFile("w+", encoding="utf-8", newline="", dir=folder)


def replace_file(path: Path, content: BinaryIO) -> None:
    """Give a file all of its new content, or raise OSError and leave it as it is."""
    path = path.resolve()
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with scratch.open("wb") as file:
            shutil.copyfileobj(content, file)
        if path.exists():
            shutil.copymode(path, scratch)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)
