import json

from homeassistant.core import CoreState, State
from homeassistant.helpers import entity_registry as er
import pytest
from pytest_homeassistant_custom_component.common import (
    async_mock_restore_state_shutdown_restart,
    mock_restore_cache_with_extra_data,
)

from tests.common import ROOT
from tests.windows import AT_ONCE, HALL, add_hall, shine

SAMPLE = json.loads((ROOT / "tests/samples/needs_shade_1.json").read_text())


async def after(home, ghi, seconds):
    await shine(home, ghi, seconds)
    return home.hass.states.get(HALL).state


async def test_the_default_thresholds_and_delays(home):
    await add_hall(home)
    assert await after(home, 290, 600) == "off"
    assert await after(home, 310, 150) == "off"
    assert await after(home, 310, 90) == "on"
    assert await after(home, 160, 1800) == "on"
    assert await after(home, 140, 870) == "on"
    assert await after(home, 140, 90) == "off"


async def test_the_thresholds_and_delays_can_be_changed(home):
    await add_hall(home, on_above=600, off_below=500, on_delay=10, off_delay=1)
    assert await after(home, 550, 900) == "off"
    assert await after(home, 650, 540) == "off"
    assert await after(home, 650, 120) == "on"
    assert await after(home, 450, 120) == "off"


async def test_an_irradiance_in_doubt_does_not_switch_it(home):
    await add_hall(home, 800, least_confidence=100, **AT_ONCE)
    assert await after(home, 800, 300) == "unavailable"
    assert 25 < home.number("confidence") < 100


async def test_it_holds_its_state_for_ten_minutes_of_an_outage(home):
    station = await add_hall(home, 800)
    assert await after(home, 800, 240) == "on"
    while home.state("irradiance") != "unavailable":  # The station bridges a gap too.
        await shine(home, None, 30)
    assert await after(home, None, 540) == "on"
    assert await after(home, None, 90) == "unavailable"
    await home.reload(station)
    assert await after(home, None, 0) == "unavailable"
    assert await after(home, 200, 60) == "on"


async def test_it_keeps_its_state_across_a_reload_a_rename_and_a_restart(home, hass):
    station = await add_hall(home, 800)
    await shine(home, 800, 240)
    await shine(home, 200, 60)
    await home.reload(station)
    assert hass.states.get(HALL).state == "on"
    for old, new in ((HALL, "binary_sensor.b"), ("binary_sensor.b", HALL)):
        er.async_get(hass).async_update_entity(old, new_entity_id=new)
        await home.settle()
        assert hass.states.get(new).state == "on"
    await shine(home, None)
    await hass.config_entries.async_unload(station.entry_id)
    await async_mock_restore_state_shutdown_restart(hass)
    await home.reload(station)
    assert hass.states.get(HALL).state == "on"


@pytest.mark.parametrize(
    ("stored", "state"), [(SAMPLE, "on"), (SAMPLE | {"known_s": "x"}, "off")]
)
async def test_the_stored_state_opens(home, hass, stored, state):
    mock_restore_cache_with_extra_data(hass, [(State(HALL, "unavailable"), stored)])
    await add_hall(home, 200)
    assert await after(home, 200, 60) == state


async def test_it_does_not_switch_before_the_automations_have_started(home, hass):
    await add_hall(home, **AT_ONCE)
    hass.set_state(CoreState.starting)
    assert await after(home, 800, 120) == "off"
    hass.set_state(CoreState.running)
    assert await after(home, 800, 30) == "on"
