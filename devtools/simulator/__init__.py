"""Simulates a rig in the weather, and gives its readings and the true irradiance.

`simulate` runs one given rig, reading by reading. `prior` draws random rigs with all
their troubles, under the `spells` of weather that are made from a `library` of days.

The simulator shares only the sun's position, a clear-sky formula and the moist-air
formulas with the engine. It has its own models of haze, clouds and heat balance.
"""

from .rig import BARE_PLATE, DOME, JAR, Rig
from .run import Sample, simulate, write_csv
from .weather import Climate, Day

__all__ = [
    "BARE_PLATE",
    "DOME",
    "JAR",
    "Climate",
    "Day",
    "Rig",
    "Sample",
    "simulate",
    "write_csv",
]
