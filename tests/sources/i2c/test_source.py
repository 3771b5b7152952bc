import errno
import threading

from homeassistant.util.unit_system import US_CUSTOMARY_SYSTEM
import pytest

from custom_components.virtual_pyranometer.diagnostics import (
    async_get_config_entry_diagnostics,
)
from custom_components.virtual_pyranometer.repairs import async_create_fix_flow
from tests.home import LIGHT, PLAIN, WEATHER, labels, suggestions

from .chips import Chip

WIRED = {
    "source": "i2c",
    "bus": 1,
    "reference_temperature": "0x76",
    "flux_temperature": "0x77",
    "hygrometers": ["0x76", "0x77"],
}


async def run(home, seconds):
    for _ in range(seconds):
        await home.wait(1.001)


async def test_two_clicks_add_a_station(home, wires):
    form = await home.start_flow("i2c")
    assert labels(form, "bus") == ["/dev/i2c-1", "/dev/i2c-20"]
    form = await home.submit(form, {})
    assert labels(form, "flux_temperature") == [
        "BME280 at 0x76: 15.0 °C",
        "BME280 at 0x77: 25.0 °C",
    ]
    assert (await home.submit(form, {}))["data"] == WIRED | {"absorber": "flat"}
    assert home.number("irradiance") > 100
    assert home.number("enthalpy") == pytest.approx(28.4, abs=0.1)  # PsychroLib.
    assert threading.main_thread() not in wires.threads


async def test_the_chips_can_have_a_weather_entity_and_a_light(home, wires):
    await home.forecast(wind_speed=3, wind_speed_unit="m/s")
    await home.shine(5, "kWh")
    form = await home.submit(await home.start_flow("i2c"), {})
    assert suggestions(form)["weather"] == WEATHER
    inputs = {"weather": WEATHER, "light": LIGHT}
    form = await home.submit(form, inputs)
    assert form["errors"] == {"light": "not_a_light"}
    await home.shine(5, "kW")
    station = (await home.submit(form, inputs))["result"].runtime_data
    assert station.weather_report.wind_m_s == 3
    assert station.light_sensor.source.diagnostics()["light"]["state"] == "5"


async def test_a_multiplexer_is_searched(home, wires):
    home.hass.config.units = US_CUSTOMARY_SYSTEM
    wires.multiplexer = 0x71
    wires.chips = {
        0x77: Chip(30),
        (0, 0x76): Chip(20),
        (5, 0x76): Chip(10, chip_id=0x58),
    }
    form = await home.submit(await home.start_flow("i2c"), {"multiplexer": "0x71"})
    assert labels(form, "flux_temperature") == [
        "BME280 at 0x76 on channel 0: 68.0 °F",
        "BMP280 at 0x76 on channel 5: 50.0 °F",
        "BME280 at 0x77: 86.0 °F",
    ]
    form = await home.submit(form, {"flux_temperature": "5/0x76"})
    assert form["errors"] == {"flux_temperature": "same_sensor"}
    entry = (await home.submit(form, {"flux_temperature": "0/0x76"}))["result"]
    await home.enable(entry)
    assert home.number("temperature_difference") == 10
    assert home.entity("enthalpy") is None


@pytest.mark.parametrize(
    ("change", "fields", "error", "detail"),
    [
        ({}, {"bus": "20"}, "no_bus", "/dev/i2c-20"),
        ({"open_error": errno.EACCES}, {}, "permission_denied", "/dev/i2c-1"),
        ({"claimed": {0x77}}, {}, "address_busy", "0x77"),
        ({"chips": {}}, {}, "no_answer", None),
        ({"chips": {}}, {"multiplexer": "0x70"}, "no_multiplexer", "0x70"),
        ({"chips": {0x76: Chip()}}, {}, "one_chip", "0x76"),
        (
            {"chips": {0x76: Chip(), 0x77: Chip(chip_id=0x61)}},
            {},
            "wrong_chip",
            "0x77, id 0x61",
        ),
    ],
)
async def test_each_trouble_has_its_message(home, wires, change, fields, error, detail):
    healthy = {name: getattr(wires, name) for name in change}
    vars(wires).update(change)
    form = await home.submit(await home.start_flow("i2c"), fields)
    assert form["errors"] == {"base": error}
    assert form["description_placeholders"].get("detail") == detail
    vars(wires).update(healthy)
    assert (await home.submit(form, {}))["step_id"] == "chips"


