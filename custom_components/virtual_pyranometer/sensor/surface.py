"""Sensors for the sunlight on a window or panel."""

from contextlib import suppress
from dataclasses import astuple, replace
from math import inf
from typing import Any, NamedTuple

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity
from homeassistant.const import UnitOfEnergy, UnitOfPower, UnitOfRatio
from homeassistant.core import callback
from homeassistant.helpers.restore_state import RestoredExtraData, RestoreEntity

from ..const import (
    CONF_LIGHT,
    CONF_POWER_SENSOR,
    CONF_SURROUNDINGS,
    KIND_PANEL,
    KIND_WINDOW,
)
from ..coordinator import PyranometerCoordinator
from ..engine import Channel
from ..engine.daylight.panel import Performance
from ..entity import SurfaceEntity
from ..runtime.throttle import Pace
from ..sources.followed import lasting_names
from ..sources.units import UnitError, power_value
from .base import LIVE_LIGHT, NumberDescription, NumberSensor, irradiance
from .total import TotalDescription, TotalSensor

_W_PER_KW = 1000
_STORED_VERSION = 2
_STORED_SUMS = ("real_wh", "expected_wh", "sun_h")
_HIGHEST_RATIO_1 = 1.5  # Version 1 counted spikes. A higher ratio holds one.
_LEAST_CONFIDENCE = 0.25  # As for blinds: below it, the light is a guess.


class Sunlit(NamedTuple):
    """The irradiance on a surface, and the power that it makes or lets in."""

    irradiance_w_m2: float
    power_w: float


# A station has many surfaces, so small changes are written less often than its own.
IRRADIANCE: NumberDescription[Sunlit] = replace(
    irradiance(
        "surface_irradiance", lambda sunlit: sunlit.irradiance_w_m2, enabled=True
    ),
    pace=LIVE_LIGHT._replace(period_s=60),
)
POWER: NumberDescription[Sunlit] = NumberDescription(
    key="power",
    pace=Pace(period_s=60, min_change=0.5, urgent_change=inf),
    device_class=SensorDeviceClass.POWER,
    native_unit_of_measurement=UnitOfPower.WATT,
    value_fn=lambda sunlit: sunlit.power_w,
)
ENERGY: TotalDescription[Sunlit] = TotalDescription(
    key="energy",
    device_class=SensorDeviceClass.ENERGY,
    native_unit_of_measurement=UnitOfEnergy.KILO_WATT_HOUR,
    daily=False,
    wait_s=120,
    digits=3,
    value_fn=lambda sunlit: sunlit.power_w / _W_PER_KW,
)
# The Energy dashboard offers whatever has statistics in W or kWh, and takes it for
# electricity. Without a state class, a window's heat has none.
HEAT_POWER = replace(POWER, state_class=None)
HEAT = replace(
    ENERGY, translation_key="solar_heat", device_class=None, state_class=None
)
PERFORMANCE: NumberDescription[Performance] = NumberDescription(
    key="performance_ratio",
    pace=Pace(period_s=300, min_change=0.5, urgent_change=10),
    native_unit_of_measurement=UnitOfRatio.PERCENTAGE,
    value_fn=lambda sums: None if sums.ratio is None else 100 * sums.ratio,
)


def surface_sensors(
    coordinator: PyranometerCoordinator, subentry_id: str
) -> list[SensorEntity]:
    """Return a surface's sensors; power and energy only if its size is known."""
    surface, entry = coordinator.surfaces[subentry_id], coordinator.config_entry
    sensors: list[SensorEntity] = [SurfaceSensor(coordinator, IRRADIANCE, subentry_id)]
    if surface.panel is not None or surface.effective_area_m2 is not None:
        power, energy = (HEAT_POWER, HEAT) if surface.is_window else (POWER, ENERGY)
        sensors.append(SurfaceSensor(coordinator, power, subentry_id))
        sensors.append(EnergySensor(coordinator, energy, subentry_id))
    real = coordinator.subentries[subentry_id].data.get(CONF_POWER_SENSOR)
    # The station's own light sensor would be compared with itself.
    if real not in (None, entry.data.get(CONF_LIGHT)):
        sensors.append(PerformanceSensor(coordinator, subentry_id))
    return sensors


