"""The repair issue for what is wrong with a witness."""

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN
from ..engine import Defect
from .wiring import Wiring


class VerdictIssue:
    """Keeps at most one issue open, for the latest verdict."""

    def __init__(
        self, hass: HomeAssistant, wiring: Wiring, severity: ir.IssueSeverity
    ) -> None:
        self._hass, self._wiring, self._severity = hass, wiring, severity
        self._verdict: str | None = None

    @callback
    def async_follow(self, verdict: str | None) -> bool:
        """Open or close the issue with this key, and tell if that is a change."""
        if verdict == self._verdict:
            return False
        key = self._wiring.key
        if self._verdict is not None:
            ir.async_delete_issue(self._hass, DOMAIN, f"{key}_{self._verdict}")
        self._verdict = verdict
        if verdict is not None:
            ir.async_create_issue(
                self._hass,
                DOMAIN,
                f"{key}_{verdict}",
                data={"entry_id": self._wiring.config.entry.entry_id, "pair": key},
                is_fixable=verdict is Defect.SENSORS_SWAPPED,
                severity=self._severity,
                translation_key=str(verdict),
                translation_placeholders=dict(self._wiring.placeholders),
            )
        return True
