"""Runs the estimator through simulated days."""

from functools import lru_cache
from statistics import fmean

from custom_components.virtual_pyranometer.engine import Channel, Estimator, Settings
from devtools.simulator import DOME, Climate, Day, simulate
from tests.common import MIDNIGHT, SITE

DAY_S = 86400
MIXED = (Day.FAIR, Day.CLOUDY, Day.CLEAR, Day.BROKEN, Day.OVERCAST)
NO_WIND = [channel for channel in Channel if channel is not Channel.WIND]
PAIR_ONLY = [Channel.REFERENCE, Channel.FLUX]


@lru_cache(maxsize=2)
def _samples(*arguments, **named):
    return list(simulate(*arguments, **named))


class Run:
    """Keeps each sample with its estimate, and the constants at each midnight."""

    def __init__(
        self,
        days,
        skies=MIXED,
        rig=DOME,
        *,
        site=SITE,
        start_s=MIDNIGHT,
        interval_s=120,
        channels=Channel,
        climate=None,
        settings=None,
        tamper=lambda day, readings: readings,
        clock=lambda day: 0,
        seed=0,
        certificate=None,
        memory=None,
        report=None,
    ):
        absorber = (rig(0) if callable(rig) else rig).absorber
        self.estimator = Estimator(site, Settings(absorber, **settings or {}), memory)
        self.estimator.certify(certificate)
        self.rows, self.constants = [], {}
        for sample in _samples(
            site,
            start_s,
            days * DAY_S,
            interval_s=interval_s,
            rig=rig,
            climate=Climate(skies, **climate or {}),
            seed=seed,
        ):
            day = (sample.time_s - start_s) / DAY_S
            time_s = sample.time_s + clock(day)
            if report is not None:
                self.estimator.observe_weather(time_s, report(day, sample))
            for channel, value in tamper(day, dict(sample.readings)).items():
                if channel in channels:
                    self.estimator.observe(channel, time_s, value)
            self.rows.append((day, self.estimator.estimate(time_s), sample.ghi))
            self.constants[int(day) + 1] = self.estimator.calibration
        self.rig = self.estimator.calibration

    def daylight(self, since=0, until=1e9, where=lambda estimate: True):
        return [
            (estimate, truth)
            for day, estimate, truth in self.rows
            if since <= day < until
            and estimate.sun_elevation_deg > 5
            and where(estimate)
        ]

    def statuses(self, since=0, until=1e9):
        return {estimate.status for estimate, _ in self.daylight(since, until)}


def error_percent(rows):
    return 100 * fmean(abs(e.ghi - t) for e, t in rows) / fmean(t for _, t in rows)


def bias_percent(rows):
    return 100 * fmean(e.ghi - t for e, t in rows) / fmean(t for _, t in rows)


def covered_percent(rows):
    return 100 * fmean(abs(e.ghi - t) <= e.uncertainty for e, t in rows)
