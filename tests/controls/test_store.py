"""What was left to take back opens in every later release."""

import json
from pathlib import Path

from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.storage import Store
import pytest
from pytest_homeassistant_custom_component.common import async_mock_service

from tests.common import NOON, ROOT

from .conftest import STORE
from .devices import Cover, Thermostat, install

SAMPLES = sorted((ROOT / "tests/samples").glob("controls_store_*.json"))


async def open_store(home):
    cover, valve = Cover("Blind", position=0), Thermostat("Valve", target=20)
    await install(home.hass, "cover", cover)
    await install(home.hass, "climate", valve)
    await home.add_station()
    await home.hold(300)
    return cover.commands + valve.commands


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
async def test_every_released_store_opens(home, hass_storage, path, caplog):
    hass_storage[STORE] = json.loads(path.read_text())
    assert await open_store(home) == [70, 21, "auto"]
    assert "Cannot read" not in caplog.text


@pytest.mark.parametrize(
    ("where", "damage", "commands"),
    [
        (["data"], [1], []),
        (["data", "switched_off"], None, [70, 21, "auto"]),
        (["data", "controllers", 0, "entity_id"], 5, [21, "auto"]),
        (["data", "controllers", 0, "entity_id"], "blind", [21, "auto"]),
        (["data", "controllers", 0, "state", "move"], {}, [21, "auto"]),
        (["data", "controllers", 1, "state", "shifts", 0, "sent_s"], "noon", [70]),
        (["data", "controllers", 1, "state", "shifts", 0, "taken"], [19, 24], [70]),
    ],
)
async def test_a_damaged_store_is_set_aside_and_the_rest_is_used(
    home, hass_storage, tmp_path, caplog, where, damage, commands
):
    part = hass_storage[STORE] = json.loads(SAMPLES[0].read_text())
    for key in where[:-1]:
        part = part[key]
    part[where[-1]] = damage
    home.hass.config.config_dir = str(tmp_path)
    path = Path(Store(home.hass, 1, STORE).path)
    path.parent.mkdir()
    await home.hass.async_add_executor_job(path.write_text, "the damaged file")
    assert await open_store(home) == commands
    kept = [file.read_text() for file in path.parent.glob("*.damaged.*")]
    assert kept == ["the damaged file"]
    assert "switches by hand" in caplog.text


async def test_a_store_that_cannot_be_set_aside_is_not_overwritten(room, hass_storage):
    damaged = {"version": 2, "key": STORE, "data": {"controllers": 1}}
    hass_storage[STORE] = dict(damaged)
    await room.restart()  # There is no real file, so renaming it fails.
    valve = Thermostat("Valve")
    await install(room.hass, "climate", valve)
    await room.control("thermostat", "climate.valve")
    await room.shine(600, 12)
    assert (valve.commands, hass_storage[STORE]) == ([20], damaged)


async def test_a_newer_store_halts_the_controls_until_the_user_agrees(
    room, hass_storage
):
    valve = Thermostat("Valve")
    await install(room.hass, "climate", valve)
    await room.control("thermostat", "climate.valve")
    newer = {"version": 9, "key": STORE, "data": {}}
    hass_storage[STORE] = dict(newer)
    await room.restart()
    await room.shine(600, 15)
    assert (valve.commands, hass_storage[STORE]) == ([], newer)
    assert room.hass.states.get("switch.valve_sun_control").state == "unavailable"
    await room.fix("newer_controls_store", {})
    await room.shine(600, 12)
    assert (valve.commands, room.repairs()) == ([20], [])


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
async def test_an_old_backup_moves_nothing(home, hass_storage, path):
    hass_storage[STORE] = json.loads(path.read_text())
    await home.wait(90 * 86400)
    assert await open_store(home) == []
    assert home.complaints() == {"climate.valve": "shift_expired"}


async def test_a_pause_in_version_1_outlasts_an_old_move(room, hass_storage):
    await install(room.hass, "cover", cover := Cover("Blind"))
    await room.control("blind", "cover.blind")
    old = json.loads(SAMPLES[0].read_text())
    del old["data"]["controllers"][1]
    old["data"]["controllers"][0]["state"] |= {
        "home": None,
        "rest": 100,
        "is_shading": False,
        "moved_s": NOON - 7 * 86400,
        "manual_s": NOON,
    }
    hass_storage[STORE] = old
    await room.restart()
    await room.shine(600, 10)
    assert (cover.commands, room.reason("blind").state) == ([], "moved_by_hand")


async def test_a_shift_that_is_watched_does_not_expire(room):
    valve = Thermostat("Valve")
    await install(room.hass, "climate", valve)
    await room.control("thermostat", "climate.valve")
    await room.shine(600, 12)
    valve.change(mode="off")
    await room.home.hold(90 * 86400, 86400, reference=15, flux=15)
    await room.restart(after_s=7 * 86400)
    valve.change(mode="heat")
    await room.shine(0, 1)
    assert valve.commands == [20, 21]


async def test_a_move_with_the_ends_of_an_awning_mixed_up_is_not_taken_back(
    home, hass_storage
):
    """Version 1 took a Velux awning for in at 0. Going back would extend this one."""
    hass_storage[STORE] = json.loads(SAMPLES[0].read_text())
    er.async_get(home.hass).async_get_or_create(
        "cover", "velux", "1", suggested_object_id="blind"
    )
    shown = {"current_position": 100, "device_class": "awning", "supported_features": 7}
    home.hass.states.async_set("cover.blind", "open", shown)
    calls = async_mock_service(home.hass, "cover", "set_cover_position")
    await home.add_station()
    await home.hold(300)
    assert calls == []


async def test_a_shift_is_on_disk_before_it_is_sent(room, hass_storage):
    valve, on_disk = Thermostat("Valve"), []
    valve.hears = lambda _: on_disk.append(json.dumps(hass_storage[STORE]))
    await install(room.hass, "climate", valve)
    await room.control("thermostat", "climate.valve")
    await room.shine(600, 12)
    assert '"original": [21.0], "asked": [20.0]' in on_disk[0]
