"""The check of the chosen sensors against the recorder."""

from unittest.mock import patch

import pytest
from sqlalchemy.exc import OperationalError

from custom_components.virtual_pyranometer.engine import Channel
from devtools.simulator import Climate, Day, simulate
from tests.common import NOON, SITE
from tests.home import PAIR, record, suggestions
from tests.test_translations import TEXT

CROSSED = dict(zip(PAIR, reversed(PAIR.values()), strict=True))


@pytest.fixture(autouse=True)
def recorder_first(recorder_mock):
    """The recorder must be set up before Home Assistant is."""


def a_day(days_ago=0):
    start_s, climate = NOON - (days_ago + 1) * 86400, Climate((Day.FAIR,))
    return list(simulate(SITE, start_s, 86400, interval_s=900, climate=climate))


def with_flux(samples, flux_of):
    return [
        (at, r | {Channel.FLUX: flux_of(r[Channel.REFERENCE], r[Channel.FLUX])}, ghi)
        for at, r, ghi in samples
    ]


async def choose(home, fields):
    return await home.submit(await home.start_flow("entities"), fields)


async def answer(home, menu, option):
    text = TEXT["config"]["step"][menu["step_id"]]
    assert list(text["menu_options"]) == menu["menu_options"]
    assert "sensor." in text["description"].format(**menu["description_placeholders"])
    return await home.submit(menu, {"next_step_id": option})


async def test_a_sound_choice_gets_no_extra_step(home, hass):
    record(hass, a_day())
    assert (await choose(home, PAIR))["type"] == "create_entry"


async def test_no_history_gets_no_extra_step(home):
    assert (await choose(home, CROSSED))["type"] == "create_entry"


async def test_a_broken_database_gets_no_extra_step(home, hass):
    record(hass, a_day())
    with patch(
        "homeassistant.components.recorder.history.get_significant_states",
        side_effect=OperationalError("", None, OSError("disk I/O error")),
    ):
        assert (await choose(home, CROSSED))["type"] == "create_entry"


@pytest.mark.parametrize(
    ("days_ago", "option", "stored"), [(0, "swap", PAIR), (4, "keep", CROSSED)]
)
async def test_a_swap_is_offered(home, hass, days_ago, option, stored):
    record(hass, a_day(days_ago))
    menu = await choose(home, CROSSED)
    assert menu["step_id"] == "swapped"
    entry = (await answer(home, menu, option))["result"]
    assert {key: entry.data[key] for key in PAIR} == stored

    context = {"source": "reconfigure", "entry_id": entry.entry_id}
    form = await hass.config_entries.flow.async_init(entry.domain, context=context)
    assert (await home.submit(form, stored))["reason"] == "reconfigure_successful"


async def test_a_difference_is_reversed(home, hass):
    record(hass, with_flux(a_day(), lambda air, black: air - black))
    menu = await choose(home, PAIR | {"covered_absorber": {"differential": True}})
    assert menu["step_id"] == "reversed"
    data = (await answer(home, menu, "swap"))["data"]
    assert data["covered_absorber"] == {"differential": True, "reversed": True}
    assert data["flux_temperature"] == "sensor.flux"


async def test_alike_sensors_can_be_changed_or_kept(home, hass):
    record(hass, with_flux(a_day(), lambda air, _: air + 0.3))
    menu = await choose(home, PAIR | {"tilt": 30})
    assert menu["step_id"] == "alike"
    form = await answer(home, menu, "choose_again")
    assert suggestions(form) == PAIR | {"tilt": 30, "absorber": "flat"}
    menu = await home.submit(form, PAIR)
    assert (await answer(home, menu, "keep"))["type"] == "create_entry"


async def test_a_further_pair_is_checked_at_its_station(home, hass):
    record(hass, a_day(), reference="a", flux="b")
    entry = await home.add_station(location={"latitude": 45, "longitude": 0})
    await hass.config.async_update(longitude=180)
    form = await home.start_pair_flow(entry, "entities")
    crossed = {"reference_temperature": "sensor.b", "flux_temperature": "sensor.a"}
    done = await answer(home, await home.submit(form, crossed), "swap")
    assert done["data"]["flux_temperature"] == "sensor.b"
