from homeassistant.components.energy.validate import ENERGY_USAGE_UNITS
from homeassistant.helpers import device_registry as dr, entity_registry as er
import pytest

from devtools.simulator import Climate, Day, simulate
from tests.common import NOON, SITE
from tests.engine.daylight.oracle import pvlib_plane, pvlib_sun
from tests.home import ALL, PLAIN

ROOF = {"name": "Roof", "tilt": 0, "azimuth": 180, "area": 10, "efficiency": 20}


def value(home, object_id):
    return float(home.hass.states.get(f"sensor.{object_id}").state)


@pytest.fixture
async def station(home):
    await home.report(reference=15, flux=31)
    return await home.add_station(options=PLAIN)


@pytest.mark.parametrize(("azimuth", "sun_on_it"), [(180, "on"), (0, "off")])
async def test_a_window(home, station, azimuth, sun_on_it):
    await home.save_surface(station, name="Hall", tilt=90, azimuth=azimuth)
    expected = pvlib_plane(pvlib_sun(SITE, [NOON]), [800], 90, azimuth).item()
    # 1 % of the GHI, because pvlib does not interpolate between DIRINT's bins.
    assert value(home, "hall_irradiance") == pytest.approx(expected, abs=8)
    assert home.hass.states.get("binary_sensor.hall_sun_on_it").state == sun_on_it
    assert home.hass.states.get("sensor.hall_power") is None

    await home.report(flux="unavailable")
    assert home.hass.states.get("sensor.hall_irradiance").state == "unavailable"


async def test_a_panel_suits_the_energy_dashboard(home, station):
    await home.save_surface(station, **ROOF)
    await home.hold(1800, reference=15, flux=31)
    assert value(home, "roof_power") == pytest.approx(1600, abs=1)
    assert value(home, "roof_energy") == pytest.approx(0.8, abs=0.002)
    attributes = home.hass.states.get("sensor.roof_energy").attributes
    assert attributes["state_class"] == "total"
    assert (
        attributes["unit_of_measurement"]
        in ENERGY_USAGE_UNITS[attributes["device_class"]]
    )


async def test_changing_surfaces_loses_no_sum(home, station):
    await home.save_surface(station, **ROOF)
    (roof,) = station.subentries
    await home.hold(1800, reference=15, flux=31)
    await home.save_surface(station, roof, **ROOF | {"name": "Shed", "area": 20})
    await home.save_surface(station, name="Hall", tilt=90, azimuth=90)
    await home.hold(1800, reference=15, flux=31)
    assert value(home, "roof_energy") == pytest.approx(0.8 + 1.6, abs=0.004)

    home.hass.config_entries.async_remove_subentry(station, roof)
    await home.settle()
    assert home.number("irradiation_today") == 0.8
    assert er.async_get(home.hass).async_get("sensor.roof_energy") is None
    devices = dr.async_entries_for_config_entry(
        dr.async_get(home.hass), station.entry_id
    )
    assert {device.name for device in devices} == {"Virtual Pyranometer", "Hall"}


async def test_adding_a_surface_loses_nothing_learned(home):
    station = await home.add_station(ALL)
    climate = Climate((Day.FAIR,))
    for sample in simulate(SITE, NOON, 4 * 3600, interval_s=120, climate=climate):
        await home.play(sample)
    gain = home.number("gain")
    learned = station.runtime_data.pairs[0].estimator.learned_state().summary.entries
    await home.save_surface(station, **ROOF)
    assert home.number("gain") == gain
    kept = station.runtime_data.pairs[0].estimator.learned_state().summary.entries
    assert len(kept) >= len(learned) > 40


@pytest.mark.parametrize(
    ("fields", "errors"),
    [
        ({"name": " "}, {"name": "name_empty"}),
        ({"name": "roof "}, {"name": "name_taken"}),
        ({"name": "Hall", "area": 2}, {"efficiency": "area_and_efficiency"}),
        ({"name": "Hall", "efficiency": 60}, {"area": "area_and_efficiency"}),
    ],
)
async def test_a_bad_surface_is_refused(home, station, fields, errors):
    await home.save_surface(station, **ROOF)
    result = await home.save_surface(station, tilt=90, azimuth=0, **fields)
    assert result["errors"] == errors
    assert len(station.subentries) == 1
