"""A room with two nodes, its air and its mass, behind one window with a blind.

It is heated to 21 °C, and aired when it is above 24 °C and cooler outside. The control
knows the true light, and gets no forecast.
"""

from collections.abc import Sequence
from typing import NamedTuple

from custom_components.virtual_pyranometer.const import (
    CONF_SHADE_WHEN,
    SUBENTRY_BLIND,
    TOO_WARM,
)
from custom_components.virtual_pyranometer.controls.blind_inputs import is_dark, wish_of
from custom_components.virtual_pyranometer.controls.claim import Outdoors, Sunlight
from custom_components.virtual_pyranometer.controls.options import (
    Options,
    with_defaults,
)
from custom_components.virtual_pyranometer.engine import Surface
from custom_components.virtual_pyranometer.engine.control.blind import BlindControl
from custom_components.virtual_pyranometer.engine.control.blind_state import BlindState
from custom_components.virtual_pyranometer.engine.control.comfort import (
    HOT_DAY_C,
    Room,
    Season,
)
from custom_components.virtual_pyranometer.engine.control.move import OPEN
from custom_components.virtual_pyranometer.engine.physics.sun import HOUR_S

from .weather import STEP_S, Moment

_AIR_J_K, _MASS_J_K = 0.6e6, 5e6
_TO_MASS_W_K, _TO_OUTSIDE_W_K, _AIRING_W_K = 350, 32, 40
_GLASS_M2, _G_VALUE, _THROUGH_BLIND, _SUN_TO_AIR = 5, 0.6, 0.15, 0.3
_PEOPLE_W = 100
_HEATED_C, _AIRED_C, _TOO_WARM_C = 21, 24, 26
_J_PER_KWH = 3.6e6

ALWAYS: Options = with_defaults(SUBENTRY_BLIND, {})
"""A blind of the blueprint, or one from before there were seasons."""
DEFAULTS: Options = with_defaults(SUBENTRY_BLIND, {CONF_SHADE_WHEN: TOO_WARM})


class Result(NamedTuple):
    """What a room needed and suffered."""

    heating_kwh: float
    overheating_kh: float
    """Kelvin hours above 26 °C."""
    travels: int


def run(
    weather: Sequence[Moment],
    azimuth: float,
    options: Options | None,
    *,
    has_thermometer: bool = False,
) -> Result:
    """Simulate a room whose window faces an azimuth. No options mean no blind."""
    window, control = Surface("Window", 90, azimuth), BlindControl()
    season = Season.from_readings([(weather[0].time_s, weather[0].air_c)])
    room_c = mass_c = float(_HEATED_C)
    position, heating_j, overheating_kh, travels = float(OPEN), 0.0, 0.0, 0
    for time_s, light, air_c in weather:
        sun = Sunlight.on(window, light, confidence=100)
        if options is not None:
            season.update(time_s, air_c)
            outdoors = Outdoors(
                season.is_warm,
                is_hot_day=air_c >= HOT_DAY_C,
                blend_c=season.blend_c(air_c),
            )
            room = Room(room_c, _HEATED_C) if has_thermometer else Room()
            request = wish_of(options, sun, outdoors, room)
            blind = BlindState(position)
            if order := control.step(
                time_s, blind, request, is_dark=is_dark(light.sky.sun)
            ):
                position, travels = order.target, travels + 1
        share = _THROUGH_BLIND + (1 - _THROUGH_BLIND) * position / OPEN
        sun_w = (sun.w_m2 or 0) * _GLASS_M2 * _G_VALUE * share
        to_mass_w = _TO_MASS_W_K * (room_c - mass_c)
        is_aired = room_c > _AIRED_C and air_c < room_c
        loss_w = (_TO_OUTSIDE_W_K + _AIRING_W_K * is_aired) * (room_c - air_c)
        room_c += (
            STEP_S * (_SUN_TO_AIR * sun_w + _PEOPLE_W - to_mass_w - loss_w) / _AIR_J_K
        )
        mass_c += STEP_S * ((1 - _SUN_TO_AIR) * sun_w + to_mass_w) / _MASS_J_K
        heating_j += max(0, _HEATED_C - room_c) * _AIR_J_K
        room_c = max(room_c, _HEATED_C)
        overheating_kh += max(0, room_c - _TOO_WARM_C) * STEP_S / HOUR_S
    return Result(heating_j / _J_PER_KWH, overheating_kh, travels)
