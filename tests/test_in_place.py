"""Surfaces and controls are added, changed and removed while the station runs."""

from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import callback
from homeassistant.helpers import device_registry as dr, entity_registry as er
import pytest

from tests.controls.conftest import room  # noqa: F401
from tests.controls.devices import Cover, Thermostat, install

SIZE = {"kind": "window", "tilt": 0, "area": 2, "efficiency": 50}


@pytest.fixture
async def house(room):  # noqa: F811
    """It notes each entity that loses its state, and fails if the station reloads."""
    station, room.flickers = room.entry.runtime_data, set()

    @callback
    def note(event):
        new, old = event.data["new_state"], event.data["old_state"]
        if (
            old
            and old.state != "unavailable"
            and (not new or new.state == "unavailable")
        ):
            room.flickers.add(old.entity_id)

    await room.shine(600, 1)
    room.hass.bus.async_listen(EVENT_STATE_CHANGED, note)
    yield room
    assert room.entry.runtime_data is station


def state(house, entity_id):
    return getattr(house.hass.states.get(entity_id), "state", None)


async def test_adding_and_changing_interrupts_nothing(house):
    await install(house.hass, "cover", cover := Cover("Blind"))
    await install(house.hass, "climate", Thermostat("Valve"))
    await house.control("thermostat", "climate.valve")
    assert state(house, "sensor.valve_heat_gain") is None
    await house.home.save_surface(house.entry, house.window, name="Attic", **SIZE)
    assert float(state(house, "sensor.valve_heat_gain")) == pytest.approx(600, rel=0.02)
    await house.home.save_surface(
        house.entry, house.window, name="Attic", **SIZE | {"area": 4}
    )
    assert float(state(house, "sensor.attic_power")) == pytest.approx(1200, rel=0.02)
    await house.control("blind", "cover.blind")
    await house.shine(600, 5)
    assert (cover.commands, house.flickers) == ([0], set())
    entity = er.async_get(house.hass).async_get("sensor.skylight_irradiance")
    assert dr.async_get(house.hass).async_get(entity.device_id).name == "Attic"


async def test_a_changed_rule_applies_at_once(house):
    rule = {"on_above": 700, "on_delay": 0}
    for on_above, shown in ((700, "off"), (500, "on")):
        rule["on_above"] = on_above
        await house.home.save_surface(
            house.entry, house.window, name="Skylight", tilt=0, shade_rule=rule
        )
        assert state(house, "binary_sensor.skylight_needs_shade") == shown


async def test_only_what_is_removed_goes(house):
    await house.home.save_surface(house.entry, name="Hall", **SIZE)
    hall = list(house.entry.subentries)[-1]
    await house.home.save_surface(house.entry, hall, name="Hall", tilt=0)
    assert house.flickers == {"sensor.hall_power", "sensor.hall_solar_heat"}
    house.hass.config_entries.async_remove_subentry(house.entry, hall)
    await house.shine(600, 2)
    assert all("hall" in each and state(house, each) is None for each in house.flickers)
    assert "sensor.hall_irradiance" in house.flickers


async def test_a_burst_of_changes(house, caplog):
    entries, entry = house.hass.config_entries, house.entry
    for number in range(5):
        data = {"tilt": 90, "azimuth": 10 * number}
        surface = ConfigSubentry(
            data=data, subentry_type="surface", title=f"W{number}", unique_id=None
        )
        entries.async_add_subentry(entry, surface)
        if number % 2 == 0:
            entries.async_remove_subentry(entry, surface.subentry_id)
    await house.home.settle()
    there = [state(house, f"sensor.w{n}_irradiance") is not None for n in range(5)]
    assert there == [False, True, False, True, False]
    assert "Error" not in caplog.text
