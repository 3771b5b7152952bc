from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.selector import EntitySelector
import pytest

from tests.home import ALL, PAIR, PLAIN

SWAPPED = {
    "reference_temperature": "sensor.flux",
    "flux_temperature": "sensor.reference",
}


async def add(home, fields):
    form = await home.start_flow("entities")
    assert form["step_id"] == "entities"
    return await home.submit(form, fields)


async def test_two_temperatures_are_enough(home):
    await home.report(reference=15, flux=25)
    result = await add(home, PAIR)

    assert result["data"] == {"source": "entities", "absorber": "flat", **PAIR}
    assert home.number("irradiance") > 0


async def test_the_location_can_be_overridden(home):
    await home.report(reference=15, flux=25)
    await add(home, ALL | {"location": {"latitude": 45, "longitude": 180}})
    assert home.state("status") == "night"


@pytest.mark.parametrize(
    ("fields", "errors"),
    [
        ({"flux_temperature": "sensor.reference"}, {"flux_temperature": "same_sensor"}),
        ({"humidity": "sensor.flux"}, {"humidity": "same_sensor"}),
        ({"pressure": "sensor.wind"}, {"pressure": "unsupported_unit"}),
        ({"location": {"latitude": 3}}, {"base": "incomplete_location"}),
    ],
)
async def test_mistakes_are_named_and_can_be_mended(home, fields, errors):
    await home.report(reference=15, flux=25, wind=2)
    form = await add(home, PAIR | fields)
    assert form["errors"] == errors
    assert (await home.submit(form, PAIR))["type"] is FlowResultType.CREATE_ENTRY


async def test_an_output_cannot_be_an_input(home):
    await home.add_station()
    form = await add(home, PAIR | {"humidity": "sensor.virtual_pyranometer_confidence"})
    assert form["errors"] == {"humidity": "own_sensor"}


async def test_no_picker_offers_an_output(home):
    home.register("flux")
    entry = await home.add_station(ALL)
    await home.enable(entry)
    outputs = set(home.hass.states.async_entity_ids())
    assert "sensor.virtual_pyranometer_temperature_difference" in outputs
    for form in (
        await home.start_flow("entities"),
        await entry.start_reconfigure_flow(home.hass),
        await home.start_pair_flow(entry, "entities"),
    ):
        pickers = [
            field.serialize()
            for key, field in form["data_schema"].schema.items()
            if isinstance(field, EntitySelector) and key != "weather"
        ]
        assert len(pickers) >= len(ALL)
        for picker in pickers:
            assert set(picker["selector"]["entity"]["exclude_entities"]) == outputs
            assert picker["selector"]["entity"]["device_class"]


async def test_a_registry_id_is_stored_as_its_entity_id(home):
    flux = er.async_get(home.hass).async_get_or_create("sensor", "test", "1")
    result = await add(home, PAIR | {"flux_temperature": flux.id})
    assert result["data"]["flux_temperature"] == flux.entity_id


@pytest.mark.parametrize("fields", [PAIR, SWAPPED, ALL])
async def test_a_pair_is_set_up_once(home, fields):
    await home.add_station()
    assert (await add(home, fields))["reason"] == "already_configured"


async def test_a_second_station_may_share_the_reference(home):
    await home.add_station()
    await add(home, PAIR | {"flux_temperature": "sensor.other"})
    assert home.entity("2_irradiance") is not None


async def test_reconfigure_swaps_sensors_and_keeps_the_rest(home):
    await home.report(reference=25, flux=15, humidity=50)
    entry = await home.add_station(ALL, PLAIN)
    form = await entry.start_reconfigure_flow(home.hass)
    result = await home.submit(form, SWAPPED)

    assert result["reason"] == "reconfigure_successful"
    assert home.number("irradiance") == pytest.approx(500, abs=0.1)
    assert home.entity("enthalpy") is None


async def test_reconfigure_refuses_the_pair_of_another_station(home):
    await home.add_station()
    other = await home.add_station(PAIR | {"flux_temperature": "sensor.other"})
    form = await other.start_reconfigure_flow(home.hass)
    assert (await home.submit(form, PAIR))["reason"] == "already_configured"


async def test_options_apply_at_once_and_can_be_cleared(home):
    await home.report(reference=15, flux=25)
    entry = await home.add_station()
    options = home.hass.config_entries.options

    async def set_options(fields):
        form = await options.async_init(entry.entry_id)
        await options.async_configure(form["flow_id"], fields)
        await home.settle()

    await set_options(PLAIN)
    assert home.number("irradiance") == pytest.approx(500, abs=0.1)
    await set_options({"method": "fixed"})
    assert home.number("irradiance") == pytest.approx(5.7 / 0.9 * 9.5, abs=0.1)


async def test_reconfigure_revives_a_station_that_failed_to_start(home):
    await home.hass.config.async_update(elevation=30_000)
    await home.report(reference=15, flux=25)
    entry = await home.add_station(options=PLAIN)
    form = await entry.start_reconfigure_flow(home.hass)
    await home.submit(form, PAIR | {"location": {"elevation": 0}})
    assert home.number("irradiance") == pytest.approx(500, abs=0.1)


async def test_a_tilt_can_be_told_and_is_shown(home):
    await home.report(reference=15, flux=25)
    form = await home.start_flow("entities")
    await home.submit(form, PAIR | {"tilt": 35, "azimuth": 200})
    assert (home.number("absorber_tilt"), home.number("absorber_azimuth")) == (35, 200)
