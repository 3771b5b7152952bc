"""Measures with a light sensor, or with the power of an inverter.

It is fast and does not feel the wind. But it may stop following the light: at its
ceiling, while an inverter is curtailed, or under snow.
"""

from dataclasses import replace
from math import log1p

from ..intake.clear_sky_model import ClearSky
from ..intake.frames import Frame
from ..intake.settings import LightSettings
from ..intake.status import Status
from ..learning.calibration import Calibration
from ..learning.envelope import FAINT_W_M2
from ..learning.known_constants import KnownConstants
from ..physics.elementwise import ON_FLOATS
from .baseline import baseline_alone, learned_baseline
from .exposure_model import Exposure
from .inputs import Hindrance, Told
from .learned_fusion import LearnedFusion, Question
from .light_watch import BRIGHT_W_M2, LightWatch
from .measurement import Measurement, confidence_of

BRIGHTEST_INDEX = 1.15
"""A limited reading stands for any clear-sky index up to this."""


class LightMethod:
    """Turns readings in any unit into a measurement."""

    def __init__(
        self, known: KnownConstants, settings: LightSettings, calibration: Calibration
    ) -> None:
        self._settings, self._is_guessing = settings, True
        self.fusion = LearnedFusion(known, calibration, Told())
        self.watch = LightWatch()
        self.follow(calibration)

    def follow(self, calibration: Calibration) -> None:
        """Use this calibration from now on."""
        rated, unit = self._settings.w_m2_per_unit, calibration.unit
        self._is_guessing = unit is None and rated is None
        if unit is None and rated is not None:
            calibration = replace(calibration, unit=calibration.gain_w_m2k / rated)
        self._use(calibration)

    def _use(self, calibration: Calibration) -> None:
        rated, unit = self._settings.w_m2_per_unit, calibration.unit
        self.calibration = calibration
        self.fusion.follow(
            calibration,
            Told(False, self._settings.hazy, rated and unit and rated * unit),
        )

    def exposure_w_m2(self, reading: float) -> float:
        """Return the light on the sensor, or 0 if no scale is known yet."""
        if (unit := self.calibration.unit) is None:
            return 0.0
        return self.calibration.net_exposure(reading / unit, ON_FLOATS)

    def impairment(self, reading: float, sky: ClearSky) -> Status | None:
        """Return why a reading does not follow the light, if it does not."""
        clear_w_m2, index = self._index(reading, sky)
        if self.watch.is_covered(clear_w_m2, index):
            return Status.LIGHT_COVERED
        is_held = self.watch.is_held(reading, clear_w_m2, index)
        if is_held and index > BRIGHTEST_INDEX:
            return Status.LIGHT_MISSING  # It is an old reading that is being repeated.
        ceiling = self.calibration.ceiling
        if is_held or (
            ceiling is not None and ceiling <= reading < BRIGHTEST_INDEX * ceiling
        ):
            return Status.LIGHT_LIMITED
        return None

    def is_faulty(self, reading: float, sky: ClearSky) -> bool:
        """Tell if something holds the reading still, or covers the sensor."""
        clear_w_m2, index = self._index(reading, sky)
        return self.watch.is_covered(clear_w_m2, index) or self.watch.is_held(
            reading, clear_w_m2, index
        )

    def question(
        self, reading: float | None, frame: Frame, sky: ClearSky
    ) -> Question | None:
        """Return what the fusion needs to know, or None without a usable reading."""
        if reading is None and self.fusion.model(sky).clear_w_m2 <= BRIGHT_W_M2:
            reading = 0.0
        if reading is None or (
            (impairment := self.impairment(reading, sky)) is Status.LIGHT_MISSING
        ):
            return None
        hindrance = Hindrance(
            covered=float(impairment is Status.LIGHT_COVERED),
            limited=float(impairment is Status.LIGHT_LIMITED),
            still=round(log1p(self.watch.still_s / 600), 1),
            asleep=float(not reading),
        )
        return Question(self._exposure(reading, frame), frame, sky, 0.0, hindrance)

    def measure(
        self, reading: float | None, frame: Frame, sky: ClearSky
    ) -> Measurement:
        """Return the irradiance."""
        calibration = self.calibration
        if (question := self.question(reading, frame, sky)) is None:
            baseline = learned_baseline(
                sky, frame.humidity_percent, frame.cloud_percent, calibration
            )
            alone = baseline_alone(sky, baseline, calibration.baseline)
            return replace(alone, baseline=None, status=Status.LIGHT_MISSING)
        model, hindrance = self.fusion.model(sky), question.hindrance
        if hindrance.covered:
            status = Status.LIGHT_COVERED
        elif calibration.defect is not None:
            status = Status.POOR_LIGHT
        elif hindrance.limited:
            status = Status.LIGHT_LIMITED
        elif model.is_shaded(question.exposure):
            status = Status.SHADED
        else:
            status = Status.OK if calibration.gain_is_known else Status.LEARNING
        ghi, uncertainty = self.fusion.fuse(question)
        confidence = confidence_of(ghi, uncertainty, status)
        result = Measurement(ghi, uncertainty, confidence, status=status)
        if not (hindrance.covered or hindrance.asleep):
            result.reactive = model.ghi(question.exposure.value)
        return result

    def advance(
        self, reading: float, frame: Frame, sky: ClearSky, elapsed_s: float
    ) -> None:
        """Update the recent past, and how long the reading is still or dark."""
        if self._is_guessing and reading and not sky.is_night:
            # Until the first fit, as in it, the brightest reading stands for sunshine.
            sunny_k = (
                self.fusion.model(sky).yardstick_w_m2 / self.calibration.gain_w_m2k
            )
            unit = max(self.calibration.unit or 0.0, reading / sunny_k)
            self._use(replace(self.calibration, unit=unit))
        exposure = self._exposure(reading, frame)
        self.fusion.advance(exposure, frame, sky, 0.0)
        clear_w_m2, index = self._index(reading, sky)
        is_shaded = bool(reading) and self.fusion.model(sky).is_shaded(exposure)
        self.watch.advance(reading, clear_w_m2, None if is_shaded else index, elapsed_s)

    def _index(self, reading: float, sky: ClearSky) -> tuple[float, float]:
        """Return the clear sky's light on the sensor in W/m², and a reading's index."""
        clear_w_m2 = self.fusion.model(sky).clear_w_m2
        if self.calibration.unit is None:
            return clear_w_m2, float(reading > 0)
        return clear_w_m2, self.exposure_w_m2(reading) / (clear_w_m2 + FAINT_W_M2)

    def _exposure(self, reading: float, frame: Frame) -> Exposure:
        value = self.exposure_w_m2(reading)
        return Exposure(frame.time_s - frame.silence_s, value, value)
