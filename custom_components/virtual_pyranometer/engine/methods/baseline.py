"""The baseline: a rough estimate of the GHI from the humidity and a forecast."""

from ..intake.clear_sky_model import ClearSky
from ..learning.calibration import UNBIASED, Baseline, Calibration
from ..physics.clouds import blended_index
from .confidence import CONFIDENCE_ALONE, HALF_WIDTH_90
from .measurement import Measurement

_DARKEST_INDEX, _BRIGHTEST_INDEX = 0.05, 1.05  # Limits of the clear-sky index.


def humidity_baseline(
    sky: ClearSky,
    humidity_percent: float | None,
    bias: Baseline = UNBIASED,
    cloud_percent: float | None = None,
    forecast_trust: float = 0.0,
) -> float | None:
    """Return the GHI in W/m² from the humidity and a forecast, or None without both.

    The humidity gives a cloud cover, and Kasten and Czeplak's formula turns that into
    a clear-sky index. `bias` adjusts the index to the site. The result does not show
    single clouds.

    References
    ----------
    Kasten, F. and Czeplak, G. (1980). Solar and terrestrial radiation dependent on the
    amount and type of cloud. Solar Energy 24(2), 177-189.

    """
    unadjusted_index = blended_index(humidity_percent, cloud_percent, forecast_trust)
    if unadjusted_index is None:
        return None
    index = bias.intercept + bias.slope * unadjusted_index
    return sky.clear.ghi * min(_BRIGHTEST_INDEX, max(_DARKEST_INDEX, index))


def learned_baseline(
    sky: ClearSky,
    humidity_percent: float | None,
    cloud_percent: float | None,
    calibration: Calibration,
) -> float | None:
    """Return `humidity_baseline` with the bias and the trust that have been learned."""
    return humidity_baseline(
        sky,
        humidity_percent,
        calibration.baseline,
        cloud_percent,
        calibration.forecast_trust,
    )


def baseline_uncertainty(sky: ClearSky, bias: Baseline = UNBIASED) -> float:
    """Return half the width of the baseline's 90 % interval in W/m²."""
    return HALF_WIDTH_90 * bias.error * sky.clear.ghi


def baseline_alone(
    sky: ClearSky, baseline_w_m2: float | None, bias: Baseline = UNBIASED
) -> Measurement:
    """Return a measurement from the baseline only, without the absorber."""
    if baseline_w_m2 is None:
        return Measurement(None, None, 0.0)
    uncertainty = baseline_uncertainty(sky, bias)
    return Measurement(baseline_w_m2, uncertainty, CONFIDENCE_ALONE, baseline_w_m2)
