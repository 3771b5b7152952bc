"""The sky's entities, and the sums of the day."""

import csv
import json

from homeassistant.core import State
from homeassistant.helpers import entity_registry as er
import pytest
from pytest_homeassistant_custom_component.common import (
    mock_restore_cache_with_extra_data,
)

from tests.common import NOON, ROOT, SITE_FLAGS, unix
from tests.home import PLAIN
from virtual_pyranometer_cli.main import main

TODAY = "sensor.virtual_pyranometer_irradiation_today"


async def test_what_few_need_is_disabled(home):
    entry = await home.add_station()
    entities = er.async_entries_for_config_entry(
        er.async_get(home.hass), entry.entry_id
    )
    shown = {
        e.translation_key for e in entities if not (e.disabled or e.entity_category)
    }
    assert shown == {
        *("irradiance", "heat_flux", "air_density", "confidence", "status"),
        *("sky_condition", "sunny", "irradiation_today", "season"),
    }


async def test_sunshine_overcast_and_no_light(home):
    await home.report(reference=15, flux=34)
    await home.enable(await home.add_station(options=PLAIN))
    ghi, dni, dhi = (
        home.number(key)
        for key in ("irradiance", "direct_light_dni", "diffuse_light_dhi")
    )
    assert dni * 0.930 + dhi == pytest.approx(ghi, abs=1)  # cos(45° − 23.44°)
    assert 100 < home.number("illuminance") / ghi < 120
    assert home.state("sky_condition") == "clear"
    assert home.entity("sunny", "binary_sensor").state == "on"

    await home.hold(1800, reference=15, flux=34)
    await home.hold(3600, reference=15, flux=18)
    assert home.state("sky_condition") == "overcast"
    assert home.entity("sunny", "binary_sensor").state == "off"
    assert home.number("cloud_coefficient") == pytest.approx(1 - 150 / 920, abs=0.02)
    assert home.number("sunshine_today") == pytest.approx(0.5, abs=0.04)

    await home.hold(300, flux="unavailable")
    assert home.state("sky_condition") == "unavailable"
    assert home.entity("sunny", "binary_sensor").state == "unavailable"


async def test_the_beam_remembers_a_cloud_as_replay_does(home, tmp_path):
    fluxes = [34] * 20 + [20] * 25 + [34] * 15
    source, output = tmp_path / "in.csv", tmp_path / "out.csv"
    source.write_text(
        "time,reference_temperature,flux_temperature\n"
        + "".join(f"{NOON + 60 * n},15,{flux}\n" for n, flux in enumerate(fluxes))
    )
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in PLAIN.items()]
    assert not main(["replay", str(source), f"--output={output}", *SITE_FLAGS, *flags])
    rows = list(csv.DictReader(output.read_text().splitlines()))

    await home.report(reference=15, flux=fluxes[0])
    await home.enable(await home.add_station(options=PLAIN))
    for flux in fluxes[1:]:
        await home.wait(60)
        await home.report(reference=15, flux=flux)
    before, after = (float(rows[n]["dni"]) for n in (19, -1))
    assert rows[19]["ghi"] == rows[-1]["ghi"]
    assert after < 0.93 * before
    assert home.number("direct_light_dni") == pytest.approx(after, rel=0.01)


async def test_the_sum_skips_downtime_and_survives_a_reload_and_a_rename(home):
    await home.report(reference=15, flux=25)
    entry = await home.add_station(options=PLAIN)
    await home.hold(3600, reference=15, flux=25)
    assert home.number("irradiation_today") == 0.5

    await home.hold(1800, flux="unavailable")
    await home.report(flux=25)
    await home.hass.config_entries.async_unload(entry.entry_id)
    await home.wait(600)
    await home.hass.config_entries.async_setup(entry.entry_id)
    await home.hold(720, reference=15, flux=25)
    # The last reading stands for four minutes, until the sensor is overdue.
    expected = pytest.approx(0.5 * (60 + 4 + 12) / 60, abs=0.011)
    assert home.number("irradiation_today") == expected

    await home.wait(1800)  # The machine was suspended.
    er.async_get(home.hass).async_update_entity(TODAY, new_entity_id="sensor.sun_sum")
    await home.settle()
    await home.hass.config_entries.async_reload(entry.entry_id)
    assert float(home.hass.states.get("sensor.sun_sum").state) == expected


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/samples").glob("total_*.json")), ids=lambda p: p.stem
)
@pytest.mark.parametrize(("days_later", "expected"), [(0, 3.25), (1, 0)])
async def test_every_released_sum_opens(home, path, days_later, expected):
    stored = json.loads(path.read_text())
    mock_restore_cache_with_extra_data(home.hass, [(State(TODAY, "3.25"), stored)])
    await home.move_to(NOON + days_later * 86400)
    await home.add_station()
    assert home.number("irradiation_today") == expected


async def test_a_day_of_25_hours_under_the_midnight_sun(home):
    await home.hass.config.async_update(latitude=-89, time_zone="Europe/Berlin")
    await home.move_to(unix("2026-10-24T23:30+02:00"))
    await home.report(reference=15, flux=19)
    await home.add_station(options=PLAIN)
    await home.hold(25.5 * 3600 - 600, step_s=600, reference=15, flux=19)
    assert home.entity("irradiation_today").attributes["last_reset"] == (
        "2026-10-24T22:00:00+00:00"
    )
    assert home.number("irradiation_today") == pytest.approx(0.2 * 24.83, abs=0.011)
    await home.hold(2400, step_s=600, reference=15, flux=19)
    assert home.number("irradiation_today") == 0.1
