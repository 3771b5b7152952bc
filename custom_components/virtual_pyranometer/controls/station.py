"""Turns a station's blind and thermostat subentries into claims."""

from collections.abc import Callable, Collection
from functools import partial
from math import inf

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util

from ..const import CONF_WINDOW, DOMAIN
from .claim import Claim
from .hub import HUB
from .options import NUMBERS, with_defaults

_SHORTEST_STEP_S = 10  # A choice: the delays are whole minutes.
# The usual thresholds of the irradiance and the confidence are multiples of these. A
# change that crosses none waits for the hub's own timer.
_LIGHT_STEPS = (50, 25)


def control_subentries(entry: ConfigEntry) -> list[ConfigSubentry]:
    """Return a station's blinds and thermostats."""
    return [each for each in entry.subentries.values() if each.subentry_type in NUMBERS]


@callback
def async_claim_devices(
    hass: HomeAssistant,
    entry: ConfigEntry,
    read_light: Callable[[str], tuple[float | None, float | None]],
    listen: Callable[[Callable[[], None]], CALLBACK_TYPE],
) -> None:
    """Control a station's devices until it is unloaded.

    `read_light` takes a surface's id, and `listen` calls back when the light changes.
    """
    if not (subentries := control_subentries(entry)):
        return
    hub, is_loaded = hass.data[HUB], True
    windows = {subentry.data[CONF_WINDOW] for subentry in subentries}

    def is_active(subentry: ConfigSubentry) -> bool | None:
        if subentry.subentry_id in hub.switched_off or not _has_window(entry, subentry):
            return False
        return is_loaded or None

    @callback
    def on_unload() -> None:
        nonlocal is_loaded
        is_loaded = False
        for subentry in subentries:
            ir.async_delete_issue(hass, DOMAIN, _issue_id(subentry))
        ids = [subentry.subentry_id for subentry in subentries]
        async_forget_devices(hass, [id_ for id_ in ids if id_ not in entry.subentries])
        for subentry_id in ids if entry.disabled_by else ():
            hub.async_release(subentry_id)

    for subentry in subentries:
        kind = subentry.subentry_type
        light = partial(read_light, subentry.data[CONF_WINDOW])
        claim = Claim(
            kind,
            with_defaults(kind, subentry.data),
            light,
            partial(is_active, subentry),
        )
        hub.async_claim(subentry.subentry_id, claim)
        _check_window(hass, entry, subentry)
    entry.async_on_unload(listen(_on_light(hub.async_step, windows, read_light)))
    entry.async_on_unload(on_unload)


def _on_light(
    step: Callable[[], None],
    windows: Collection[str],
    read_light: Callable[[str], tuple[float | None, float | None]],
) -> Callable[[], None]:
    """Return a listener that steps the controls when the light has changed enough."""
    stepped_s = -inf
    stepped_light: list[float | None] = []

    @callback
    def on_light() -> None:
        nonlocal stepped_s, stepped_light
        now_s = dt_util.utcnow().timestamp()
        if abs(now_s - stepped_s) < _SHORTEST_STEP_S:
            return
        light = [
            None if value is None else value // size
            for window in windows
            for value, size in zip(read_light(window), _LIGHT_STEPS, strict=True)
        ]
        if light != stepped_light:
            stepped_s, stepped_light = now_s, light
            step()

    return on_light


@callback
def async_forget_devices(hass: HomeAssistant, subentry_ids: Collection[str]) -> None:
    """Put back the devices of subentries that have been removed."""
    if (hub := hass.data.get(HUB)) is not None:
        for subentry_id in subentry_ids:
            hub.switched_off.discard(subentry_id)
            hub.async_release(subentry_id)


def _has_window(entry: ConfigEntry, subentry: ConfigSubentry) -> bool:
    return subentry.data[CONF_WINDOW] in entry.subentries


def _issue_id(subentry: ConfigSubentry) -> str:
    return f"{subentry.subentry_id}_window_removed"


def _check_window(
    hass: HomeAssistant, entry: ConfigEntry, subentry: ConfigSubentry
) -> None:
    """Raise a repair issue if the window has been removed."""
    if not _has_window(entry, subentry):
        ir.async_create_issue(
            hass,
            DOMAIN,
            _issue_id(subentry),
            is_fixable=False,
            severity=ir.IssueSeverity.WARNING,
            translation_key="window_removed",
            translation_placeholders={"title": subentry.title},
        )
