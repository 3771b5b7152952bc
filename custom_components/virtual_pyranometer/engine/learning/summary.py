"""The summary of past readings, which is the input of the fits."""

from math import nan
from typing import NamedTuple

RECENT_DAYS = 14
"""The summary holds this many days in full."""
DAY_ENTRY_S = 300
"""The length of an entry by day, unless the readings are further apart."""


class SummaryEntry(NamedTuple):
    """The means of a few minutes. NaN stands for a sensor that is absent.

    For a light sensor, `fouled` is the share of the time in which it stood still.
    """

    time_s: float
    duration_s: float
    elevation_deg: float
    azimuth_deg: float
    clear_ghi: float
    clear_dhi: float
    sky_loss_w_m2: float
    """The long-wave loss that a clear sky would cause."""
    air_c: float
    humidity_percent: float
    breeze: float
    """See `heat_loss.breeze`."""
    density_factor: float
    signal: float
    """What rises with the light: a pair's difference in K, or a light's reading."""
    slope_k_s: float
    fouled: float
    """The share of the time with water, frost or snow on the absorber."""
    cloud_percent: float = nan
    """From a weather service."""

    @property
    def difference_k(self) -> float:
        """Return the signal of a pair."""
        return self.signal


class Decay(NamedTuple):
    """Two steps of the flux temperature as it settles after a change of light."""

    interval_s: float
    step_k: float
    next_step_k: float


class HistorySummary(NamedTuple):
    """A bounded, immutable record of the past, oldest first."""

    entries: tuple[SummaryEntry, ...] = ()
    decays: tuple[Decay, ...] = ()
    confirmed: SummaryEntry | None = None
    """The last moment at which the user said that the sky was clear."""
