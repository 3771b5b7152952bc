"""The sun and the clear sky over one site."""

from functools import lru_cache
from math import cos, radians, sin
from typing import NamedTuple

from ..physics import clear_sky, heat_loss, long_wave, moist_air
from ..physics.clear_sky import Irradiance
from ..physics.sun import SunPosition, solar_days, sun_position
from .frames import Air
from .settings import Site

_STEP_S = 10  # The sun moves 0.04° in this time.
_VAPOUR_STEPS_PER_HPA = 10  # Finer steps would only fill the cache.
# Used without a humidity. The usual range is 60 to 100 W/m².
_TYPICAL_SKY_LOSS_W_M2 = 85.0

_sun_position = lru_cache(maxsize=4)(sun_position)  # Each step has several skies.


class ClearSky(NamedTuple):
    """The sun's position, and the radiation without clouds, at one moment."""

    sun: SunPosition
    cos_zenith: float
    clear: Irradiance
    highest_ghi: float
    """The physical upper limit of the GHI, in W/m²."""
    loss_w_m2: float
    """The long-wave loss of a black plate at air temperature."""
    eastness: float
    """The eastward component of the unit vector to the sun."""
    daily_breeze: float
    """The typical diurnal variation of the wind; see `heat_loss.daily_breeze`."""
    altitude_m: float
    water_cm: float
    """The precipitable water."""
    is_night: bool
    """Whether the sun is below the horizon."""


class ClearSkyModel:
    """Computes the clear sky, and caches it.

    The time, air temperature and vapour pressure are rounded, so that many readings
    of a fast sensor share one result.
    """

    def __init__(self, site: Site) -> None:
        self._site = site
        self._step: float | None = None
        self._skies: dict[tuple[float, ...], ClearSky] = {}

    def at(self, time_s: float, altitude_m: float, air: Air | None) -> ClearSky:
        """Return the sky at a Unix time."""
        if (step := (time_s + _STEP_S / 2) // _STEP_S) != self._step:
            self._step, self._skies = step, {}
        key: tuple[float, ...] = (altitude_m,)
        if air is not None and (vapour_hpa := air.vapour_hpa) is not None:
            key = (
                altitude_m,
                (air.temperature_c + 0.5) // 1,
                (_VAPOUR_STEPS_PER_HPA * vapour_hpa + 0.5) // 1 / _VAPOUR_STEPS_PER_HPA,
            )
        if (sky := self._skies.get(key)) is None:
            sky = self._skies[key] = self._compute(step * _STEP_S, *key)
        return sky

    def clear_ghi_like(self, sky: ClearSky, time_s: float) -> float:
        """Return the clear-sky GHI at another time, for the atmosphere of `sky`."""
        sun = sun_position(time_s, self._site.latitude, self._site.longitude)
        return _clear(sun, sky.altitude_m, sky.water_cm).ghi

    def _compute(self, time_s: float, altitude_m: float, *moisture: float) -> ClearSky:
        site = self._site
        if not moisture:
            water_cm = clear_sky.typical_precipitable_water(site.latitude, altitude_m)
            loss_w_m2 = _TYPICAL_SKY_LOSS_W_M2
        else:
            air_c, vapour_hpa = moisture
            water_cm = clear_sky.precipitable_water(air_c, vapour_hpa)
            loss_w_m2 = long_wave.clear_sky_loss(air_c, moist_air.dew_point(vapour_hpa))
        sun = _sun_position(time_s, site.latitude, site.longitude)
        return ClearSky(
            sun,
            sin(radians(sun.elevation_deg)),
            _clear(sun, altitude_m, water_cm),
            clear_sky.physical_limit(sun),
            loss_w_m2,
            sin(radians(sun.azimuth_deg)) * cos(radians(sun.elevation_deg)),
            heat_loss.daily_breeze(solar_days(time_s, site.longitude)),
            altitude_m,
            water_cm,
            sun.elevation_deg <= 0,
        )


def _clear(sun: SunPosition, altitude_m: float, water_cm: float) -> Irradiance:
    haze = clear_sky.typical_aerosol_depth(altitude_m)
    return clear_sky.simplified_solis(sun, altitude_m, water_cm, haze)
