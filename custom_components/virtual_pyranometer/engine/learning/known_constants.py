"""What is known of a rig before anything is fitted."""

from typing import NamedTuple

from ..intake.settings import LightSettings, Settings, Site
from ..physics.absorber import Absorber
from ..physics.covered_disc import predict
from .calibration import LEVEL, TYPICAL_GAIN_W_M2K, TYPICAL_TIME_CONSTANT_S

# The build guide's disc under a dome. No such rig has been measured: the simulator
# gives 28, and `covered_disc.predict` gives 14 without a thermometer glued to it.
_GUIDE_GAIN_W_M2K = 25.0


class KnownConstants(NamedTuple):
    """What the user has set for the rig. A constant that is given is not fitted."""

    absorber: Absorber
    longitude: float
    gain_w_m2k: float | None = None
    time_constant_s: float | None = None
    offset_k: float | None = None
    likely_gain_w_m2k: float = TYPICAL_GAIN_W_M2K
    """The prior for the gain. The next field is the prior for the time constant."""
    likely_time_constant_s: float = TYPICAL_TIME_CONSTANT_S
    tilt_deg: float | None = None
    azimuth_deg: float | None = None
    is_light: bool = False
    """Whether the rig is a light sensor. It has neither a lag nor an offset."""

    @property
    def plane(self) -> tuple[float, float] | None:
        """Return the tilt and the azimuth, if the user has said enough to fix both."""
        if self.tilt_deg == 0:
            return LEVEL
        if self.tilt_deg is None or self.azimuth_deg is None:
            return None
        return self.tilt_deg, self.azimuth_deg

    @property
    def given(self) -> tuple[object, ...]:
        """Return the constants that a fit takes as they are."""
        numbers = (self.gain_w_m2k, self.time_constant_s, self.offset_k)
        return (self.absorber, *numbers, self.plane)


def known_constants(site: Site, settings: Settings) -> KnownConstants:
    """Return the constants that follow from the site and the settings."""
    likely = (TYPICAL_GAIN_W_M2K, TYPICAL_TIME_CONSTANT_S)
    if settings.disc is not None:
        likely = predict(settings.disc)
    elif settings.guide_build:
        likely = (_GUIDE_GAIN_W_M2K, TYPICAL_TIME_CONSTANT_S)
    return KnownConstants(
        settings.absorber,
        site.longitude,
        settings.gain,
        settings.time_constant,
        settings.offset,
        *likely,
        settings.tilt,
        settings.azimuth,
    )


def known_light_constants(site: Site, settings: LightSettings) -> KnownConstants:
    """Return the constants of a light sensor."""
    return KnownConstants(
        Absorber.FLAT,
        site.longitude,
        time_constant_s=0.0,
        offset_k=0.0,
        tilt_deg=settings.tilt,
        azimuth_deg=settings.azimuth,
        is_light=True,
    )
