"""Binary sensors that tell where the sun shines, and which surfaces need shade."""

from math import inf
from typing import Any, cast

from homeassistant.components.binary_sensor import (
    BinarySensorEntity,
    BinarySensorEntityDescription,
)
from homeassistant.const import Platform
from homeassistant.core import CoreState, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.restore_state import RestoredExtraData, RestoreEntity

from .const import DOMAIN, NEEDS_SHADE
from .coordinator import PyranometerConfigEntry, PyranometerCoordinator
from .engine.control.demand import GLARE, Demand, Thresholds
from .entity import LightEntity, SurfaceEntity
from .entity_set import Groups, async_keep_entities
from .runtime.settings import shade_rule

PARALLEL_UPDATES = 0

SUNNY = BinarySensorEntityDescription(key="sunny")
SUN_ON_IT = BinarySensorEntityDescription(key="sun_on_it")
DAZZLES = BinarySensorEntityDescription(
    key="glare", entity_registry_enabled_default=False
)
# A device class is all that the picker of a trigger can filter by. One of core's own
# would also make the sensor fire core's triggers for that class.
SHADE = BinarySensorEntityDescription(
    key=NEEDS_SHADE, device_class=cast(Any, NEEDS_SHADE)
)

_STORED_VERSION = 1
# Long enough for a restart of Home Assistant or of a node, and shorter than
# the 15 minutes for which the sensor ignores a cloud by default.
_LONGEST_HOLD_S = 600


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PyranometerConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the station's sensor, and those of each surface."""
    await async_keep_entities(entry.runtime_data, _sensors)


def _sensors(coordinator: PyranometerCoordinator) -> Groups:
    registry = er.async_get(coordinator.hass)
    groups: dict[str | None, list[BinarySensorEntity]] = {
        None: [SunnySensor(coordinator, SUNNY)]
    }
    for id_, surface in coordinator.surfaces.items():
        sensors = groups[id_] = [SunOnItSensor(coordinator, SUN_ON_IT, id_)]
        # A solar panel keeps the sensor that an earlier release gave it.
        if surface.panel is None or registry.async_get_entity_id(
            Platform.BINARY_SENSOR, DOMAIN, f"{id_}_{NEEDS_SHADE}"
        ):
            sensors.append(NeedsShadeSensor(coordinator, id_))
        if surface.panel is None:
            sensors.append(GlareSensor(coordinator, id_))
    return groups


class SunnySensor(LightEntity, BinarySensorEntity):
    """On during sunshine, as the World Meteorological Organization defines it."""

    @property
    def shown(self) -> object:
        """Return the state."""
        return (self.available, self.is_on)

    @property
    def is_on(self) -> bool:
        """Tell if the sun shines."""
        return self.coordinator.data.sunny


class SunOnItSensor(SurfaceEntity, SunnySensor):
    """On while the sun shines and its beam reaches a surface."""

    @property
    def is_on(self) -> bool:
        """Tell if the sun shines on the surface."""
        light = self.coordinator.data.light
        return super().is_on and light is not None and self.surface.faces_sun(light)


class GlareSensor(SurfaceEntity, LightEntity, BinarySensorEntity):
    """On while a low sun shines in through a window."""

    def __init__(self, coordinator: PyranometerCoordinator, subentry_id: str) -> None:
        super().__init__(coordinator, DAZZLES, subentry_id)
        light = coordinator.data.light
        glare_w_m2 = 0 if light is None else self.surface.glare(light)
        self._demand = Demand(is_on=glare_w_m2 > GLARE.on_above_w_m2)

    @property
    def shown(self) -> object:
        """Return the state."""
        return (self.available, self.is_on)

    @property
    def is_on(self) -> bool:
        """Tell if the sun dazzles."""
        return self._demand.is_on

    @callback
    def _handle_coordinator_update(self) -> None:
        time_s, light = (
            self.coordinator.data.estimate.time_s,
            self.coordinator.data.light,
        )
        self._demand.update(
            time_s, None if light is None else self.surface.glare(light), GLARE
        )
        super()._handle_coordinator_update()


class NeedsShadeSensor(SurfaceEntity, BinarySensorEntity, RestoreEntity):
    """On while the sun on a surface is strong, with hysteresis and delays."""

    _is_restored = False

    def __init__(self, coordinator: PyranometerCoordinator, subentry_id: str) -> None:
        super().__init__(coordinator, SHADE, subentry_id)
        self._demand, self._known_s = Demand(), -inf
        self.follow_settings()

    def follow_settings(self) -> None:
        """Take up the surface and its rule."""
        super().follow_settings()
        rule = shade_rule(self.coordinator.subentries[self.surface_id])
        self._thresholds = Thresholds(
            rule.on_above, rule.off_below, 60 * rule.on_delay, 60 * rule.off_delay
        )
        self._least_confidence = rule.least_confidence / 100

    async def async_added_to_hass(self) -> None:
        """Continue from the state before the reload or restart."""
        if not self._is_restored:  # A rename adds the same entity once more.
            self._is_restored = True
            stored = await self.async_get_last_extra_data()
            match stored.as_dict() if stored else {}:
                case {"is_on": bool(is_on), "known_s": float() | int() as known_s}:
                    self._demand, self._known_s = Demand(is_on=is_on), known_s
        if self._trusted_irradiance_w_m2() is not None:
            self._known_s = self.coordinator.data.estimate.time_s
        await super().async_added_to_hass()

    @property
    def extra_restore_state_data(self) -> RestoredExtraData | None:
        """Return the state, which is also kept while the sensor is unavailable."""
        if self._known_s == -inf:
            return None
        return RestoredExtraData(
            {
                "version": _STORED_VERSION,
                "is_on": self._demand.is_on,
                "known_s": self._known_s,
            }
        )

    @property
    def shown(self) -> object:
        """Return the state."""
        return (self.available, self.is_on)

    @property
    def available(self) -> bool:
        """Tell if the irradiance was known a short time ago."""
        age_s = abs(self.coordinator.data.estimate.time_s - self._known_s)
        return super().available and age_s <= _LONGEST_HOLD_S

    @property
    def is_on(self) -> bool:
        """Tell if the surface needs shade."""
        return self._demand.is_on

    @callback
    def _handle_coordinator_update(self) -> None:
        time_s = self.coordinator.data.estimate.time_s
        if (irradiance_w_m2 := self._trusted_irradiance_w_m2()) is not None:
            self._known_s = time_s
        # Triggers ignore a change from unavailable, so the old state returns first.
        super()._handle_coordinator_update()
        # They would also miss a change before the automations have started.
        if self.hass.state is CoreState.running:
            was_on = self._demand.is_on
            self._demand.update(time_s, irradiance_w_m2, self._thresholds)
            if self._demand.is_on is not was_on:
                super()._handle_coordinator_update()

    def _trusted_irradiance_w_m2(self) -> float | None:
        now = self.coordinator.data
        is_trusted = now.estimate.confidence >= self._least_confidence
        return now.irradiance_on(self.surface) if is_trusted else None
