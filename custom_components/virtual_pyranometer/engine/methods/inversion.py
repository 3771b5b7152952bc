"""From the light on a mounted sensor to the GHI, for absorbers and light sensors."""

from math import exp, hypot, sqrt
from typing import NamedTuple

from ..intake.clear_sky_model import ClearSky
from ..learning.calibration import OVERCAST_CLEARNESS, Calibration
from ..physics.absorber import Absorber
from .cloud_state import CloudStateFilter, IndexEstimate
from .exposure_model import Exposure, ExposureModel
from .unseen_beam import blindness, ghi_without_beam, sun_probability

# All constants in this module are tuned. An "error" is a standard deviation.

_FAINT_W_M2 = 20  # Below this clear-sky exposure, the index is too noisy to filter.

# The error of the model of the absorber's shape, as a share of the GHI.
_LIGHT_ERROR = {Absorber.FLAT: 0.03, Absorber.ROUND: 0.1}
# The shares of `Calibration.scatter` that remain after filtering. The first applies to
# the GHI, and the second to the difference between the clear sky and the GHI.
_LASTING_SCATTER = 0.8
_SCATTER_IN_CLOUD = 0.45
# A plane that faces the sun cannot tell a thin beam from a bright sky. This is the
# relative error of that, for a plane that gets far more beam than level ground.
_SPLIT_ERROR = 0.2
_HAZE_ERROR = 3 / 12**0.5  # The true haze is from none to three times the likely one.

_SHADED_INDEX = 0.75  # Above this clear-sky index, the absorber is not in the shade.
_POSSIBLE_SHADE_ERROR = 0.45  # A share of the light that a suspected obstacle hides.

_CLOUD_AVERAGING_S = 1200
# The typical clear-sky index under an overcast sky, and under a clear one.
_OVERCAST_INDEX = 0.3
_CLEAR_INDEX = 0.95
# The noise in the difference between the two skies: a constant, and a share of the
# clear-sky exposure.
_CONTRAST_NOISE_W_M2 = 10
_CONTRAST_NOISE_SHARE = 0.25


class Inverted(NamedTuple):
    """The GHI in W/m², if the gain is right and nothing lies on the sensor."""

    ghi: float
    error: float
    is_shaded: bool


