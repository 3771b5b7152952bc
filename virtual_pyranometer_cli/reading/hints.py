"""The user's flags that say how to read a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import tzinfo
from enum import StrEnum

from custom_components.virtual_pyranometer.engine.intake.channels import TYPE_K_UV_K
from custom_components.virtual_pyranometer.engine.physics.sun import HOUR_S


class Stamp(StrEnum):
    """The moment of its hour that an hourly mean is stamped with."""

    START = "start"
    END = "end"
    NONE = "none"
    """The file has no hourly means."""

    @property
    def to_middle_s(self) -> float:
        """Return the time from the stamp to the middle of its hour."""
        return {Stamp.START: HOUR_S / 2, Stamp.END: -HOUR_S / 2}.get(self, 0.0)


@dataclass(frozen=True)
class Hints:
    """How to read a file. What is None or has no entry is taken from the file."""

    zone: tzinfo | None = None
    day_first: bool | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """Maps a standard column name to the heading or entity id in the file."""
    units: Mapping[str, str] = field(default_factory=dict)
    sensitivity_uv_k: float = TYPE_K_UV_K
    hourly_means: Stamp | None = None
