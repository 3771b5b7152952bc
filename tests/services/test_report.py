"""The action that reports on the rigs."""

import json

from homeassistant.exceptions import ServiceValidationError
import pytest
import voluptuous as vol

from custom_components.virtual_pyranometer.const import DOMAIN
from custom_components.virtual_pyranometer.engine import Defect
from custom_components.virtual_pyranometer.engine.station.report import (
    Advice,
    Need,
    Verdict,
)
from tests.home import ALL, ALONE
from tests.test_translations import TEXT

WORDS = TEXT["selector"]["report"]["options"]


async def get_report(hass, entry, **fields):
    return await hass.services.async_call(
        DOMAIN,
        "get_report",
        {"config_entry_id": entry.entry_id, **fields},
        blocking=True,
        return_response=True,
    )


def test_everything_has_words():
    assert set(WORDS) == {*Need, *Verdict, *Advice, *Defect, "light_sensor"}


async def test_a_new_station_says_what_it_waits_for(home, hass):
    await home.report(reference=15, flux=25)
    response = await get_report(hass, await home.add_station(), language="zu")
    (rig,) = json.loads(json.dumps(response))["rigs"]
    assert rig["waiting_for"] == {"id": "sunshine", "text": WORDS["sunshine"]}
    assert (rig["progress"], rig["verdict"]["id"]) == (0, "learning")
    assert (rig["expected_error"], rig["advice"], rig["horizon"]) == (None, None, [])


async def test_the_sun_paths_span_the_year(home, hass):
    paths = (await get_report(hass, await home.add_station()))["sun_paths"]
    highest = {path["month"]: max(e for _, e in path["points"]) for path in paths}
    assert highest[6] == pytest.approx(90 - 45 + 23.4, abs=0.3)
    assert highest[12] == pytest.approx(90 - 45 - 23.4, abs=0.3)


async def test_a_language_must_look_like_one(home, hass):
    with pytest.raises(vol.Invalid):
        await get_report(hass, await home.add_station(), language="../manifest")


async def test_the_fixed_method_has_nothing_to_report(home, hass):
    entry = await home.add_station()
    hass.config_entries.async_update_entry(entry, options={"method": "fixed"})
    await hass.config_entries.async_reload(entry.entry_id)
    with pytest.raises(ServiceValidationError, match="learns nothing"):
        await get_report(hass, entry)


@pytest.mark.parametrize(
    ("readings", "status"),
    [
        ({"flux": "unavailable"}, "sensor_asymmetry"),
        ({"flux": "unavailable", "reference": "unavailable"}, "insufficient_sensors"),
        ({"flux": 500}, "value_out_of_range"),
    ],
)
async def test_a_rig_with_a_failed_thermometer_is_faulty(home, hass, readings, status):
    await home.hold(60, reference=15, flux=35)
    entry = await home.add_station(options={"gain": 40})
    await home.hold(60, **readings)
    (rig,) = (await get_report(hass, entry))["rigs"]
    assert (rig["verdict"]["id"], rig["expected_error"]) == ("faulty", None)
    name = TEXT["entity"]["sensor"]["status"]["state"][status]
    assert rig["advice"] == {"id": status, "text": name}


async def test_a_rig_does_without_its_hygrometer(home, hass):
    await home.report(reference=15, flux=35, humidity=500)
    entry = await home.add_station(ALL, {"gain": 40})
    (rig,) = (await get_report(hass, entry))["rigs"]
    assert home.state("status") == "value_out_of_range"
    assert rig["verdict"]["id"] != "faulty"


async def test_a_missing_inverter_is_faulty(home, hass):
    await home.shine("unavailable", "W")
    (rig,) = (await get_report(hass, await home.add_station(ALONE), language="de"))[
        "rigs"
    ]
    assert (rig["verdict"]["id"], rig["advice"]["id"]) == ("faulty", "light_missing")
    assert "fehlt" in rig["advice"]["text"]
