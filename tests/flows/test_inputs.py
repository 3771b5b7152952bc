"""The fields for a weather entity and a light sensor."""

from homeassistant.config_entries import ConfigSubentry
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import entity_registry as er
import pytest

from custom_components.virtual_pyranometer.engine import MOST_PAIRS
from tests.home import ALONE, LIGHT, PAIR, WEATHER, suggestions

BRANCHES = {"entities": PAIR, "light": {}}


async def add_light(home, source="light", **fields):
    form = await home.start_flow(source)
    return await home.submit(form, BRANCHES[source] | {"light": LIGHT} | fields)


@pytest.mark.parametrize("source", BRANCHES)
async def test_the_homes_weather_is_suggested_but_is_no_default(home, source):
    assert "weather" not in suggestions(await home.start_flow(source))
    met = er.async_get(home.hass).async_get_or_create("weather", "met", "home")
    for entity_id in ("weather.cabin", WEATHER, met.entity_id):
        await home.forecast(entity_id=entity_id)
        assert suggestions(await home.start_flow(source))["weather"] == entity_id
    assert "weather" not in (await add_light(home, source))["data"]


async def test_a_light_alone_is_stored_with_its_plane(home):
    fields = {"weather": WEATHER, "light_tilt": 30, "light_azimuth": 200}
    result = await add_light(home, **fields)
    assert result["data"] == ALONE | fields
    calibration = result["result"].runtime_data.light_sensor.estimator.calibration
    assert (calibration.tilt_deg, calibration.azimuth_deg) == (30, 200)


@pytest.mark.parametrize("source", BRANCHES)
@pytest.mark.parametrize(
    ("state", "unit", "device_class", "is_accepted"),
    [
        (20_000, "lx", "illuminance", True),
        (20, "klx", None, True),
        (300, "W/m²", "irradiance", True),
        (-0.002, "kW", "power", True),
        ("unavailable", "W", "power", True),
        ("unavailable", None, None, True),
        (12, "kWh", "energy", False),
        ("unavailable", "kWh", None, False),
        ("unavailable", None, "energy", False),
        (40, "%", "illuminance", False),
        (40, None, None, False),
    ],
)
async def test_only_light_and_power_are_accepted(
    home, source, state, unit, device_class, is_accepted
):
    await home.shine(state, unit, device_class=device_class)
    result = await add_light(home, source)
    assert result.get("errors") == (None if is_accepted else {"light": "not_a_light"})


@pytest.mark.parametrize(("unit", "is_accepted"), [("W", True), ("Wh", False)])
async def test_a_sensor_without_a_state_is_judged_by_the_registry(
    home, unit, is_accepted
):
    known = er.async_get(home.hass).async_get_or_create(
        "sensor", "test", "1", unit_of_measurement=unit
    )
    result = await add_light(home, light=known.id)
    assert result.get("data", {}).get("light") == (
        known.entity_id if is_accepted else None
    )


async def test_mistakes_in_the_light_form_can_be_mended(home):
    await home.add_station()
    form = await add_light(
        home, light="sensor.virtual_pyranometer_irradiance", location={"latitude": 3}
    )
    assert form["errors"] == {"light": "own_sensor", "base": "incomplete_location"}
    result = await home.submit(form, {"light": LIGHT})
    assert result["type"] is FlowResultType.CREATE_ENTRY


async def test_a_light_is_a_station_once_but_may_also_help_a_rig(home):
    await add_light(home)
    assert (await add_light(home))["reason"] == "already_configured"
    assert (await add_light(home, "entities"))["type"] is FlowResultType.CREATE_ENTRY


async def test_adding_and_removing_inputs_keeps_what_the_pair_has_learned(home):
    await home.forecast(humidity=50)
    await home.report(reference=15, flux=30)
    entry = await home.add_station()
    await home.press("the_sky_is_clear_now")
    gain, inputs = home.number("gain"), {"weather": WEATHER, "light": LIGHT}
    for before, after in (({}, inputs), (inputs, {})):
        form = await entry.start_reconfigure_flow(home.hass)
        assert suggestions(form) == PAIR | {"absorber": "flat"} | before
        await home.submit(form, PAIR | after)
        assert home.number("gain") == gain
        assert (home.entity("enthalpy") is not None) is bool(after)
        assert (entry.runtime_data.light_sensor is not None) is bool(after)


async def test_added_pairs_leave_room_for_the_stations_own(home):
    entry = await home.add_station(ALONE)
    for number in range(1, MOST_PAIRS):
        data = PAIR | {"source": "entities", "absorber": "flat"}
        subentry = ConfigSubentry(
            data=data | {"flux_temperature": f"sensor.flux_{number}"},
            subentry_type="pair",
            title=f"Pair {number}",
            unique_id=None,
        )
        home.hass.config_entries.async_add_subentry(entry, subentry)
    await home.settle()
    assert (await home.start_pair_flow(entry))["reason"] == "too_many_pairs"

    menu = await entry.start_reconfigure_flow(home.hass)
    await home.submit(await home.submit(menu, {"next_step_id": "entities"}), PAIR)
    assert len({pair.config.name for pair in entry.runtime_data.pairs}) == MOST_PAIRS
