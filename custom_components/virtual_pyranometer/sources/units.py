"""Converts the units that sensors use into the engine's."""

from collections.abc import Callable

from homeassistant.const import (
    ATTR_UNIT_OF_MEASUREMENT,
    UnitOfPressure,
    UnitOfRatio,
    UnitOfSpeed,
    UnitOfTemperature,
)
from homeassistant.core import State
from homeassistant.util.unit_conversion import (
    BaseUnitConverter,
    PressureConverter,
    SpeedConverter,
    TemperatureConverter,
)

from ..engine import Channel

_CONVERTERS: dict[Channel, tuple[type[BaseUnitConverter], str]] = {
    Channel.REFERENCE: (TemperatureConverter, UnitOfTemperature.CELSIUS),
    Channel.FLUX: (TemperatureConverter, UnitOfTemperature.CELSIUS),
    Channel.PRESSURE: (PressureConverter, UnitOfPressure.HPA),
    Channel.WIND: (SpeedConverter, UnitOfSpeed.METERS_PER_SECOND),
}
_HUMIDITY_UNITS = (UnitOfRatio.PERCENTAGE, "%RH", "% RH", None)


class UnitError(ValueError):
    """A state is a number, but in a unit that does not fit its channel."""


def state_value(channel: Channel, state: State) -> float | None:
    """Return a state in the channel's unit, or None if it is no number."""
    try:
        value = float(state.state)
    except ValueError:
        return None
    unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
    if (convert := converter(channel, unit)) is None:
        raise UnitError(unit)
    return convert(value)


def converter(channel: Channel, unit: str | None) -> Callable[[float], float] | None:
    """Return the conversion from a unit, or None if it does not fit the channel."""
    if channel is Channel.HUMIDITY:
        return float if unit in _HUMIDITY_UNITS else None
    unit_converter, engine_unit = _CONVERTERS[channel]
    if unit not in unit_converter.VALID_UNITS:
        return None
    if unit == UnitOfSpeed.BEAUFORT:
        # The scale is a fractional power, which has no value below zero.
        convert = unit_converter.converter_factory(unit, engine_unit)
        return lambda force: convert(min(force, 100)) if force >= 0 else force
    return unit_converter.converter_factory(unit, engine_unit)
