"""Windows give heat, and panels give electricity."""

import json

from homeassistant.components.sensor.recorder import list_statistic_ids
from homeassistant.core import State
from homeassistant.helpers import entity_registry as er
import pvlib
import pytest
from pytest_homeassistant_custom_component.common import (
    mock_restore_cache_with_extra_data,
)

from custom_components.virtual_pyranometer.engine.daylight.panel import (
    Panel,
    Performance,
)
from tests.common import ROOT
from tests.home import ALL, PAIR, PLAIN, WEATHER, suggestions

SAMPLE = json.loads((ROOT / "tests/samples/panel_surface_1_2.json").read_text())
INVERTER, RATIO = "sensor.inverter", "sensor.roof_performance_ratio"
ROOF = {"name": "Roof", "tilt": 0, "azimuth": 180}
SIZE = {"area": 10, "efficiency": 20}
PANEL = {"peak_power": 4000, "temperature_coefficient": -0.4}
SUN = {"reference": 15, "flux": 31}  # 800 W/m².


@pytest.fixture
async def station(home):
    await home.report(**SUN)
    return await home.add_station(options=PLAIN)


def pvlib_w(w_m2, air_c, wind_m_s):
    panel_c = pvlib.temperature.faiman(w_m2, air_c, wind_m_s)
    return pvlib.pvsystem.pvwatts_dc(w_m2, panel_c, 4000, -0.004)


GOOD_W = 0.9 * pvlib_w(800, 15, 1)


def value(home, key):
    return float(home.hass.states.get(f"sensor.roof_{key}").state)


async def save_panel(home, station, subentry_id=None, **fields):
    form = await home.save_surface(station, subentry_id, **ROOF, kind="panel")
    return await home.submit(form, PANEL | fields)


@pytest.mark.parametrize("air", [(0, 10, 0), (200, -15, 8), (1100, 40, 0.5)])
def test_the_power_is_pvlibs(air):
    assert Panel(4000, -0.4).power_w(*air) == pytest.approx(pvlib_w(*air))


async def test_a_panel_uses_the_air_of_the_rig(home):
    await home.report(**SUN, wind=4)
    station = await home.add_station(PAIR | {"wind_speed": ALL["wind_speed"]}, PLAIN)
    await save_panel(home, station)
    expected = pvlib_w(value(home, "irradiance"), 15, 4)
    assert value(home, "power") == pytest.approx(expected, abs=1)
    assert home.hass.states.get(RATIO) is None


async def test_without_thermometers_the_air_is_the_weathers(home):
    await home.shine(80_000)
    await home.forecast(temperature=95, temperature_unit="°F")
    alone = {"source": "light", "light": "sensor.light", "weather": WEATHER}
    await save_panel(home, await home.add_station(alone))
    assert (w_m2 := value(home, "irradiance")) > 100
    assert value(home, "power") == pytest.approx(pvlib_w(w_m2, 35, 1), abs=1)


async def test_only_a_window_is_kept_from_the_energy_dashboard(
    recorder_mock, home, hass
):
    await home.report(**SUN)
    station = await home.add_station(options=PLAIN)
    await save_panel(home, station)
    await home.save_surface(station, name="Old", **SIZE)
    await home.save_surface(station, **ROOF | SIZE | {"name": "Sky", "kind": "window"})
    await home.hold(1800, **SUN)
    offered = await hass.async_add_executor_job(list_statistic_ids, hass)
    assert {
        id_
        for id_, meta in offered.items()
        if meta["unit_class"] in ("energy", "power")
    } == {f"sensor.{a}_{b}" for a in ("roof", "old") for b in ("energy", "power")}
    assert float(hass.states.get("sensor.sky_solar_heat").state) == pytest.approx(
        0.8, 0.01
    )
    assert er.async_get(hass).async_get("sensor.sky_power").translation_key == "power"


async def test_a_surface_keeps_its_sum_when_it_gets_a_kind(home, station):
    await home.save_surface(station, **ROOF, **SIZE)
    (roof,) = station.subentries
    assert station.subentries[roof].data == {"tilt": 0, "azimuth": 180, **SIZE}
    await home.hold(1800, **SUN)
    await home.save_surface(station, roof, **ROOF, **SIZE, kind="window")
    assert value(home, "energy") == pytest.approx(0.8, abs=0.002)
    form = await home.save_surface(station, roof, **ROOF, **SIZE, kind="panel")
    assert suggestions(form) == {"peak_power": 2000}
    await home.submit(form, PANEL)
    assert value(home, "energy") == 0  # It was heat.
    assert suggestions(await home.save_surface(station, roof, **ROOF)) == PANEL


async def test_the_ratio_shows_a_loss_and_follows_a_rename(home, hass, station):
    home.register("inverter")
    await home.report(inverter=("unavailable", None))
    await save_panel(home, station, power_sensor=INVERTER)
    await home.hold(600, **SUN)
    assert hass.states.get(RATIO).state == "unavailable"
    kw = GOOD_W / 1000
    await home.hold(900, **SUN, inverter=(kw, "kW"))
    assert value(home, "performance_ratio") == pytest.approx(90, abs=0.5)

    er.async_get(hass).async_update_entity(INVERTER, new_entity_id="sensor.pv")
    await home.hold(900, **SUN, pv=(0, "W"))
    assert value(home, "performance_ratio") == pytest.approx(44, abs=3)


