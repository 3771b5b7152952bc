"""Blinds, heating, people and other automations in one home."""

from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.helpers import area_registry as ar, entity_registry as er
import pytest

from custom_components.virtual_pyranometer.const import DOMAIN
from tests.common import NOON

from .devices import Cover, Thermostat, install

BLIND, VALVE = "cover.blind", "climate.valve"
RESUME = f"{DOMAIN}.resume_control"


@pytest.fixture
def start(room):
    async def run(fields=None, **habits):
        cover = Cover("Blind", **habits)
        await install(room.hass, "cover", cover)
        await room.control("blind", BLIND, **fields or {})
        return cover

    return run


async def add_window(room, name, **fields):
    size = {"kind": "window", "area": 2, "efficiency": 50, "tilt": 0, "azimuth": 180}
    await room.home.save_surface(room.entry, name=name, **size | fields)
    return list(room.entry.subentries)[-1]


def watts(room, name):
    return float(room.hass.states.get(f"sensor.{name}").state)


async def turn(room, name, state):
    room.hass.states.async_set(f"input_boolean.{name}", state)
    await room.home.settle()


async def test_no_shift_for_sun_that_a_blind_keeps_out(room, start):
    room.window = await add_window(room, "Study")
    cover, valve = await start(), Thermostat("Valve")
    await install(room.hass, "climate", valve)
    await room.control("thermostat", VALVE)
    await room.shine(600, 15)
    assert (valve.commands, room.reason("valve").state) == ([], "blind_closed")
    assert watts(room, "study_power") == pytest.approx(0.15 * 600, rel=0.02)
    cover.change(position=100)
    await room.shine(600, 15)
    assert valve.commands == [20]
    assert watts(room, "study_power") == pytest.approx(600, rel=0.02)


async def test_a_thermostat_follows_the_summed_heat_of_its_windows(room):
    windows = [await add_window(room, "Big", area=4), await add_window(room, "Small")]
    valve = Thermostat("Valve")
    await install(room.hass, "climate", valve)
    await room.control("thermostat", VALVE, window=windows)
    await room.shine(250, 15)
    assert (valve.commands, watts(room, "valve_heat_gain")) == (
        [],
        pytest.approx(750, rel=0.02),
    )
    await room.shine(300, 15)  # As much heat as 450 W/m² on the big one alone.
    assert valve.commands == [20]
    room.hass.config_entries.async_remove_subentry(room.entry, windows[0])
    await room.home.settle()
    assert (watts(room, "valve_heat_gain"), room.repairs()) == (
        pytest.approx(300, rel=0.02),
        [],
    )


async def test_one_form_takes_a_wall_and_each_room_counts_its_own_blind(room):
    hass, names = room.hass, ("Study", "Hall")
    covers = [Cover(f"{name} blind") for name in names]
    valves = [Thermostat(f"{name} valve") for name in names]
    await install(hass, "cover", *covers)
    await install(hass, "climate", *valves)
    for name, *devices in zip(names, covers, valves, strict=True):
        area = ar.async_get(hass).async_create(name)
        for device in devices:
            er.async_get(hass).async_update_entity(device.entity_id, area_id=area.id)
    await room.control("blind", [each.entity_id for each in covers])
    await room.control("thermostat", [each.entity_id for each in valves])
    await room.call("switch.turn_off", "switch.hall_blind_sun_control")
    await room.shine(600, 15)
    assert [each.commands for each in covers + valves] == [[0], [], [], [20]]
    assert hass.states.get("sensor.hall_valve_heat_gain") is None  # It has no size.
    await room.call("switch.turn_off", "switch.virtual_pyranometer_sun_control")
    await room.restart()
    await room.shine(600, 15)
    assert [each.commands for each in covers + valves] == [[0, 100], [], [], [20, 21]]


@pytest.mark.parametrize(
    ("is_person", "commands"), [(False, [80, 0, 80]), (True, [80])]
)
async def test_an_automation_that_opens_a_blind_only_sets_its_place(
    room, start, hass_admin_user, is_person, commands
):
    cover = await start(position=0, is_slow=True)
    await room.shine(600, 5)
    context = Context(user_id=hass_admin_user.id if is_person else None)
    data = {"entity_id": BLIND, "position": 80}
    await room.hass.services.async_call(
        "cover", "set_cover_position", data, True, context
    )
    for position in (40, 80):
        cover.change(position=position, is_slow=False)
        await room.shine(600, 1)
    await room.shine(100, 35)
    assert cover.commands == commands


async def test_homekit_is_a_person(room, start):
    await start(position=0)
    room.hass.bus.async_fire("homekit_state_change", context=(context := Context()))
    await room.hass.services.async_call(
        "cover", "open_cover", {"entity_id": BLIND}, True, context
    )
    assert room.reason("blind").state == "moved_by_hand"


