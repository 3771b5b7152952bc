from homeassistant.components.cover import CoverEntityFeature
from homeassistant.helpers import device_registry as dr, entity_registry as er
import pytest
from pytest_homeassistant_custom_component.common import async_mock_service

from tests.controls.conftest import room  # noqa: F401
from tests.controls.devices import Cover, install
from tests.home import labels, suggestions


async def test_a_station_without_a_window_says_so(home):
    entry = await home.add_station()
    flows = home.hass.config_entries.subentries
    result = await flows.async_init(
        (entry.entry_id, "blind"), context={"source": "user"}
    )
    assert result["reason"] == "no_window"


@pytest.mark.parametrize(
    ("entity_id", "fields", "errors"),
    [
        ("cover.blind", {}, {"blind": "already_controlled"}),
        ("cover.stuck", {}, {"blind": "cannot_move"}),
        (
            "cover.later",
            {"tuning": {"open_below": 400}},
            {"base": "thresholds_crossed"},
        ),
    ],
)
async def test_mistakes_are_named(room, entity_id, fields, errors):  # noqa: F811
    await install(
        room.hass,
        "cover",
        Cover("Blind"),
        Cover("Stuck", features=CoverEntityFeature.STOP),
    )
    assert labels(await room.form("blind"), "window") == ["Skylight"]
    assert (await room.control("blind", "cover.blind"))["title"] == "Blind"
    form = await room.control("blind", entity_id, **fields)
    assert (form["errors"], suggestions(form)["blind"]) == (errors, entity_id)


async def test_another_blind_takes_over_and_the_first_goes_back(room):  # noqa: F811
    first, second = Cover("First"), Cover("Second")
    await install(room.hass, "cover", first, second)
    await room.control("blind", "cover.first")
    await room.shine(600, 5)
    for entity_id, commands in (
        ("cover.first", [0, 30]),
        ("cover.second", [0, 30, 100]),
    ):
        form = await room.form("blind", room.subentry_id)
        assert suggestions(form)["blind"] == "cover.first"
        await room.home.submit(
            form, {"blind": entity_id, "tuning": {"shade_position": 30}}
        )
        await room.shine(600, 5)
        assert first.commands == commands
    assert second.commands == [30]
    assert room.entry.subentries[room.subentry_id].title == "Second"


async def test_a_section_that_is_left_out_keeps_its_settings(room):  # noqa: F811
    await room.control("blind", "cover.blind", safety={"contact": "binary_sensor.door"})
    for fields, contact in (({}, "binary_sensor.door"), ({"safety": {}}, None)):
        form = await room.form("blind", room.subentry_id)
        await room.home.submit(form, {"blind": "cover.blind", **fields})
        assert room.entry.subentries[room.subentry_id].data.get("contact") == contact


async def test_a_window_that_was_removed_is_not_filled_in(room):  # noqa: F811
    await room.control("blind", "cover.blind")
    blind = room.subentry_id
    for name in ("East", "West"):
        await room.home.save_surface(room.entry, name=name, tilt=90, azimuth=90)
    room.hass.config_entries.async_remove_subentry(room.entry, room.window)
    await room.home.settle()
    assert "window" not in suggestions(await room.form("blind", blind))


@pytest.mark.parametrize(("platform", "filled_in"), [("velux", 100), ("zha", 0)])
async def test_it_asks_which_end_of_an_awning_is_in(room, platform, filled_in):  # noqa: F811
    entry = er.async_get(room.hass).async_get_or_create(
        "cover", platform, "1", original_device_class="awning"
    )
    fields = {"blind": entry.entity_id}
    question = await room.home.submit(await room.form("blind"), fields)
    assert question["data_schema"]({}) == {"retracted_position": filled_in}
    await room.home.submit(question, {"retracted_position": 100 - filled_in})
    form = await room.form("blind", list(room.entry.subentries)[-1])
    question = await room.home.submit(form, fields)
    assert question["data_schema"]({}) == {"retracted_position": 100 - filled_in}


async def test_a_thermostat_needs_a_window(room):  # noqa: F811
    form = await room.control("thermostat", "climate.valve", window=[])
    assert form["errors"] == {"window": "none_chosen"}


async def test_awnings_that_are_known_to_differ_get_no_common_answer(room):  # noqa: F811
    hass, ids = room.hass, []
    for platform in ("velux", "overkiz"):
        device = dr.async_get(hass).async_get_or_create(
            config_entry_id=room.entry.entry_id,
            identifiers={(platform, "1")},
            model_id="UpDownHorizontalAwning",
        )
        entry = er.async_get(hass).async_get_or_create(
            "cover", platform, "1", original_device_class="awning", device_id=device.id
        )
        ids.append(entry.entity_id)
    await room.home.submit(await room.form("blind"), {"blind": ids})
    blinds = room.entry.get_subentries_of_type("blind")
    assert [each.data.get("retracted_position") for each in blinds] == [None, None]


@pytest.mark.parametrize("is_group", [False, True])
async def test_an_answer_for_one_awning_sends_no_other_out_in_a_gale(room, is_group):  # noqa: F811
    """Both are half out. A Velux is in at 100, and this ZHA awning at 0."""
    hass, ids = room.hass, ["cover.velux", "cover.zha"]
    shown = {"current_position": 50, "device_class": "awning", "supported_features": 7}
    for platform in ("velux", "zha"):
        entry = er.async_get(hass).async_get_or_create(
            "cover", platform, "1", suggested_object_id=platform
        )
        hass.states.async_set(entry.entity_id, "open", shown)
    hass.states.async_set("cover.both", "open", shown | {"entity_id": ids})
    calls = async_mock_service(hass, "cover", "set_cover_position")
    hass.states.async_set("sensor.gusts", 60, {"unit_of_measurement": "km/h"})
    fields = {
        "blind": "cover.both" if is_group else ids,
        "safety": {"wind": "sensor.gusts"},
    }
    question = await room.home.submit(await room.form("blind"), fields)
    await room.home.submit(question, {"retracted_position": 0})
    assert {(each.data["entity_id"], each.data["position"]) for each in calls} == {
        ("cover.velux", 100),
        ("cover.zha", 0),
    }
    assert question["description_placeholders"]["awnings"] == "zha"
