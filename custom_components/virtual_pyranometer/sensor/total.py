"""Sensors that sum a rate over time, across restarts."""

from dataclasses import dataclass
from datetime import datetime
from math import inf, isfinite

from homeassistant.components.sensor import SensorStateClass
from homeassistant.core import callback
from homeassistant.helpers.restore_state import RestoredExtraData, RestoreEntity
from homeassistant.util import dt as dt_util

from ..engine.daylight.total import Total
from ..runtime.local_day import today_s
from .base import NumberDescription, NumberSensor

_STORED_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class TotalDescription[T](NumberDescription[T]):
    """Describes a sum. Its `value_fn` gives the rate, in the sum's unit per hour."""

    daily: bool
    wait_s: float = 25
    """The shortest time between two writes of the sum."""
    digits: int = 2
    suggested_display_precision: int | None = 2
    # With `last_reset`, statistics stay correct even if a crash lowers the sum.
    state_class: SensorStateClass | None = SensorStateClass.TOTAL


class TotalSensor[T](NumberSensor[T], RestoreEntity):
    """A sum since local midnight, or since the sensor was created."""

    entity_description: TotalDescription[T]
    _total: Total | None = None
    _since: datetime
    _day_s = (0.0, 0.0)

    async def async_added_to_hass(self) -> None:
        """Continue from the sum that was stored before the restart."""
        if self._total is None:  # A rename adds the same entity once more.
            stored = await self.async_get_last_extra_data()
            value, self._since = _restored(stored.as_dict() if stored else {})
            self._total = Total(value)
        self._advance(self._total)
        await super().async_added_to_hass()

    async def async_will_remove_from_hass(self) -> None:
        """Pause the sum, so that nothing is added while the entity is removed."""
        if self._total is not None:
            self._total.update(dt_util.utcnow().timestamp(), None)
        await super().async_will_remove_from_hass()

    @property
    def native_value(self) -> float | None:
        """Return the sum."""
        total = self._total
        return (
            None
            if total is None
            else round(total.value, self.entity_description.digits)
        )

    @property
    def last_reset(self) -> datetime | None:
        """Return when the sum started. Only a sum with statistics may tell."""
        return None if self._total is None or not self.state_class else self._since

    @property
    def extra_restore_state_data(self) -> RestoredExtraData | None:
        """Return the exact sum."""
        if self._total is None:
            return None
        return RestoredExtraData(
            {
                "version": _STORED_VERSION,
                "value": self._total.value,
                "since": self._since.isoformat(),
            }
        )

    def has_moved(self, written: object, shown: object, time_s: float) -> bool:
        """Tell if enough time has passed. A sum grows slowly, so it has no deadband."""
        return (
            abs(time_s - self._written_s)
            >= self.entity_description.wait_s * self.crowding
        )

    @callback
    def _handle_coordinator_update(self) -> None:
        if self._total is not None:
            self._advance(self._total)
        super()._handle_coordinator_update()

    def _advance(self, total: Total) -> None:
        time_s = dt_util.utcnow().timestamp()
        if (
            self.entity_description.daily
            and not self._day_s[0] <= time_s < self._day_s[1]
        ):
            self._day_s = today_s()
            if self._since != (start := dt_util.utc_from_timestamp(self._day_s[0])):
                self._since = start
                total.restart(start.timestamp())
                self._written_s = -inf
        total.update(time_s, self.value)


def _restored(data: dict[str, object]) -> tuple[float, datetime]:
    match data:
        case {"value": float() | int() as value, "since": str(text)} if (
            since := dt_util.parse_datetime(text)
        ) and isfinite(value):
            return value, since
    return 0.0, dt_util.utcnow()
