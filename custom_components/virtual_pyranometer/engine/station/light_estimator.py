"""The witness that is a light sensor or an inverter."""

from math import inf, nan

from ..intake.clear_sky_model import ClearSky
from ..intake.frames import LONGEST_SILENCE_S, Frame
from ..intake.light_readings import LightReadings
from ..intake.settings import LightSettings, Site
from ..intake.weather import LatestWeather, Weather
from ..learning.calibration import Calibration
from ..learning.known_constants import known_light_constants
from ..learning.scheduler import FitRunner, FitScheduler
from ..learning.state import LearnedState
from ..learning.summary import SummaryEntry
from ..methods.learned_fusion import Clues
from ..methods.light import LightMethod
from ..physics.sun import DAY_S
from .estimate import Estimate
from .witness import LONGEST_ADVANCE_S, SHORTEST_ADVANCE_S, Witness

_LEAST_FILLING_STEP_S = 150  # Two readings for each entry of the summary.
_UNKNOWN_GAIN_MARGIN = 4  # The brightest light so far may have been a cloud's.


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
        self._weather, self._readings = LatestWeather(), LightReadings()
        self.restore(memory or LearnedState())

    @property
    def calibration(self) -> Calibration:
        """Return the constants that are in use."""
        return self._method.calibration

    def restore(self, memory: LearnedState) -> None:
        """Replace the learned state. An empty one restarts the learning."""
        settings = self.settings
        self._scheduler = FitScheduler(
            self._known, memory, self._runner, settings.w_m2_per_unit
        )
        self._method = LightMethod(self._known, settings, self._scheduler.calibration)
        self._readings.top = max((x.signal for x in memory.summary.entries), default=0)

    def observe_weather(self, time_s: float, weather: Weather) -> None:
        """Take a weather service's report at a Unix time."""
        self._weather.observe(time_s, weather)

    def observe(self, time_s: float, value: float | None) -> None:
        """Take a reading at a Unix time. None or NaN means that there is no value."""
        readings, sky = self._readings, self._sky_at(time_s)
        if (reading := readings.checked(time_s, value, self._highest(sky))) is None:
            return
        is_new = readings.reading is not None and time_s != readings.time_s
        if is_new and self._watch_clock(readings.time_s, time_s):
            self._follow_calibration()
        if 0 < 1.5 * readings.rhythm.gap_s < time_s - readings.time_s < DAY_S / 2:
            self._review_pause(reading, time_s)
        readings.take(time_s, reading)
        self._advance(reading, time_s)

    def _review_pause(self, reading: float, until_s: float) -> None:
        """If the light was above the sensor's range, learn as if it had a ceiling."""
        readings = self._readings
        before, between = (
            self._method.fusion.model(self._sky_at(time_s)).clear_w_m2
            for time_s in (readings.time_s, (readings.time_s + until_s) / 2)
        )
        readings.review_pause(reading, between / (before + 1))
        step_s = max(readings.rhythm.gap_s, _LEAST_FILLING_STEP_S)
        for step in range(1, round((until_s - readings.time_s) / step_s)):
            time_s = readings.time_s + step * step_s
            if readings.overflows(time_s, self._highest(self._sky_at(time_s))):
                readings.rhythm.add(time_s)
                self._advance(readings.top, time_s)

    def take(self, field: object, time_s: float, value: float | None) -> bool:
        """Take a reading of its only sensor."""
        self.observe(time_s, value)
        return False

    def glance(self, now_s: float) -> float:
        """Return a fast, rough irradiance in W/m², for detecting changes."""
        return self._method.exposure_w_m2(self._readings.at(now_s, 0.0) or 0.0)

    def estimate(self, now_s: float) -> Estimate:
        """Return the estimate at a Unix time."""
        reading, frame, sky = self._reading_at(now_s)
        measured = self._method.measure(reading, frame, sky)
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
            drift=self.calibration.drift,
        )

    def clues(self, now_s: float) -> Clues | None:
        """Return what the network is given at a Unix time, for training it."""
        question = self._method.question(*self._reading_at(now_s))
        return None if question is None else self._method.fusion.clues(question)

    def _sky_at(self, time_s: float) -> ClearSky:
        return self._sky.at(time_s, self._altitude_m, None)

    def _highest(self, sky: ClearSky) -> float:
        """Return the highest reading that any sky can give now."""
        if (unit := (calibration := self.calibration).unit) is None:
            return inf
        margin = 1 if calibration.gain_is_known else _UNKNOWN_GAIN_MARGIN
        light_w_m2 = margin * self._method.fusion.model(sky).highest_w_m2
        return unit * light_w_m2 / calibration.gain_w_m2k

    def _reading_at(self, now_s: float) -> tuple[float | None, Frame, ClearSky]:
        """Return the latest reading, unless it is too old to describe the light."""
        readings, sky = self._readings, self._sky_at(now_s)
        reading, age_s = readings.at(now_s, self._highest(sky)), now_s - readings.time_s
        age_s += self._method.watch.repeated_s
        if reading is not None and age_s > SHORTEST_ADVANCE_S:
            if self._method.impairment(reading, sky):
                age_s = 0.0  # Many sensors do not repeat a value.
            elif age_s > max(LONGEST_SILENCE_S, readings.rhythm.longest_silence_s):
                reading = None
        return reading, self._frame(now_s, age_s if reading else 0.0), sky

    def _frame(self, time_s: float, age_s: float) -> Frame:
        weather, watch = self._weather.at(time_s), self._method.watch
        is_trusted = self.calibration.trusts_forecast and not self._weather.is_stuck
        return Frame(
            time_s,
            None,
            None,
            weather.humidity_percent if is_trusted else None,
            None,
            False,
            age_s,
            max(self._readings.rhythm.gap_s, watch.usual_pause_s),
            weather.cloud_percent,
        )

    def _advance(self, reading: float, time_s: float) -> None:
        if (elapsed_s := self._due_s(time_s)) is None:
            return
        if elapsed_s > LONGEST_SILENCE_S:  # It says nothing about the gap.
            elapsed_s = max(self._readings.rhythm.gap_s, SHORTEST_ADVANCE_S)
        elapsed_s = min(elapsed_s, LONGEST_ADVANCE_S)
        frame, sky = self._frame(time_s, 0.0), self._sky_at(time_s)
        self._method.advance(reading, frame, sky, elapsed_s)
        humidity, clouds = frame.humidity_percent, frame.cloud_percent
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
            fouled=float(self._method.is_faulty(reading, sky)),
            cloud_percent=nan if clouds is None else clouds,
        )
        self._scheduler.add(entry, None)
        if self._scheduler.adopt(time_s):
            self._follow_calibration()

    def _follow_calibration(self) -> None:
        self._method.follow(self._scheduler.calibration)
