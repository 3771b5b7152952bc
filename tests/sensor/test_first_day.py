"""A new station shows today from the history of its sensors."""

from datetime import UTC, datetime
from statistics import fmean
from unittest.mock import patch

from homeassistant.components.recorder.statistics import (
    async_import_statistics,
    get_metadata,
    statistics_during_period,
)
from homeassistant.helpers.recorder import get_instance
import pytest
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
    do_adhoc_statistics,
)
from sqlalchemy.exc import OperationalError

from devtools.simulator import Climate, Day, simulate
from tests.common import MIDNIGHT, NOON, SITE
from tests.home import ALONE, LIGHT, record

ID = "sensor.virtual_pyranometer_irradiance"
PAST = list(
    simulate(SITE, NOON - 86400, 86400, interval_s=240, climate=Climate((Day.CLEAR,)))
)
TRUE_KWH_M2 = sum(ghi for at, _, ghi in PAST if at >= MIDNIGHT) * 240 / 3.6e6


@pytest.fixture(autouse=True)
def recorder_first(recorder_mock):
    """The recorder must be set up before Home Assistant is."""


def utc(time_s):
    return datetime.fromtimestamp(time_s, UTC)


async def means(hass, period):
    await async_wait_recording_done(hass)
    rows = await get_instance(hass).async_add_executor_job(
        statistics_during_period, hass, utc(0), None, {ID}, period, None, {"mean"}
    )
    return {row["start"]: row["mean"] for row in rows.get(ID, [])}


async def test_today_is_filled_in_once(home, hass, caplog):
    record(hass, PAST)
    entry = await home.add_station()
    hourly, short = await means(hass, "hour"), await means(hass, "5minute")
    assert list(hourly) == [MIDNIGHT + 3600 * hour for hour in range(11)]
    assert (min(short), max(short)) == (MIDNIGHT, NOON - 600)
    for start_s, mean in hourly.items():
        truth = fmean(ghi for at, _, ghi in PAST if 0 <= at - start_s < 3600)
        assert mean == pytest.approx(truth, rel=0.1, abs=40)
    assert (total := home.number("irradiation_today")) == pytest.approx(
        TRUE_KWH_M2, 0.1
    )

    del hass.data["virtual_pyranometer_filled_in"]  # As after a restart.
    await home.reload(entry)
    assert await means(hass, "5minute") == short
    assert home.number("irradiation_today") == total

    # The recorder carries on with the same series.
    recorder = get_instance(hass)
    before = await recorder.async_add_executor_job(get_metadata, hass)
    await home.wait(310)
    do_adhoc_statistics(hass, start=utc(NOON))
    assert NOON in await means(hass, "5minute")
    assert (await recorder.async_add_executor_job(get_metadata, hass))[ID] == before[ID]
    assert "duplicated" not in caplog.text


async def test_a_clock_in_the_past_fills_in_nothing(home, hass):
    record(hass, PAST[::4])
    entry = await home.add_station()
    hourly, total = await means(hass, "hour"), home.number("irradiation_today")
    del hass.data["virtual_pyranometer_filled_in"]  # As after a restart.
    await home.move_to(NOON - 80000)
    await home.reload(entry)
    assert await means(hass, "hour") == hourly
    assert home.number("irradiation_today") == total > 1


async def test_a_light_sensor_alone_is_filled_in(home, hass):
    for time_s, _, ghi in PAST:
        unit = {"unit_of_measurement": "lx"}
        hass.states.async_set(LIGHT, str(110 * ghi), unit, timestamp=time_s)
    await home.add_station(ALONE)
    assert home.number("irradiation_today") == pytest.approx(TRUE_KWH_M2, rel=0.1)


async def test_statistics_of_a_removed_station_stay(home, hass):
    record(hass, PAST)
    metadata = {
        "mean_type": 1,
        "has_sum": False,
        "name": None,
        "source": "recorder",
        "statistic_id": ID,
        "unit_class": None,
        "unit_of_measurement": "W/m²",
    }
    eight_s = MIDNIGHT + 8 * 3600
    async_import_statistics(hass, metadata, [{"start": utc(eight_s), "mean": 1}])
    await home.add_station()
    assert (await means(hass, "hour"))[eight_s] == 1
    assert max(await means(hass, "5minute")) < eight_s


@pytest.mark.parametrize("recorder_config", [{"exclude": {"entities": [ID]}}])
async def test_an_excluded_sensor_gets_no_statistics(home, hass):
    record(hass, PAST[::4])
    await home.add_station()
    assert await means(hass, "hour") == {}


async def test_a_broken_database_is_logged(home, caplog):
    with patch(
        "homeassistant.components.recorder.history.state_changes_during_period",
        side_effect=OperationalError("", None, OSError("disk I/O error")),
    ):
        await home.add_station()
    assert "Cannot fill in today's irradiance" in caplog.text
