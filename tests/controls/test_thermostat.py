"""We only ever take back our own shift, and we always do."""

from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.core import Context
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.util.unit_system import US_CUSTOMARY_SYSTEM
import pytest

from .conftest import STORE
from .devices import Thermostat, install

VALVE = "climate.valve"


@pytest.fixture
def start(room):
    async def run(shift=-1, **habits):
        valve = Thermostat("Valve", **habits)
        await install(room.hass, "climate", valve)
        await room.control("thermostat", VALVE, shift=shift)
        return valve

    return run


async def sun(room):
    await room.shine(600, 12)


async def shade(room, minutes=12):
    await room.shine(100, minutes)


async def test_it_shifts_says_why_and_puts_back(room, start, logbook):
    valve = await start()
    assert room.reason("valve").state == "no_sun"
    await sun(room)
    reason = room.reason("valve")
    assert (reason.state, reason.attributes["goes_back_to"]) == ("sun_on_window", 21)
    await shade(room)
    assert (valve.commands, room.reason("valve").state) == ([20, 21], "no_sun")
    assert logbook == [
        "had its set point shifted for the sun, to 20 °C",
        "had its set point put back, to 21 °C",
    ]


async def test_a_valve_that_is_off_is_put_back_once_it_is_on(room, start):
    valve = await start()
    await sun(room)
    valve.change(mode="off")
    await shade(room)
    await sun(room)
    await shade(room)
    assert (valve.commands, room.reason("valve").state) == ([20], "thermostat_off")
    valve.change(mode="heat")
    await shade(room, 1)
    assert valve.commands == [20, 21]


async def test_a_frost_set_point_without_a_change_of_mode(room, start):
    valve = await start()
    await sun(room)
    valve.change(target=7)
    await shade(room, 20)
    valve.change(target=20)
    await shade(room, 1)
    assert valve.commands == [20, 21]


@pytest.mark.parametrize(("preset", "shifted"), [("guest", 15), ("away", 16)])
async def test_each_preset_gets_its_own_set_point_back(room, start, preset, shifted):
    valve = await start()
    await sun(room)
    valve.change(preset=preset)
    await sun(room)
    assert room.reason("valve").state == "other_preset"
    await shade(room)
    await sun(room)
    assert (valve.target, valve.away_target) == (20, shifted)
    await shade(room)
    valve.change(preset="none")
    await shade(room, 1)
    assert (valve.target, valve.away_target) == (21, 16)


@pytest.mark.parametrize(
    ("is_us", "shift"), [(False, -1.5), (False, -0.5), (True, -1.5)]
)
async def test_rounding_does_not_drift(room, start, is_us, shift):
    if is_us:
        room.hass.config.units = US_CUSTOMARY_SYSTEM
    valve = await start(shift, step=1)
    for _ in range(3):
        await sun(room)
        assert valve.target == (21 if shift == -0.5 else 20)
        await shade(room)
        assert valve.target == 21


async def test_a_thermostat_that_first_repeats_the_command(room, start):
    valve = await start(-1.5)
    await sun(room)
    valve.change(target=20)
    await shade(room)
    assert valve.commands == [19.5, 21]


@pytest.mark.parametrize("raises", [False, True])
async def test_a_lost_way_back_is_retried_and_then_reported(room, start, raises):
    valve = await start(raises=raises)
    await sun(room)
    valve.loses = 5
    await shade(room, 30)
    reason = "not_responding" if raises else "putting_back"
    assert (room.reason("valve").state, room.repairs()) == (reason, [])
    await shade(room, 15)
    assert valve.commands == [20, *5 * [21]]  # After 0, 2, 6, 14 and 30 minutes.
    await room.restart()
    assert (room.reason("valve").state, room.repairs()) == (
        "not_responding",
        ["left_shifted"],
    )
    await shade(room, 30)
    assert (valve.target, room.repairs()) == (21, [])


@pytest.mark.parametrize(
    ("habit", "commands"),
    [
        ({"mode": "auto"}, [20, 21, "auto"]),
        ({"preset": "schedule"}, [20, 21, "schedule"]),
    ],
)
async def test_the_schedule_comes_back(room, start, habit, commands):
    valve = await start(**habit)
    await sun(room)
    valve.scheduled = 17
    await shade(room, 30)
    assert (valve.commands, valve.target_temperature) == (commands, 17)


async def test_a_person_keeps_the_set_point_and_the_mode(room, start):
    valve = await start(mode="auto")
    await sun(room)
    await room.call("climate.set_temperature", VALVE, temperature=20.5)
    await sun(room)
    assert room.reason("valve").state == "set_by_hand"
    await shade(room)
    assert valve.commands == [20, 20.5]


async def test_a_person_may_choose_the_shifted_value_afterwards(room, start):
    valve = await start()
    await sun(room)
    await shade(room)
    await room.call("climate.set_temperature", VALVE, temperature=20)
    await shade(room)
    assert valve.commands == [20, 21, 20]


async def test_a_person_changes_one_end_of_a_range(room, start):
    valve = await start(mode="heat_cool")
    await sun(room)
    valve.change(high=27)
    await shade(room)
    assert valve.commands == [(19, 24), (20, 27)]


async def test_cooling_shares_its_set_point_with_heating(room, start):
    valve = await start(mode="cool")
    await room.shine(600, 15)
    valve.change(mode="heat")
    await shade(room)
    assert (valve.commands, valve.mode) == ([20, 21], "heat")


