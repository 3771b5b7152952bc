"""What a station knows of the sun on its windows, and of the blinds before them."""

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Protocol

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..const import CONF_WINDOW, SUBENTRY_BLIND
from ..engine import Snapshot, Surface
from .blind import BlindController
from .claim import Outdoors, Sunlight
from .hub import HUB
from .options import as_list
from .room import area_of


class Station(Protocol):
    """What the controls need of a station."""

    hass: HomeAssistant

    @property
    def surfaces(self) -> Mapping[str, Surface]:
        """Return its surfaces by subentry id."""

    @property
    def config_entry(self) -> ConfigEntry:
        """Return its entry."""

    @property
    def data(self) -> Snapshot:
        """Return its latest result."""

    @property
    def is_learning(self) -> bool:
        """Tell if it has yet to calibrate itself."""

    @property
    def outdoors(self) -> Outdoors:
        """Return the season and the weather."""


class Windows:
    """The windows of one station."""

    def __init__(self, station: Station) -> None:
        self._station = station
        self._blinds: dict[str, list[str]] = {}
        self.find_blinds()

    def find_blinds(self) -> None:
        """Note which blinds each window has now."""
        self._blinds = {}
        for blind in self._station.config_entry.get_subentries_of_type(SUBENTRY_BLIND):
            self._blinds.setdefault(blind.data[CONF_WINDOW], []).append(
                blind.subentry_id
            )

    def sun_on(self, window_id: str) -> Sunlight:
        """Return the sun on the outside of a window."""
        station = self._station
        surface, light = station.surfaces.get(window_id), station.data.light
        if surface is None or light is None:
            return self._sunlight(None)
        sun = Sunlight.on(surface, light, 100 * station.data.estimate.confidence)
        return sun._replace(is_learning=station.is_learning)

    def sun_in(self, window_ids: str | Sequence[str], device_id: str) -> Sunlight:
        """Return the sun behind some windows' blinds, as if the largest had it all.

        A window without a size counts as one of the largest.
        """
        sizes, light = self._sizes(window_ids), self._station.data.light
        if not sizes or light is None:
            return self._sunlight(None)
        largest = max(size or 0 for size in sizes.values())
        inside = outside = 0.0
        for window_id, size in sizes.items():
            weight = size / largest if size else 1
            w_m2 = weight * (
                self._station.data.irradiance_on(self._station.surfaces[window_id]) or 0
            )
            inside += w_m2 * self.open_share(window_id, device_id)
            outside += w_m2
        return self._sunlight(inside)._replace(kept_out_w_m2=outside - inside)

    def heat_w(self, window_ids: str | Sequence[str], device_id: str) -> float | None:
        """Return the heat through some windows, if it is known."""
        w_m2 = self.sun_in(window_ids, device_id).w_m2
        if w_m2 is None or not self.have_sizes(window_ids):
            return None
        return w_m2 * max(size or 0 for size in self._sizes(window_ids).values())

    def have_sizes(self, window_ids: str | Sequence[str]) -> bool:
        """Tell if each of some windows has an area and a g-value."""
        sizes = self._sizes(window_ids)
        return bool(sizes) and all(sizes.values())

    def open_share(self, window_id: str, device_id: str | None = None) -> float:
        """Return the share of the heat that a window's blinds let in.

        A surface may stand for a whole wall. For a device, the blinds in its own area
        count, if there are any.
        """
        station = self._station
        surface, light = station.surfaces.get(window_id), station.data.light
        if window_id not in self._blinds or surface is None or light is None:
            return 1
        blinds = [
            each
            for subentry_id in self._blinds[window_id]
            for each in station.hass.data[HUB].controllers_of(subentry_id)
            if isinstance(each, BlindController)
        ]
        if device_id and len(blinds) > 1 and (area := area_of(station.hass, device_id)):
            near = [b for b in blinds if area_of(station.hass, b.entity_id) == area]
            blinds = near or blinds
        profile_deg = surface.profile_deg(light)
        return fmean([each.open_share(profile_deg) for each in blinds] or [1])

    def _sizes(self, window_ids: str | Sequence[str]) -> dict[str, float | None]:
        surfaces = self._station.surfaces
        return {
            id_: surfaces[id_].effective_area_m2
            for id_ in as_list(window_ids)
            if id_ in surfaces
        }

    def _sunlight(self, w_m2: float | None) -> Sunlight:
        estimate = self._station.data.estimate
        return Sunlight(w_m2, 100 * estimate.confidence, self._station.is_learning)
