"""The reference path: irradiance guessed from the humidity."""

from ..physics.clouds import cloud_fraction_from_humidity, kasten_czeplak
from .outputs import Measurement
from .sky import Sky

_CONFIDENCE_ALONE = 0.2
UNCERTAINTY_OF_CLEAR_SKY = 0.6
"""Humidity says little of the cloud before the sun: the interval is wide."""


def humidity_baseline(sky: Sky, humidity_percent: float | None) -> float | None:
    """Return Kasten and Czeplak's GHI in W/m², or None without a humidity."""
    if humidity_percent is None:
        return None
    return sky.clear.ghi * kasten_czeplak(
        cloud_fraction_from_humidity(humidity_percent)
    )


def baseline_alone(sky: Sky, baseline_w_m2: float | None) -> Measurement:
    """Return what can be said without the absorber."""
    if baseline_w_m2 is None:
        return Measurement(None, None, 0.0)
    uncertainty = UNCERTAINTY_OF_CLEAR_SKY * sky.clear.ghi
    return Measurement(baseline_w_m2, uncertainty, _CONFIDENCE_ALONE, baseline_w_m2)
