"""Solar irradiance from two thermometers: a library with no Home Assistant inside."""

from .estimator.estimator import Estimator
from .estimator.inputs import BOUNDS, TEMPERATURES, Channel, Method, Settings, Site
from .estimator.outputs import Estimate, Status
from .physics.absorber import Absorber

__all__ = [
    "BOUNDS",
    "TEMPERATURES",
    "Absorber",
    "Channel",
    "Estimate",
    "Estimator",
    "Method",
    "Settings",
    "Site",
    "Status",
]
