"""Measures with a light sensor, or with the power of an inverter.

It is fast and does not feel the wind. But it may stop following the light: at its
ceiling, while an inverter is curtailed, or under snow.
"""

from dataclasses import replace
from math import exp, hypot, sqrt

from ...intake.clear_sky_model import ClearSky
from ...intake.status import Status
from ...learning.calibration import Calibration
from ...physics.absorber import Absorber
from ...physics.elementwise import ON_FLOATS
from ..baseline import CONFIDENCE_ALONE, baseline_alone
from ..confidence import HALF_WIDTH_90, from_uncertainty
from ..exposure_model import Exposure
from ..inversion import Inversion, Inverted
from ..measurement import Measurement
from .watch import BRIGHT_W_M2, LightWatch

# All constants here are choices. An "error" is a standard deviation, and an "index" is
# a share of the clear sky's light.

_WAKING_W_M2 = 20  # An inverter starts at about 2 % of full sun.
_LEAST_ERROR_W_M2 = 3
_RESPONSE_ERROR = 0.05  # Relative. Wind and air change the temperature of PV cells.
# The gain is learned in sunshine. Under clouds the light has another colour, and comes
# from all sides. What the cover loss says about that may also be a neighbour's shadow.
_DIFFUSE_ERROR = 0.1

# What is assumed without a reading: the middle of an index from 0.1 to 1.
_TYPICAL_INDEX, _TYPICAL_ERROR = 0.55, 0.3
_UNKNOWN_GAIN_ERROR = 0.25  # An index. The brightest light so far may be a cloud's.
_MISSED_SUN_ERROR = 0.6  # A share of the light that is lacking for a clear sky.
_FORECAST_GAP = 0.5  # A forecast is seldom brighter than the last hour by this index.

BRIGHTEST_INDEX = 1.15  # A limited reading stands for anything up to this.
_GAP_INDEX = 0.1  # What nearby clouds add to the sunshine.
_THIN_CLOUD_SHARE = 0.6  # Of the time at a limit, while the sky is not clear.


