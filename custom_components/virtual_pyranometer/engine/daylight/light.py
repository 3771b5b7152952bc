"""The daylight at one moment, split into its components."""

from typing import NamedTuple

from ..intake.clear_sky_model import ClearSky
from ..physics.clear_sky import Irradiance
from ..physics.clouds import cloud_coefficient
from ..physics.perez import perez_sky
from ..physics.planes import LightField, perez_field
from .beam import split_alone

LOWEST_JUDGED_SUN_DEG = 5
"""With a lower sun, the clear-sky GHI is too small for a reliable index."""


class Light(NamedTuple):
    """A GHI with its direct and diffuse components, and the clear sky at that time."""

    parts: Irradiance
    field: LightField
    sky: ClearSky

    @property
    def illuminance_lx(self) -> float:
        """Return the illuminance on a horizontal plane."""
        if self.sky.is_night:
            return 0.0
        sky = perez_sky(self.parts, self.sky.sun)
        return self.parts.ghi * sky.luminous_efficacy(self.sky.water_cm)

    @property
    def cloud_coefficient(self) -> float | None:
        """Return 0 for a clear sky, 1 for no light, or None if the sun is low."""
        if self.sky.sun.elevation_deg < LOWEST_JUDGED_SUN_DEG:
            return None
        return cloud_coefficient(self.parts.ghi, self.sky.clear.ghi)


def light_of(ghi: float, sky: ClearSky) -> Light:
    """Split a single GHI in W/m² into its components. A series has `BeamSplitter`."""
    return light_from(split_alone(ghi, sky), sky)


def light_from(parts: Irradiance, sky: ClearSky) -> Light:
    """Return the daylight of a GHI that is already split."""
    return Light(parts, perez_field(parts, sky.sun), sky)
