"""The base classes of the numeric sensors."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import EntityCategory, UnitOfIrradiance

from ..engine import Channel, Snapshot
from ..entity import PyranometerEntity
from ..runtime.throttle import Deadband, Pace

LIVE_LIGHT = Pace(period_s=15, min_change=1, urgent_change=60)
"""For irradiances that automations use, in W/m²."""
SLOW_LIGHT = Pace(period_s=120, min_change=1, urgent_change=300)
"""For other values in W/m², which can be written less often."""


@dataclass(frozen=True, kw_only=True)
class NumberDescription[T](SensorEntityDescription):
    """Describes a numeric sensor. `value_fn` gets its value from the `subject`."""

    value_fn: Callable[[T], float | None]
    pace: Pace = LIVE_LIGHT
    digits: int = 1
    """Decimals kept in the state; more would only fill the recorder."""
    needs: Channel | None = None
    """The sensor is created only if a pair gets this channel."""
    state_class: SensorStateClass | None = SensorStateClass.MEASUREMENT
    suggested_display_precision: int | None = 0


def irradiance[T](
    key: str,
    value_fn: Callable[[T], float | None],
    *,
    enabled: bool = False,
    category: EntityCategory | None = None,
    needs: Channel | None = None,
) -> NumberDescription[T]:
    """Return the description of an irradiance in W/m²."""
    return NumberDescription(
        key=key,
        device_class=SensorDeviceClass.IRRADIANCE,
        native_unit_of_measurement=UnitOfIrradiance.WATTS_PER_SQUARE_METER,
        entity_category=category,
        entity_registry_enabled_default=enabled,
        value_fn=value_fn,
        pace=SLOW_LIGHT if category else LIVE_LIGHT,
        needs=needs,
    )


class NumberSensor[T](PyranometerEntity, SensorEntity):
    """A numeric sensor that is unavailable while its value is unknown."""

    entity_description: NumberDescription[T]
    _valued: Snapshot | None = None
    _value: float | None = None

    @cached_property
    def _deadband(self) -> Deadband:
        return Deadband(self.entity_description.pace)

    @property
    def shown(self) -> float | None:
        """Return the rounded value."""
        return self.native_value

    def has_moved(self, written: object, shown: object, time_s: float) -> bool:
        """Tell if the change is larger than the deadband.

        A change in availability, and the fall to 0 at night, are always written.
        """
        if not isinstance(written, float | int) or not isinstance(shown, float | int):
            return True
        if not shown and self.coordinator.data.estimate.sky.is_night:
            return True
        return self._deadband.passes(time_s / self.crowding, abs(shown - written))

    @property
    def subject(self) -> T | None:
        """Return the object that `value_fn` reads, or None if it is unknown."""
        raise NotImplementedError

    @property
    def value(self) -> float | None:
        """Return the exact value."""
        # One write of the state asks for it several times.
        if self._valued is not (snapshot := self.coordinator.data):
            subject, value_fn = self.subject, self.entity_description.value_fn
            self._value = None if subject is None else value_fn(subject)
            self._valued = snapshot
        return self._value

    @property
    def available(self) -> bool:
        """Tell if there is a value."""
        return super().available and self.native_value is not None

    @property
    def native_value(self) -> float | None:
        """Return the rounded value."""
        if (value := self.value) is None:
            return None
        # Adding 0 turns -0.0 into 0.0.
        return round(value, self.entity_description.digits or None) + 0
