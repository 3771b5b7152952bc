"""Sun when it is wanted: the season, the room and the forecast."""

import asyncio
from datetime import UTC, datetime
import json

from homeassistant.components.weather import WeatherEntity, WeatherEntityFeature
from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import State
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import area_registry as ar, entity_registry as er
from homeassistant.util.unit_system import US_CUSTOMARY_SYSTEM
import pytest
from pytest_homeassistant_custom_component.common import (
    mock_restore_cache_with_extra_data,
)
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from tests.common import NOON, ROOT
from tests.home import ALONE, PLAIN, WEATHER

from .conftest import Room
from .devices import Cover, Thermostat, install

BLIND, SEASON = "cover.blind", "sensor.virtual_pyranometer_season"
QUICK = {"minimum_hold": 0}


class Forecast(WeatherEntity):
    _attr_name, _attr_condition = "Home", "exceptional"
    _attr_native_temperature_unit = "°F"
    _attr_supported_features = WeatherEntityFeature.FORECAST_DAILY

    def __init__(self, *highs_f):
        self._highs_f, self.fails = highs_f, False

    async def async_forecast_daily(self):
        for _ in range(20):  # An answer from the internet takes a while.
            await asyncio.sleep(0)
        if self.fails:
            raise HomeAssistantError("No answer")
        return [
            {
                "datetime": datetime.fromtimestamp(NOON + 86400 * day, UTC).isoformat(),
                "native_temperature": high,
            }
            for day, high in enumerate(self._highs_f)
        ]


@pytest.fixture
def start(home):
    async def run(outdoor_c, station=None, habits=None, **fields):
        await home.report(reference=outdoor_c, flux=outdoor_c + 1)
        entry = await home.add_station(options=PLAIN, **station or {})
        await home.save_surface(entry, name="Skylight", tilt=0, azimuth=180)
        room, cover = Room(home, entry, outdoor_c), Cover("Blind", **habits or {})
        await install(home.hass, "cover", cover)
        await room.control("blind", BLIND, tuning=QUICK, **fields)
        return room, cover

    return run


def warm_room(hass, value, unit="°C"):
    hass.states.async_set(
        "sensor.study",
        value,
        {"unit_of_measurement": unit, "device_class": "temperature"},
    )


def furnish(hass, *entity_ids, **area):
    study = ar.async_get(hass).async_create("Study", **area)
    for entity_id in entity_ids:
        er.async_get(hass).async_update_entity(entity_id, area_id=study.id)


@pytest.mark.parametrize(
    ("outdoor_c", "fields", "season", "reason"),
    [
        (-2, {}, "heating", "heating_season"),
        (20, {}, "warm", "sun_on_window"),
        (-2, {"shade_when": "always"}, "heating", "sun_on_window"),
    ],
)
async def test_the_season_decides(start, outdoor_c, fields, season, reason):
    room, cover = await start(outdoor_c, **fields)
    await room.shine(600, 5)
    assert (room.hass.states.get(SEASON).state, room.reason("blind").state) == (
        season,
        reason,
    )
    assert cover.commands == [0] * (reason == "sun_on_window")


async def test_the_thermometer_of_the_area_overrules_the_winter(start, hass):
    room, cover = await start(-2)
    warm_room(hass, 80, "°F")
    furnish(hass, BLIND, temperature_entity_id="sensor.study")
    await room.shine(600, 5)
    warm_room(hass, 25)
    await room.restart()
    await room.shine(600, 5)
    assert cover.commands == [0]
    warm_room(hass, 24)
    await room.shine(600, 1)
    assert cover.commands == [0, 100]


@pytest.mark.parametrize("is_chosen", [False, True])
async def test_a_thermostat_overrules_the_summer(start, hass, is_chosen):
    hass.config.units = US_CUSTOMARY_SYSTEM
    valve = Thermostat("Valve", target=23, current_temperature=24)
    await install(hass, "climate", valve)
    fields = {"warmth": {"room_temperature": "climate.valve"}} if is_chosen else {}
    room, cover = await start(20, **fields)
    furnish(hass, *([] if is_chosen else [BLIND, "climate.valve"]))
    await room.shine(600, 5)
    assert (cover.commands, room.reason("blind").state) == ([], "room_cool")
    valve.change(current_temperature=26)
    await room.shine(600, 1)
    assert cover.commands == [0]


async def test_a_late_room_sensor_moves_nothing_and_a_dead_one_leaves_it_to_the_season(
    start, hass
):
    warm_room(hass, 27)
    room, cover = await start(-2, warmth={"room_temperature": "sensor.study"})
    await room.shine(600, 5)
    warm_room(hass, "unavailable")
    await room.restart()
    await room.shine(600, 5)
    assert cover.commands == [0]
    await room.shine(600, 2)
    assert cover.commands == [0, 100]


