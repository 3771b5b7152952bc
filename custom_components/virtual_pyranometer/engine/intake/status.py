"""The statuses that a measurement can have."""

from enum import StrEnum
from typing import NamedTuple

from .channels import Channel


class Status(StrEnum):
    """The state of a measurement."""

    OK = "ok"
    LEARNING = "learning"
    WAITING_FOR_SUN = "waiting_for_sun"
    """The absorber has never been seen to warm."""
    NIGHT = "night"
    RAIN = "rain"
    SHADED = "shaded"
    SNOW = "snow"
    SENSORS_SWAPPED = "sensors_swapped"
    ABSORBER_NOT_WARMING = "absorber_not_warming"
    POOR_ABSORBER = "poor_absorber"
    """The absorber warms too little in the sun, or mostly follows the wind."""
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
    Status.WAITING_FOR_SUN,
    Status.NIGHT,
    Status.RAIN,
    Status.SHADED,
    Status.SNOW,
    Status.OUTLIER,
}
"""The statuses that are caused by the sensors, and not by the weather or the site."""


class Fault(NamedTuple):
    """A fault, and its channel if it affects only one."""

    status: Status
    channel: Channel | None
