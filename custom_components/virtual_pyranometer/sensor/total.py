"""Sensors that sum a rate over time, across restarts."""

from dataclasses import dataclass
from datetime import datetime
from math import inf

from homeassistant.components.sensor import SensorStateClass
from homeassistant.core import callback
from homeassistant.helpers.restore_state import RestoredExtraData, RestoreEntity
from homeassistant.util import dt as dt_util

from .base import NumberDescription, NumberSensor
from .ledger import Ledger, Sum
from .recorded import async_recorded_sums


@dataclass(frozen=True, kw_only=True)
class TotalDescription[T](NumberDescription[T]):
    """Describes a sum. Its `value_fn` gives the rate, in the sum's unit per hour."""

    daily: bool
    wait_s: float = 25
    """The shortest time between two writes of the sum."""
    digits: int = 2
    suggested_display_precision: int | None = 2
    # With `last_reset`, the recorder need not guess when the sum starts again.
    state_class: SensorStateClass | None = SensorStateClass.TOTAL


class TotalSensor[T](NumberSensor[T], RestoreEntity):
    """A sum since local midnight, or since the sensor was created."""

    entity_description: TotalDescription[T]
    _ledger: Ledger | None = None

    @property
    def kind(self) -> str | None:
        """Return what is summed, if that can change and is known."""
        return None

    async def async_added_to_hass(self) -> None:
        """Continue from the sum that was stored or recorded before."""
        if self._ledger is None:  # A rename adds the same entity once more.
            await self._async_restore()
        self._advance()
        await super().async_added_to_hass()

    async def _async_restore(self) -> None:
        daily, now = self.entity_description.daily, dt_util.utcnow()
        if stored := await self.async_get_last_extra_data():
            self._ledger = Ledger.from_dict(stored.as_dict(), now, daily=daily)
        recorded = await async_recorded_sums(self) if self.state_class else []
        first = Sum(0.0, now, now)
        if daily:
            midnight = dt_util.as_utc(dt_util.start_of_local_day())
            first = recorded[-1] if recorded else first._replace(since=midnight)
        ledger = self._ledger = self._ledger or Ledger(first)
        self._advance()
        counted = max((x.value for x in recorded if x.since == ledger.since), default=0)
        if counted > round(ledger.total.value, self.entity_description.digits):
            ledger.total.value = counted

    async def async_will_remove_from_hass(self) -> None:
        """Pause the sum, so that nothing is added while the entity is removed."""
        if self._ledger is not None:
            self._ledger.total.update(dt_util.utcnow().timestamp(), None)
        await super().async_will_remove_from_hass()

    @property
    def native_value(self) -> float | None:
        """Return the sum, unless the recorder would file it under a far wrong date."""
        if self._ledger is None or self._ledger.is_clock_far_off:
            return None
        return round(self._ledger.total.value, self.entity_description.digits)

    @property
    def last_reset(self) -> datetime | None:
        """Return when the sum started. Only a sum with statistics may tell."""
        return self._ledger.since if self._ledger and self.state_class else None

    @property
    def extra_restore_state_data(self) -> RestoredExtraData | None:
        """Return the exact sum, and those that were set aside."""
        return RestoredExtraData(self._ledger.as_dict()) if self._ledger else None

    def has_moved(self, written: object, shown: object, time_s: float) -> bool:
        """Tell if enough time has passed. A sum grows slowly, so it has no deadband."""
        return (
            abs(time_s - self._written_s)
            >= self.entity_description.wait_s * self.crowding
        )

    @callback
    def _handle_coordinator_update(self) -> None:
        self._advance()
        super()._handle_coordinator_update()

    def _advance(self) -> None:
        ledger, now = self._ledger, dt_util.utcnow()
        assert ledger is not None  # It is restored before the first update.
        since = ledger.since
        ledger.follow_kind(now, self.kind)
        ledger.follow_clock(now, daily=self.entity_description.daily)
        if ledger.since != since:
            self._written_s = -inf
        ledger.total.update(now.timestamp(), self.value)