@pytest.mark.parametrize("how", ["switch", "subentry", "window", "station", "disabled"])
async def test_it_is_put_back_when_the_control_ends(room, start, how, hass_storage):
    valve, entries, entry = await start(), room.hass.config_entries, room.entry
    await sun(room)
    if how == "switch":
        await room.call("switch.turn_off", "switch.valve_sun_control")
        await room.restart()
        assert room.reason("valve").state == "switched_off"
    elif how == "station":
        await entries.async_remove(entry.entry_id)
    elif how == "disabled":
        await entries.async_set_disabled_by(entry.entry_id, ConfigEntryDisabler.USER)
    else:
        entries.async_remove_subentry(
            entry, room.window if how == "window" else room.subentry_id
        )
    await room.home.settle()
    assert valve.commands == [20, 21]
    await sun(room)
    assert valve.commands == [20, 21]
    assert room.repairs() == ["window_removed"] * (how == "window")
    assert (STORE in hass_storage) == (how in ("switch", "window"))


async def test_the_switch_goes_on_again(room, start):
    valve = await start()
    await room.call("switch.turn_off", "switch.valve_sun_control")
    await sun(room)
    await room.call("switch.turn_on", "switch.valve_sun_control")
    await sun(room)
    assert valve.commands == [20]


async def test_a_removed_station_still_puts_back_a_valve_that_was_off(room, start):
    valve = await start()
    await sun(room)
    valve.change(mode="off")
    await room.hass.config_entries.async_remove(room.entry.entry_id)
    assert room.repairs() == ["left_shifted"]
    valve.change(mode="heat")
    await shade(room, 1)
    assert (valve.commands, room.repairs()) == ([20, 21], [])


async def test_a_reload_a_restart_and_a_rename_change_nothing(room, start):
    valve = await start()
    await sun(room)
    await room.hass.config_entries.async_reload(room.entry.entry_id)
    await room.restart()
    er.async_get(room.hass).async_update_entity(VALVE, new_entity_id="climate.study")
    await sun(room)
    assert valve.commands == [20]
    await shade(room)
    assert valve.commands == [20, 21]


async def test_a_station_that_stays_unloaded_puts_it_back(room, start):
    valve = await start()
    await sun(room)
    await room.hass.config_entries.async_unload(room.entry.entry_id)
    await room.shine(600, 6)
    assert valve.commands == [20, 21]


async def test_two_windows_make_one_shift(room, start):
    valve = await start()
    await room.home.save_surface(room.entry, name="Roof", tilt=20, azimuth=180)
    room.window = list(room.entry.subentries)[-1]
    assert (await room.control("thermostat", VALVE))["title"] == "Valve (Roof)"
    await sun(room)
    await shade(room)
    assert valve.commands == [20, 21]


@pytest.mark.parametrize(("is_person", "target"), [(True, 20), (False, 21)])
async def test_the_shifted_value_is_theirs_only_if_a_person_sends_it(
    room, start, hass_admin_user, is_person, target
):
    valve = await start()
    await sun(room)
    await room.call("climate.turn_off", VALVE)
    await room.hass.services.async_call(
        "climate",
        "set_temperature",
        {"entity_id": VALVE, "temperature": 20, "hvac_mode": "heat"},
        blocking=True,
        context=Context(user_id=hass_admin_user.id if is_person else None),
    )
    await shade(room)
    assert valve.target == target


async def test_a_rename_and_a_restart_while_the_way_back_is_lost(room, start):
    valve = await start(mode="auto")
    await sun(room)
    valve.loses = 1
    await room.call("switch.turn_off", "switch.valve_sun_control")
    valve.change(_attr_available=False)
    er.async_get(room.hass).async_update_entity(VALVE, new_entity_id="climate.study")
    await room.home.settle()
    await room.restart()
    await shade(room, 5)
    valve.change(_attr_available=True)
    await shade(room, 1)
    assert valve.commands == [20, 21, 21, "auto"]


async def test_a_broken_device_does_not_stop_the_others(room, start, caplog):
    room.hass.states.async_set("cover.odd", "unavailable")
    await room.control("blind", "cover.odd")
    valve = await start()
    room.hass.states.async_set("cover.odd", "open", {"supported_features": "all"})
    await sun(room)
    await shade(room)
    assert valve.commands == [20, 21]
    assert caplog.text.count("Cannot control cover.odd") == 1


async def test_our_own_put_back_is_no_hand(room, start):
    valve = await start()
    await sun(room)
    await shade(room, 11)
    form = await room.form("thermostat", room.subentry_id)
    await room.home.submit(form, {"thermostat": VALVE, "tuning": {"delay": 0}})
    await room.shine(600, 2)
    assert room.reason("valve").state == "waiting"
    await sun(room)
    assert valve.commands == [20, 21, 20]


@pytest.mark.parametrize(("shift", "target"), [(0, 21), (1, 35)])
async def test_nothing_to_shift_is_no_hand(room, start, shift, target):
    valve = await start(shift, target=target)
    await sun(room)
    assert (valve.commands, room.reason("valve").state) == ([], "at_limit")


async def test_the_repair_goes_once_a_valve_that_is_off_is_set(room, start):
    valve = await start()
    await sun(room)
    valve.change(mode="off")
    await room.hass.config_entries.async_remove(room.entry.entry_id)
    assert room.repairs() == ["left_shifted"]
    valve.loses = 1
    await room.call("climate.set_temperature", VALVE, temperature=21)
    assert room.repairs() == []
    await shade(room, 20)
    valve.change(mode="heat")  # It has not taken that set point after all.
    await shade(room, 1)
    assert valve.target == 21


async def test_disabling_its_device_puts_it_back(room, start):
    valve = await start()
    await sun(room)
    switch = er.async_get(room.hass).async_get("switch.valve_sun_control")
    dr.async_get(room.hass).async_update_device(
        switch.device_id, disabled_by=dr.DeviceEntryDisabler.USER
    )
    await room.shine(600, 30)
    assert valve.commands == [20, 21]