@pytest.mark.parametrize("how", ["action", "switch"])
async def test_undoing_our_move_pauses_us_until_we_are_resumed(room, start, how):
    cover = await start()
    await room.shine(600, 5)
    await room.call("cover.open_cover", BLIND)
    await room.shine(600, 10)
    assert room.reason("blind").state == "moved_by_hand"
    if how == "action":
        await room.call(RESUME, BLIND)
    else:
        for action in ("switch.turn_off", "switch.turn_on"):
            await room.call(action, "switch.blind_sun_control")
    await room.shine(600, 4)
    assert cover.commands == [0, 100, 0]


async def test_a_thermostat_is_resumed_from_its_new_set_point(
    room, hass_read_only_user
):
    valve = Thermostat("Valve")
    await install(room.hass, "climate", valve)
    await room.control("thermostat", VALVE)
    await room.shine(600, 12)
    valve.change(target=24)
    await room.shine(600, 1)
    guest = Context(user_id=hass_read_only_user.id)
    with pytest.raises(Unauthorized):
        await room.hass.services.async_call(
            DOMAIN, "resume_control", {"entity_id": VALVE}, True, guest
        )
    with pytest.raises(ServiceValidationError, match="no cover or thermostat"):
        await room.call(RESUME, "climate.other")
    await room.call(RESUME, VALVE)
    await room.shine(100, 12)
    assert valve.commands == [20, 23, 24]


async def test_a_hold_stops_both_ways_and_follows_a_rename(room, start):
    registry = er.async_get(room.hass)
    registry.async_get_or_create(
        "input_boolean", "test", "1", suggested_object_id="old"
    )
    cover = await start({"safety": {"hold_while": ["input_boolean.old"]}})
    registry.async_update_entity(
        "input_boolean.old", new_entity_id="input_boolean.guests"
    )
    for w_m2, commands in ((600, []), (100, [0])):
        await turn(room, "guests", "on")
        await room.shine(w_m2, 35)
        assert (cover.commands, room.reason("blind").state) == (commands, "held")
        await turn(room, "guests", "off")
    assert cover.commands == [0, 100]


async def test_a_fire_alarm_opens_a_blind_at_night_in_spite_of_a_hold(
    room, start, logbook
):
    safety = {
        "hold_while": ["input_boolean.guests"],
        "retract_while": ["input_boolean.fire"],
    }
    await turn(room, "guests", "on")
    await turn(room, "fire", "off")
    cover = await start({"safety": safety}, position=0)
    await room.home.move_to(NOON + 12 * 3600)
    await turn(room, "fire", "on")
    assert (cover.commands, room.reason("blind").state, logbook) == (
        [100],
        "retracted",
        ["was retracted"],
    )
    await room.call("cover.close_cover", BLIND)  # An automation does not get its way.
    await room.shine(0, 1)
    assert cover.position == 100


@pytest.mark.parametrize("follows", [False, True])
async def test_a_low_sun_dazzles(room, start, follows):
    await room.home.move_to(NOON + 6.5 * 3600)  # The sun is 11° high in the west.
    room.window = await add_window(room, "West", tilt=90, azimuth=290)
    await room.home.enable(room.entry)
    cover = await start({"daylight": {"follow_glare": follows}})
    await room.shine(100, 5)
    assert watts(room, "west_irradiance") < 300
    assert room.hass.states.get("binary_sensor.west_glare").state == "on"
    assert (cover.commands, room.reason("blind").state) == (
        ([0], "glare") if follows else ([], "no_sun")
    )
    await room.shine(15, 35)
    assert room.hass.states.get("binary_sensor.west_glare").state == "off"
    assert cover.position == 100


async def test_diffuse_light_keeps_no_blind_shut(room, start):
    await room.home.move_to(NOON - 3600)
    room.window = await add_window(room, "East", tilt=90, azimuth=90)
    cover = await start()
    await room.shine(800, 80)
    assert watts(room, "east_irradiance") > 150
    assert cover.commands == [0, 100]


async def test_only_an_older_panel_has_a_needs_shade_sensor(room):
    form = await room.home.save_surface(room.entry, name="Roof", kind="panel", tilt=30)
    await room.home.submit(form, {"peak_power": 4000})
    form = await room.home.save_surface(
        room.entry, room.window, name="Skylight", kind="panel", tilt=0
    )
    await room.home.submit(form, {"peak_power": 4000})
    names = room.hass.states.async_entity_ids("binary_sensor")
    assert [name for name in names if "shade" in name] == [
        "binary_sensor.skylight_needs_shade"
    ]
