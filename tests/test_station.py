import csv
import json

from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.virtual_pyranometer.diagnostics import (
    async_get_config_entry_diagnostics,
)
from devtools.simulator import simulate, write_csv
from tests.common import NOON, ROOT, SITE, SITE_FLAGS
from tests.home import ALL, PLAIN
from virtual_pyranometer_cli.main import main


@pytest.mark.parametrize(
    ("key", "unit", "device_class", "precision"),
    [
        ("irradiance", "W/m²", "irradiance", 0),
        ("heat_flux", "W/m²", None, 0),
        ("enthalpy", "kJ/kg", None, 1),
        ("air_density", "kg/m³", None, 3),
        ("confidence", "%", None, 0),
    ],
)
async def test_the_entities_of_the_contract(home, key, unit, device_class, precision):
    entry = await home.add_station(ALL)
    state = home.entity(key)
    registered = er.async_get(home.hass).async_get(state.entity_id)

    assert state.attributes["unit_of_measurement"] == unit
    assert state.attributes.get("device_class") == device_class
    assert state.attributes["state_class"] == "measurement"
    assert registered.options["sensor"]["suggested_display_precision"] == precision
    assert registered.unique_id == f"{entry.entry_id}_{key}"


async def test_one_device_with_its_diagnostics_disabled(home):
    entry = await home.add_station(ALL)
    (device,) = dr.async_entries_for_config_entry(
        dr.async_get(home.hass), entry.entry_id
    )
    entities = er.async_entries_for_device(er.async_get(home.hass), device.id, True)
    disabled = {e.translation_key for e in entities if e.disabled}
    assert disabled >= {
        "clear_sky",
        "baseline",
        "reactive_estimate",
        "temperature_difference",
    }


async def test_a_diagnostic_can_be_enabled(home):
    await home.report(reference=(59, "°F"), flux=(77, "°F"))
    entry = await home.add_station()
    er.async_get(home.hass).async_update_entity(
        "sensor.virtual_pyranometer_temperature_difference", disabled_by=None
    )
    await home.hass.config_entries.async_reload(entry.entry_id)
    assert home.number("temperature_difference") == 10


async def test_the_sun_sets_without_a_report(home):
    await home.report(reference=15, flux=25)
    await home.add_station()
    await home.wait(10 * 3600)
    assert (home.number("irradiance"), home.state("status")) == (0, "night")


async def test_update_entity(home, freezer):
    await async_setup_component(home.hass, "homeassistant", {})
    await home.add_station()
    freezer.tick(10 * 3600)
    await home.hass.services.async_call(
        "homeassistant",
        "update_entity",
        {"entity_id": "sensor.virtual_pyranometer_irradiance"},
        blocking=True,
    )
    assert home.number("irradiance") == 0


async def test_the_station_moves_with_the_home(home):
    await home.report(reference=15, flux=25)
    await home.add_station()
    await home.hass.config.async_update(longitude=180)
    await home.settle()
    assert home.state("status") == "night"


async def test_a_home_that_is_not_on_earth(home):
    entry = await home.add_station()
    await home.hass.config.async_update(elevation=30_000)
    await home.settle()
    assert entry.state is ConfigEntryState.SETUP_ERROR
    assert "elevation must be between -500 and 9000" in entry.reason


async def test_unloading_stops_listening(home):
    entry = await home.add_station(options=PLAIN)
    coordinator = entry.runtime_data
    assert await home.hass.config_entries.async_unload(entry.entry_id)
    await home.report(reference=15, flux=25)
    assert coordinator.data.estimate.ghi is None


async def test_diagnostics_hide_the_location(home):
    await home.report(reference=15, flux=25)
    entry = await home.add_station(
        ALL, PLAIN, location={"latitude": 44.4321, "longitude": 1.2345}
    )
    report = await async_get_config_entry_diagnostics(home.hass, entry)

    assert report["data"]["location"] == "**REDACTED**"
    assert "44.43" not in json.dumps(report)
    assert report["sources"]["flux_temperature"]["state"] == "25"
    assert report["sources"]["humidity"] is None
    assert report["estimate"]["ghi"] == pytest.approx(500, abs=0.1)


@pytest.mark.parametrize(
    "path",
    sorted((ROOT / "tests/samples").glob("config_entry_*.json")),
    ids=lambda p: p.stem,
)
async def test_every_released_config_entry_opens(home, path):
    await home.report(reference=15, flux=26)
    entry = MockConfigEntry(**json.loads(path.read_text()))
    entry.add_to_hass(home.hass)
    assert await home.hass.config_entries.async_setup(entry.entry_id)
    assert home.number("irradiance") == pytest.approx(50 * (11 - 1), abs=0.1)
    assert home.hass.states.get("sensor.roof_power").state == "1000.0"


@pytest.mark.parametrize("method", ["adaptive", "fixed"])
@pytest.mark.parametrize("interval_s", [10, 60])
async def test_home_assistant_and_replay_agree(home, tmp_path, method, interval_s):
    samples = list(simulate(SITE, NOON, 3600, interval_s=interval_s))
    write_csv(source := tmp_path / "in.csv", samples)
    output = tmp_path / "out.csv"
    main(
        ["replay", str(source), *SITE_FLAGS, f"--method={method}", f"--output={output}"]
    )
    replayed = [float(row["ghi"]) for row in csv.DictReader(output.read_text().split())]

    entry = await home.add_station(ALL, {"method": method})
    live, exact = [], []
    for sample in samples:
        await home.play(sample)
        live.append(home.number("irradiance"))
        exact.append(round(entry.runtime_data.data.estimate.ghi, 1))

    assert max(live) - min(live) > 20
    # A state may be left behind by a change that is too small to be written.
    errors = sorted(abs(a - b) for a, b in zip(live, replayed, strict=True))
    assert errors[len(errors) // 2] < (1 if interval_s == 60 else 10)
    assert errors[-1] < 60
    assert exact == replayed
