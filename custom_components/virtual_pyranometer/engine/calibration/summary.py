"""What the fits are told of the past."""

from typing import NamedTuple

from ..physics.absorber import Absorber
from .model import TYPICAL_GAIN_W_M2K, TYPICAL_TIME_CONSTANT_S

DAY_S = 86400


class Entry(NamedTuple):
    """The means of a few minutes. NaN stands for a sensor that is absent."""

    time_s: float
    duration_s: float
    elevation_deg: float
    azimuth_deg: float
    clear_ghi: float
    clear_dhi: float
    sky_loss_w_m2: float
    """The long-wave loss, were the sky clear."""
    air_c: float
    humidity_percent: float
    breeze: float
    """See `heat_loss.breeze`."""
    density_factor: float
    difference_k: float
    slope_k_s: float
    fouled: float
    """The share of the time with water, frost or snow on the absorber."""


class Decay(NamedTuple):
    """Two steps of the flux temperature as it settles after a change of light."""

    interval_s: float
    step_k: float
    next_step_k: float


class Summary(NamedTuple):
    """A bounded and unchanging record of the past, oldest first."""

    entries: tuple[Entry, ...] = ()
    decays: tuple[Decay, ...] = ()
    confirmed: Entry | None = None
    """The last moment at which the user said that the sky was clear."""


class Known(NamedTuple):
    """What the user has said of the rig. A constant that is given is not fitted."""

    absorber: Absorber
    longitude: float
    gain_w_m2k: float | None = None
    time_constant_s: float | None = None
    offset_k: float | None = None
    likely_gain_w_m2k: float = TYPICAL_GAIN_W_M2K
    """Where learning starts, as does the next."""
    likely_time_constant_s: float = TYPICAL_TIME_CONSTANT_S


def solar_days(time_s: float, longitude: float) -> float:
    """Return a Unix time in days of mean solar time."""
    return time_s / DAY_S + longitude / 360


def solar_day(time_s: float, longitude: float) -> int:
    """Return the number of the day, which changes at mean solar midnight."""
    return int(solar_days(time_s, longitude) // 1)
