"""Turns a station's blind and thermostat subentries into claims."""

from collections.abc import Callable, Collection
from functools import partial
from math import inf

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.util import dt as dt_util

from ..const import CONF_WINDOW, DOMAIN, SUBENTRY_BLIND, SUBENTRY_THERMOSTAT
from .claim import Claim, Sunlight
from .hub import HUB
from .issues import async_watch_settings, has_window
from .options import NUMBERS, as_list, with_defaults
from .windows import Station, Windows

_SHORTEST_STEP_S = 10  # The delays are whole minutes.
# The usual thresholds of the irradiance and the confidence are multiples of these. A
# change that crosses none waits for the hub's own timer.
_LIGHT_STEP_W_M2, _CONFIDENCE_STEP = 50, 25


def control_subentries(entry: ConfigEntry) -> list[ConfigSubentry]:
    """Return a station's blinds and thermostats."""
    return [each for each in entry.subentries.values() if each.subentry_type in NUMBERS]


@callback
def async_claim_devices(
    station: Station,
    windows: Windows,
    listen: Callable[[Callable[[], None]], CALLBACK_TYPE],
) -> None:
    """Control a station's devices until it is unloaded.

    `listen` calls back when the light changes.
    """
    hass, entry = station.hass, station.config_entry
    if not (subentries := control_subentries(entry)):
        return
    hub, devices, is_loaded = hass.data[HUB], dr.async_get(hass), True
    followed = {x for each in subentries for x in as_list(each.data[CONF_WINDOW])}

    def is_active(subentry: ConfigSubentry) -> bool | None:
        device = devices.async_get_device_by_identifier(
            (DOMAIN, subentry.subentry_id), entry.entry_id
        )
        if (
            hub.switched_off & {subentry.subentry_id, entry.entry_id}
            or not has_window(entry, subentry)
            or (device is not None and device.disabled)
        ):
            return False
        return is_loaded or None

    @callback
    def on_unload() -> None:
        nonlocal is_loaded
        is_loaded = False
        ids = [subentry.subentry_id for subentry in subentries]
        async_forget_devices(hass, [id_ for id_ in ids if id_ not in entry.subentries])
        for subentry_id in ids if entry.disabled_by else ():
            hub.async_release(subentry_id)
        hub.async_step()

    async_watch_settings(hass, entry, subentries)
    read_sun: dict[str, Callable[[str, str], Sunlight]] = {
        SUBENTRY_BLIND: lambda window, _: windows.sun_on(window),
        SUBENTRY_THERMOSTAT: windows.sun_in,
    }
    hub.async_claim(
        {
            subentry.subentry_id: Claim(
                subentry.subentry_type,
                with_defaults(subentry.subentry_type, subentry.data),
                partial(read_sun[subentry.subentry_type], subentry.data[CONF_WINDOW]),
                partial(is_active, subentry),
                lambda: station.outdoors,
            )
            for subentry in subentries
        }
    )
    entry.async_on_unload(listen(_on_light(hub.async_step, followed, station)))
    entry.async_on_unload(on_unload)


def _on_light(
    step: Callable[[], None],
    windows: Collection[str],
    station: Station,
) -> Callable[[], None]:
    """Return a listener that steps the controls when the light has changed enough."""
    stepped_s = -inf
    stepped_light: list[float] = []

    @callback
    def on_light() -> None:
        nonlocal stepped_s, stepped_light
        now_s = dt_util.utcnow().timestamp()
        if abs(now_s - stepped_s) < _SHORTEST_STEP_S:
            return
        now, surfaces = station.light, station.surfaces
        light = [100 * station.estimate.confidence // _CONFIDENCE_STEP] + [
            surfaces[window].irradiance(now) // _LIGHT_STEP_W_M2
            for window in windows
            if now is not None and window in surfaces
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
