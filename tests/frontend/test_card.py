"""What the card is told about a day."""

from datetime import UTC, datetime

from homeassistant.components.recorder.db_schema import RecorderRuns, States
from homeassistant.helpers.recorder import session_scope
import pytest
from sqlalchemy.exc import OperationalError

from custom_components.virtual_pyranometer.engine.methods.confidence import (
    from_uncertainty,
)
from custom_components.virtual_pyranometer.frontend import downtime
from tests.common import MIDNIGHT
from tests.home import PLAIN


@pytest.fixture
def ask(home, hass_ws_client):
    async def send(**fields):
        token = await home.hass.auth.async_create_refresh_token(
            await home.hass.auth.async_create_user("Guest"), "http://127.0.0.1/"
        )
        client = await hass_ws_client(
            home.hass, home.hass.auth.async_create_access_token(token)
        )
        await client.send_json_auto_id(
            {
                "type": "virtual_pyranometer/today",
                "entity_id": "sensor.virtual_pyranometer_irradiance",
                **fields,
            }
        )
        return await client.receive_json()

    return send


async def test_an_earlier_day_follows_the_homes_clock(home, ask):
    await home.hass.config.async_set_time_zone("Europe/Berlin")
    await home.add_station()
    today = (await ask())["result"]
    day = (await ask(date="2026-03-29"))["result"]  # Summer time begins.

    assert day["start"] == datetime.fromisoformat("2026-03-29T00:00+01").timestamp()
    assert day["end"] - day["start"] == 23 * 3600
    spring, summer = (max(v for _, v in each["clear_sky"]) for each in (day, today))
    assert 0 < spring < summer


async def test_the_band_can_be_worked_out_from_the_confidence(home, ask):
    await home.add_station()
    constant, share = (await ask())["result"]["half_confidence"]
    for ghi in (0, 100, 900):
        assert from_uncertainty(constant + share * ghi, ghi) == pytest.approx(0.5)


async def test_the_confidence_of_the_fixed_method_gives_no_band(home, ask):
    await home.add_station(options=PLAIN)
    assert (await ask())["result"]["half_confidence"] is None


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"date": "yesterday"}, "invalid_format"),
        ({"date": "9999-12-31"}, "invalid_format"),
        ({"entity_id": "sensor.flux"}, "not_found"),
    ],
)
async def test_a_bad_request_is_refused(home, ask, fields, code):
    await home.add_station()
    assert (await ask(**fields))["error"]["code"] == code


async def test_it_is_told_when_home_assistant_was_stopped(recorder_mock, home, ask):
    def at(hours):
        return MIDNIGHT - 86400 + 3600 * hours

    def record():
        with session_scope(hass=home.hass) as session:
            session.query(RecorderRuns).delete()
            # The third run crashed at 14:00, and was closed by the next start.
            for start, end in ((-30, -20), (-19, -2), (9, 16), (16, 30), (31, 32)):
                times = (datetime.fromtimestamp(at(x), UTC) for x in (start, end))
                run = dict(zip(("start", "end"), times, strict=True))
                session.add(RecorderRuns(**run, closed_incorrect=start == 9))
            session.add_all(States(last_updated_ts=at(x)) for x in (13, 14, 16.1))

    await home.add_station()
    await recorder_mock.async_add_executor_job(record)
    day = (await ask(date="2026-06-20"))["result"]
    assert day["downtimes"] == [[at(-2), at(9)], [at(14), at(16)]]


async def test_a_failing_database_costs_only_the_downtimes(
    recorder_mock, home, ask, monkeypatch
):
    def fail(**_):
        raise OperationalError("SELECT", (), OSError("database is locked"))

    await home.add_station()
    monkeypatch.setattr(downtime, "session_scope", fail)
    day = (await ask())["result"]
    assert day["clear_sky"]
    assert day["downtimes"] == []
