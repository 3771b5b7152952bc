"""Measures with a light sensor, or with the power of an inverter.

It is fast and does not feel the wind. But it may stop following the light: at its
ceiling, while an inverter is curtailed, or under snow.
"""

from math import exp, hypot, sqrt

from ..intake.clear_sky_model import ClearSky
from ..intake.status import Status
from ..learning.calibration import Calibration
from ..physics.absorber import Absorber
from ..physics.elementwise import ON_FLOATS
from ..physics.sun import HOUR_S
from .baseline import CONFIDENCE_ALONE, baseline_alone
from .confidence import HALF_WIDTH_90, from_uncertainty
from .exposure_model import Exposure
from .inversion import Inversion, Inverted
from .measurement import Measurement

# All constants here are choices. An "error" is a standard deviation, and an "index" is
# a share of the clear sky's light.

BRIGHT_W_M2 = 120
"""With a dimmer clear sky on its panels, an inverter may be asleep."""
_WAKING_W_M2 = 20  # It starts at about 2 % of full sun.
_LEAST_ERROR_W_M2 = 3
_RESPONSE_ERROR = 0.05  # Relative. Wind and air change the temperature of PV cells.
# The gain is learned in sunshine. Under clouds the light has another colour, and comes
# from all sides. What the cover loss says about that may also be a neighbour's shadow.
_DIFFUSE_ERROR = 0.1
_SUNNY_INDEX = 1.05  # Near clouds, sunshine is brighter than a clear sky.

# What is assumed without a reading: the middle of an index from 0.1 to 1.
_TYPICAL_INDEX, _TYPICAL_ERROR = 0.55, 0.3
_UNKNOWN_GAIN_ERROR = 0.2  # An index. The brightest light so far may be a cloud's.

# A reading is held if it stays within this share for so many readings and seconds.
# Under a clear sky that happens only while the sun's own light changes as little.
_STILL_SHARE, _STILL_READINGS, _STILL_S = 0.01, 4, 900
_SUN_MOVED_SHARE = 0.08
_CLOUDY_INDEX = 0.8  # Clouds do not keep the light below this index still for long.
_BRIGHTEST_INDEX = 1.15  # A limited reading stands for anything up to this.
_CLOUDY_SHARE = 0.5  # So much of the time at a limit is under thin clouds.
_FROZEN_INDEX = 1.4  # A held reading above this is an old one.

# The darkest clouds pass 2 % of the light, and seldom keep it below 10 % for hours.
_COVERED_INDEX, _DARK_INDEX = 0.015, 0.1
# A storm can put an inverter to sleep for so long, but not under a higher sun.
_STORM_S, _HIGH_SUN_W_M2 = 2 * HOUR_S, 500
_COVERED_S = 6 * HOUR_S  # After this much daylight in the dark, a cover is as likely.


