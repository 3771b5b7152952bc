"""What is written, and what is left behind. CPU time belongs in the benchmark."""

import asyncio
from collections import Counter
import logging
from random import Random

from homeassistant.const import EVENT_STATE_CHANGED
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.home import ALL, PLAIN


async def stream(home, seconds, flux, noise=Random(0)):  # noqa: B008
    for _ in range(seconds):
        await home.wait(1)
        await home.report(reference=15, flux=round(noise.gauss(flux, 0.05), 2))


async def test_noise_is_not_written_but_a_cloud_is_at_once(home):
    await home.add_station(options=PLAIN)
    await stream(home, 100, flux=29)
    events = async_capture_events(home.hass, EVENT_STATE_CHANGED)
    await stream(home, 300, flux=29)
    ours = [e for e in events if "pyranometer" in e.data["entity_id"]]
    assert max(Counter(e.data["entity_id"] for e in ours).values()) <= 300 / 15
    assert all(
        e.data["old_state"].attributes == e.data["new_state"].attributes for e in ours
    )
    for flux in (25, 29, 25, 29, 25):
        await stream(home, 1, flux=flux)
        assert abs(home.number("irradiance") - 50 * (flux - 15)) < 10


async def test_a_fast_sensors_fault_shows_at_once(home):
    await home.add_station(options=PLAIN)
    await stream(home, 50, flux=29)
    for flux, status in ((-127, "value_out_of_range"), (29, "ok")):
        await stream(home, 1, flux=flux)
        assert home.state("status") == status


async def test_a_small_change_is_written_by_the_heartbeat(home):
    await home.report(reference=15, flux=25)
    await home.add_station(options=PLAIN)
    await home.wait(60)
    await home.hold(120, flux=25.01)
    assert home.number("irradiance") == 500
    await home.hold(540, flux=25.01)
    assert home.number("irradiance") == 500.5


async def test_a_hundred_reloads_leave_nothing_behind(home):
    hass = home.hass
    await home.report(reference=15, flux=25)
    entry = await home.add_station(ALL)
    await home.save_surface(entry, name="Roof")

    def census():
        timers = [t for t in hass.loop._scheduled if not t.cancelled()]  # noqa: SLF001
        return hass.bus.async_listeners(), len(asyncio.all_tasks()), len(timers)

    async def reload(times):
        for _ in range(times):
            await hass.config_entries.async_reload(entry.entry_id)
        await home.wait(300)

    await reload(1)
    before, first = census(), entry.runtime_data
    await reload(100)
    assert census() == before
    await home.report(flux=26)
    assert (
        first.rigs[0]
        .estimator.estimate(first.data.estimate.time_s)
        .temperature_difference_k
        == 10
    )


async def test_a_lasting_fault_is_logged_once_and_once_more_when_it_ends(home, caplog):
    caplog.set_level(logging.INFO)
    await home.report(reference=15, flux=25)
    await home.add_station()
    await home.hold(60, flux=-127)
    await home.hold(60, flux=25)
    await home.hold(16 * 3600, step_s=1200, flux="unavailable", reference=15)
    await home.hold(300, flux=15)
    assert [r.getMessage() for r in caplog.records if r.name.endswith("fault_log")] == [
        "Virtual Pyranometer has a fault: sensor asymmetry (flux_temperature)",
        "Virtual Pyranometer measures again",
    ]
