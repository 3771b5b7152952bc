"""Solar irradiance from two thermometers: a library with no Home Assistant inside."""

from .daylight.surface import Surface
from .intake.channels import TEMPERATURES, Channel
from .intake.settings import BOUNDS, LightSettings, Method, Settings, Site
from .intake.status import Status
from .intake.weather import Weather
from .learning.calibration import Calibration, Defect
from .learning.refusal import CannotCalibrateError
from .learning.scheduler import Fit
from .learning.state import LearnedState
from .methods.measurement import Fouling
from .physics.absorber import Absorber
from .physics.covered_disc import Disc, Material
from .reference.certificate import Certificate
from .station.array import MOST_PAIRS, Array, Consensus
from .station.estimate import Estimate
from .station.estimator import Estimator
from .station.fusion import Fusion
from .station.light_estimator import LightEstimator
from .station.snapshot import Snapshot
from .station.station import Station
from .station.witness import Witness

Memory = LearnedState
"""An older name of `LearnedState`."""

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
    "Fusion",
    "LearnedState",
    "LightEstimator",
    "LightSettings",
    "Material",
    "Memory",
    "Method",
    "Settings",
    "Site",
    "Snapshot",
    "Station",
    "Status",
    "Surface",
    "Weather",
    "Witness",
]
