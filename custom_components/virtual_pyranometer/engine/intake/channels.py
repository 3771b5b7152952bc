"""The quantities that a rig measures."""

from enum import StrEnum

SAME_INSTANT_S = 0.25
"""Readings closer together than this count as simultaneous.

It is well below 1 s, the fastest interval at which a rig is polled.
"""
TYPE_K_UV_K = 41.0
"""The sensitivity of a type K thermocouple between 20 and 100 °C, in µV/K."""


class Channel(StrEnum):
    """A measured quantity. The values name flow fields and file columns."""

    REFERENCE = "reference_temperature"
    """°C, in the shield."""
    FLUX = "flux_temperature"
    """°C, in the absorber. A differential sensor gives kelvin above the air instead."""
    HUMIDITY = "humidity"
    """%, in the shield."""
    PRESSURE = "pressure"
    """hPa, at the station or reduced to sea level."""
    WIND = "wind_speed"
    """m/s."""


TEMPERATURES = (Channel.REFERENCE, Channel.FLUX)