class Inversion:
    """Follows the clouds, and accounts for the beam that the sensor cannot see."""

    def __init__(
        self, absorber: Absorber, calibration: Calibration, darkest_index: float = 0
    ) -> None:
        """Take a sensor that cannot measure a clear-sky index below `darkest_index`."""
        self._darkest_index = darkest_index
        self.clear_fraction = 0.5
        """How clear the sky has recently been, from 0 (overcast) to 1 (cloudless)."""
        self.clouds = CloudStateFilter()
        self._absorber, self._calibration = absorber, calibration
        self._model: ExposureModel | None = None
        self._models: dict[ClearSky, ExposureModel] = {}
        self._hidden_s = self._haze = 0.0
        self._clear_index = 1.0

    def follow(
        self, calibration: Calibration, haze: float, clear_index: float = 1
    ) -> None:
        """Use this calibration and `likely_haze`, under a sky that is this clear."""
        clear_index *= exp(-haze)
        if calibration is not self._calibration or clear_index != self._clear_index:
            self._calibration, self._clear_index = calibration, clear_index
            self._haze, self._model, self._models = haze, None, {}

    def model(self, sky: ClearSky) -> ExposureModel:
        """Return the relation between the GHI and the exposure under a sky."""
        if self._model is None or self._model.sky is not sky:
            # Noise in the humidity makes a fast sensor alternate between a few skies.
            if self._model is not None and self._model.sky.sun is not sky.sun:
                self._models = {}
            if (model := self._models.get(sky)) is None:
                model = self._models[sky] = ExposureModel(
                    self._absorber, self._calibration, sky, self._clear_index
                )
            self._model = model
        return self._model

    def ghi(
        self,
        exposure: Exposure,
        sky: ClearSky,
        baseline: float | None,
        relative_error: float = 0.0,
    ) -> Inverted:
        """Return the GHI that is to be expected from an exposure."""
        model = self.model(sky)
        ghi, error = self._unshaded_ghi(exposure, model)
        error = hypot(error, relative_error * ghi)
        if blind := _blindness(model, exposure):
            guess, doubt = self._ghi_without_beam(exposure, model, baseline)
            spread = blind * (guess - ghi) ** 2  # The variance of a mixture.
            error = sqrt(blind * doubt**2 + (1 - blind) * (error**2 + spread))
            ghi = min(ghi + blind * (guess - ghi), sky.highest_ghi)
        elif model.may_be_hidden and _is_dim(model, exposure):
            error = hypot(error, _POSSIBLE_SHADE_ERROR * (sky.clear.ghi - ghi))
        return Inverted(ghi, hypot(error, _HAZE_ERROR * self._haze * ghi), blind > 0.5)

    def advance(self, exposure: Exposure, sky: ClearSky, elapsed_s: float) -> bool:
        """Update the state of the clouds, and tell if the sensor can see the beam."""
        model = self.model(sky)
        clear, hidden = model.clear_w_m2, _blindness(model, exposure) > 0.5
        self._hidden_s = self._hidden_s + elapsed_s if hidden else 0.0
        if not hidden:
            if self._uses_cloud_state(clear):
                self.clouds.observe(*self._index(exposure, clear), elapsed_s)
            self._follow_sky(sky, exposure.net, clear, elapsed_s)
        self.wait(elapsed_s)
        return not hidden

    def wait(self, elapsed_s: float) -> None:
        """Let time pass without a measurement."""
        self.clouds.predict(elapsed_s, self._calibration.scatter)

    def _follow_sky(
        self, sky: ClearSky, net_w_m2: float, clear_w_m2: float, elapsed_s: float
    ) -> None:
        """Update the clear fraction from the net exposure and the clear-sky exposure.

        Under a clear sky, the sun warms the absorber more than under an overcast one,
        but the sky also cools it more. With a low sun the two effects cancel, and the
        frame gets almost no weight.
        """
        cooling = self._calibration.cooling_w_m2(sky.loss_w_m2)
        overcast = _OVERCAST_INDEX * clear_w_m2 - OVERCAST_CLEARNESS * cooling
        if contrast := _CLEAR_INDEX * clear_w_m2 - cooling - overcast:
            seen = min(1.0, max(0.0, (net_w_m2 - overcast) / contrast))
            reliability = contrast**2 / (
                contrast**2
                + _CONTRAST_NOISE_W_M2**2
                + (_CONTRAST_NOISE_SHARE * clear_w_m2) ** 2
            )
            weight = 1 - exp(-reliability * elapsed_s / _CLOUD_AVERAGING_S)
            self.clear_fraction += weight * (seen - self.clear_fraction)

    def _uses_cloud_state(self, clear_w_m2: float) -> bool:
        return clear_w_m2 > _FAINT_W_M2 and self._calibration.calibrated_s is not None

    def _index(self, exposure: Exposure, clear_w_m2: float) -> IndexEstimate:
        value = exposure.value * exp(self.clouds.log_correction)
        return IndexEstimate(value / clear_w_m2, (exposure.error / clear_w_m2) ** 2)

    def _unshaded_ghi(
        self, exposure: Exposure, model: ExposureModel
    ) -> tuple[float, float]:
        """Return the GHI and its standard deviation."""
        value, error, clear_w_m2 = exposure.value, exposure.error, model.clear_w_m2
        if self._uses_cloud_state(clear_w_m2):
            index = self.clouds.filtered_index(*self._index(exposure, clear_w_m2))
            value = max(index.value, self._darkest_index) * clear_w_m2
            error = sqrt(index.variance) * clear_w_m2
        ghi = model.ghi(value)
        error *= (ghi + _FAINT_W_M2) / (max(value, 0) + _FAINT_W_M2)
        scatter = self._calibration.scatter
        return ghi, hypot(
            error,
            _LIGHT_ERROR[self._absorber] * ghi,
            _LASTING_SCATTER * scatter * ghi,
            _SPLIT_ERROR * (1 - 1 / max(1.0, model.beam_share)) * ghi,
            _SCATTER_IN_CLOUD * scatter * (model.sky.clear.ghi - ghi),
        )

    def _ghi_without_beam(
        self, exposure: Exposure, model: ExposureModel, baseline: float | None
    ) -> tuple[float, float]:
        clear = model.sky.clear
        index = baseline / clear.ghi if baseline is not None and clear.ghi else None
        prior = sun_probability(self.clear_fraction, self._hidden_s, index)
        seen = model.seen._replace(beam=0.0) if model.is_hidden else model.seen
        return ghi_without_beam(exposure.value, exposure.error, clear, seen, prior)


def _blindness(model: ExposureModel, exposure: Exposure) -> float:
    """Return how far an obstacle or the absorber's own plane hides the beam, 0 to 1."""
    if model.is_hidden and _is_dim(model, exposure):
        return 1.0
    return 0.0 if model.sky.is_night else blindness(model.beam_share)


def _is_dim(model: ExposureModel, exposure: Exposure) -> bool:
    return exposure.value < _SHADED_INDEX * model.clear_w_m2
