"""Each form explains a number that is out of range, and asks before a likely slip."""

from homeassistant.data_entry_flow import section
import pytest

from custom_components.virtual_pyranometer.flows.forms import BoundedNumber
from tests.home import LIGHT, PAIR, PLAIN, suggestions
from tests.sources.conftest import wires  # noqa: F401
from tests.test_translations import TEXT

OTHER = PAIR | {"flux_temperature": "sensor.other"}
CHIPS = {"reference_temperature": "0x76", "flux_temperature": "0x77"}


@pytest.fixture
async def entry(home):
    await home.report(reference=15, flux=25)
    entry = await home.add_station(options=PLAIN)
    await home.save_surface(entry, name="Hall")
    return entry


async def opened(home, entry, name):
    """Return a form, its flows, its texts, and what else it needs."""
    entries, subentry_texts = home.hass.config_entries, TEXT["config_subentries"]
    if name == "options":
        form = await entries.options.async_init(entry.entry_id)
        return form, entries.options, TEXT["options"], {}
    if name == "chips":
        form = await home.submit(await home.start_flow("i2c"), {"bus": "1"})
        return form, entries.flow, TEXT["config"], CHIPS
    if name in ("entities", "light"):
        needed = OTHER if name == "entities" else {"light": LIGHT}
        return await home.start_flow(name), entries.flow, TEXT["config"], needed
    if name == "pair":
        form = await home.start_pair_flow(entry, "entities")
        return form, entries.subentries, subentry_texts[name], OTHER
    if name == "panel":
        form = await home.save_surface(entry, name="Roof", kind="panel")
        return form, entries.subentries, subentry_texts["surface"], {"peak_power": 400}
    form = await home.start_subentry_flow(entry, name)
    needed = {"blind": "cover.a", "thermostat": "climate.a"}
    needed = {name: needed[name]} if name in needed else {"name": "Loft"}
    return form, entries.subentries, subentry_texts[name], needed


def numbers(schema):
    for key, field in schema.schema.items():
        if isinstance(field, section):
            yield from (((str(key), *path), x) for path, x in numbers(field.schema))
        elif isinstance(field, BoundedNumber):
            yield (str(key),), field.config


@pytest.mark.usefixtures("wires")
@pytest.mark.parametrize(
    "name",
    [
        "entities",
        "light",
        "chips",
        "options",
        "pair",
        "surface",
        "panel",
        "blind",
        "thermostat",
    ],
)
async def test_every_number_is_held_to_its_range(home, entry, name):
    form, flows, texts, needed = await opened(home, entry, name)
    found = list(numbers(form["data_schema"]))
    assert found
    for (field, *inner), config in found:
        for value in (config["min"] - 1, config["max"] + 1):
            given = needed | {field: {inner[0]: value} if inner else value}
            form = await flows.async_configure(form["flow_id"], given)
            assert form["errors"] == {field: "out_of_range"}
            text = texts["error"]["out_of_range"].format(
                **form["description_placeholders"]
            )
            assert text.startswith(f"{value:.10g}")


async def test_an_overhang_in_centimetres_stays_in_view(home, entry):
    eaves = {"overhang_depth": 80, "window_height": 1.4}
    form = await home.save_surface(entry, name="Loft", surroundings=eaves)
    error = TEXT["config_subentries"]["surface"]["error"][
        form["errors"]["surroundings"]
    ]
    assert error.format(**form["description_placeholders"]).startswith("80 m is out of")
    fields = form["data_schema"].schema
    assert not fields["surroundings"].options["collapsed"]
    assert fields["shade_rule"].options["collapsed"]
    assert suggestions({"data_schema": fields["surroundings"].schema}) == eaves


async def test_the_numbers_of_an_obstacle_are_held_too(home, entry):
    obstacles = [{"from_azimuth": 170, "to_azimuth": 190, "obstacle_angle": 91}]
    form = await home.save_surface(
        entry, name="Loft", surroundings={"obstacles": obstacles}
    )
    assert form["errors"] == {"surroundings": "out_of_range"}


@pytest.mark.parametrize("second_w", [4200, 4.2])
async def test_a_peak_power_in_kilowatts_is_asked_about_once(home, entry, second_w):
    form = await home.save_surface(entry, name="Roof", kind="panel")
    assert "peak_power" not in suggestions(form)
    form = await home.submit(form, {})
    assert form["errors"] == {"peak_power": "peak_power_missing"}
    form = await home.submit(form, {"peak_power": 4.2})
    assert form["errors"] == {"peak_power": "peak_power_small"}
    assert form["description_placeholders"]["watts"] == "4200"
    done = await home.submit(form, {"peak_power": second_w})
    assert done["data"]["peak_power"] == second_w


async def test_a_warning_comes_before_the_thermometers_go(home, entry):
    form = await entry.start_reconfigure_flow(home.hass)
    menu = await home.submit(form, PAIR | {"other_source": True})
    form = await home.submit(menu, {"next_step_id": "light"})
    assert (
        "removes the entities" in TEXT["config"]["step"][form["step_id"]]["description"]
    )
    assert home.entity("heat_flux") is not None
    await home.submit(form, {"light": LIGHT})
    assert home.entity("heat_flux") is None
