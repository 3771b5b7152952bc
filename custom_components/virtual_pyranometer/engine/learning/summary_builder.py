"""Averages frames into the bounded summary that the fits read."""

from bisect import bisect_left
from collections import deque
from collections.abc import Collection, Sequence
from math import isnan, nan

from ..intake.clear_sky_model import ClearSky
from ..intake.frames import Frame
from ..intake.inr import Trend
from ..physics.heat_loss import breeze, density_factor
from ..physics.sun import DAY_S, solar_day
from .summary import DAY_ENTRY_S, RECENT_DAYS, Decay, HistorySummary, SummaryEntry

# The size of the summary. It bounds the storage and the time of a fit.
_NIGHT_ENTRY_S = 1200
_OLDER_CLEAR_DAYS = 7
_MOST_DECAYS = 600
# The decimal places that are stored of each field.
_DIGITS = SummaryEntry(0, 0, 2, 1, 1, 1, 1, 2, 1, 2, 3, 3, 6, 2, 0)

_NIGHT_ELEVATION_DEG = -6  # The end of civil twilight.
# The first frame after an outage must not count for the whole outage.
_LONGEST_FRAME_S = 1800
# How long the clock may be behind the newest entry before it is believed. A
# clock that is wrong for a short time must not delete entries.
_LONGEST_WAIT_FOR_THE_CLOCK_S = 3 * DAY_S
# A confirmed clear sky is averaged over moments within this share of the present
# temperature difference.
_STEADY_SHARE = 0.1

_DECAY_READINGS = 4  # Three steps: one that shows the settling, and two that are kept.
# Which steps count as a decay.
_SHORTEST_INTERVAL_S = 18  # A cloud's edge takes about this long to pass.
_LEAST_STEP_K = 0.15
_LEAST_STEP_RESOLUTIONS = 3.5  # In units of the thermometer's resolution.
_DIURNAL_SLOPE_K_S = 0.002  # The daily warming and cooling can explain this much.
_JITTER_DIVISOR = 4  # The last two intervals must agree to within a quarter.
# Only a cloud changes the warming by this ratio in half an hour. Gusts show no lag.
_CLOUD_RATIO, _CLOUD_ENTRIES = 0.75, 6