@pytest.fixture
async def roof(home, station):
    """The id of a panel that has given 90 % for ten minutes."""
    home.register("inverter")
    await home.report(inverter=(GOOD_W, "W"))
    await save_panel(home, station, power_sensor=INVERTER)
    await home.hold(600, step_s=120, **SUN)
    assert value(home, "performance_ratio") == pytest.approx(90, abs=0.5)
    return next(iter(station.subentries))


async def test_an_impossible_power_is_left_out(home, station, roof):
    for reading in (2**32 - 1, -65535, 6100, "nan", "inf", "-inf"):
        await home.hold(60, **SUN, inverter=(reading, "W"))
    for unit in ("kW", "Wh", None):
        await home.hold(120, **SUN, inverter=(GOOD_W, unit))
    await home.hold(60, **SUN, inverter=(-GOOD_W, "W"))
    await home.reload(station)
    assert value(home, "performance_ratio") == pytest.approx(90, abs=0.5)


@pytest.mark.parametrize(
    ("change", "is_loaded"),
    [
        *((each, True) for each in ("sensor", "name", "peak_power", "surroundings")),
        *((each, False) for each in ("sensor", "name", "namesake", "azimuth")),
    ],
)
async def test_the_ratio_belongs_to_one_panel_and_one_sensor(
    home, station, roof, change, is_loaded
):
    first, second = ROOF | {"kind": "panel"}, PANEL | {"power_sensor": INVERTER}
    if not is_loaded:
        await home.hass.config_entries.async_unload(station.entry_id)
    if change in ("name", "namesake"):
        registry = er.async_get(home.hass)
        registry.async_update_entity(INVERTER, new_entity_id="sensor.pv")
        home.hass.states.async_remove(INVERTER)
    if change == "namesake":
        assert home.register("inverter", "another").entity_id == INVERTER
    await home.report(pv=(GOOD_W, "W"), inverter=(GOOD_W, "W"))
    if change in ("name", "sensor"):
        second["power_sensor"] = "sensor.pv"
    elif change == "peak_power":
        second[change] = 5000
    elif change == "azimuth":
        first[change] = 90
    elif change == "surroundings":
        first[change] = {"overhang_depth": 1, "window_height": 1}
    await home.submit(await home.save_surface(station, roof, **first), second)
    if not is_loaded:
        await home.hass.config_entries.async_setup(station.entry_id)
    await home.wait(30)
    shown = home.hass.states.get(RATIO).state
    assert shown == ("90.0" if change == "name" else "unavailable")


@pytest.mark.parametrize(
    ("version", "peak_w", "stored", "shown"),
    [
        (1, 4000, {}, "85.0"),
        (1, 5000, {}, "unavailable"),
        (1, 4000, {"real_wh": 2.98 * 8000}, "unavailable"),
        (2, 4000, {}, "85.0"),
        (2, 4000, {"real_wh": 2.0 * 8000}, "200.0"),
        (2, 4000, {"real_wh": -1.0}, "unavailable"),
    ],
)
async def test_the_samples_open(home, version, peak_w, stored, shown):
    hass, path = home.hass, ROOT / f"tests/samples/performance_{version}.json"
    sums = json.loads(path.read_text()) | stored
    mock_restore_cache_with_extra_data(hass, [(State(RATIO, "85"), sums)])
    await home.report(**SUN, inverter=(0, "W"))
    station = await home.add_station(options=PLAIN)
    done = await save_panel(home, station, power_sensor=INVERTER, peak_power=peak_w)
    assert done["data"] == SAMPLE | {"peak_power": peak_w}
    assert hass.states.get(RATIO).state == shown


def test_the_ratio_forgets_with_sun_and_not_with_time():
    sums = Performance()
    for first_h, last_h, w_m2, share in ((0, 9, 1000, 0.9), (9, 99, 50, 0)):
        for step in range(first_h * 6, last_h * 6):
            sums.update(600 * step, w_m2, w_m2, share * w_m2)
    assert sums.ratio == pytest.approx(0.9)
    for step in range(99 * 6, 114 * 6):
        sums.update(600 * step, 1000, 1000, 600)
    assert sums.ratio == pytest.approx(0.6, abs=0.005)


async def test_the_stations_own_light_gives_no_ratio(home, hass):
    await home.report(**SUN, inverter=(3, "kW"))
    station = await home.add_station(light=INVERTER)
    await save_panel(home, station, power_sensor=INVERTER)
    assert hass.states.get("sensor.roof_power")
    assert hass.states.get(RATIO) is None


@pytest.mark.parametrize(
    ("sensor", "error"),
    [(INVERTER, "not_a_power"), ("sensor.virtual_pyranometer_heat_flux", "own_sensor")],
)
async def test_a_wrong_power_sensor_is_refused(home, station, sensor, error):
    await home.report(inverter=(3, "kWh"))
    form = await save_panel(home, station, power_sensor=sensor)
    assert form["errors"] == {"power_sensor": error}
    assert suggestions(form) == PANEL | {"power_sensor": sensor}
