from datetime import UTC, datetime

import pytest

from tests.common import NOON, SITE

from .home import Home


@pytest.fixture
async def home(hass, enable_custom_integrations, freezer):
    """A home at noon on midsummer's day, with a frozen clock."""
    freezer.move_to(datetime.fromtimestamp(NOON, UTC))
    await hass.config.async_update(
        latitude=SITE.latitude, longitude=SITE.longitude, elevation=0, time_zone="UTC"
    )
    return Home(hass, freezer)