class LightMethod:
    """Turns readings in any unit into a measurement."""

    def __init__(self, calibration: Calibration) -> None:
        self.calibration = calibration
        self._inversion = Inversion(Absorber.FLAT, calibration)
        self._watch = LightWatch()

    def follow(self, calibration: Calibration, haze: float) -> None:
        """Use this calibration and `likely_haze` from now on."""
        self.calibration = calibration
        self._inversion.follow(calibration, haze)

    def exposure_w_m2(self, reading: float) -> float:
        """Return the light on the sensor, or 0 if no scale is known yet."""
        if (unit := self.calibration.unit) is None:
            return 0.0
        return self.calibration.net_exposure(reading / unit, ON_FLOATS)

    def impairment(self, reading: float, sky: ClearSky) -> Status | None:
        """Return why a reading does not follow the light, if it does not."""
        clear_w_m2, index = self._index(reading, sky)
        if self._watch.is_covered(clear_w_m2, index):
            return Status.LIGHT_COVERED
        is_held = self._watch.is_held(reading, clear_w_m2, index)
        if is_held and index > BRIGHTEST_INDEX:
            return Status.LIGHT_MISSING  # It is an old reading that is being repeated.
        ceiling = self.calibration.ceiling
        if is_held or (
            ceiling is not None and ceiling <= reading < BRIGHTEST_INDEX * ceiling
        ):
            return Status.LIGHT_LIMITED
        return None

    def is_held(self, reading: float, sky: ClearSky) -> bool:
        """Tell if something holds the reading still."""
        return self._watch.is_held(reading, *self._index(reading, sky))

    def staleness_s(self) -> tuple[float, float]:
        """Return how long the reading has been repeated, and how long that is usual."""
        return self._watch.repeats_s()

    def measure(
        self, reading: float | None, sky: ClearSky, baseline: float | None
    ) -> Measurement:
        """Return the irradiance. `baseline` is a weather service's, in W/m²."""
        calibration = self.calibration
        if reading is None and self._inversion.model(sky).clear_w_m2 <= BRIGHT_W_M2:
            reading = 0.0
        impairment = None if reading is None else self.impairment(reading, sky)
        if reading is None or impairment is Status.LIGHT_MISSING:
            alone = baseline_alone(sky, baseline, calibration.baseline)
            return replace(alone, baseline=None, status=Status.LIGHT_MISSING)
        usual = Status.OK if calibration.gain_is_known else Status.LEARNING
        if reading == 0 and impairment is None:
            return _guess(sky, min(_WAKING_W_M2, _TYPICAL_INDEX * sky.clear.ghi), usual)
        if calibration.unit is None or impairment is Status.LIGHT_COVERED:
            return _guess(sky, baseline, impairment or Status.LEARNING)

        exposure = self._exposure(reading)
        if impairment is None:
            dimmed = self._watch.dimmed(self._index(reading, sky)[1])
            ghi, error, is_shaded = self._measured(exposure, sky, baseline, dimmed)
        else:
            ghi, error, is_shaded = self._above(exposure, sky)
        status = impairment or (Status.SHADED if is_shaded else usual)
        confidence = from_uncertainty(HALF_WIDTH_90 * error, ghi)
        if calibration.defect is not None:
            status, confidence = Status.POOR_LIGHT, min(confidence, CONFIDENCE_ALONE)
        reactive = self._inversion.model(sky).ghi(exposure.value)
        return Measurement(
            ghi, HALF_WIDTH_90 * error, confidence, None, reactive, status=status
        )

    def advance(self, reading: float, sky: ClearSky, elapsed_s: float) -> None:
        """Update the state of the clouds, and how long the reading is still or dark."""
        clear_w_m2, index = self._index(reading, sky)
        is_limited = self.impairment(reading, sky) in (
            Status.LIGHT_LIMITED,
            Status.LIGHT_MISSING,
        )
        if self.calibration.unit is None or is_limited:
            self._inversion.wait(elapsed_s)
            is_telling = not reading
        else:
            is_telling = self._inversion.advance(
                self._exposure(reading), sky, elapsed_s
            )
        self._watch.advance(
            reading, clear_w_m2, index if is_telling else None, elapsed_s
        )

    def _index(self, reading: float, sky: ClearSky) -> tuple[float, float]:
        """Return the clear sky's light on the sensor in W/m², and a reading's index."""
        clear_w_m2 = self._inversion.model(sky).clear_w_m2
        if self.calibration.unit is None:
            return clear_w_m2, float(reading > 0)
        return clear_w_m2, self.exposure_w_m2(reading) / (clear_w_m2 + _WAKING_W_M2)

    def _exposure(self, reading: float) -> Exposure:
        value, lamp_w_m2 = self.exposure_w_m2(reading), self.calibration.lamp_w_m2
        error = hypot(_LEAST_ERROR_W_M2, lamp_w_m2, _RESPONSE_ERROR * value)
        return Exposure(value, error, value)

    def _measured(
        self, exposure: Exposure, sky: ClearSky, baseline: float | None, dimmed: float
    ) -> Inverted:
        calibration, clear = self.calibration, sky.clear.ghi
        clear_fraction = self._inversion.clear_fraction
        relative_error = hypot(
            calibration.gain_doubt,
            (1 - clear_fraction) * hypot(_DIFFUSE_ERROR, calibration.cover_loss),
        )
        ghi, error, is_shaded = self._inversion.ghi(
            exposure, sky, baseline, relative_error
        )
        missed = max(dimmed, calibration.misfit)
        if calibration.defect is not None or (
            baseline is not None
            and baseline - max(ghi, clear_fraction * clear) > _FORECAST_GAP * clear
        ):
            missed = 1.0
        unknown = 0.0 if calibration.gain_is_known else _UNKNOWN_GAIN_ERROR * clear
        lacking = _MISSED_SUN_ERROR * missed * (clear - ghi)
        return Inverted(ghi, hypot(error, unknown, lacking), is_shaded)

    def _above(self, exposure: Exposure, sky: ClearSky) -> Inverted:
        """Return the GHI if all that is known is that it is at least the reading's.

        The sun is either out, or behind a cloud that leaves any light above that.
        """
        least, clear = self._inversion.model(sky).ghi(exposure.value), sky.clear.ghi
        least *= exp(-self.calibration.gain_doubt)
        cloudiness = 1 - self._inversion.clear_fraction
        sunny = max(least, (1 + _GAP_INDEX * cloudiness) * clear)
        ghi = sunny - _THIN_CLOUD_SHARE * cloudiness * (sunny - least) / 2
        spread = BRIGHTEST_INDEX * max(least, clear) - least
        error = hypot(spread / sqrt(12), _RESPONSE_ERROR * ghi)
        return Inverted(min(ghi, sky.highest_ghi), error, False)


def _guess(sky: ClearSky, likely_w_m2: float | None, status: Status) -> Measurement:
    """Return what is likely without a usable reading."""
    clear = sky.clear.ghi
    ghi = _TYPICAL_INDEX * clear if likely_w_m2 is None else likely_w_m2
    error = max(_TYPICAL_ERROR * clear, _MISSED_SUN_ERROR * (clear - ghi))
    uncertainty = HALF_WIDTH_90 * (error + _LEAST_ERROR_W_M2)
    confidence = from_uncertainty(uncertainty, ghi)
    if clear > BRIGHT_W_M2:
        confidence = min(confidence, CONFIDENCE_ALONE)
    return Measurement(ghi, uncertainty, confidence, status=status)
