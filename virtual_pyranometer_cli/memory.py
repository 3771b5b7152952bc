"""Makes a lack of memory end in a MemoryError, and in nothing else."""

from collections.abc import Iterator
from contextlib import contextmanager
import sys

import numpy as np

_BLAS_BUFFER_BYTES = 33 * 2**20


@contextmanager
def clean_memory_errors() -> Iterator[None]:
    """Guard the block against the two ways in which it could fail less clearly."""
    # OpenBLAS gets its buffer at first use, and hangs or aborts if there is no room.
    # So check for the room, and have it take the buffer now.
    np.empty(_BLAS_BUFFER_BYTES, np.uint8)
    np.linalg.inv(np.eye(2))

    report = sys.unraisablehook

    # Python would print a traceback for each generator that has no memory to close.
    def report_others(failure: "sys.UnraisableHookArgs") -> None:
        if failure.exc_type is not MemoryError:
            report(failure)

    sys.unraisablehook = report_others
    try:
        yield
    finally:
        sys.unraisablehook = report
