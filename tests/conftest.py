from datetime import UTC, datetime
import logging

from hypothesis import settings
import pytest

from .common import NOON, SITE
from .home import Home

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60
)
settings.load_profile("seeded")

# Home Assistant's plugin also logs to stderr. That doubles each captured line, and
# reaches the terminal whenever a thread logs between the phases of a test.
logging.root.handlers = [
    each for each in logging.root.handlers if type(each) is not logging.StreamHandler
]
# It also turns on the SQL, and its `caplog` several lines for each recorded state.
for name in ("sqlalchemy.engine", "homeassistant.components.recorder"):
    logging.getLogger(name).setLevel(logging.WARNING)


@pytest.fixture
async def home(hass, enable_custom_integrations, freezer):
    """A home at noon on midsummer's day, with a frozen clock."""
    freezer.move_to(datetime.fromtimestamp(NOON, UTC))
    await hass.config.async_update(
        latitude=SITE.latitude, longitude=SITE.longitude, elevation=0, time_zone="UTC"
    )
    return Home(hass, freezer)
