"""Blinds on motors and radios as they really are."""

from homeassistant.components.cover import CoverEntityFeature as Feature
from homeassistant.helpers import area_registry as ar, entity_registry as er
from homeassistant.setup import async_setup_component
import pytest

from tests.common import NOON

from .devices import UP_AND_DOWN, Cover, install

BLIND = "cover.blind"


@pytest.fixture
def start(room):
    async def run(fields=None, **habits):
        cover = Cover("Blind", **habits)
        await install(room.hass, "cover", cover)
        await room.control("blind", BLIND, **fields or {})
        return cover

    return run


async def sun(room, minutes=20):
    await room.shine(600, minutes)


async def shade(room, minutes=20):
    await room.shine(100, minutes)


def blow(room, speed):
    room.hass.states.async_set("sensor.gusts", speed, {"unit_of_measurement": "mph"})


async def test_it_closes_says_why_and_goes_back_after_a_restart(room, start, logbook):
    cover = await start({"tuning": {"shade_position": 20}}, position=80)
    await sun(room, 5)
    reason = room.reason("blind")
    assert (reason.state, reason.attributes["goes_back_to"]) == ("sun_on_window", 80)
    await room.restart()
    await shade(room)
    assert room.reason("blind").state == "moved_recently"
    await shade(room, 10)
    assert cover.commands == [20, 80]
    assert logbook == ["was moved against the sun", "was put back"]


async def test_drift_and_a_late_report_are_still_our_move(room, start):
    cover = await start(is_slow=True)
    await sun(room, 7)
    cover.change(position=40)
    await sun(room, 10)
    cover.change(position=2)
    await sun(room, 10)
    cover.change(position=0)
    await shade(room)
    assert cover.commands == [0, 100]


async def test_a_blind_that_is_stopped_half_way_stays(room, start):
    cover = await start(is_slow=True)
    await sun(room, 5)
    cover.change(position=40)
    await shade(room, 45)
    assert (cover.commands, room.reason("blind").state) == ([0], "moved_by_hand")


@pytest.mark.parametrize("how", ["entity", "area", "all", "scene", "apply", "tilt"])
async def test_closing_a_blind_that_we_closed_keeps_it_closed(
    room, start, how, logbook
):
    cover, hass = await start({"tuning": {"manual_pause": 10}}), room.hass
    await sun(room)
    if how == "area":
        area = ar.async_get(hass).async_create("Study")
        er.async_get(hass).async_update_entity(BLIND, area_id=area.id)
        await hass.services.async_call(
            "cover", "close_cover", {"area_id": area.id}, True
        )
    elif how == "tilt":
        cover.change(features=cover.features | Feature.CLOSE_TILT)
        await room.call("cover.close_cover_tilt", BLIND)
    elif how == "apply":
        assert await async_setup_component(hass, "scene", {})
        await hass.async_block_till_done()
        data = {"entities": {BLIND: "closed"}}
        await hass.services.async_call("scene", "apply", data, True)
    elif how == "scene":
        scene = {"name": "Night", "entities": {BLIND: "closed"}}
        assert await async_setup_component(hass, "scene", {"scene": [scene]})
        await hass.async_block_till_done()
        await room.call("scene.turn_on", "scene.night")
    else:
        await room.call("cover.close_cover", BLIND if how == "entity" else "all")
    assert room.reason("blind").attributes["until"].timestamp() == NOON + 30 * 60
    assert logbook[-1] == "was moved by hand, and is left alone until 12:30"
    await shade(room, 40)
    assert (cover.position, 100 in cover.commands) == (0, False)


async def test_nothing_opens_in_the_dark(room, start):
    cover = await start()
    await sun(room, 5)
    await room.home.move_to(NOON + 9 * 3600)
    await shade(room)
    assert room.reason("blind").state == "dark"
    await room.home.move_to(NOON + 16.5 * 3600)  # The sun has just risen.
    await shade(room)
    assert cover.commands == [0]
    await room.home.move_to(NOON + 19 * 3600)
    await shade(room)
    assert cover.commands == [0, 100]


async def test_a_lost_command_is_sent_again_in_both_directions(room, start):
    cover = await start(loses=1)
    await sun(room)
    cover.loses = 2
    await shade(room, 35)
    assert (cover.commands, cover.position) == ([0, 0, 100, 100, 100], 100)


async def test_a_deaf_blind_gets_four_tries(room, start):
    cover = await start(loses=99)
    await room.home.hold(3 * 3600, 300, reference=15, flux=27)
    assert (cover.commands, room.reason("blind").state) == (4 * [0], "not_responding")
    assert room.repairs() == ["blind_not_responding"]


@pytest.mark.parametrize(
    "habits",
    [
        {"features": UP_AND_DOWN, "is_one_way": True},
        {"features": UP_AND_DOWN},
        {"features": Feature.SET_TILT_POSITION},
        {"features": Feature.OPEN_TILT | Feature.CLOSE_TILT},
        {"miss": 2},
    ],
    ids=["one-way", "no positions", "tilt", "tilt without positions", "inexact"],
)
async def test_each_kind_closes_and_opens_once(room, start, habits):
    cover = await start(**habits)
    await sun(room)
    await shade(room, 30)
    assert cover.commands == [0, 100]


async def test_a_one_way_blind_that_someone_closed_stays_closed(room, start):
    fields = {"tuning": {"manual_pause": 0}}
    cover = await start(fields, features=UP_AND_DOWN, is_one_way=True)
    await room.call("cover.close_cover", BLIND)
    await sun(room)
    await shade(room)
    assert cover.commands == [0]


