"""The error that the command shows to the user."""

from collections.abc import Iterator
from contextlib import contextmanager


class CommandError(Exception):
    """A problem that the user can fix. Its message is one line that names the cause."""


@contextmanager
def temporary_space() -> Iterator[None]:
    """Turn a failure to write a temporary file into a CommandError."""
    try:
        yield
    except OSError as error:
        raise CommandError(
            f"cannot write a temporary file: {error.strerror}; set TMPDIR to a folder "
            "with more room"
        ) from error