@pytest.mark.parametrize(("highs_f", "commands"), [((84, 50), [0]), ((70, 90), [])])
async def test_a_hot_day_in_the_forecast_is_shaded_early(
    start, hass, highs_f, commands
):
    await install(hass, "weather", Forecast(*highs_f))
    room, cover = await start(9, {"weather": WEATHER})
    await room.shine(600, 5)
    assert cover.commands == commands


@pytest.mark.parametrize("event", ["next hour", "no answer", "restart"])
async def test_a_forecast_that_is_late_opens_no_blind(start, home, hass, event):
    await install(hass, "weather", weather := Forecast(84))
    room, cover = await start(9, {"weather": WEATHER})
    await room.shine(600, 5)
    weather.fails = event != "next hour"
    if event == "restart":
        await room.restart()
        await room.shine(600, 2)
        weather.fails = False
    await room.shine(600, 70)
    assert cover.commands == [0]


async def test_yesterdays_forecast_makes_no_hot_day(start, home, hass):
    await install(hass, "weather", weather := Forecast(84))
    room, _ = await start(9, {"weather": WEATHER})
    weather.fails = True
    await home.hold(86400, 3600, reference=9, flux=9)
    await room.shine(600, 5)
    assert room.reason("blind").state == "heating_season"


async def test_a_dropout_of_the_thermometer_opens_no_blind_in_a_mild_hour(start, home):
    room, cover = await start(8)
    room.outdoor_c = 20  # 0.8 * 20 + 0.2 * 8 = 17.6 °C, which is mild.
    await room.shine(600, 15)
    assert (home.state("season"), cover.commands) == ("heating", [0])
    await home.hold(600, reference="unavailable", flux="unavailable")
    assert cover.commands == [0]


@pytest.mark.parametrize(("outdoor_c", "reason"), [(-2, "frost"), (20, "rain")])
async def test_no_awning_goes_out_in_frost_or_rain(start, home, outdoor_c, reason):
    await home.forecast("rainy" if reason == "rain" else "sunny")
    awning = {"kind": "awning", "position": 0}
    room, cover = await start(
        outdoor_c, {"weather": WEATHER}, awning, shade_when="always"
    )
    await room.shine(600, 5)
    assert (cover.commands, room.reason("blind").state) == ([], reason)
    await home.forecast("sunny")
    await room.shine(600, 5)
    await home.forecast("pouring")
    await room.shine(600, 1)
    assert cover.commands == [100, 0] * (reason == "rain")


async def test_the_season_outlasts_a_reload_on_a_warm_afternoon(start, home):
    room, _ = await start(5)
    await home.hold(3600, 300, reference=17, flux=18)
    await room.restart()
    assert home.entity("season").attributes["mean_temperature"] == 5


@pytest.mark.parametrize(("days", "season"), [(1, "heating"), (90, "warm")])
async def test_a_stored_season_is_used_unless_it_is_old(home, hass, days, season):
    sample = json.loads((ROOT / "tests/samples/season_1.json").read_text())
    await home.wait(days * 86400)
    await home.report(reference=20, flux=21)
    mock_restore_cache_with_extra_data(hass, [(State(SEASON, "heating"), sample)])
    await home.add_station(options=PLAIN)
    assert home.state("season") == season


async def test_the_season_starts_from_the_recorder(recorder_mock, home, hass):
    for celsius in (*12 * (3, 5, 4), 20):
        await home.hold(7200, 7200, reference=celsius, flux=21)
    await async_wait_recording_done(hass)
    await home.add_station(options=PLAIN)
    await home.wait(60)
    assert home.state("season") == "heating"


async def test_a_new_station_without_a_thermometer_says_so(home):
    await home.shine(50_000)
    entry = await home.add_station(ALONE)
    await home.save_surface(entry, name="Skylight", tilt=0, azimuth=180)
    room = Room(home, entry)
    notes = (await room.form("blind"))["description_placeholders"]["notes"]
    assert "still learning" in notes
    assert "no outdoor temperature" in notes
    assert home.entity("season") is None
    await install(home.hass, "cover", Cover("Blind"))
    await room.control("blind", BLIND, tuning={"minimum_confidence": 90})
    assert room.reason("blind").state == "learning"


async def test_a_settled_station_has_nothing_to_say(room):
    assert (await room.form("blind"))["description_placeholders"]["notes"] == ""


async def test_a_stored_blind_still_always_shades_and_its_owner_is_told_once(
    start, hass
):
    room, cover = await start(-2)
    hass.config_entries.async_remove_subentry(room.entry, room.subentry_id)
    data = {"blind": BLIND, "window": room.window}
    stored = ConfigSubentry(
        data=data, subentry_type="blind", title="Old", unique_id=None
    )
    hass.config_entries.async_add_subentry(room.entry, stored)
    await room.home.settle()
    await room.shine(600, 5)
    await room.fix("shade_when", {})
    await room.restart()
    assert room.repairs() == []
    await room.home.submit(
        await room.form("blind", stored.subentry_id), {"blind": BLIND}
    )
    await room.shine(600, 60)
    assert cover.commands == [0]
    assert (stored.data["shade_when"], stored.data["follow_slats"]) == ("always", False)
