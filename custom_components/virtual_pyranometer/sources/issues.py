"""Repair issues about the entities and sensors that were chosen in a station's forms.

They are persistent, because a cause cannot always be seen again after a reload or a
restart: the sensor may be asleep, or its node may be off.
"""

from collections.abc import Collection, Iterable, Iterator
import logging

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN
from .followed import chosen_in, lasting_names
from .pair_config import PairConfig

_LOGGER = logging.getLogger(__name__)

REMOVED, DISABLED = "source_removed", "source_disabled"
UNSUPPORTED_UNIT, AMBIGUOUS = "unsupported_unit", "ambiguous_sensor"
_LEAD_TO_THE_FORM = (REMOVED, DISABLED, UNSUPPORTED_UNIT, AMBIGUOUS)


class SensorIssue:
    """At most one issue about one chosen sensor. Its start and its end are logged."""

    def __init__(
        self, hass: HomeAssistant, part: PairConfig, field: str, sensor: str
    ) -> None:
        self._hass, self._registry = hass, ir.async_get(hass)
        self.part, self.field, self.sensor = part, str(field), sensor
        self.issue_id = f"{part.key}_{field}"
        if isinstance(part.data[field], list):
            self.issue_id += f"_{lasting_names(part.data, sensor)[0]}"

    @property
    def key(self) -> str | None:
        """Return the translation key of the issue, if it is open."""
        issue = self._registry.async_get_issue(DOMAIN, self.issue_id)
        return None if issue is None else issue.translation_key

    @property
    def is_chosen(self) -> bool:
        """Tell if it is still chosen. It is not, between a change and the reload."""
        return self.sensor in chosen_in(self.part.data, self.field)

    @callback
    def async_raise(self, key: str, **placeholders: str) -> None:
        """Open the issue, given its translation key."""
        if not self.is_chosen:
            return
        if self.key is None:
            _LOGGER.warning("Cannot read %s: %s", self.sensor, key.replace("_", " "))
        self.async_create(self.issue_id, key, placeholders)

    @callback
    def async_resolve(self, keys: Collection[str] = _LEAD_TO_THE_FORM) -> None:
        """Close the issue, if it is of one of these kinds."""
        if self.key in keys:
            _LOGGER.info("%s can be read again", self.sensor)
            self._registry.async_delete(DOMAIN, self.issue_id)

    @callback
    def async_create(
        self, issue_id: str, key: str, placeholders: dict[str, str]
    ) -> None:
        """Create an issue that stays until it is deleted, or the sensor is not used."""
        part, is_fixable = self.part, key in _LEAD_TO_THE_FORM
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            issue_id,
            data={
                "entry_id": part.entry.entry_id,
                "pair": part.key,
                "channel": self.field,
                "sensor": lasting_names(part.data, self.sensor)[-1],
            },
            is_fixable=is_fixable,
            is_persistent=True,
            severity=ir.IssueSeverity.ERROR if is_fixable else ir.IssueSeverity.WARNING,
            translation_key=key,
            translation_placeholders=placeholders
            | {"title": part.title, "entity_id": self.sensor},
        )


def sensor_issues(
    hass: HomeAssistant, part: PairConfig, fields: Iterable[str]
) -> Iterator[SensorIssue]:
    """Yield one for each sensor that is chosen in some fields of a form."""
    for field in fields:
        for sensor in chosen_in(part.data, field):
            yield SensorIssue(hass, part, field, sensor)


def parts_of(entry: ConfigEntry) -> list[PairConfig]:
    """Return all that has a form: the station itself, and its subentries."""
    return [PairConfig(entry, each) for each in (None, *entry.subentries.values())]


@callback
def async_review_issues(
    hass: HomeAssistant, entry: ConfigEntry, *, is_removed: bool = False
) -> None:
    """Delete the issues of sensors that are not used, and update the others' names."""
    is_used = not is_removed and entry.disabled_by is None
    parts = {part.key: part for part in parts_of(entry) if is_used}
    for (domain, issue_id), issue in list(ir.async_get(hass).issues.items()):
        data = issue.data or {}
        is_ours = domain == DOMAIN and data.get("entry_id") == entry.entry_id
        if not is_ours or "sensor" not in data:
            continue
        part = parts.get(str(data["pair"]))
        for each in sensor_issues(hass, part, [str(data["channel"])]) if part else ():
            if data["sensor"] in lasting_names(each.part.data, each.sensor):
                placeholders = issue.translation_placeholders or {}
                each.async_create(issue_id, str(issue.translation_key), placeholders)
                break
        else:
            ir.async_delete_issue(hass, DOMAIN, issue_id)
