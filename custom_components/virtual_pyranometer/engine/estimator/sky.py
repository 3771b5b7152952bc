"""The sun and the clear sky over one site."""

from math import radians, sin
from typing import NamedTuple

from ..physics.clear_sky import Irradiance, ineichen_perez, physical_limit
from ..physics.sun import SunPosition, sun_position
from .inputs import Site

_STEP_S = 10  # The sun moves 0.04° in this time.


class Sky(NamedTuple):
    """What geometry alone says about the light."""

    sun: SunPosition
    cos_zenith: float
    clear: Irradiance
    highest_ghi: float

    @property
    def is_night(self) -> bool:
        """Tell if the sun is below the horizon."""
        return self.sun.elevation_deg <= 0


class SkyModel:
    """Computes the sky on a fixed grid of times, so that fast sensors share one."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._latest: tuple[tuple[float, float], Sky] | None = None

    def at(self, time_s: float, altitude_m: float) -> Sky:
        """Return the sky at a Unix time."""
        grid_s = round(time_s / _STEP_S) * _STEP_S
        key = (grid_s, altitude_m)
        if self._latest is None or self._latest[0] != key:
            sun = sun_position(grid_s, self._site.latitude, self._site.longitude)
            sky = Sky(
                sun,
                sin(radians(sun.elevation_deg)),
                ineichen_perez(sun, altitude_m),
                physical_limit(sun),
            )
            self._latest = (key, sky)
        return self._latest[1]
