"""Sets up the Lovelace card, and tells it what the entities cannot."""

from datetime import date, timedelta
from typing import Any

from homeassistant.components import frontend, websocket_api
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import ATTR_DATE, ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.util import dt as dt_util
import voluptuous as vol

from ..const import DOMAIN
from ..coordinator import PyranometerCoordinator
from ..engine import Method
from ..engine.intake.clear_sky_model import ClearSkyModel
from ..engine.methods.confidence import from_uncertainty
from .downtime import async_downtimes
from .files import CardView, read_files
from .report_changes import follow_report

_STEP_S = 600  # A point every ten minutes gives a smooth clear-sky curve.
# The range of Unix times, less a margin for time zones.
_DATES = vol.Range(min=date(1970, 1, 2), max=date(9999, 12, 29))


async def async_setup_card(hass: HomeAssistant) -> None:
    """Make every browser load the card."""
    websocket_api.async_register_command(hass, _day)
    websocket_api.async_register_command(hass, follow_report)
    if frontend.DOMAIN not in hass.config.components:
        return
    view = CardView(await hass.async_add_executor_job(read_files))
    hass.http.register_view(view)
    frontend.add_extra_js_url(hass, view.entry_url)


@websocket_api.decorators.websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/today",
        vol.Required(ATTR_ENTITY_ID): cv.entity_id,
        vol.Optional(ATTR_DATE): vol.All(cv.date, _DATES),
    }
)
@websocket_api.decorators.async_response
async def _day(
    hass: HomeAssistant,
    connection: websocket_api.connection.ActiveConnection,
    message: dict[str, Any],
) -> None:
    """Send a day's start, end, clear sky and downtimes, in Unix times and W/m²."""
    entity = er.async_get(hass).async_get(message[ATTR_ENTITY_ID])
    entry = entity and hass.config_entries.async_get_entry(entity.config_entry_id or "")
    if (
        not entry
        or entry.domain != DOMAIN
        or entry.state is not ConfigEntryState.LOADED
    ):
        connection.send_error(message["id"], "not_found", "No such station is running")
        return
    day = message.get(ATTR_DATE) or dt_util.now().date()
    start, end = (
        int(dt_util.start_of_local_day(each).timestamp())
        for each in (day, day + timedelta(days=1))
    )
    station: PyranometerCoordinator = entry.runtime_data
    model, now = ClearSkyModel(station.site), station.data.estimate.sky
    curve = [
        (time_s, round(model.clear_ghi_like(now, time_s), 1))
        for time_s in range(start, end + 1, _STEP_S)
    ]
    half_confidence = _half_confidence(station)
    connection.send_result(
        message["id"],
        {
            "start": start,
            "end": end,
            "clear_sky": curve,
            "half_confidence": half_confidence,
            "downtimes": await async_downtimes(hass, start, end),
        },
    )


def _half_confidence(station: PyranometerCoordinator) -> tuple[float, float] | None:
    """Return the uncertainty at 50 % confidence: W/m², plus a share of the GHI.

    With it, the card draws its band while the uncertainty sensor is disabled. The
    confidence of method `fixed` says nothing about the uncertainty.
    """
    if any(pair.estimator.settings.method is Method.FIXED for pair in station.pairs):
        return None
    dark, lit = ((1 / from_uncertainty(1, ghi) - 1) ** -0.5 for ghi in (0, 1))
    return dark, lit - dark
