"""The repair issues about the settings of a station's blinds and thermostats."""

from collections.abc import Sequence

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..const import CONF_WINDOW, DOMAIN
from .blind import BlindController
from .hub import HUB
from .options import as_list

AWNING_DIRECTION, _NO_WINDOW = "awning_direction", "window_removed"


@callback
def async_watch_settings(
    hass: HomeAssistant, entry: ConfigEntry, subentries: Sequence[ConfigSubentry]
) -> None:
    """Keep the issues up to date until the station is unloaded."""
    hub = hass.data[HUB]

    @callback
    def ask_about_awnings() -> None:
        """Ask once it shows that a cover is an awning, which may be late."""
        for subentry in subentries:
            is_unknown = any(
                isinstance(each, BlindController) and each.is_direction_unknown
                for each in hub.controllers_of(subentry.subentry_id)
            )
            _report(hass, entry, subentry, AWNING_DIRECTION, is_raised=is_unknown)

    stop_asking = hub.async_listen(ask_about_awnings)

    @callback
    def on_unload() -> None:
        stop_asking()
        for subentry in subentries:
            for key in (_NO_WINDOW, AWNING_DIRECTION):
                _report(hass, entry, subentry, key, is_raised=False)

    entry.async_on_unload(on_unload)
    for subentry in subentries:
        _report(
            hass, entry, subentry, _NO_WINDOW, is_raised=not has_window(entry, subentry)
        )


def has_window(entry: ConfigEntry, subentry: ConfigSubentry) -> bool:
    """Tell if a window that a control follows still exists."""
    return any(id_ in entry.subentries for id_ in as_list(subentry.data[CONF_WINDOW]))


def _report(
    hass: HomeAssistant,
    entry: ConfigEntry,
    subentry: ConfigSubentry,
    key: str,
    *,
    is_raised: bool,
) -> None:
    """Raise or withdraw a repair issue."""
    issue_id = f"{subentry.subentry_id}_{key}"
    if not is_raised:
        ir.async_delete_issue(hass, DOMAIN, issue_id)
        return
    ir.async_create_issue(
        hass,
        DOMAIN,
        issue_id,
        data={"entry_id": entry.entry_id, "subentry_id": subentry.subentry_id},
        is_fixable=key == AWNING_DIRECTION,
        severity=ir.IssueSeverity.WARNING,
        translation_key=key,
        translation_placeholders={"title": subentry.title},
    )
