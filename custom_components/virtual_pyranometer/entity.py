"""The base classes of a station's entities."""

from math import inf

from homeassistant.core import callback
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity import EntityDescription
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .const import DOMAIN
from .coordinator import PyranometerCoordinator
from .runtime.throttle import HEARTBEAT_S
from .sources.pair_config import PairConfig

# Entity ids come from names. These entities have a plainer name than their id.
_NAMED_BY_KEY = {
    "absorber_azimuth",
    "absorber_tilt",
    "baseline",
    "clear_sky",
    "cloud_coefficient",
    "enthalpy",
    "gain",
    "heat_flux",
    "irradiation_today",
    "lag",
    "offset",
    "reactive_estimate",
    "spread",
}


def unique_id(coordinator: PyranometerCoordinator, key: str) -> str:
    """Return an entity's unique id, which stays the same when the sensors change."""
    return f"{coordinator.config_entry.entry_id}_{key}"


def pair_identifier(pair: PairConfig) -> tuple[str, str]:
    """Return the identifier of a pair's device."""
    return (DOMAIN, f"{pair.key}_pair")


def _station_device(coordinator: PyranometerCoordinator) -> DeviceInfo:
    return DeviceInfo(identifiers={(DOMAIN, coordinator.config_entry.entry_id)})


class PyranometerEntity(CoordinatorEntity[PyranometerCoordinator]):
    """An entity on the station's own device."""

    _attr_has_entity_name = True
    _written: object = None
    _written_s = -inf

    def __init__(
        self, coordinator: PyranometerCoordinator, description: EntityDescription
    ) -> None:
        super().__init__(coordinator)
        self.entity_description = description
        self._attr_translation_key = description.translation_key or description.key
        self._attr_unique_id = unique_id(coordinator, description.key)
        self._attr_device_info = _station_device(coordinator)

    @property
    def suggested_object_id(self) -> str | None:
        """Return the documented id in English, and else the translated name."""
        key, texts = self.translation_key, self.platform_data
        is_english = (
            texts.object_id_platform_translations
            == texts.default_language_platform_translations
        )
        return (
            key if is_english and key in _NAMED_BY_KEY else super().suggested_object_id
        )

    @property
    def shown(self) -> object:
        """Return the values that the state depends on, to detect changes."""
        raise NotImplementedError

    @property
    def crowding(self) -> float:
        """Return how many times as slowly as usual it writes small changes."""
        return 1

    def follow_settings(self) -> None:
        """Take up the changed settings of its subentry, and write the next update."""
        self._written_s = -inf

    def has_moved(self, written: object, shown: object, time_s: float) -> bool:
        """Tell if a change in `shown` should be written to the state now."""
        return True

    @callback
    def _handle_coordinator_update(self) -> None:
        shown, time_s = self.shown, self.coordinator.data.estimate.time_s
        if abs(time_s - self._written_s) >= HEARTBEAT_S or (
            shown != self._written and self.has_moved(self._written, shown, time_s)
        ):
            self._written, self._written_s = shown, time_s
            self.async_write_ha_state()


class PairEntity(PyranometerEntity):
    """An entity on a pair's own device, in a station with several pairs."""

    def __init__(
        self,
        coordinator: PyranometerCoordinator,
        description: EntityDescription,
        index: int,
    ) -> None:
        super().__init__(coordinator, description)
        self.index, self.pair = index, coordinator.pairs[index]
        pair = self.pair.config
        self._attr_unique_id = f"{pair.key}_{description.key}"
        self._attr_device_info = DeviceInfo(
            identifiers={pair_identifier(pair)},
            name=f"{pair.entry.title} {pair.name}",
            model="Pair",
            via_device_id=coordinator.device_id,
        )

    @property
    def crowding(self) -> float:
        """Return that of the station."""
        return self.coordinator.crowding


class LearningEntity(PairEntity):
    """An entity for a pair's calibration. It is unavailable with method `fixed`.

    Those of the entry's own pair are on the station's device, even with more pairs.
    """

    def __init__(
        self,
        coordinator: PyranometerCoordinator,
        description: EntityDescription,
        index: int,
    ) -> None:
        super().__init__(coordinator, description, index)
        if self.pair.config.subentry is None:
            self._attr_device_info = _station_device(coordinator)

    @property
    def available(self) -> bool:
        """Tell if the station's method uses self-calibration."""
        return super().available and self.pair.manager.is_active


class LightEntity(PyranometerEntity):
    """An entity that is unavailable while the irradiance is unknown."""

    @property
    def available(self) -> bool:
        """Tell if the irradiance is known."""
        return super().available and self.coordinator.data.light is not None


class SurfaceEntity(PyranometerEntity):
    """An entity on a surface's device."""

    def __init__(
        self,
        coordinator: PyranometerCoordinator,
        description: EntityDescription,
        subentry_id: str,
    ) -> None:
        super().__init__(coordinator, description)
        self.surface_id, self.surface = subentry_id, coordinator.surfaces[subentry_id]
        self._attr_unique_id = f"{subentry_id}_{description.key}"
        self._attr_device_info = DeviceInfo(
            identifiers={(DOMAIN, subentry_id)},
            name=self.surface.name,
            model="Surface",
            via_device_id=coordinator.device_id,
        )

    @property
    def crowding(self) -> float:
        """Return that of the station."""
        return self.coordinator.crowding

    def follow_settings(self) -> None:
        """Take up the changed surface."""
        self.surface = self.coordinator.surfaces[self.surface_id]
        super().follow_settings()