async def test_a_computer_without_a_bus(home, wires, tmp_path):
    for device in tmp_path.glob("i2c-*"):
        device.unlink()
    wires.open_error = errno.ENOENT
    form = await home.submit(await home.start_flow("i2c"), {})
    assert form["errors"] == {"base": "no_bus"}


async def test_reconfigure_shows_what_is_stored_and_adds_wind(home, wires):
    entry = await home.add_station(WIRED, PLAIN)
    menu = await entry.start_reconfigure_flow(home.hass)
    form = await home.submit(menu, {"next_step_id": "i2c"})
    assert suggestions(form) == {"bus": "1"}
    form = await home.submit(form, {})
    assert suggestions(form)["flux_temperature"] == "0x77"
    calm = home.number("irradiance")
    await home.report(wind=10)
    await home.submit(form, {"wind_speed": "sensor.wind"})
    assert home.number("irradiance") > 1.2 * calm


async def test_the_same_chips_are_not_added_twice(home, wires):
    await home.add_station(WIRED)
    form = await home.submit(await home.start_flow("i2c"), {})
    assert (await home.submit(form, {}))["reason"] == "already_configured"


async def test_it_reads_fast_only_while_the_light_changes(home, wires):
    await home.add_station(WIRED)
    black = wires.chips[0x77]

    async def reads_in_30_s():
        before = black.conversions
        await run(home, 30)
        return black.conversions - before

    assert await reads_in_30_s() == 3
    black.celsius = 24
    await run(home, 10)
    assert await reads_in_30_s() == 30
    await run(home, 40)
    assert await reads_in_30_s() == 3
    await home.wait(12 * 3600)
    black.celsius = 15
    assert await reads_in_30_s() == 3


async def test_an_unplugged_chip_is_logged_once_and_comes_back(home, wires, caplog):
    entry = await home.add_station(WIRED, PLAIN)
    before = home.number("irradiance")
    black = wires.chips.pop(0x77)
    await run(home, 11)
    assert home.state("status") == "ok"  # One lost transfer is no outage.
    await run(home, 40)
    assert home.entity("status").attributes["faulty_sensor"] == "flux_temperature"
    report = await async_get_config_entry_diagnostics(home.hass, entry)
    assert report["sources"]["flux_temperature"] == "no answer (0x77)"

    black.power_on()
    wires.chips[0x77] = black
    await run(home, 11)
    assert (home.state("status"), home.number("irradiance")) == ("ok", before)
    assert caplog.text.count("cannot read its flux_temperature") == 1
    assert caplog.text.count("can read its flux_temperature again") == 1


async def test_a_bus_that_appears_late(home, wires):
    wires.open_error = errno.ENOENT
    await home.add_station(WIRED, PLAIN)
    await run(home, 5)
    assert home.state("status") == "insufficient_sensors"
    wires.open_error = None
    await run(home, 11)
    assert home.state("status") == "ok"


async def test_unloading_stops_the_reads(home, wires):
    entry = await home.add_station(WIRED)
    await home.hass.config_entries.async_unload(entry.entry_id)
    await run(home, 12)
    assert wires.chips[0x77].conversions == 1


async def test_swapping_takes_the_humidity_along(home, wires):
    wires.chips = {0x76: Chip(25, chip_id=0x58), 0x77: Chip(15)}
    entry = await home.add_station(WIRED | {"hygrometers": ["0x77"]}, PLAIN)
    flow = await async_create_fix_flow(home.hass, "", {"entry_id": entry.entry_id})
    flow.hass = home.hass
    await flow.async_step_confirm({})
    await home.settle()
    assert home.number("heat_flux") > 400
    assert home.number("enthalpy") == pytest.approx(28.4, abs=0.1)
