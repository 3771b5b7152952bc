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
    LIGHT_LIMITED = "light_limited"
    """The light sensor is at its ceiling, or the inverter clips or is curtailed."""
    LIGHT_MISSING = "light_missing"
    POOR_LIGHT = "poor_light"
    """The light sensor is indoors, sees a lamp, or does not follow the sun."""
    LIGHT_COVERED = "light_covered"
    LIGHT_DRIFTED = "light_drifted"
    ABSORBER_COVERED = "absorber_covered"
    """The absorber has long shown far less light than the light sensor."""
    ABSORBER_DRIFTED = "absorber_drifted"
    """The absorber's response has changed, and the light sensor's has not."""


FAULTS = frozenset(Status) - {
    Status.OK,
    Status.LEARNING,
    Status.WAITING_FOR_SUN,
    Status.NIGHT,
    Status.RAIN,
    Status.SHADED,
    Status.SNOW,
    Status.OUTLIER,
    Status.LIGHT_LIMITED,
}
"""The statuses that are caused by the sensors, and not by the weather or the site."""


class Fault(NamedTuple):
    """A fault, and its channel if it affects only one."""

    status: Status
    channel: Channel | None
