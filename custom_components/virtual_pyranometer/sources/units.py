"""Converts the units that sensors use into the engine's."""

from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from math import isfinite
from operator import mul
from typing import Any, NamedTuple, Self

from homeassistant.const import (
    ATTR_UNIT_OF_MEASUREMENT,
    LIGHT_LUX,
    UnitOfElectricPotential,
    UnitOfIrradiance,
    UnitOfPower,
    UnitOfPressure,
    UnitOfRatio,
    UnitOfSpeed,
    UnitOfTemperature,
)
from homeassistant.core import State
from homeassistant.util.unit_conversion import (
    BaseUnitConverter,
    ElectricPotentialConverter,
    PowerConverter,
    PressureConverter,
    SpeedConverter,
    TemperatureConverter,
    TemperatureDeltaConverter,
)

from ..const import CONF_COVERED, CONF_DIFFERENTIAL, CONF_REVERSED, CONF_SENSITIVITY
from ..engine import Channel
from ..engine.intake.channels import TYPE_K_UV_K
from ..engine.intake.settings import W_M2_PER_LX

_CONVERTERS: dict[Channel, tuple[type[BaseUnitConverter], str]] = {
    Channel.REFERENCE: (TemperatureConverter, UnitOfTemperature.CELSIUS),
    Channel.FLUX: (TemperatureConverter, UnitOfTemperature.CELSIUS),
    Channel.PRESSURE: (PressureConverter, UnitOfPressure.HPA),
    Channel.WIND: (SpeedConverter, UnitOfSpeed.METERS_PER_SECOND),
}
_HUMIDITY_UNITS = (UnitOfRatio.PERCENTAGE, "%RH", "% RH", None)
# W/m² per unit. 1 BTU/(h·ft²) is 1055.056 J / (3600 s × 0.09290304 m²).
_W_M2: dict[str | None, float] = {
    UnitOfIrradiance.WATTS_PER_SQUARE_METER: 1,
    UnitOfIrradiance.BTUS_PER_HOUR_SQUARE_FOOT: 3.15459,
    "W/m2": 1,
    "kW/m²": 1000,
}
# Lux per unit. A foot-candle is 1 lm / 0.09290304 m².
_LX: dict[str | None, float] = {
    **dict.fromkeys((LIGHT_LUX, "lux", "Lux"), 1),
    **dict.fromkeys(("klx", "klux", "kLux"), 1000),
    "fc": 10.76391,
}
_W: dict[str | None, float] = {
    unit: PowerConverter.convert(1, unit, UnitOfPower.WATT) for unit in UnitOfPower
}
LIGHT_UNITS = _LX | _W_M2 | _W
"""The factor from each unit of a light sensor to lx, W/m² or W."""
DAYLIGHT_W_M2 = dict.fromkeys(_LX, W_M2_PER_LX) | dict.fromkeys(_W_M2, 1.0)
"""The daylight that 1 of `light_value` stands for, by the units that say so."""
_LIGHT_CONVERSIONS = {
    unit: partial(mul, factor) for unit, factor in LIGHT_UNITS.items()
}
_CACHED_UNITS = 4  # A sensor seldom changes its unit.
_MAX_BEAUFORT = 100  # Far above any real wind, but it prevents an overflow.

type Conversions = Callable[[str | None], Callable[[float], float] | None]
"""Returns the conversion from a unit, or None if the unit does not fit."""

type StateReader = Callable[[State], float | None]
"""Returns None for a non-numeric state. Raises UnitError for a wrong unit."""


class UnitError(ValueError):
    """A state is a number, but in a unit that does not fit its channel."""


class Signal(NamedTuple):
    """A flux sensor that reports the temperature difference, in kelvin or volts."""

    sensitivity_uv_k: float
    is_reversed: bool

    @classmethod
    def of(cls, data: Mapping[str, Any]) -> Self | None:
        """Return a pair's signal, or None for a plain thermometer."""
        section = data.get(CONF_COVERED, {})
        if not section.get(CONF_DIFFERENTIAL):
            return None
        sensitivity_uv_k = float(section.get(CONF_SENSITIVITY, TYPE_K_UV_K))
        return cls(sensitivity_uv_k, section.get(CONF_REVERSED, False))

    def converter(self, unit: str | None) -> Callable[[float], float] | None:
        """Return the conversion to kelvin, or None for an unsupported unit."""
        if unit in ElectricPotentialConverter.VALID_UNITS:
            microvolts = ElectricPotentialConverter.convert(
                1, unit, UnitOfElectricPotential.MICROVOLT
            )
            kelvin = microvolts / self.sensitivity_uv_k
        elif unit in TemperatureDeltaConverter.VALID_UNITS:
            kelvin = TemperatureDeltaConverter.convert(
                1, unit, UnitOfTemperature.KELVIN
            )
        else:
            return None
        return partial(mul, -kelvin if self.is_reversed else kelvin)


def with_signal(
    names: dict[str, list[str]], data: Mapping[str, Any]
) -> dict[str, list[str]]:
    """Return what identifies a rig, given the names of its thermometers."""
    if (signal := Signal.of(data)) is None:
        return names
    # The calibration depends on the signal's sensitivity and sign, but not on which
    # thermometer measures the air.
    flux = Channel.FLUX.value
    return {flux: names[flux], "signal": [repr(tuple(signal))]}


def channel_converter(channel: Channel, data: Mapping[str, Any]) -> Conversions:
    """Return the conversions to the unit of one of a pair's channels."""
    if channel is Channel.FLUX and (signal := Signal.of(data)):
        return lru_cache(_CACHED_UNITS)(signal.converter)
    return lru_cache(_CACHED_UNITS)(partial(converter, channel))


def state_reader(channel: Channel, data: Mapping[str, Any]) -> StateReader:
    """Return a function that converts an entity's state to the channel's unit."""
    return partial(_value, channel_converter(channel, data))


def irradiance_value(state: State) -> float | None:
    """Return a state in W/m², or None if it is not a number."""
    return _value(
        lambda unit: partial(mul, _W_M2[unit]) if unit in _W_M2 else None, state
    )


def light_value(state: State) -> float | None:
    """Return a state in lx, W/m² or W, or None if it is not a finite number."""
    value = _value(_LIGHT_CONVERSIONS.get, state)
    return value if value is not None and isfinite(value) else None


def power_value(state: State) -> float | None:
    """Return a state in W, or None if it is not a finite number."""
    value = _value(lambda unit: _LIGHT_CONVERSIONS[unit] if unit in _W else None, state)
    return value if value is not None and isfinite(value) else None


def _value(converter_of: Conversions, state: State) -> float | None:
    try:
        value = float(state.state)
    except ValueError:
        return None
    unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
    if not isinstance(unit, str | None) or (convert := converter_of(unit)) is None:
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
        # The conversion uses a fractional power, which is undefined below zero.
        convert = unit_converter.converter_factory(unit, engine_unit)
        return lambda force: convert(min(force, _MAX_BEAUFORT)) if force >= 0 else force
    return unit_converter.converter_factory(unit, engine_unit)