def _sunlit(entity: SurfaceEntity) -> Sunlit | None:
    station, surface = entity.coordinator, entity.surface
    if (w_m2 := station.data.irradiance_on(surface)) is None:
        return None
    if surface.panel is None:
        area_m2 = surface.effective_area_m2 or 0.0
        share = station.windows.open_share(entity.surface_id) if area_m2 else 1
        return Sunlit(w_m2, w_m2 * area_m2 * share)
    air_c, wind_m_s = station.air(Channel.REFERENCE), station.air(Channel.WIND)
    return Sunlit(w_m2, surface.panel.power_w(w_m2, air_c, wind_m_s))


class SurfaceSensor(SurfaceEntity, NumberSensor[Sunlit]):
    """A numeric sensor for one surface."""

    @property
    def subject(self) -> Sunlit | None:
        """Return the surface's irradiance and power."""
        return _sunlit(self)


class EnergySensor(SurfaceSensor, TotalSensor[Sunlit]):
    """The sum of a surface's power over time."""

    entity_description: TotalDescription[Sunlit]

    @property
    def kind(self) -> str | None:
        """Return the surface's type, because heat is no electricity."""
        if self.surface.is_window:
            return KIND_WINDOW
        return KIND_PANEL if self.surface.panel else None


class PerformanceSensor(SurfaceEntity, NumberSensor[Performance], RestoreEntity):
    """The real output of solar panels, as a share of the expected one."""

    def __init__(self, coordinator: PyranometerCoordinator, subentry_id: str) -> None:
        super().__init__(coordinator, PERFORMANCE, subentry_id)
        self._compared: dict[str, Any] = {}
        self._sums = Performance()
        self.follow_settings()

    def follow_settings(self) -> None:
        """Start afresh for another power sensor, or if the panel is another."""
        super().follow_settings()
        data, surface = self.coordinator.subentries[self.surface_id].data, self.surface
        self._source: str = data[CONF_POWER_SENSOR]
        ratings = astuple(surface.panel) if surface.panel else ()
        before = self._compared
        self._compared = {
            "panel": [surface.tilt, surface.azimuth, *ratings],
            "surroundings": data.get(CONF_SURROUNDINGS, {}),
            "source": lasting_names(data, self._source),
        }
        if before and not self._compares(before):
            self._sums = Performance()

    def _compares(self, other: dict[str, Any]) -> bool:
        """Tell if other sums were made of the same panel and the same sensor."""
        now = self._compared
        return (
            other.get("panel") == now["panel"]
            # Version 1 stored neither of the next two.
            and other.get("surroundings", now["surroundings"]) == now["surroundings"]
            # A sensor gains a name when it is created again.
            and all(name in now["source"] for name in other.get("source", ()))
        )

    async def async_added_to_hass(self) -> None:
        """Continue from the sums that were stored before the restart."""
        stored = await self.async_get_last_extra_data()
        data = stored.as_dict() if stored else {}
        values = [data.get(key, inf) for key in _STORED_SUMS]
        if self._compares(data) and all(
            isinstance(each, float) and 0 <= each < inf for each in values
        ):
            sums = Performance(*values)
            if data.get("version") != 1 or (
                sums.real_wh <= _HIGHEST_RATIO_1 * sums.expected_wh
            ):
                self._sums = sums
        await super().async_added_to_hass()

    @property
    def extra_restore_state_data(self) -> RestoredExtraData:
        """Return the sums, and the panel and the sensor that they belong to."""
        sums = {key: getattr(self._sums, key) for key in _STORED_SUMS}
        return RestoredExtraData({"version": _STORED_VERSION, **self._compared, **sums})

    @property
    def subject(self) -> Performance | None:
        """Return the sums, unless the sensor of the real power is gone."""
        return self._sums if self.hass.states.get(self._source) else None

    @property
    def _real_w(self) -> float | None:
        """Return the real power, unless it is unknown or impossible."""
        state, panel = self.hass.states.get(self._source), self.surface.panel
        with suppress(UnitError):
            if state and panel and (power_w := power_value(state)) is not None:
                # Some meters count production as negative.
                return abs(power_w) if panel.can_produce(abs(power_w)) else None
        return None

    @callback
    def _handle_coordinator_update(self) -> None:
        estimate = self.coordinator.data.estimate
        sunlit, real_w = _sunlit(self), self._real_w
        if sunlit is None or real_w is None or estimate.confidence < _LEAST_CONFIDENCE:
            self._sums.skip(estimate.time_s)
        else:
            self._sums.update(estimate.time_s, *sunlit, real_w)
        super()._handle_coordinator_update()
