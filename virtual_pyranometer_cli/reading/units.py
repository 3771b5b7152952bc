"""The quantities that a column may hold, and how to convert their units."""

from functools import lru_cache
import re
from typing import NamedTuple

from custom_components.virtual_pyranometer.engine import Channel
from custom_components.virtual_pyranometer.engine.intake.settings import W_M2_PER_LX
from custom_components.virtual_pyranometer.engine.physics.moist_air import (
    ZERO_CELSIUS_K,
)
from custom_components.virtual_pyranometer.engine.physics.sun import HOUR_S

DIFFERENCE, VOLTAGE = "temperature_difference", "thermocouple_voltage"
GHI = "ghi"
LIGHT, CLOUD = "light", "cloud_coverage"
WITNESSES = (LIGHT, CLOUD)
"""The columns that tell of the sun besides the pairs. Only replay reads them."""
LARGEST_LIGHT = 1e9
"""In any unit, more means "no value", and could cause an overflow."""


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

# The light's gain is learned, so any unit will do, but only while it stays the same.
_LIGHT_BASES = {"W/m2": "W/m²", "lux": "lx"}
_LIGHT_UNITS = {
    prefix + name: (_LIGHT_BASES.get(name, name), factor)
    for prefix, factor in (("", 1.0), ("m", 1e-3), ("k", 1e3), ("M", 1e6))
    for name in ("W", "W/m²", "W/m2", "lx", "lux", "V", "A")
}
_DAYLIGHT_W_M2 = {
    prefix + name: factor * w_m2
    for prefix, factor in (("", 1), ("k", 1000))
    for name, w_m2 in (("wm2", 1), ("lx", W_M2_PER_LX), ("lux", W_M2_PER_LX))
} | {"fc": 10.76391 * W_M2_PER_LX}


@lru_cache
def scale_of(quantity: str, unit: str) -> Scale | None:
    """Return the conversion from a unit, or None if the quantity has no such unit."""
    scales = {spelling(name): scale for name, scale in ALL_UNITS[quantity].items()}
    return scales.get(spelling(unit))


def is_unit(text: str) -> bool:
    """Return whether a text is a unit of any quantity."""
    return spelling(text) in _SPELLINGS


@lru_cache
def spelling(unit: str) -> str:
    """Normalise a unit. Drop the degree sign, which a wrong encoding often damages."""
    letters = {"º": "", "µ": "u", "μ": "u", "²": "2", "℃": "c", "℉": "f"}
    text = unit.replace("Â", "").translate(str.maketrans(letters)).lower()
    text = re.sub("[^a-z0-9%]", "", text)
    return re.sub("^deg(?:rees?)?(?=[cfk])|^o(?=[cf]$)", "", text)


_SPELLINGS = {spelling(name) for units in ALL_UNITS.values() for name in units}


def daylight_w_m2(unit: str) -> float | None:
    """Return the daylight that 1 of a light's unit stands for, if the unit says so."""
    return _DAYLIGHT_W_M2.get(spelling(unit))


def factor_between(unit: str, target: str) -> float | None:
    """Return the factor from one unit of light to another, or None if there is none."""
    base, factor = _LIGHT_UNITS.get(unit, (unit, 1.0))
    target_base, target_factor = _LIGHT_UNITS.get(target, (target, 1.0))
    return factor / target_factor if base == target_base else None
