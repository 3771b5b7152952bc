"""The diagnostics download."""

from dataclasses import asdict
from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, CONF_LOCATION
from homeassistant.core import HomeAssistant

from .coordinator import PyranometerConfigEntry
from .sources.entities import entity_channels

# With the time, whatever follows from the sun's height gives the place away.
_TO_REDACT = {
    CONF_LOCATION,
    "sun_elevation_deg",
    "sky",
    "clear_sky",
    "baseline",
    "horizon_deg",
}


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: PyranometerConfigEntry
) -> dict[str, Any]:
    """Return the set-up, the sources' states, the latest estimate and the constants."""
    sources = {
        channel.value: {
            "state": state.state,
            "unit": state.attributes.get(ATTR_UNIT_OF_MEASUREMENT),
            "last_reported": state.last_reported.isoformat(),
        }
        if (state := hass.states.get(entity_id))
        else None
        for entity_id, channel in entity_channels(entry.data).items()
    }
    certificate = entry.runtime_data.learning.certificates.current
    return async_redact_data(
        {
            "data": dict(entry.data),
            "options": dict(entry.options),
            "subentries": [dict(each.data) for each in entry.subentries.values()],
            "sources": sources,
            "estimate": entry.runtime_data.data.estimate._asdict(),
            "reference_model": certificate and certificate.model,
            "calibration": asdict(entry.runtime_data.learning.estimator.calibration),
        },
        _TO_REDACT,
    )
