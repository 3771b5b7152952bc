"""The confidence of a measurement, from 0 to 1.

Method `adaptive` derives it from the uncertainty. Method `fixed` combines FiaPhy's
three factors, each limited here to the range 0 to 1.

References
----------
"FiaPhy: Differential Temporal Derivative Soft-Sensing for Solar Radiation
Reconstruction", section 3.3.

"""

from math import cbrt

HALF_WIDTH_90 = 1.645
"""Half the width of a normal distribution's 90 % interval, in standard deviations."""

CONFIDENCE_ALONE = 0.2
"""When the sensor gives no measurement that can be trusted."""

# From the FiaPhy paper.
_SENSOR_NOISE_K = 0.1
_IMPLAUSIBLE_RATE_W_M2_S = 100

_AMPLE_SIGNAL_TO_NOISE = 10  # The ratio at which that factor reaches 1.
_DIM_W_M2 = 50  # The smallest divisor, so that there is no division by zero.

# The confidence is 0.5 at an uncertainty of a constant plus a share of the GHI.
_HALF_CONFIDENCE_W_M2 = 130
_HALF_CONFIDENCE_SHARE = 0.2


def agreement(reactive_w_m2: float, baseline_w_m2: float) -> float:
    """Return 1 when the two paths agree, and 0 when only one of them shows light."""
    larger_w_m2 = max(reactive_w_m2, baseline_w_m2, _DIM_W_M2)
    return 1 - abs(reactive_w_m2 - baseline_w_m2) / larger_w_m2


def signal_to_noise(excess_k: float) -> float:
    """Return 1 when the absorber's warming is much larger than the sensor noise."""
    return max(0.0, min(1.0, excess_k / (_AMPLE_SIGNAL_TO_NOISE * _SENSOR_NOISE_K)))


def steadiness(rate_w_m2_s: float) -> float:
    """Return 1 for steady light, and 0 for a change too fast to be trusted."""
    return max(0.0, 1 - abs(rate_w_m2_s) / _IMPLAUSIBLE_RATE_W_M2_S)


def combine(first: float, second: float, third: float) -> float:
    """Return the geometric mean of three factors."""
    return cbrt(first * second * third)


def from_uncertainty(uncertainty_w_m2: float, ghi_w_m2: float) -> float:
    """Return 1 for an exact value, and 0.5 for 900 ± 310 or 100 ± 150 W/m²."""
    return 1 / (
        1
        + (
            uncertainty_w_m2
            / (_HALF_CONFIDENCE_W_M2 + _HALF_CONFIDENCE_SHARE * ghi_w_m2)
        )
        ** 2
    )
