"""Converts the units of a column, and detects a wrong unit from its values."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import inf
import re
from typing import NamedTuple, TypeAlias

from custom_components.virtual_pyranometer.engine import Channel
from custom_components.virtual_pyranometer.engine.physics.moist_air import (
    ZERO_CELSIUS_K,
)
from custom_components.virtual_pyranometer.engine.physics.sun import HOUR_S

from .layout import DIFFERENCE, VOLTAGE

GHI = "ghi"
LIGHT, CLOUD = "light", "cloud_coverage"
WITNESSES = (LIGHT, CLOUD)
"""The columns that tell of the sun besides the pairs. Only replay reads them."""
LARGEST_LIGHT = 1e9
"""A choice, for any unit: more means "no value", and could cause an overflow."""


class Scale(NamedTuple):
    """A conversion to the estimator's unit: value * factor + shift."""

    factor: float = 1.0
    shift: float = 0.0


def _scales(*units: tuple[str, float] | tuple[str, float, float]) -> dict[str, Scale]:
    return {name: Scale(*rest) for names, *rest in units for name in names.split()}


# Each entry has the names of a unit, its factor and perhaps its shift. The numbers
# follow from the definitions of the units. The first unit is the default.
_TEMPERATURE = _scales(
    ("°C celsius degC", 1),
    ("°F fahrenheit degF", 5 / 9, -160 / 9),
    ("K kelvin", 1, -ZERO_CELSIUS_K),
)
UNITS: dict[str, dict[str, Scale]] = {
    Channel.REFERENCE: _TEMPERATURE,
    Channel.FLUX: _TEMPERATURE,
    DIFFERENCE: {name: Scale(scale.factor) for name, scale in _TEMPERATURE.items()},
    VOLTAGE: _scales(("mV", 1), ("µV", 1e-3), ("V", 1e3)),
    Channel.HUMIDITY: _scales(("% %RH RH% percent pct", 1), ("fraction", 100)),
    Channel.PRESSURE: _scales(
        ("hPa mbar mb", 1),
        ("Pa", 0.01),
        ("kPa", 10),
        ("bar", 1000),
        ("inHg", 33.863886),
        ("mmHg", 1.3332239),
        ("psi", 68.947573),
    ),
    Channel.WIND: _scales(
        ("m/s mps meters/second", 1),
        ("km/h kph", 1 / 3.6),
        ("mph", 0.44704),
        ("kn kt knots", 1852 / HOUR_S),
        ("ft/s", 0.3048),
    ),
    GHI: _scales(("W/m²", 1), ("kW/m²", 1000)),
}
WITNESS_UNITS: dict[str, dict[str, Scale]] = {
    # Any unit will do. These are the ones recognised without brackets, as in light_lx.
    LIGHT: _scales(("lx lux klx klux fc W kW watts W/m² kW/m² mV mA %", 1)),
    CLOUD: _scales(("% percent pct", 1), ("fraction", 100), ("okta oktas", 12.5)),
}
ALL_UNITS = UNITS | WITNESS_UNITS

_Ranges: TypeAlias = Sequence[tuple[str, float, float]]
# Ranges of values that are usual in another unit, but implausible in the default one.
_WRONG_UNIT_RANGES: dict[str, _Ranges] = {
    Channel.REFERENCE: (("K", 200, 400),),
    Channel.FLUX: (("K", 200, 400),),
    Channel.HUMIDITY: (("fraction", 0.01, 1),),
    CLOUD: (("fraction", 0.01, 0.99),),  # 0 and 1 % are usual under a clear sky.
    Channel.PRESSURE: (
        ("Pa", 3e4, 1.2e5),
        ("kPa", 50, 120),
        ("inHg", 15, 33),
        ("bar", 0.5, 1.2),
    ),
}
# These hold only for the air, since an absorber gets that hot in °C. They start just
# above the record air temperature, and leave out 85, a DS18B20's value at power-on.
_WRONG_AIR_RANGES: _Ranges = (("°F", 57, 84.9), ("°F", 85.1, 130))
_COLDEST_AIR_C = -90  # Just below the record. A DS18B20 that is cut off reads -127.
# A choice: in °F or °C, a clear night sky cools an absorber by less than this.
_MOST_NIGHT_COOLING = 8
# Another unit is suspected if there are enough values, and more than one in three of
# them is in its ranges. Tuned.
_FEWEST_VALUES = 20
_SUSPECT_ONE_IN = 3


@lru_cache
def scale_of(quantity: str, unit: str) -> Scale | None:
    """Return the conversion from a unit, or None if the quantity has no such unit."""
    scales = {spelling(name): scale for name, scale in ALL_UNITS[quantity].items()}
    return scales.get(spelling(unit))


def is_unit(text: str) -> bool:
    """Return whether a text is a unit of any quantity."""
    return spelling(text) in _SPELLINGS


def likelier_unit(quantity: str, values: Sequence[float]) -> str | None:
    """Return the unit that values seem to be in, or None for the default unit."""
    return _unit_by_ranges(_WRONG_UNIT_RANGES.get(quantity, ()), values)


def likelier_air_unit(
    reference: Sequence[float], fluxes: Iterable[Sequence[float]]
) -> str | None:
    """Return the unit that the coolest of some thermometers seems to be in, or None.

    That is the reference thermometer, unless it was swapped with a flux thermometer.
    """
    coolest = min(fluxes, key=_warm_level, default=reference)
    air = coolest if is_far_below(coolest, reference) else reference
    return _unit_by_ranges(_WRONG_AIR_RANGES, air)


def is_far_below(flux: Sequence[float], reference: Sequence[float]) -> bool:
    """Return whether the flux values are too low for a sound pair in one unit."""
    return _warm_level(flux) + _MOST_NIGHT_COOLING < _warm_level(reference) < inf


def _warm_level(values: Sequence[float]) -> float:
    """Return the level that as many values reach as it takes to suspect a unit."""
    falling = sorted((v for v in values if v > _COLDEST_AIR_C), reverse=True)
    return falling[len(falling) // _SUSPECT_ONE_IN] if falling else inf


def _unit_by_ranges(ranges: _Ranges, values: Sequence[float]) -> str | None:
    # A value that never changes comes from a stuck sensor, and shows no unit.
    if len(values) < _FEWEST_VALUES or len(set(values)) == 1:
        return None
    for unit, _, _ in ranges:
        count = sum(
            low <= value <= high
            for value in values
            for name, low, high in ranges
            if name == unit
        )
        if count > len(values) / _SUSPECT_ONE_IN:
            return unit
    return None


@lru_cache
def spelling(unit: str) -> str:
    """Normalise a unit. Drop the degree sign, which a wrong encoding often damages."""
    letters = {"º": "", "µ": "u", "μ": "u", "²": "2", "℃": "c", "℉": "f"}
    text = unit.replace("Â", "").translate(str.maketrans(letters)).lower()
    text = re.sub("[^a-z0-9%]", "", text)
    return re.sub("^deg(?:rees?)?(?=[cfk])|^o(?=[cf]$)", "", text)


_SPELLINGS = {spelling(name) for units in ALL_UNITS.values() for name in units}
