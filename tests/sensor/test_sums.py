"""The recorder judges the sums: no negative change, and nothing counted twice."""

import asyncio
from datetime import UTC, datetime
from unittest.mock import patch

from homeassistant.components.recorder.statistics import statistics_during_period
from homeassistant.config_entries import ConfigSubentry
from homeassistant.helpers import entity_registry as er, restore_state
from homeassistant.helpers.recorder import get_instance
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
    do_adhoc_statistics,
)
from sqlalchemy.exc import OperationalError

from custom_components.virtual_pyranometer.sensor import total
from tests.common import MIDNIGHT
from tests.home import PLAIN

TODAY, ROOF = "sensor.virtual_pyranometer_irradiation_today", "sensor.roof_energy"
LIGHT = {"reference": 15, "flux": 24.6}  # 480 W/m², day and night at the pole.
SURFACE = {"name": "Roof", "tilt": 0, "azimuth": 180, "area": 10, "efficiency": 20}
PERIOD_S, HOUR_S, YEAR_S = 300, 3600, 365 * 86400
PER_PERIOD = {TODAY: 0.04, ROOF: 0.08}
START = MIDNIGHT + 600


@pytest.fixture(autouse=True)
def recorder_first(recorder_mock):
    """The recorder must be set up before Home Assistant is."""


@pytest.fixture
async def station(home, hass):
    """A station with a roof, which has run for three periods."""
    await async_setup_component(hass, "sensor", {})
    await hass.config.async_update(latitude=89)
    await home.move_to(START)
    await home.report(**LIGHT)
    entry = await home.add_station(options=PLAIN)
    await home.save_surface(entry, **SURFACE)
    await run(home, 3)
    return entry


def utc(time_s):
    return datetime.fromtimestamp(time_s, UTC)


async def run(home, periods):
    """Let the sun shine, and the recorder sum up each period."""
    for _ in range(periods):
        start = datetime.now(UTC)
        await home.hold(PERIOD_S, step_s=150, **LIGHT)
        await async_wait_recording_done(home.hass)
        do_adhoc_statistics(home.hass, start=start)
    await async_wait_recording_done(home.hass)


async def boot(home, entry, time_s, *, is_saved=True):
    """Restart with the clock at a time, and the restore state as it is on disk."""
    stored = restore_state.async_get(home.hass)
    if is_saved:
        await stored.async_dump_states()
    await home.hass.config_entries.async_unload(entry.entry_id)
    await async_wait_recording_done(home.hass)
    await stored.async_load()
    await home.move_to(time_s)
    await home.report(**LIGHT)
    await home.hass.config_entries.async_setup(entry.entry_id)
    await home.settle()


def shown(home, entity_id):
    return float(home.hass.states.get(entity_id).state)


async def counted(home, entity_id):
    """Return the recorder's total up to now, which must never have fallen."""
    now = datetime.now(UTC)
    rows = await get_instance(home.hass).async_add_executor_job(
        statistics_during_period,
        *(home.hass, utc(0), now, {entity_id}, "5minute", None, {"change"}),
    )
    changes = [row["change"] for row in rows[entity_id]]
    assert min(changes) >= 0
    return sum(changes)


async def assert_sums(home, periods, entity_ids=(TODAY, ROOF)):
    for entity_id in entity_ids:
        each = PER_PERIOD[entity_id]
        assert shown(home, entity_id) == pytest.approx(periods * each, abs=0.006)
        # The state at the very end of a period belongs to the next.
        total = await counted(home, entity_id)
        assert total == pytest.approx((periods - 0.5) * each, abs=0.006)


@pytest.mark.parametrize("off_s", [-HOUR_S, -50 * YEAR_S, 10 * YEAR_S])
async def test_a_wrong_clock_with_a_restart_loses_nothing(home, station, off_s):
    if off_s == -HOUR_S:  # The recorder ran then, too.
        for before in (3, 4):
            do_adhoc_statistics(home.hass, start=utc(START + off_s + before * PERIOD_S))
    for before in (3, 4):
        await boot(home, station, START + off_s + before * PERIOD_S)
        await run(home, 1)
    assert home.hass.states.get(TODAY).state == (
        "0.2" if off_s == -HOUR_S else "unavailable"
    )
    await home.move_to(START + 5 * PERIOD_S)
    await run(home, 2)
    await assert_sums(home, 7)


async def test_a_clock_that_shows_tomorrow_loses_only_its_own_time(home, station):
    await boot(home, station, START + 86400)
    await home.hold(150, step_s=150, **LIGHT)
    assert shown(home, TODAY) == 0.02
    await home.move_to(START + 4 * PERIOD_S)
    await run(home, 2)
    await assert_sums(home, 5, [TODAY])
    await assert_sums(home, 5.5, [ROOF])