class SummaryBuilder:
    """Keeps the last two weeks, and the latest clear days before them."""

    def __init__(self, longitude: float, summary: HistorySummary) -> None:
        self._longitude = longitude
        self._entries = list(summary.entries)
        self._decays = deque(summary.decays, _MOST_DECAYS)
        self._confirmed = summary.confirmed
        self._open: list[SummaryEntry] = []
        self._closes_s = 0.0
        self._waited_s = 0.0
        self._has_clouds = False
        self._flux_readings: deque[Trend] = deque(maxlen=_DECAY_READINGS)

    def summary(self) -> HistorySummary:
        """Return a copy that another thread may read."""
        return HistorySummary(
            tuple(self._entries), tuple(self._decays), self._confirmed
        )

    def moments(self) -> list[SummaryEntry]:
        """Return the entries, and then the moments that are not in an entry yet."""
        return [*self._entries, *self._open]

    @property
    def has_confirmation(self) -> bool:
        """Tell if the user has confirmed a clear sky."""
        return self._confirmed is not None

    @property
    def span_s(self) -> float:
        """Return the time from the first entry to the last."""
        entries = self._entries
        return entries[-1].time_s - entries[0].time_s if entries else 0.0

    def add(self, moment: SummaryEntry) -> bool:
        """Add a moment, and tell if that completed an entry."""
        if self._open and moment.time_s < self._open[-1].time_s:
            self._open = []
        closes = bool(self._open) and moment.time_s >= self._closes_s
        if closes:
            self._entries.append(_mean(self._open))
            self._open, self._has_clouds = [], has_clouds(self._entries)
        if not self._open:
            if self._is_past(moment):
                return closes
            length_s = (
                DAY_ENTRY_S
                if moment.elevation_deg > _NIGHT_ELEVATION_DEG
                else _NIGHT_ENTRY_S
            )
            self._closes_s = (moment.time_s // length_s + 1) * length_s
        self._open.append(moment)
        return closes

    def forget_since(self, time_s: float) -> None:
        """Drop everything that may contain a moment from this time or later."""
        del self._entries[self._count_before(time_s - _NIGHT_ENTRY_S / 2) :]
        self._open = [moment for moment in self._open if moment.time_s < time_s]
        if self._confirmed and self._confirmed.time_s >= time_s:
            self._confirmed = None

    def _is_past(self, moment: SummaryEntry) -> bool:
        """Tell if a moment must be ignored because it is older than the newest entry.

        Either the moment or the entries have a wrong time. If it seems to be the
        entries, those after the moment are dropped instead.
        """
        entries = self._entries
        if not entries or (behind_s := entries[-1].time_s - moment.time_s) < 0:
            self._waited_s = 0.0
            return False
        self._waited_s += moment.duration_s
        most_agree = 2 * self._count_before(moment.time_s) > len(entries)
        if self._waited_s > _LONGEST_WAIT_FOR_THE_CLOCK_S or (
            behind_s > _LONGEST_WAIT_FOR_THE_CLOCK_S and most_agree
        ):
            self.forget_since(moment.time_s)
            return False
        return True

    def _count_before(self, time_s: float) -> int:
        return bisect_left(self._entries, time_s, key=lambda entry: entry.time_s)

    def add_flux(self, flux: Trend) -> None:
        """Add a flux reading by day."""
        if self._has_clouds:
            self.add_decay(flux)

    def add_decay(self, flux: Trend) -> None:
        """Add a flux reading under clouds. Keep a decay if the absorber is settling."""
        readings = self._flux_readings
        if readings and 0 <= flux.time_s - readings[-1].time_s < _SHORTEST_INTERVAL_S:
            return
        readings.append(flux)
        if len(readings) < _DECAY_READINGS:
            return
        first, second, third, fourth = readings
        interval_s = third.time_s - second.time_s
        step_k = third.reading_c - second.reading_c
        least_k = max(_LEAST_STEP_K, _LEAST_STEP_RESOLUTIONS * flux.resolution_k)
        if (
            0 < second.time_s - first.time_s < 2 * interval_s
            and abs(step_k) > least_k + _DIURNAL_SLOPE_K_S * interval_s
            and (second.reading_c - first.reading_c) / step_k > 1
            and abs(fourth.time_s - third.time_s - interval_s)
            < interval_s / _JITTER_DIVISOR
        ):
            next_step_k = fourth.reading_c - third.reading_c
            self._decays.append(
                Decay(round(interval_s, 1), round(step_k, 3), round(next_step_k, 3))
            )

    def confirm(self, moment: SummaryEntry) -> None:
        """Note that the sky is clear at this moment, and was in the last minutes."""
        steady = [
            earlier
            for earlier in self._open
            if abs(earlier.signal - moment.signal) < _STEADY_SHARE * moment.signal
        ]
        self._confirmed = _mean([*steady, moment])

    def prune(self, clear_days: Collection[int]) -> None:
        """Forget what is neither recent nor among the last clear days."""
        days = [solar_day(entry.time_s, self._longitude) for entry in self._entries]
        known = sorted(set(days))
        older = [day for day in known[:-RECENT_DAYS] if day in clear_days]
        kept = {*older[-_OLDER_CLEAR_DAYS:], *known[-RECENT_DAYS:]}
        if len(kept) == len(known):
            return
        self._entries = [
            entry for entry, day in zip(self._entries, days, strict=True) if day in kept
        ]
        confirmed = self._confirmed
        if confirmed and solar_day(confirmed.time_s, self._longitude) < min(kept):
            self._confirmed = None


def has_clouds(entries: Sequence[SummaryEntry]) -> bool:
    """Tell if the latest entries vary more than they would under a clear sky."""
    warmths = [x.signal / (x.clear_ghi + 50) for x in entries[-_CLOUD_ENTRIES:]]
    return min(warmths) < _CLOUD_RATIO * max(warmths)


def entry_from_frame(
    frame: Frame, sky: ClearSky, elapsed_s: float, *, fouled: bool
) -> SummaryEntry | None:
    """Return one frame as an entry of its own, or None without temperatures."""
    if (temperatures := frame.temperatures) is None or (air := frame.air) is None:
        return None
    return SummaryEntry(
        frame.time_s,
        min(max(elapsed_s, 1), _LONGEST_FRAME_S),
        sky.sun.elevation_deg,
        sky.sun.azimuth_deg,
        sky.clear.ghi,
        sky.clear.dhi,
        sky.loss_w_m2,
        temperatures.air_c,
        nan if frame.humidity_percent is None else frame.humidity_percent,
        nan if frame.wind_m_s is None else breeze(frame.wind_m_s),
        density_factor(air.density_kg_m3),
        temperatures.difference_k,
        temperatures.slope_k_s,
        float(fouled),
        nan if frame.cloud_percent is None else frame.cloud_percent,
    )


def _mean(moments: list[SummaryEntry]) -> SummaryEntry:
    """Return the mean, rounded so that it is the same after it has been stored."""
    means = []
    for column in zip(*moments, strict=True):
        if isnan(total := sum(values := column)):
            total = sum(values := tuple(x for x in column if not isnan(x)))
        means.append(total / len(values) if values else nan)
    mean = SummaryEntry(*means)._replace(
        duration_s=max(1, sum(moment.duration_s for moment in moments)),
        azimuth_deg=moments[len(moments) // 2].azimuth_deg,
    )
    return SummaryEntry(*(round(v, int(d)) for v, d in zip(mean, _DIGITS, strict=True)))
