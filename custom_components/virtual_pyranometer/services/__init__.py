"""The integration's actions."""

from homeassistant.core import HomeAssistant, callback

from .calibration import async_setup_calibration
from .controls import async_setup_control_actions
from .orientations import async_setup_orientations
from .report import async_setup_report


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    async_setup_calibration(hass)
    async_setup_orientations(hass)
    async_setup_report(hass)
    async_setup_control_actions(hass)