class LightMethod:
    """Turns readings in any unit into a measurement."""

    def __init__(self, calibration: Calibration) -> None:
        self.calibration = calibration
        self._inversion = Inversion(Absorber.FLAT, calibration)
        self._still = (0.0, 0.0)
        """The reading and the clear-sky exposure at which the stillness began."""
        self._still_s = self._dark_s = 0.0
        self._still_readings = 0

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
        clear_w_m2, ceiling = self._clear_w_m2(sky), self.calibration.ceiling
        exposure = self.exposure_w_m2(reading)
        if (
            clear_w_m2 > (BRIGHT_W_M2 if self._dark_s > _STORM_S else _HIGH_SUN_W_M2)
            and exposure < _COVERED_INDEX * clear_w_m2
            and (self.calibration.unit is not None or not reading)
        ):
            return Status.LIGHT_COVERED
        is_held = self.is_held(reading, sky)
        if is_held and exposure > _FROZEN_INDEX * clear_w_m2 + BRIGHT_W_M2:
            return Status.LIGHT_MISSING
        if is_held or (ceiling is not None and reading >= ceiling):
            return Status.LIGHT_LIMITED
        return None

    def measure(
        self, reading: float | None, sky: ClearSky, baseline: float | None
    ) -> Measurement:
        """Return the irradiance. `baseline` is a weather service's, in W/m²."""
        calibration = self.calibration
        impairment = None if reading is None else self.impairment(reading, sky)
        if reading is None and self._clear_w_m2(sky) <= BRIGHT_W_M2:
            reading = 0.0
        if reading == 0 and impairment is None:
            asleep = min(_WAKING_W_M2, _TYPICAL_INDEX * sky.clear.ghi)
            return self._guess(sky, asleep, self._usual_status)
        if reading is None or impairment is Status.LIGHT_MISSING:
            alone = baseline_alone(sky, baseline, calibration.baseline)
            alone.baseline, alone.status = None, Status.LIGHT_MISSING
            return alone
        if calibration.unit is None or impairment is Status.LIGHT_COVERED:
            return self._guess(sky, baseline, impairment or Status.LEARNING)
        exposure = self._exposure(reading)
        if impairment is None:
            ghi, error, is_shaded = self._measured(exposure, sky, baseline)
        else:
            ghi, error, is_shaded = self._above(exposure, sky)
        status = impairment or (Status.SHADED if is_shaded else self._usual_status)
        uncertainty = HALF_WIDTH_90 * hypot(error, self._missed_index * sky.clear.ghi)
        confidence = from_uncertainty(uncertainty, ghi)
        if calibration.defect is not None:
            status, confidence = Status.POOR_LIGHT, min(confidence, CONFIDENCE_ALONE)
        reactive = self._inversion.model(sky).ghi(exposure.value)
        return Measurement(ghi, uncertainty, confidence, None, reactive, status=status)

    def advance(self, reading: float, sky: ClearSky, elapsed_s: float) -> None:
        """Update the state of the clouds, and how long the reading is still or dark."""
        clear_w_m2 = self._clear_w_m2(sky)
        if self._is_still(reading) and not sky.is_night:
            self._still_s += elapsed_s
            self._still_readings += 1
        else:
            self._still = (reading, clear_w_m2)
            self._still_s, self._still_readings = 0.0, 1
        if self.calibration.unit is None or self.impairment(reading, sky) in (
            Status.LIGHT_LIMITED,
            Status.LIGHT_MISSING,
        ):
            self._inversion.wait(elapsed_s)
            return
        exposure = self._exposure(reading)
        sees_beam = self._inversion.advance(exposure, sky, elapsed_s)
        if sees_beam and clear_w_m2 > BRIGHT_W_M2:
            is_dark = exposure.value < _DARK_INDEX * clear_w_m2
            self._dark_s = self._dark_s + elapsed_s if is_dark else 0.0

    @property
    def _usual_status(self) -> Status:
        return Status.OK if self.calibration.gain_is_known else Status.LEARNING

    @property
    def _missed_index(self) -> float:
        """Return the error, as an index, from sunshine that the sensor may miss."""
        calibration = self.calibration
        is_poor = calibration.defect is not None
        missed = max(is_poor, calibration.misfit, min(1.0, self._dark_s / _COVERED_S))
        return missed * _TYPICAL_INDEX

    def _clear_w_m2(self, sky: ClearSky) -> float:
        return self._inversion.model(sky).clear_w_m2

    def _exposure(self, reading: float) -> Exposure:
        calibration = self.calibration
        value = self.exposure_w_m2(reading)
        error = hypot(_LEAST_ERROR_W_M2, calibration.lamp_w_m2, _RESPONSE_ERROR * value)
        return Exposure(value, error, value)

    def _is_still(self, reading: float) -> bool:
        return abs(reading - self._still[0]) < _STILL_SHARE * reading

    def is_held(self, reading: float, sky: ClearSky) -> bool:
        """Tell if the reading has been stiller than the sky can have been."""
        clear_w_m2 = self._clear_w_m2(sky)
        return (
            self._still_s >= _STILL_S
            and self._still_readings >= _STILL_READINGS
            and self._is_still(reading)
            and (
                abs(clear_w_m2 - self._still[1]) > _SUN_MOVED_SHARE * clear_w_m2
                or self.exposure_w_m2(reading) < _CLOUDY_INDEX * clear_w_m2
            )
        )

    def _measured(
        self, exposure: Exposure, sky: ClearSky, baseline: float | None
    ) -> Inverted:
        calibration, clear = self.calibration, sky.clear.ghi
        relative_error = hypot(
            calibration.gain_doubt,
            (1 - self._inversion.clear_fraction)
            * hypot(_DIFFUSE_ERROR, calibration.cover_loss),
        )
        result = self._inversion.ghi(exposure, sky, baseline, relative_error)
        if calibration.gain_is_known:
            return result
        return result._replace(error=hypot(result.error, _UNKNOWN_GAIN_ERROR * clear))

    def _above(self, exposure: Exposure, sky: ClearSky) -> Inverted:
        """Return the GHI if all that is known is that it is at least the reading's.

        The sun is either out, or behind a cloud that leaves any light above that.
        """
        least, clear = self._inversion.model(sky).ghi(exposure.value), sky.clear.ghi
        # The reading's own level is as doubtful as the gain.
        least *= exp(-self.calibration.gain_doubt)
        sunny = max(least, _SUNNY_INDEX * clear)
        spread = _BRIGHTEST_INDEX * max(least, clear) - least
        ghi = min(sunny - _CLOUDY_SHARE * (sunny - least) / 2, sky.highest_ghi)
        return Inverted(ghi, hypot(spread / sqrt(12), _RESPONSE_ERROR * ghi), False)

    def _guess(
        self, sky: ClearSky, baseline: float | None, status: Status
    ) -> Measurement:
        """Return what is likely without a usable reading."""
        clear = sky.clear.ghi
        ghi = _TYPICAL_INDEX * clear if baseline is None else baseline
        uncertainty = HALF_WIDTH_90 * (_TYPICAL_ERROR * clear + _LEAST_ERROR_W_M2)
        confidence = from_uncertainty(uncertainty, ghi)
        if clear > BRIGHT_W_M2:
            confidence = min(confidence, CONFIDENCE_ALONE)
        return Measurement(ghi, uncertainty, confidence, status=status)
