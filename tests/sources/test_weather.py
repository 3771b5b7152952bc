"""A station's weather entity."""

from homeassistant.core import State
from homeassistant.helpers import entity_registry as er
import pytest

from custom_components.virtual_pyranometer.diagnostics import (
    async_get_config_entry_diagnostics,
)
from custom_components.virtual_pyranometer.engine import Weather
from custom_components.virtual_pyranometer.sources.weather import weather_report
from tests.home import ALL, PAIR, WEATHER

AIR = {"humidity": 50, "pressure": 29.92, "pressure_unit": "inHg"}
ENTHALPY = pytest.approx(28.4, abs=0.1)  # PsychroLib, for that air at 15 °C.


def report(condition="sunny", **attributes):
    return weather_report(State(WEATHER, condition, attributes))


@pytest.mark.parametrize(
    ("speed", "unit"), [(36, "km/h"), (22.37, "mph"), ("10", "m/s"), (5.23, "Beaufort")]
)
def test_values_are_in_the_units_that_the_entity_names(speed, unit):
    assert report(
        cloud_coverage=0, wind_speed=speed, wind_speed_unit=unit, **AIR
    ) == pytest.approx(Weather(0, False, 10, 50, 1013.2), rel=0.001)


@pytest.mark.parametrize(
    ("condition", "cloud_percent", "is_raining"),
    [
        ("clear-night", 10, False),
        ("partlycloudy", 50, False),
        ("snowy", 90, False),
        ("lightning-rainy", 90, True),
        ("pouring", 100, True),
        ("exceptional", None, None),
        ("unknown", None, None),
    ],
)
@pytest.mark.parametrize("cover", [None, -1, 255])
def test_the_condition_replaces_a_cloud_cover(
    condition, cloud_percent, is_raining, cover
):
    assert report(condition, cloud_coverage=cover) == Weather(cloud_percent, is_raining)


@pytest.mark.parametrize("junk", [None, "", "n/a", "nan", [3], {}, True, 10**400])
def test_junk_is_left_out(junk):
    values = dict.fromkeys(
        ("cloud_coverage", "humidity", "pressure", "wind_speed"), junk
    )
    units = {"pressure_unit": "hPa", "wind_speed_unit": "km/h"}
    assert report(**values, **units) == Weather(10, False)
    junk_units = dict.fromkeys(units, junk)
    assert report(pressure=1000, wind_speed=3, **junk_units) == Weather(10, False)


async def test_two_plain_thermometers_get_the_air_of_the_weather(home):
    await home.report(reference=15, flux=25)
    await home.add_station(weather=WEATHER)
    assert home.state("enthalpy") == "unavailable"
    await home.forecast(**AIR)
    assert home.number("enthalpy") == ENTHALPY
    assert home.number("air_density") == pytest.approx(1.221, abs=0.001)
    await home.press("reset_calibration")
    assert home.number("enthalpy") == ENTHALPY

    await home.wait(10)
    await home.forecast("unavailable")
    assert home.state("enthalpy") == "unavailable"
    assert (home.state("status"), home.repairs()) == ("learning", {})


async def test_the_rigs_own_sensor_is_preferred(home):
    await home.forecast(**AIR | {"humidity": 90})
    await home.report(reference=15, flux=25, humidity=50)
    await home.add_station(PAIR | {"humidity": ALL["humidity"]}, weather=WEATHER)
    assert home.number("enthalpy") == ENTHALPY


async def test_a_report_lasts_while_it_is_repeated(home):
    await home.forecast(**AIR)
    await home.add_station(weather=WEATHER)
    for is_repeated in (True, False):
        for flux in range(8):
            await home.wait(3600)
            await home.report(reference=15 + flux % 2, flux=20 + flux)
            if is_repeated:
                await home.forecast(**AIR)
        assert (home.state("enthalpy") != "unavailable") is is_repeated


async def test_every_pair_gets_the_reports(home):
    await home.report(reference=15, flux=25, other=(26, "°C"))
    entry = await home.add_station(weather=WEATHER)
    form = await home.start_pair_flow(entry, "entities")
    await home.submit(form, PAIR | {"flux_temperature": "sensor.other"})
    await home.forecast(**AIR)
    pairs = entry.runtime_data.data.consensus.pairs
    assert [pair.enthalpy_kj_kg for pair in pairs] == [ENTHALPY] * 2


async def test_a_rename_is_followed_and_a_removal_is_reported(home):
    registry = er.async_get(home.hass)
    registry.async_get_or_create("weather", "test", "1", suggested_object_id="home")
    await home.report(reference=15, flux=25)
    entry = await home.add_station(weather=WEATHER)
    registry.async_update_entity(WEATHER, new_entity_id="weather.leiden")
    await home.settle()
    await home.forecast(entity_id="weather.leiden", **AIR)
    assert home.number("enthalpy") == ENTHALPY

    diagnostics = await async_get_config_entry_diagnostics(home.hass, entry)
    assert diagnostics["weather_report"]["humidity_percent"] == 50
    assert "leiden" not in str(diagnostics)

    registry.async_remove("weather.leiden")
    await home.settle()
    assert home.complaints() == {"weather.leiden": "source_removed"}
    await home.submit(await entry.start_reconfigure_flow(home.hass), PAIR)
    assert home.complaints() == {}
