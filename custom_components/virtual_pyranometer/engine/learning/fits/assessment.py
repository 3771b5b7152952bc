"""Asks a network how good a rig is, from all that has been learned of it."""

from dataclasses import replace
from math import exp, tanh
from typing import NamedTuple

import numpy as np

from ...model.network import ASSESSMENT
from ..calibration import Calibration, Defect
from ..envelope import rig_inputs
from ..known_constants import KnownConstants

# A defect begins above the first probability, and lasts down to the second.
_SURE_MISFIT, _LIKELY_MISFIT = 0.9, 0.5


class Assessment(NamedTuple):
    """What became of simulated rigs that looked like this one."""

    error: float
    """Their mean absolute error, as a share of the mean irradiance."""
    misfit: float
    """The share of them that did not follow the sun."""


def assess(calibration: Calibration, known: KnownConstants) -> Assessment:
    """Return the assessment of a rig."""
    outputs, _ = ASSESSMENT(rig_inputs(calibration, known).astype(np.float32))
    log_error, log_odds = outputs.tolist()
    return Assessment(exp(log_error), (1 + tanh(log_odds / 2)) / 2)


def with_misfit(
    fitted: Calibration, before: Calibration, known: KnownConstants
) -> Calibration:
    """Add the misfit, and the defect if the rig surely does not follow the sun."""
    misfit = round(assess(fitted, known).misfit, 2)
    poor = Defect.POOR_LIGHT if known.is_light else Defect.POOR_ABSORBER
    is_poor = misfit > (_LIKELY_MISFIT if before.defect is poor else _SURE_MISFIT)
    return replace(
        fitted, misfit=misfit, defect=fitted.defect or (poor if is_poor else None)
    )
