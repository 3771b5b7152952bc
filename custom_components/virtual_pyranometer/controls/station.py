"""Turns a station's blind and thermostat subentries into claims."""

from collections.abc import Collection
from functools import partial
from math import inf

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.util import dt as dt_util

from ..const import CONF_WINDOW, DOMAIN, SUBENTRY_BLIND
from .claim import Claim, Sunlight
from .hub import HUB
from .issues import SettingsIssues, has_window
from .options import NUMBERS, as_list, with_defaults
from .windows import Station, Windows

_SHORTEST_STEP_S = 10  # The delays are whole minutes.
# The usual thresholds of the irradiance and the confidence are multiples of these. A
# change that crosses none waits for the hub's own timer.
_LIGHT_STEP_W_M2, _CONFIDENCE_STEP = 50, 25


def control_subentries(entry: ConfigEntry) -> list[ConfigSubentry]:
    """Return a station's blinds and thermostats."""
    return [each for each in entry.subentries.values() if each.subentry_type in NUMBERS]


class StationControls:
    """Controls a station's devices until it is unloaded."""

    def __init__(self, station: Station) -> None:
        self._station, self._entry = station, station.config_entry
        self._hub, self.windows = station.hass.data[HUB], Windows(station)
        self._issues = SettingsIssues(station.hass, self._entry)
        self._claimed: set[str] = set()
        self._followed: set[str] = set()
        self._is_loaded = True
        self._stepped_s, self._stepped_light = -inf, list[float]()

    @callback
    def async_update(self) -> None:
        """Claim the devices of the subentries as they are now."""
        subentries = control_subentries(self._entry)
        self._followed = {
            x for each in subentries for x in as_list(each.data[CONF_WINDOW])
        }
        self.windows.find_blinds()
        self._issues.async_update(subentries)
        before, self._claimed = self._claimed, {each.subentry_id for each in subentries}
        self._hub.switched_off -= before - self._claimed
        self._hub.async_claim(
            {each.subentry_id: self._claim(each) for each in subentries},
            without=before - self._claimed,
        )

    @callback
    def async_unload(self) -> None:
        """Leave the claims waiting for a reload, unless the station is disabled."""
        self._is_loaded = False
        self._issues.async_update([])
        async_forget_devices(
            self._station.hass, self._claimed - self._entry.subentries.keys()
        )
        self._hub.async_claim(
            {}, without=self._claimed if self._entry.disabled_by else ()
        )

    @callback
    def async_on_light(self) -> None:
        """Step the controls, if the light has changed enough."""
        now_s = dt_util.utcnow().timestamp()
        if not self._claimed or abs(now_s - self._stepped_s) < _SHORTEST_STEP_S:
            return
        now, surfaces = self._station.data, self._station.surfaces
        light = [100 * now.estimate.confidence // _CONFIDENCE_STEP] + [
            w_m2 // _LIGHT_STEP_W_M2
            for window in self._followed & surfaces.keys()
            if (w_m2 := now.irradiance_on(surfaces[window])) is not None
        ]
        if light != self._stepped_light:
            self._stepped_s, self._stepped_light = now_s, light
            self._hub.async_step()

    def _claim(self, subentry: ConfigSubentry) -> Claim:
        kind, window = subentry.subentry_type, subentry.data[CONF_WINDOW]

        def read_sun(entity_id: str) -> Sunlight:
            if kind == SUBENTRY_BLIND:
                return self.windows.sun_on(window)
            return self.windows.sun_in(window, entity_id)

        return Claim(
            kind,
            with_defaults(kind, subentry.data),
            read_sun,
            partial(self._is_active, subentry),
            lambda: self._station.outdoors,
        )

    def _is_active(self, subentry: ConfigSubentry) -> bool | None:
        entry, switched_off = self._entry, self._hub.switched_off
        device = dr.async_get(self._station.hass).async_get_device_by_identifier(
            (DOMAIN, subentry.subentry_id), entry.entry_id
        )
        if (
            subentry.subentry_id in switched_off
            or entry.entry_id in switched_off
            or not has_window(entry, subentry)
            or (device is not None and device.disabled)
        ):
            return False
        return self._is_loaded or None


@callback
def async_forget_devices(hass: HomeAssistant, owner_ids: Collection[str]) -> None:
    """Put back the devices of subentries that have been removed."""
    if owner_ids and (hub := hass.data.get(HUB)) is not None:
        hub.switched_off -= set(owner_ids)
        hub.async_claim({}, without=owner_ids)
