"""The witness that is a light sensor or an inverter."""

from math import inf, isfinite, nan

from ..intake.channels import SAME_INSTANT_S
from ..intake.clear_sky_model import ClearSky
from ..intake.clock import LATEST_READING_S
from ..intake.frames import LONGEST_SILENCE_S
from ..intake.rhythm import Rhythm
from ..intake.settings import LightSettings, Site
from ..intake.status import Status
from ..intake.weather import LatestWeather, Weather
from ..learning.calibration import Calibration
from ..learning.fits.haze import allowing_for, likely_haze
from ..learning.known_constants import known_light_constants
from ..learning.scheduler import FitRunner, FitScheduler
from ..learning.state import LearnedState
from ..learning.summary import SummaryEntry
from ..methods.baseline import learned_baseline
from ..methods.light.method import LightMethod
from .estimate import Estimate
from .witness import LONGEST_ADVANCE_S, SHORTEST_ADVANCE_S, Witness

_HIGHEST_READING = 1e12  # Beyond any light sensor or inverter, in any unit.


class LightEstimator(Witness):
    """Estimates irradiance from readings that are proportional to the light.

    They may have any unit, but always the same one. It is used like an `Estimator`.
    """

    has_lag = False
    settings: LightSettings

    def __init__(
        self,
        site: Site,
        settings: LightSettings,
        memory: LearnedState | None = None,
        runner: FitRunner | None = None,
    ) -> None:
        super().__init__(site, runner)
        self.settings = settings
        self._known = known_light_constants(site, settings)
        self._altitude_m = site.elevation or 0.0
        self._weather, self._rhythm = LatestWeather(), Rhythm()
        self._reading: float | None = None
        self._read_s = -inf
        self._overdue_s = inf
        self.restore(memory or LearnedState())

    @property
    def calibration(self) -> Calibration:
        """Return the constants that are in use."""
        return self._method.calibration

    def restore(self, memory: LearnedState) -> None:
        """Replace the learned state. An empty one restarts the learning."""
        self._scheduler = FitScheduler(self._known, memory, self._runner)
        self._method = LightMethod(self._scheduler.calibration)
        self._follow_calibration()

    def observe_weather(self, time_s: float, weather: Weather) -> None:
        """Take a weather service's report at a Unix time."""
        self._weather.observe(time_s, weather)

    def observe(self, time_s: float, value: float | None) -> None:
        """Take a reading at a Unix time. None or NaN means that there is no value."""
        was_missing = self._overdue_s < inf
        if value is None or not isfinite(value) or abs(value) > _HIGHEST_READING:
            if not was_missing:
                self._overdue_s = self._rhythm.overdue_s(time_s)
            return
        if -LATEST_READING_S < time_s - self._read_s < -SAME_INSTANT_S:
            return  # A newer reading has already arrived.
        is_new = self._reading is not None and time_s != self._read_s
        if is_new and self._watch_clock(self._read_s, time_s):
            self._follow_calibration()
        self._rhythm.add(time_s, after_pause=was_missing)
        # An inverter draws a little power while it waits for the sun.
        self._reading, self._read_s, self._overdue_s = max(0.0, value), time_s, inf
        if (elapsed_s := self._due_s(time_s)) is not None:
            if elapsed_s > LONGEST_SILENCE_S:  # It says nothing about the gap.
                elapsed_s = max(self._rhythm.gap_s, SHORTEST_ADVANCE_S)
            self._advance(self._reading, time_s, min(elapsed_s, LONGEST_ADVANCE_S))

    def take(self, field: object, time_s: float, value: float | None) -> bool:
        """Take a reading of its only sensor."""
        self.observe(time_s, value)
        return False

    def glance(self, now_s: float) -> float:
        """Return a fast, rough irradiance in W/m², for detecting changes."""
        if self._reading is None or now_s > self._overdue_s:
            return 0.0
        return self._method.exposure_w_m2(self._reading)

    def estimate(self, now_s: float) -> Estimate:
        """Return the estimate at a Unix time."""
        sky = self._sky.at(now_s, self._altitude_m, None)
        weather, calibration = self._weather.at(now_s), self.calibration
        baseline = learned_baseline(
            sky, self._humidity(weather), weather.cloud_percent, calibration
        )
        measured = self._method.measure(self._reading_at(now_s, sky), sky, baseline)
        if (
            measured.reactive is not None
            and measured.status is not Status.LIGHT_LIMITED
        ):
            repeated_s, usual_s = self._method.staleness_s()
            age_s = max(now_s - self._read_s, repeated_s)
            measured = measured.widened(
                self._persistence.error_w_m2(
                    age_s, max(self._rhythm.gap_s, usual_s), sky, measured.ghi or 0.0
                )
            )
        status, ghi, uncertainty, confidence = self._verdict(now_s, measured, sky)
        return Estimate(
            now_s,
            status,
            None,
            ghi,
            uncertainty,
            confidence,
            None,
            measured.reactive,
            None,
            sky.clear.ghi,
            sky.sun.elevation_deg,
            None,
            None,
            None,
            None,
            sky,
            drift=calibration.drift,
        )

    def _reading_at(self, now_s: float, sky: ClearSky) -> float | None:
        """Return the latest reading, unless it is too old to describe the light."""
        if (reading := self._reading) is None or now_s > self._overdue_s:
            return None
        longest_s = max(LONGEST_SILENCE_S, self._rhythm.longest_silence_s)
        if now_s - self._read_s > longest_s and not self._method.impairment(
            reading, sky
        ):
            return None
        return reading

    def _humidity(self, weather: Weather) -> float | None:
        is_trusted = self.calibration.trusts_forecast and not self._weather.is_stuck
        return weather.humidity_percent if is_trusted else None

    def _advance(self, reading: float, time_s: float, elapsed_s: float) -> None:
        sky = self._sky.at(time_s, self._altitude_m, None)
        method, weather = self._method, self._weather.at(time_s)
        method.advance(reading, sky, elapsed_s)
        self._persistence.advance(method.exposure_w_m2(reading), sky, elapsed_s)
        humidity = self._humidity(weather)
        entry = SummaryEntry(
            time_s,
            elapsed_s,
            sky.sun.elevation_deg,
            sky.sun.azimuth_deg,
            sky.clear.ghi,
            sky.clear.dhi,
            sky_loss_w_m2=0.0,
            air_c=0.0,
            humidity_percent=nan if humidity is None else humidity,
            breeze=nan,
            density_factor=1.0,
            signal=reading,
            slope_k_s=0.0,
            fouled=float(method.is_held(reading, sky)),
            cloud_percent=nan
            if weather.cloud_percent is None
            else weather.cloud_percent,
        )
        self._scheduler.add(entry, None)
        if self._scheduler.adopt(time_s):
            self._follow_calibration()

    def _follow_calibration(self) -> None:
        own = self._scheduler.calibration
        haze = likely_haze(own, is_often_hazy=self.settings.hazy)
        self._method.follow(allowing_for(haze, own), haze)
