"""Runs the simulator's heat balance over whole weeks."""

from collections import namedtuple
from dataclasses import fields

import numpy as np

from custom_components.virtual_pyranometer.engine.learning.arrays import Floats
from custom_components.virtual_pyranometer.engine.physics import moist_air
from devtools.simulator.prior import Integrator
from devtools.simulator.rig import Drive, Rig, State, advance
from devtools.simulator.weather import relax

_NUMBERS = [field.name for field in fields(Rig) if field.type is float]
_PlainRig = namedtuple("_PlainRig", _NUMBERS)  # type: ignore[misc]


def integrate(rig: Rig, time_s: Floats, drives: Floats) -> Floats:
    """Return the temperatures of the probe and of the shield."""
    result, air_c = np.empty((2, len(time_s))), drives[3, 0]
    state = State(air_c, air_c, air_c, air_c, 0.0)
    for at in range(len(time_s)):
        light, shield, sky, air_c, humidity, pressure, wind, rain, snow = drives[:, at]
        drive = Drive(
            light, shield, sky, air_c, humidity, pressure, wind, rain > 0.5, snow > 0.5
        )
        state = advance(rig, state, drive, time_s[at] - time_s[at - 1] if at else 1.0)
        result[0, at], result[1, at] = state.probe_c, state.shield_c
    return result


def compiled() -> Integrator:
    """Return `integrate` as machine code, which is about fifty times as fast."""
    from numba import extending, njit  # noqa: PLC0415

    for called in (
        advance,
        relax,
        moist_air.saturation_vapour_pressure,
        moist_air.vapour_pressure,
    ):
        extending.register_jitable(called)
    fast = njit(integrate)

    def run(rig: Rig, time_s: Floats, drives: Floats) -> Floats:
        plain = _PlainRig(*(float(getattr(rig, name)) for name in _NUMBERS))
        result: Floats = fast(plain, time_s, drives)
        return result

    return run
