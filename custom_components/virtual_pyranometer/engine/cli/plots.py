"""Figures, drawn with matplotlib if it is installed."""

from collections.abc import Iterator
from contextlib import contextmanager
import io
from pathlib import Path
from typing import TYPE_CHECKING

from .errors import CommandError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = ("png", "svg", "pdf")


def check_plottable(path: Path) -> None:
    """Refuse a plot that could not be drawn, before the work for it is done."""
    if path.suffix.lower().removeprefix(".") not in _FORMATS:
        raise CommandError(f"cannot plot to {path}: it must end in .png, .svg or .pdf")
    if not path.parent.is_dir():
        raise CommandError(f"cannot write {path}: no such folder")
    _new_figure(1, 1)


@contextmanager
def figure(path: Path, width_in: float, height_in: float) -> Iterator["Figure"]:
    """Yield an empty figure, and save it afterwards."""
    drawing = _new_figure(width_in, height_in)
    yield drawing
    image = io.BytesIO()
    drawing.savefig(image, format=path.suffix[1:].lower(), dpi=110)
    try:
        path.write_bytes(image.getvalue())
    except OSError as error:
        raise CommandError(f"cannot write {path}: {error.strerror}") from error


def _new_figure(width_in: float, height_in: float) -> "Figure":
    try:
        from matplotlib.figure import Figure  # noqa: PLC0415
    except ImportError as error:
        raise CommandError("--plot needs matplotlib: pip install matplotlib") from error
    return Figure((width_in, height_in), layout="constrained")