@pytest.mark.parametrize(
    ("zone", "is_stopped", "midnight_h"),
    [("Asia/Tokyo", False, 15), ("America/Denver", False, 6), ("Etc/GMT+1", True, 1)],
)
async def test_a_new_time_zone_ends_the_day_at_its_own_midnight(
    home, hass, station, zone, is_stopped, midnight_h
):
    if is_stopped:
        await hass.config_entries.async_unload(station.entry_id)
    await hass.config.async_update(time_zone=zone)
    if is_stopped:
        await hass.config_entries.async_setup(station.entry_id)
    await run(home, 1)
    await assert_sums(home, 4)
    await home.move_to(MIDNIGHT + midnight_h * HOUR_S - PERIOD_S)
    await run(home, 2)
    assert shown(home, TODAY) == PER_PERIOD[TODAY]
    assert await counted(home, TODAY) == pytest.approx(0.04 * 5.5, abs=0.021)


async def test_a_power_cut_lowers_no_sum(home, hass, station):
    registry = er.async_get(hass)
    await restore_state.async_get(hass).async_dump_states()
    await run(home, 2)
    # The history is in the unit that is shown.
    registry.async_update_entity_options(ROOF, "sensor", {"unit_of_measurement": "Wh"})
    await home.wait(1)
    await boot(home, station, START + 6 * PERIOD_S, is_saved=False)
    assert shown(home, ROOF) == pytest.approx(400, abs=1)
    registry.async_update_entity_options(ROOF, "sensor", {"unit_of_measurement": "kWh"})
    await run(home, 1)
    await assert_sums(home, 6)


@pytest.mark.parametrize(
    ("is_restored", "zone"), [(True, "UTC"), (False, "UTC"), (False, "Asia/Tokyo")]
)
async def test_a_station_that_is_added_again_goes_on(
    home, hass, station, is_restored, zone
):
    await hass.config.async_update(time_zone=zone)
    await hass.config_entries.async_remove(station.entry_id)
    await async_wait_recording_done(hass)
    if not is_restored:  # Newer versions keep it by registry id, and that is new.
        restore_state.async_get(hass).last_states.clear()
    await home.wait(PERIOD_S)
    await home.report(**LIGHT)
    await home.save_surface(await home.add_station(options=PLAIN), **SURFACE)
    await run(home, 1)
    await assert_sums(home, 4, [TODAY])
    assert await counted(home, ROOF) == pytest.approx(0.08 * 3.5, abs=0.006)


@pytest.mark.parametrize("renamed", [TODAY, "sensor.virtual_pyranometer_irradiance"])
async def test_the_sum_fits_the_curve_if_only_one_had_the_same_id(
    home, hass, station, renamed
):
    er.async_get(hass).async_update_entity(renamed, new_entity_id="sensor.other")
    await home.settle()
    await hass.config_entries.async_remove(station.entry_id)
    await async_wait_recording_done(hass)
    if renamed == TODAY:
        del restore_state.async_get(hass).last_states[TODAY]
    await home.wait(1)
    await home.add_station(options=PLAIN)
    assert shown(home, TODAY) == 0.12


async def test_a_broken_database_leaves_the_stored_sum(home, station, caplog):
    with patch(
        "homeassistant.components.recorder.history.get_last_state_changes",
        side_effect=OperationalError("", None, OSError("disk I/O error")),
    ):
        await home.reload(station)
    assert shown(home, TODAY) == 0.12
    assert f"Cannot read the last sum of {TODAY}" in caplog.text


async def test_heat_and_electricity_are_summed_apart(home, station):
    (roof,) = station.subentries

    async def make(kind):
        form = await home.save_surface(station, roof, **SURFACE, kind=kind)
        if kind == "panel":  # The same power as before, whatever the heat.
            await home.submit(form, {"peak_power": 2000, "temperature_coefficient": 0})

    await make("panel")
    await make("window")
    assert shown(home, ROOF) == 0
    await run(home, 1)
    await boot(home, station, START + 4 * PERIOD_S)
    await make("panel")
    await run(home, 1)
    await assert_sums(home, 4, [ROOF])
    await make("window")
    assert shown(home, ROOF) == pytest.approx(0.08, abs=0.002)


async def test_a_reload_waits_for_a_sum_that_is_still_asking_the_recorder(
    home, hass, station
):
    asked = asyncio.Event()

    async def slow_recorder(_):
        if not asked.is_set():
            asked.set()
            for _ in range(1000):  # Longer than it takes to remove all entities.
                await asyncio.sleep(0)
        return []

    (roof,) = station.subentries.values()
    shed = ConfigSubentry(
        data=roof.data, subentry_type="surface", title="Shed", unique_id=None
    )
    with patch(f"{total.__name__}.async_recorded_sums", slow_recorder):
        hass.config_entries.async_add_subentry(station, shed)
        await asked.wait()
        await home.reload(station)
    await run(home, 1)
    kwh = float(hass.states.get("sensor.shed_energy").state)
    assert kwh == pytest.approx(PER_PERIOD[ROOF], rel=0.25)
