"""The repair issues about the settings of a station's blinds and thermostats."""

from collections.abc import Sequence

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..const import CONF_WINDOW, DOMAIN
from .blind import BlindController
from .hub import HUB
from .options import as_list

AWNING_DIRECTION, NO_WINDOW = "awning_direction", "window_removed"


class SettingsIssues:
    """Keeps the issues of one station up to date."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self._hass, self._entry, self._hub = hass, entry, hass.data[HUB]
        self._subentries: Sequence[ConfigSubentry] = ()
        self._open: dict[tuple[str, str], str] = {}
        """The title in each issue, by its subentry and its key."""
        # It may show only later that a cover is an awning.
        entry.async_on_unload(self._hub.async_listen(self._async_review))

    @callback
    def async_update(self, subentries: Sequence[ConfigSubentry]) -> None:
        """Take the blinds and thermostats as they are now."""
        self._subentries = subentries
        self._async_review()

    @callback
    def _async_review(self) -> None:
        due = {}
        for each in self._subentries:
            if not has_window(self._entry, each):
                due[each.subentry_id, NO_WINDOW] = each.title
            if any(
                isinstance(controller, BlindController)
                and controller.is_direction_unknown
                for controller in self._hub.controllers_of(each.subentry_id)
            ):
                due[each.subentry_id, AWNING_DIRECTION] = each.title
        for subentry_id, key in self._open.keys() - due.keys():
            ir.async_delete_issue(self._hass, DOMAIN, f"{subentry_id}_{key}")
        for (subentry_id, key), title in due.items() - self._open.items():
            ir.async_create_issue(
                self._hass,
                DOMAIN,
                f"{subentry_id}_{key}",
                data={"entry_id": self._entry.entry_id, "subentry_id": subentry_id},
                is_fixable=True,
                severity=ir.IssueSeverity.WARNING,
                translation_key=key,
                translation_placeholders={"title": title},
            )
        self._open = due


def has_window(entry: ConfigEntry, subentry: ConfigSubentry) -> bool:
    """Tell if a window that a control follows still exists."""
    return any(id_ in entry.subentries for id_ in as_list(subentry.data[CONF_WINDOW]))