async def test_each_member_of_a_group_goes_back_to_its_own_place(room):
    covers = [Cover(f"Blind {at}", position=at) for at in (0, 100, 60)]
    members = ["cover.blind_0", "cover.blind_100", "cover.blind_60"]
    group = {"platform": "group", "name": "All", "entities": members}
    await install(room.hass, "cover", *covers, more=[group])
    await room.control("blind", "cover.all")
    await sun(room)
    reason = room.reason("all")
    assert reason.state == "sun_on_window"
    assert reason.attributes["members"]["cover.blind_0"] == "already_closed"
    await shade(room)
    assert [cover.commands for cover in covers] == [[], [0, 100], [0, 60]]


async def test_an_awning_extends_and_flees_the_wind(room, start):
    blow(room, 10)
    cover = await start({"safety": {"wind": "sensor.gusts"}}, kind="awning", position=0)
    await sun(room, 5)
    blow(room, 25)  # 40 km/h
    await room.home.settle()
    assert (cover.commands, room.reason("blind").state) == ([100, 0], "wind")
    blow(room, 10)
    await sun(room, 25)
    assert cover.commands == [100, 0]
    await sun(room, 10)
    blow(room, "unavailable")
    await sun(room, 40)
    assert cover.commands == [100, 0, 100, 0]


async def test_a_gale_retracts_an_awning_that_a_person_extended(room, start):
    blow(room, 10)
    cover = await start({"safety": {"wind": "sensor.gusts"}}, kind="awning", position=0)
    await room.home.move_to(NOON + 10 * 3600)
    await room.call("cover.open_cover", BLIND)
    cover.loses = 1
    blow(room, 30)
    await shade(room, 7)
    assert (cover.commands, cover.position) == ([100, 0, 0], 0)


async def test_a_door_holds_it_also_while_its_contact_is_unavailable(room, start):
    cover = await start({"safety": {"contact": "binary_sensor.door"}})
    for state in ("on", "unavailable"):
        room.hass.states.async_set("binary_sensor.door", state)
        await sun(room, 10)
        assert (cover.commands, room.reason("blind").state) == ([], "door_open")
    cover.loses = 1
    room.hass.states.async_set("binary_sensor.door", "off")
    await sun(room, 1)
    room.hass.states.async_set("binary_sensor.door", "on")
    await sun(room, 10)
    assert cover.commands == [0]  # The lost command is not repeated onto the open door.


async def test_the_switch_puts_it_back(room, start):
    cover = await start()
    await sun(room, 5)
    await room.call("switch.turn_off", "switch.blind_sun_control")
    await sun(room, 40)
    assert (cover.commands, room.reason("blind").state) == ([0, 100], "switched_off")


async def test_a_pause_is_logged_once(room, start, logbook):
    cover = await start()
    cover.change(position=50)
    await room.home.settle()
    await room.restart()
    for is_available in (False, True):
        cover.change(_attr_available=is_available)
        await sun(room, 2)
    assert logbook == ["was moved by hand, and is left alone until 15:00"]


@pytest.mark.parametrize("action", ["scene.turn_on", "cover.close_cover_tilt"])
async def test_an_action_on_the_area_that_does_not_apply_is_no_hand(room, action):
    hass = room.hass
    group = {"platform": "group", "name": "All", "entities": [BLIND], "unique_id": "g"}
    await install(hass, "cover", Cover("Blind"), more=[group])
    assert await async_setup_component(hass, "scene", {})
    await room.control("blind", BLIND)
    area = ar.async_get(hass).async_create("Study")
    for entity_id in (BLIND, "cover.all"):
        er.async_get(hass).async_update_entity(entity_id, area_id=area.id)
    await sun(room, 5)
    await hass.services.async_call(*action.split("."), {"area_id": area.id}, True)
    assert room.reason("blind").state == "sun_on_window"


async def test_a_blind_that_could_not_go_back_half_way_is_left(room):
    shown = {"current_position": 60, "supported_features": UP_AND_DOWN}
    room.hass.states.async_set(BLIND, "open", shown)
    await room.control("blind", BLIND)
    await sun(room, 5)
    assert room.reason("blind").state == "cannot_put_back"


@pytest.mark.parametrize(("open_tilt", "shut"), [(0, 80), (60, 12)])
async def test_a_cover_names_its_own_open_tilt(room, start, open_tilt, shut):
    cover = await start(
        {"tuning": {"shade_position": 20}},
        features=Feature.SET_TILT_POSITION,
        position=open_tilt,
        attributes={"open_tilt_position": open_tilt},
    )
    await sun(room)
    await shade(room, 30)
    assert cover.commands == [shut, open_tilt]


async def test_a_stored_awning_gets_a_repair_that_asks_for_its_ends(room, start):
    blow(room, 10)
    cover = await start({"safety": {"wind": "sensor.gusts"}})
    assert room.repairs() == []
    cover.change(kind="awning")
    await room.home.settle()
    await room.fix("awning_direction", {"retracted_position": "100"})
    await sun(room, 5)
    blow(room, 30)
    await room.home.settle()
    assert (cover.commands, room.repairs()) == ([0, 100], [])


async def test_an_awning_is_told_to_come_in_for_as_long_as_it_takes(room, start):
    blow(room, 10)
    cover = await start({"safety": {"wind": "sensor.gusts"}}, kind="awning", loses=9)
    blow(room, 30)
    await shade(room, 46)
    assert cover.position == 0
