"""Sensors for the station's estimate, its status and the learned constants."""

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
    DEGREE,
    EntityCategory,
    UnitOfIrradiance,
    UnitOfRatio,
    UnitOfTemperature,
    UnitOfTime,
)
from homeassistant.core import callback
from homeassistant.util import dt as dt_util

from ..const import GAIN_UNIT
from ..coordinator import PyranometerCoordinator
from ..engine import Calibration, Channel, Estimate, Status
from ..entity import LearningEntity, PyranometerEntity
from ..runtime.throttle import Pace
from .base import SLOW_LIGHT, NumberDescription, NumberSensor, irradiance
from .first_day import async_fill_in

_DIAGNOSTIC = EntityCategory.DIAGNOSTIC

IRRADIANCE: NumberDescription[Estimate] = irradiance(
    "irradiance", lambda estimate: estimate.ghi, enabled=True
)
MEASUREMENTS: tuple[NumberDescription[Estimate], ...] = (
    IRRADIANCE,
    # It has no device class, so that it is not offered as an irradiance sensor.
    NumberDescription(
        key="heat_flux",
        pace=SLOW_LIGHT,
        native_unit_of_measurement=UnitOfIrradiance.WATTS_PER_SQUARE_METER,
        needs=Channel.FLUX,
        value_fn=lambda estimate: estimate.heat_flux,
    ),
    NumberDescription(
        key="enthalpy",
        pace=Pace(period_s=300, min_change=0.05, urgent_change=2),
        native_unit_of_measurement="kJ/kg",
        suggested_display_precision=1,
        digits=2,
        needs=Channel.HUMIDITY,
        value_fn=lambda estimate: estimate.enthalpy_kj_kg,
    ),
    NumberDescription(
        key="air_density",
        pace=Pace(period_s=600, min_change=0.0005, urgent_change=0.01),
        native_unit_of_measurement="kg/m³",
        suggested_display_precision=3,
        digits=4,
        needs=Channel.FLUX,
        value_fn=lambda estimate: estimate.air_density_kg_m3,
    ),
    NumberDescription(
        key="confidence",
        pace=Pace(period_s=180, min_change=1, urgent_change=25),
        native_unit_of_measurement=UnitOfRatio.PERCENTAGE,
        digits=0,
        value_fn=lambda estimate: 100 * estimate.confidence,
    ),
    NumberDescription(
        key="uncertainty",
        pace=SLOW_LIGHT,
        native_unit_of_measurement=UnitOfIrradiance.WATTS_PER_SQUARE_METER,
        entity_category=_DIAGNOSTIC,
        entity_registry_enabled_default=False,
        digits=0,
        value_fn=lambda estimate: estimate.uncertainty,
    ),
    irradiance("clear_sky", lambda estimate: estimate.clear_sky, category=_DIAGNOSTIC),
    irradiance(
        "baseline",
        lambda estimate: estimate.baseline,
        category=_DIAGNOSTIC,
        needs=Channel.HUMIDITY,
    ),
    irradiance(
        "reactive_estimate",
        lambda estimate: estimate.reactive,
        category=_DIAGNOSTIC,
        needs=Channel.FLUX,
    ),
    NumberDescription(
        key="temperature_difference",
        pace=Pace(period_s=30, min_change=0.02, urgent_change=2),
        device_class=SensorDeviceClass.TEMPERATURE_DELTA,
        native_unit_of_measurement=UnitOfTemperature.KELVIN,
        entity_category=_DIAGNOSTIC,
        entity_registry_enabled_default=False,
        suggested_display_precision=1,
        digits=2,
        needs=Channel.FLUX,
        value_fn=lambda estimate: estimate.temperature_difference_k,
    ),
)


@dataclass(frozen=True, kw_only=True)
class ConstantDescription(SensorEntityDescription):
    """Describes a sensor for one value of a rig's calibration."""

    value_fn: Callable[[Calibration], float | datetime | None]
    entity_category: EntityCategory | None = _DIAGNOSTIC


