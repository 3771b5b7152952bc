"""What the card is told about a day."""

from datetime import datetime

import pytest

from custom_components.virtual_pyranometer.engine.methods.confidence import (
    from_uncertainty,
)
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
