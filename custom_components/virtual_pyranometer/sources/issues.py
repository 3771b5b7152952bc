"""Repair issues about a station's sensors.

They are persistent, because a cause cannot always be seen again after a reload or a
restart: the sensor may be asleep, or its node may be off.
"""

from collections.abc import Iterable, Mapping
import logging

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN
from .followed import lasting_names
from .pair_config import PairConfig, pair_configs

_LOGGER = logging.getLogger(__name__)


class SensorIssues:
    """Keeps at most one issue per unreadable sensor, and logs its start and end."""

    def __init__(
        self, hass: HomeAssistant, pair: PairConfig, fields: Iterable[str]
    ) -> None:
        self._hass, self._pair = hass, pair
        self._open: dict[str, tuple[str, dict[str, str]]] = {}
        self._in_doubt = set(fields)
        """The fields that may have an issue, perhaps from before a restart."""

    @property
    def are_open(self) -> bool:
        """Tell if any repair issue is open, and has been logged."""
        return bool(self._open)

    @callback
    def async_raise(self, field: str, key: str, **placeholders: str) -> None:
        """Create a field's repair issue, given its translation key."""
        pair = self._pair
        before = self._open.get(field)
        # The pair may just have been reconfigured, and is then about to be reloaded.
        if before == (key, placeholders) or field not in pair.data:
            return
        if before is None:
            cause = key.replace("_", " ")
            _LOGGER.warning("Cannot read %s: %s", pair.data[field], cause)
        self._open[field] = (key, placeholders)
        self._in_doubt.add(field)
        async_create_sensor_issue(
            self._hass,
            self._issue_id(field),
            pair,
            field,
            key=key,
            severity=ir.IssueSeverity.ERROR,
            placeholders=placeholders,
        )

    @callback
    def async_resolve(self, field: str, key: str | None = None) -> None:
        """Delete a field's repair issue. With a key, delete only one of that kind."""
        if field not in self._in_doubt:
            return
        issues, issue_id = ir.async_get(self._hass), self._issue_id(field)
        if issue := issues.async_get_issue(DOMAIN, issue_id):
            if key not in (None, issue.translation_key):
                return
            _LOGGER.info("%s can be read again", self._pair.data.get(field))
            issues.async_delete(DOMAIN, issue_id)
        self._open.pop(field, None)
        self._in_doubt.remove(field)

    @callback
    def async_withdraw(self) -> None:
        """Delete the issues that no longer matter when the source stops."""
        async_review_issues(self._hass, self._pair.entry)

    def _issue_id(self, field: str) -> str:
        return f"{self._pair.key}_{field}"


@callback
def async_create_sensor_issue(
    hass: HomeAssistant,
    issue_id: str,
    pair: PairConfig,
    field: str,
    *,
    key: str,
    severity: ir.IssueSeverity,
    placeholders: Mapping[str, str],
) -> None:
    """Create an issue that stays until it is deleted, or its sensor is not used."""
    ir.async_create_issue(
        hass,
        DOMAIN,
        issue_id,
        data={
            "entry_id": pair.entry.entry_id,
            "pair": pair.key,
            "channel": str(field),
            "sensor": lasting_names(pair.data, field)[-1],
        },
        is_fixable=False,
        is_persistent=True,
        severity=severity,
        translation_key=key,
        translation_placeholders={
            **placeholders,
            "title": pair.title,
            "entity_id": pair.data[field],
        },
    )


@callback
def async_review_issues(
    hass: HomeAssistant, entry: ConfigEntry, *, is_removed: bool = False
) -> None:
    """Delete the issues of sensors that are not used, and update the others' names."""
    is_used = not is_removed and entry.disabled_by is None
    # The entry's own data names the light and the weather, even if it has no pair.
    pairs = {p.key: p for p in (PairConfig(entry), *pair_configs(entry)) if is_used}
    for (domain, issue_id), issue in list(ir.async_get(hass).issues.items()):
        data = issue.data or {}
        is_ours = domain == DOMAIN and data.get("entry_id") == entry.entry_id
        if not is_ours or "sensor" not in data:
            continue
        pair, field = pairs.get(str(data["pair"])), str(data["channel"])
        if (
            pair is None
            or field not in pair.data
            or data["sensor"] not in lasting_names(pair.data, field)
        ):
            ir.async_delete_issue(hass, DOMAIN, issue_id)
        elif issue.translation_key and issue.severity:
            async_create_sensor_issue(
                hass,
                issue_id,
                pair,
                field,
                key=issue.translation_key,
                severity=issue.severity,
                placeholders=issue.translation_placeholders or {},
            )
