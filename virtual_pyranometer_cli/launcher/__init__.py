"""Starts the installed command.

The wheel ships this folder as a package of its own, so that it runs before numpy loads.
"""

from importlib import import_module
import os

# What OpenBLAS, Intel's MKL and Apple's Accelerate read when numpy loads them.
_THREAD_LIMITS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def main() -> int:
    """Run the command with numpy on one thread, and return its exit code."""
    # The fits gain little from more, whose busy waiting starves a second process.
    for name in _THREAD_LIMITS:
        os.environ.setdefault(name, "1")
    return int(import_module("virtual_pyranometer_cli.main").main())
