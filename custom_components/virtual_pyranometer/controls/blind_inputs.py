"""Reads all that a blind's state machine decides on, apart from the blind itself."""

from collections.abc import Sequence

from homeassistant.const import STATE_OFF, STATE_ON, UnitOfSpeed
from homeassistant.core import HomeAssistant
from homeassistant.util.unit_conversion import SpeedConverter

from ..const import (
    CONF_CONTACT,
    CONF_FOLLOW_GLARE,
    CONF_FOLLOW_SLATS,
    CONF_HOLD_WHILE,
    CONF_RETRACT_WHILE,
    CONF_SHADE_WHEN,
    CONF_TEMPERATURE,
    CONF_WIND,
    TOO_WARM,
)
from ..engine import Channel
from ..engine.control.blind_state import BlindReason, BlindRequest
from ..engine.control.comfort import Comfort, Room
from ..engine.control.demand import Thresholds
from ..engine.control.slats import cut_off_deg
from ..engine.physics.sun import SunPosition
from ..sources.units import UnitError, state_reader
from .claim import Outdoors, Sunlight, as_number, number_of
from .options import MINUTE_S, Options, as_list

_MORNING_ELEVATION_DEG = 10  # A blind does not open at the first light.
_read_wind_m_s = state_reader(Channel.WIND, {})


def wish_of(
    options: Options,
    sun: Sunlight,
    outdoors: Outdoors,
    room: Room,
) -> BlindRequest:
    """Return what one claim asks for."""
    comfort = None
    if options.get(CONF_SHADE_WHEN) == TOO_WARM:
        is_warm_season = outdoors.is_warm_season is not False
        comfort = Comfort(is_warm_season, outdoors.is_hot_day, room, outdoors.blend_c)
    # Blinds from before there were seasons, and those of the blueprint, only follow
    # the irradiance.
    knows_sun = CONF_SHADE_WHEN in options
    return BlindRequest(
        Thresholds(
            options["close_above"],
            options["open_below"],
            MINUTE_S * options["close_delay"],
            MINUTE_S * options["open_delay"],
        ),
        options["shade_position"],
        MINUTE_S * options["minimum_hold"],
        MINUTE_S * options["manual_pause"],
        sun.w_m2 and (sun.w_m2 if sun.is_on_window or not knows_sun else 0),
        comfort=comfort,
        glare_w_m2=sun.glare_w_m2 if options.get(CONF_FOLLOW_GLARE) else None,
        slats_deg=cut_off_deg(sun.profile_deg)
        if options.get(CONF_FOLLOW_SLATS, knows_sun)
        else None,
    )


def is_dark(sun: SunPosition) -> bool:
    """Tell if it is night or early morning."""
    is_morning = sun.azimuth_deg < 180
    return sun.elevation_deg < (_MORNING_ELEVATION_DEG if is_morning else 0)


def is_above_limit(hass: HomeAssistant, options: Options) -> bool:
    """Tell if a claim's temperature limit, if it has one, lets the blind close."""
    if not (thermometer := options.get(CONF_TEMPERATURE)):
        return True
    temperature = number_of(hass, thermometer)
    return temperature is not None and temperature > options["minimum_temperature"]


def with_safety(
    hass: HomeAssistant,
    request: BlindRequest,
    every: Sequence[Options],
    outdoors: Outdoors | None,
) -> tuple[BlindRequest, bool]:
    """Add the sensors of all claims, and tell if those that can move it have a value.

    `outdoors` is given for an awning.
    """

    def switches(name: str) -> set[bool | None]:
        states = (hass.states.get(x) for each in every for x in as_list(each.get(name)))
        return {
            {STATE_ON: True, STATE_OFF: False}.get(s.state) if s else None
            for s in states
        }

    gales = {_is_gale(hass, each) for each in every if each.get(CONF_WIND)}
    alarms = switches(CONF_RETRACT_WHILE)
    ban = None
    if None in alarms:
        ban = BlindReason.RETRACTED
    elif outdoors is not None and (outdoors.is_wet or outdoors.is_frosty):
        ban = BlindReason.RAIN if outdoors.is_wet else BlindReason.FROST
    request = request._replace(
        is_door_open=bool(switches(CONF_CONTACT) - {False}),
        is_gale=True in gales or (None if None in gales else False),
        must_retract=True in alarms,
        hold=BlindReason.HELD if switches(CONF_HOLD_WHILE) - {False} else None,
        ban=ban,
    )
    return request, None not in gales | alarms


def _is_gale(hass: HomeAssistant, options: Options) -> bool | None:
    """Tell if the wind is too strong. None means that it is not known."""
    try:
        state = hass.states.get(options[CONF_WIND])
        wind_m_s = as_number(state and _read_wind_m_s(state))
    except UnitError:
        return None
    limit_m_s = SpeedConverter.convert(
        options["maximum_wind"],
        UnitOfSpeed.KILOMETERS_PER_HOUR,
        UnitOfSpeed.METERS_PER_SECOND,
    )
    return None if wind_m_s is None else wind_m_s > limit_m_s
