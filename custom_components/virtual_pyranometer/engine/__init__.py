"""Solar irradiance from two thermometers: a library with no Home Assistant inside."""

from .calibration.memory import Memory
from .calibration.model import Calibration, Defect
from .calibration.reference.certificate import Certificate
from .daylight.surface import Surface
from .estimator.array import MOST_PAIRS, Array, Consensus
from .estimator.estimator import CannotCalibrateError, Estimator
from .estimator.inputs import BOUNDS, TEMPERATURES, Channel, Method, Settings, Site
from .estimator.learner import Fit
from .estimator.outputs import Estimate, Fouling, Status
from .physics.absorber import Absorber
from .physics.covered_disc import Disc, Material

__all__ = [
    "BOUNDS",
    "MOST_PAIRS",
    "TEMPERATURES",
    "Absorber",
    "Array",
    "Calibration",
    "CannotCalibrateError",
    "Certificate",
    "Channel",
    "Consensus",
    "Defect",
    "Disc",
    "Estimate",
    "Estimator",
    "Fit",
    "Fouling",
    "Material",
    "Memory",
    "Method",
    "Settings",
    "Site",
    "Status",
    "Surface",
]
