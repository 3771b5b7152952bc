"""Sensors derived from the irradiance: its parts, daily sums and the sky condition."""

from math import inf

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
)
from homeassistant.const import LIGHT_LUX, UnitOfTime
from homeassistant.core import callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ..coordinator import PyranometerCoordinator
from ..engine import Snapshot
from ..engine.daylight.condition import Condition
from ..engine.daylight.light import Light
from ..entity import LightEntity
from ..runtime.throttle import Pace
from .base import NumberDescription, NumberSensor, irradiance
from .first_day import FILLED_IN
from .total import TotalDescription, TotalSensor

_W_PER_KW = 1000

OF_THE_LIGHT: tuple[NumberDescription[Light], ...] = (
    irradiance("dni", lambda light: light.parts.dni),
    irradiance("dhi", lambda light: light.parts.dhi),
    NumberDescription(
        key="illuminance",
        pace=Pace(period_s=15, min_change=10, urgent_change=7000),
        device_class=SensorDeviceClass.ILLUMINANCE,
        native_unit_of_measurement=LIGHT_LUX,
        entity_registry_enabled_default=False,
        digits=-1,
        value_fn=lambda light: light.illuminance_lx,
    ),
    NumberDescription(
        key="cloud_coefficient",
        pace=Pace(period_s=60, min_change=0.005, urgent_change=0.2),
        entity_registry_enabled_default=False,
        suggested_display_precision=2,
        digits=2,
        value_fn=lambda light: light.cloud_coefficient,
    ),
)

IRRADIATION: TotalDescription[Snapshot] = TotalDescription(
    key="irradiation_today",
    native_unit_of_measurement="kWh/m²",
    daily=True,
    value_fn=lambda now: now.estimate.ghi and now.estimate.ghi / _W_PER_KW,
)
SUNSHINE: TotalDescription[Snapshot] = TotalDescription(
    key="sunshine_today",
    device_class=SensorDeviceClass.DURATION,
    native_unit_of_measurement=UnitOfTime.HOURS,
    entity_registry_enabled_default=False,
    daily=True,
    value_fn=lambda now: float(now.sunny),
)
TODAY = (IRRADIATION, SUNSHINE)

CONDITION = SensorEntityDescription(
    key="sky_condition",
    device_class=SensorDeviceClass.ENUM,
    options=[condition.value for condition in Condition],
)


def sky_sensors(coordinator: PyranometerCoordinator) -> list[SensorEntity]:
    """Return the sensors."""
    return [
        ConditionSensor(coordinator, CONDITION),
        *(LightSensor(coordinator, each) for each in OF_THE_LIGHT),
        IrradiationSensor(coordinator, IRRADIATION),
        TodaySensor(coordinator, SUNSHINE),
    ]


class LightSensor(NumberSensor[Light]):
    """A numeric sensor derived from the current irradiance."""

    @property
    def subject(self) -> Light | None:
        """Return the light."""
        return self.coordinator.data.light


class TodaySensor(TotalSensor[Snapshot]):
    """A sum since local midnight."""

    @property
    def subject(self) -> Snapshot:
        """Return the station's latest snapshot."""
        return self.coordinator.data


class IrradiationSensor(TodaySensor):
    """Today's solar energy, with the hours that were filled in for a new station."""

    _inherited_kwh_m2: float
    """What the sum began with, from before a restart or from a removed station."""

    async def async_added_to_hass(self) -> None:
        """Listen for those hours."""
        await super().async_added_to_hass()
        assert self._ledger is not None
        self._inherited_kwh_m2 = self._ledger.total.value
        signal = FILLED_IN.format(self.coordinator.config_entry.entry_id)
        self.async_on_remove(async_dispatcher_connect(self.hass, signal, self._add))

    @callback
    def _add(self, filled_wh_m2: float, recorded_wh_m2: float) -> None:
        assert self._ledger is not None
        inherited = self._inherited_kwh_m2
        # Means overstate an hour with gaps, and an inherited sum covers the same hours.
        recorded = min(recorded_wh_m2 / _W_PER_KW, inherited or inf)
        self._inherited_kwh_m2 = max(inherited, filled_wh_m2 / _W_PER_KW + recorded)
        self._ledger.total.value += self._inherited_kwh_m2 - inherited
        self.async_write_ha_state()


class ConditionSensor(LightEntity, SensorEntity):
    """The sky condition. It is unknown while the sun is too low to determine it."""

    @property
    def shown(self) -> object:
        """Return the state."""
        return (self.available, self.coordinator.data.condition)

    @property
    def native_value(self) -> str | None:
        """Return the condition."""
        condition = self.coordinator.data.condition
        return None if condition is None else condition.value
