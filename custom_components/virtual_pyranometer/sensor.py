"""A station's sensors."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import (
    EntityCategory,
    Platform,
    UnitOfIrradiance,
    UnitOfRatio,
    UnitOfTemperature,
    UnitOfTime,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .const import DOMAIN, GAIN_UNIT
from .coordinator import PyranometerConfigEntry
from .engine import Calibration, Channel, Estimate, Status
from .entity import LearningEntity, PyranometerEntity, unique_id

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class MeasurementDescription(SensorEntityDescription):
    """Describes a number taken from the estimate."""

    value_fn: Callable[[Estimate], float | None]
    digits: int = 1
    """Decimals kept in the state; more would only fill the recorder."""
    needs: Channel | None = None
    state_class: SensorStateClass | None = SensorStateClass.MEASUREMENT
    suggested_display_precision: int | None = 0


def _diagnostic_irradiance(
    key: str, value_fn: Callable[[Estimate], float | None], needs: Channel | None = None
) -> MeasurementDescription:
    return MeasurementDescription(
        key=key,
        device_class=SensorDeviceClass.IRRADIANCE,
        native_unit_of_measurement=UnitOfIrradiance.WATTS_PER_SQUARE_METER,
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,
        value_fn=value_fn,
        needs=needs,
    )


MEASUREMENTS = (
    MeasurementDescription(
        key="irradiance",
        device_class=SensorDeviceClass.IRRADIANCE,
        native_unit_of_measurement=UnitOfIrradiance.WATTS_PER_SQUARE_METER,
        value_fn=lambda estimate: estimate.ghi,
    ),
    # No device class: pickers of irradiance sensors must not offer this one.
    MeasurementDescription(
        key="heat_flux",
        native_unit_of_measurement=UnitOfIrradiance.WATTS_PER_SQUARE_METER,
        value_fn=lambda estimate: estimate.heat_flux,
    ),
    MeasurementDescription(
        key="enthalpy",
        native_unit_of_measurement="kJ/kg",
        suggested_display_precision=1,
        digits=2,
        needs=Channel.HUMIDITY,
        value_fn=lambda estimate: estimate.enthalpy_kj_kg,
    ),
    MeasurementDescription(
        key="air_density",
        native_unit_of_measurement="kg/m³",
        suggested_display_precision=3,
        digits=4,
        value_fn=lambda estimate: estimate.air_density_kg_m3,
    ),
    MeasurementDescription(
        key="confidence",
        native_unit_of_measurement=UnitOfRatio.PERCENTAGE,
        digits=0,
        value_fn=lambda estimate: 100 * estimate.confidence,
    ),
    MeasurementDescription(
        key="uncertainty",
        native_unit_of_measurement=UnitOfIrradiance.WATTS_PER_SQUARE_METER,
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,
        digits=0,
        value_fn=lambda estimate: estimate.uncertainty,
    ),
    _diagnostic_irradiance("clear_sky", lambda estimate: estimate.clear_sky),
    _diagnostic_irradiance(
        "baseline", lambda estimate: estimate.baseline, needs=Channel.HUMIDITY
    ),
    _diagnostic_irradiance("reactive_estimate", lambda estimate: estimate.reactive),
    MeasurementDescription(
        key="temperature_difference",
        device_class=SensorDeviceClass.TEMPERATURE_DELTA,
        native_unit_of_measurement=UnitOfTemperature.KELVIN,
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,
        suggested_display_precision=1,
        digits=2,
        value_fn=lambda estimate: estimate.temperature_difference_k,
    ),
)


@dataclass(frozen=True, kw_only=True)
class ConstantDescription(SensorEntityDescription):
    """Describes something learned of the rig."""

    value_fn: Callable[[Calibration], float | datetime | None]
    entity_category: EntityCategory | None = EntityCategory.DIAGNOSTIC


CONSTANTS = (
    ConstantDescription(
        key="gain",
        native_unit_of_measurement=GAIN_UNIT,
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=1,
        value_fn=lambda rig: round(rig.gain_w_m2k, 1) if rig.gain_is_known else None,
    ),
    ConstantDescription(
        key="lag",
        device_class=SensorDeviceClass.DURATION,
        native_unit_of_measurement=UnitOfTime.SECONDS,
        suggested_display_precision=0,
        value_fn=lambda rig: rig.time_constant_s and round(rig.time_constant_s, 1),
    ),
    ConstantDescription(
        key="offset",
        device_class=SensorDeviceClass.TEMPERATURE_DELTA,
        native_unit_of_measurement=UnitOfTemperature.KELVIN,
        suggested_display_precision=2,
        value_fn=lambda rig: rig.offset_k and round(rig.offset_k, 2),
    ),
    ConstantDescription(
        key="last_calibration",
        device_class=SensorDeviceClass.TIMESTAMP,
        value_fn=lambda rig: (
            None
            if rig.calibrated_s is None
            else dt_util.utc_from_timestamp(rig.calibrated_s)
        ),
    ),
)

STATUS = SensorEntityDescription(
    key="status",
    device_class=SensorDeviceClass.ENUM,
    options=[status.value for status in Status],
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PyranometerConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the sensors that the station's channels allow, and remove the others."""
    coordinator = entry.runtime_data
    registry = er.async_get(hass)
    entities: list[SensorEntity] = [StatusSensor(coordinator, STATUS)]
    for description in MEASUREMENTS:
        if description.needs in (None, *coordinator.source.channels):
            entities.append(MeasurementSensor(coordinator, description))
        elif entity_id := registry.async_get_entity_id(
            Platform.SENSOR, DOMAIN, unique_id(coordinator, description.key)
        ):
            registry.async_remove(entity_id)
    entities += (ConstantSensor(coordinator, each) for each in CONSTANTS)
    async_add_entities(entities)


class MeasurementSensor(PyranometerEntity, SensorEntity):
    """A number that is unavailable whenever it cannot be known."""

    entity_description: MeasurementDescription

    @property
    def available(self) -> bool:
        """Tell if there is a value."""
        return super().available and self.native_value is not None

    @property
    def native_value(self) -> float | None:
        """Return the rounded value."""
        description = self.entity_description
        if (value := description.value_fn(self.coordinator.data)) is None:
            return None
        return round(value, description.digits or None) + 0  # Never "-0.0".


class ConstantSensor(LearningEntity, SensorEntity):
    """A constant of the rig, unknown until it has been learned or set."""

    entity_description: ConstantDescription

    @property
    def native_value(self) -> float | datetime | None:
        """Return the value in use."""
        rig = self.coordinator.learning.estimator.calibration
        return self.entity_description.value_fn(rig)


class StatusSensor(PyranometerEntity, SensorEntity):
    """Says how the measurement is going."""

    @property
    def native_value(self) -> str:
        """Return the status."""
        return self.coordinator.data.status.value

    @property
    def extra_state_attributes(self) -> dict[str, str]:
        """Name the sensor at fault and what lies on the absorber, if anything."""
        estimate = self.coordinator.data
        causes = {
            "faulty_sensor": estimate.faulty_channel,
            "covered_by": estimate.fouling,
        }
        return {name: cause.value for name, cause in causes.items() if cause}