CONSTANTS = (
    ConstantDescription(
        key="gain",
        native_unit_of_measurement=GAIN_UNIT,
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=1,
        value_fn=lambda calibration: (
            round(calibration.gain_w_m2k, 1) if calibration.gain_is_known else None
        ),
    ),
    ConstantDescription(
        key="lag",
        device_class=SensorDeviceClass.DURATION,
        native_unit_of_measurement=UnitOfTime.SECONDS,
        suggested_display_precision=0,
        value_fn=lambda calibration: (
            calibration.time_constant_s and round(calibration.time_constant_s, 1)
        ),
    ),
    ConstantDescription(
        key="offset",
        device_class=SensorDeviceClass.TEMPERATURE_DELTA,
        native_unit_of_measurement=UnitOfTemperature.KELVIN,
        suggested_display_precision=2,
        value_fn=lambda calibration: (
            calibration.offset_k and round(calibration.offset_k, 2)
        ),
    ),
    ConstantDescription(
        key="absorber_tilt",
        native_unit_of_measurement=DEGREE,
        suggested_display_precision=0,
        value_fn=lambda calibration: (
            calibration.tilt_deg
            if calibration.tilt_deg or calibration.gain_is_known
            else None
        ),
    ),
    ConstantDescription(
        key="absorber_azimuth",
        native_unit_of_measurement=DEGREE,
        suggested_display_precision=0,
        value_fn=lambda calibration: (
            calibration.azimuth_deg if calibration.tilt_deg else None
        ),
    ),
    ConstantDescription(
        key="last_calibration",
        device_class=SensorDeviceClass.TIMESTAMP,
        value_fn=lambda calibration: (
            None
            if calibration.calibrated_s is None
            else dt_util.utc_from_timestamp(calibration.calibrated_s)
        ),
    ),
)


def status_description(key: str) -> SensorEntityDescription:
    """Return the description of a status."""
    return SensorEntityDescription(
        key=key,
        device_class=SensorDeviceClass.ENUM,
        options=[status.value for status in Status],
    )


def station_sensors(coordinator: PyranometerCoordinator) -> list[SensorEntity]:
    """Return the station's sensors, except those that need a missing channel."""
    channels = {None, *(c for pair in coordinator.pairs for c in pair.source.channels)}
    if coordinator.pairs and coordinator.weather is not None:
        channels.add(Channel.HUMIDITY)
    return [
        StationStatusSensor(coordinator, status_description("status")),
        *(
            (IrradianceSensor if each is IRRADIANCE else EstimateSensor)(
                coordinator, each
            )
            for each in MEASUREMENTS
            if each.needs in channels
        ),
    ]


def constant_sensors(
    coordinator: PyranometerCoordinator, index: int
) -> list[SensorEntity]:
    """Return the sensors for one pair's calibration."""
    return [ConstantSensor(coordinator, each, index) for each in CONSTANTS]


class EstimateSensor(NumberSensor[Estimate]):
    """A numeric sensor for the station's estimate."""

    @property
    def subject(self) -> Estimate:
        """Return the estimate."""
        return self.coordinator.data.estimate


class IrradianceSensor(EstimateSensor):
    """The station's irradiance."""

    async def async_added_to_hass(self) -> None:
        """Start to fill in today, if the sensor is new."""
        await super().async_added_to_hass()
        assert self.registry_entry is not None  # It has a unique id.
        task = self.coordinator.config_entry.async_create_background_task(
            self.hass,
            async_fill_in(self.coordinator, self.registry_entry),
            "fill in the first day",
            eager_start=False,
        )

        @callback
        def cancel() -> None:
            task.cancel()

        # After a rename, the entity is added again with its new id.
        self.async_on_remove(cancel)


class ConstantSensor(LearningEntity, SensorEntity):
    """A constant of the rig, unknown until it has been learned or set."""

    entity_description: ConstantDescription

    @property
    def shown(self) -> object:
        """Return the calibration, which changes only after a fit."""
        return (self.pair.estimator.calibration,)

    @property
    def native_value(self) -> float | datetime | None:
        """Return the value in use."""
        return self.entity_description.value_fn(self.pair.estimator.calibration)


class StatusSensor(PyranometerEntity, SensorEntity):
    """The status of an estimate, with the causes as attributes."""

    @property
    def estimate(self) -> Estimate:
        """Return the station's estimate."""
        return self.coordinator.data.estimate

    @property
    def shown(self) -> object:
        """Return the status and its causes."""
        now = self.estimate
        return (now.status, now.faulty_channel, now.fouling, now.coarse_channel)

    @property
    def native_value(self) -> str:
        """Return the status."""
        return self.estimate.status.value

    @property
    def extra_state_attributes(self) -> dict[str, object]:
        """Name any faulty or low-resolution sensor, and what covers the absorber."""
        causes = {
            "faulty_sensor": self.estimate.faulty_channel,
            "covered_by": self.estimate.fouling,
            "coarse_sensor": self.estimate.coarse_channel,
        }
        return {name: cause.value for name, cause in causes.items() if cause}


class StationStatusSensor(StatusSensor):
    """The station's status, which also lists the pairs that are not used."""

    @property
    def shown(self) -> object:
        """Return the status, its causes and the pairs that are not used."""
        return (super().shown, self.coordinator.data.consensus.left_out)

    @property
    def extra_state_attributes(self) -> dict[str, object]:
        """Add the cause for each pair that is left out, if any is."""
        pairs, left_out = (
            self.coordinator.pairs,
            self.coordinator.data.consensus.left_out,
        )
        named = {pairs[index].config.name: cause for index, cause in left_out.items()}
        return super().extra_state_attributes | ({"left_out": named} if named else {})
