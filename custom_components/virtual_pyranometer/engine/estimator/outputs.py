"""What an estimator answers."""

from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from ..calibration.reference.constants import Inertia
from ..calibration.reference.fusion import Clues
from ..calibration.summary import Entry
from .inputs import Channel

if TYPE_CHECKING:
    from .sky import Sky


class Status(StrEnum):
    """The state of a measurement."""

    OK = "ok"
    LEARNING = "learning"
    NIGHT = "night"
    RAIN = "rain"
    SHADED = "shaded"
    SNOW = "snow"
    SENSORS_SWAPPED = "sensors_swapped"
    ABSORBER_NOT_WARMING = "absorber_not_warming"
    SENSOR_ASYMMETRY = "sensor_asymmetry"
    """One of the two temperatures is missing."""
    INSUFFICIENT_SENSORS = "insufficient_sensors"
    """Both temperatures are missing."""
    UNREALISTIC_JUMP = "unrealistic_jump"
    VALUE_OUT_OF_RANGE = "value_out_of_range"
    SENSOR_STUCK = "sensor_stuck"
    CLOCK_JUMP = "clock_jump"
    OUTLIER = "outlier"
    """The pair keeps disagreeing with the others of its station."""


FAULTS = frozenset(Status) - {
    Status.OK,
    Status.LEARNING,
    Status.NIGHT,
    Status.RAIN,
    Status.SHADED,
    Status.SNOW,
    Status.OUTLIER,
}
"""What is wrong with the sensors, and not just with the weather or the place."""


class Fouling(StrEnum):
    """What lies on the absorber."""

    RAIN = "rain"
    DEW = "dew"
    FROST = "frost"
    SNOW = "snow"


class Fault(NamedTuple):
    """What is wrong, and with which channel if only one is to blame."""

    status: Status
    channel: Channel | None


@dataclass(slots=True)
class Measurement:
    """What a method makes of one frame. Irradiances and fluxes are in W/m²."""

    ghi: float | None
    uncertainty: float | None
    """Half the width of a 90 % interval around the GHI."""
    confidence: float
    """0 to 1."""
    baseline: float | None = None
    """GHI from the humidity alone."""
    reactive: float | None = None
    """GHI from the absorber alone."""
    heat_flux: float | None = None
    status: Status = Status.OK
    """As far as the method can tell, by day."""
    fouling: Fouling | None = None


class Sample(NamedTuple):
    """One moment, as a fit against a reference needs it."""

    entry: Entry
    inertia: Inertia
    clues: Clues
    ghi: float
    uncertainty: float
    is_correctable: bool


class Estimate(NamedTuple):
    """Everything known at one moment. None stands for what cannot be known."""

    time_s: float
    status: Status
    faulty_channel: Channel | None
    ghi: float | None
    uncertainty: float | None
    confidence: float
    baseline: float | None
    reactive: float | None
    heat_flux: float | None
    clear_sky: float
    sun_elevation_deg: float
    temperature_difference_k: float | None
    enthalpy_kj_kg: float | None
    air_density_kg_m3: float | None
    fouling: Fouling | None
    sky: "Sky"
    coarse_channel: Channel | None = None
    """A thermometer that reads in steps of half a kelvin or more."""
