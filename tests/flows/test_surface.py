import json

from homeassistant.data_entry_flow import InvalidData
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.virtual_pyranometer.engine import Surface
from custom_components.virtual_pyranometer.engine.daylight.surroundings import (
    Obstacle,
    Overhang,
)
from custom_components.virtual_pyranometer.flows.forms import OBSTACLE
from tests.common import ROOT
from tests.home import PLAIN
from tests.test_translations import TEXT

SAMPLE = json.loads((ROOT / "tests/samples/shaded_surface_entry_1_2.json").read_text())
STORED = SAMPLE["subentries_data"][0]["data"]
EAVES = {"overhang_depth": 1, "window_height": 1.4}
HOUSE = {"from_azimuth": 170, "to_azimuth": 190}


@pytest.fixture
async def station(home):
    await home.report(reference=15, flux=31)
    return await home.add_station(options=PLAIN)


def stored(station):
    (subentry,) = station.subentries.values()
    return subentry.data


async def test_the_sample_opens(home, hass):
    await home.report(reference=15, flux=31)
    (entry := MockConfigEntry(**SAMPLE)).add_to_hass(hass)
    await home.reload(entry)
    assert list(entry.runtime_data.surfaces.values()) == [
        Surface(
            "Hall",
            90,
            180,
            overhang=Overhang(1.2, 1.4, 0.3, 2, 0.5, 1),
            obstacles=(Obstacle(230, 280, None, 6, 10), Obstacle(350, 120, 8)),
        )
    ]
    await home.hold(120, reference=15, flux=31)
    assert hass.states.get("binary_sensor.hall_needs_shade").state == "on"


async def test_the_form_stores_the_sample_and_shows_it_again(home, station):
    await home.save_surface(station, name="Hall", **STORED)
    assert stored(station) == STORED
    form = await station.start_subentry_reconfigure_flow(home.hass, *station.subentries)
    for name in ("surroundings", "shade_rule"):
        fields = form["data_schema"].schema[name].schema.schema
        shown = {str(key): key.description["suggested_value"] for key in fields}
        assert shown == STORED[name]

    await home.submit(form, {"name": "Hall", "surroundings": {}})
    assert stored(station) == {"tilt": 90, "azimuth": 180}


@pytest.mark.parametrize(
    "surroundings",
    [
        EAVES,
        {"obstacles": [HOUSE | {"obstacle_height": "12", "obstacle_distance": 4}]},
        {"obstacles": [{"from_azimuth": 0, "to_azimuth": 360, "obstacle_angle": 70}]},
    ],
)
async def test_all_entities_follow_the_shade(home, station, surroundings):
    window = {"area": 10, "efficiency": 50}
    await home.save_surface(station, name="Open", **window)
    await home.save_surface(station, name="Hall", surroundings=surroundings, **window)
    await home.hold(600, reference=15, flux=31)
    states = {each.object_id: each.state for each in home.hass.states.async_all()}
    for key in ("sun_on_it", "needs_shade"):
        assert (states[f"open_{key}"], states[f"hall_{key}"]) == ("on", "off")
    for key in ("irradiance", "power", "energy"):
        assert 0 < float(states[f"hall_{key}"]) < 0.45 * float(states[f"open_{key}"])


def second(obstacle):
    return {"obstacles": [HOUSE | {"obstacle_angle": 20}, HOUSE | obstacle]}


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({"overhang_depth": 1}, "overhang_incomplete"),
        ({"window_height": 1, "overhang_gap": 0}, "overhang_incomplete"),
        (EAVES | {"overhang_left": 0}, "overhang_sides"),
        (EAVES | {"window_width": 1}, "overhang_sides"),
        (second({}), "obstacle_height"),
        (second({"obstacle_height": 5}), "obstacle_height"),
        (second({"obstacle_distance": 5, "obstacle_angle": 5}), "obstacle_height"),
        (second({"to_azimuth": 170, "obstacle_angle": 5}), "obstacle_no_width"),
        (second({"to_azimuth": 120, "obstacle_angle": 5}), "obstacle_too_wide"),
    ],
)
async def test_bad_surroundings_are_explained(home, station, fields, error):
    await home.save_surface(station, name="Hall", **STORED)
    form = await home.save_surface(
        station, *station.subentries, name="Hall", surroundings=fields
    )
    assert form["errors"] == {"surroundings": error}
    text = TEXT["config_subentries"]["surface"]["error"][error]
    text = text.format(**form["description_placeholders"])
    assert text.startswith("Obstacle 2") == ("obstacles" in fields)
    assert stored(station) == STORED


async def test_swapped_thresholds_are_refused(home, station):
    form = await home.save_surface(station, name="Hall", shade_rule={"on_above": 100})
    assert form["errors"] == {"shade_rule": "thresholds_swapped"}


@pytest.mark.parametrize(
    "fields",
    [
        EAVES | {"overhang_depth": "nan"},
        {"obstacles": [{"obstacle_angle": 5}]},
        {"obstacles": [5]},
    ],
)
async def test_impossible_values_are_refused(home, station, fields):
    with pytest.raises(InvalidData):
        await home.save_surface(station, name="Hall", surroundings=fields)


def test_every_field_of_an_obstacle_is_labelled():
    assert list(TEXT["selector"]["obstacles"]["fields"]) == list(OBSTACLE)
