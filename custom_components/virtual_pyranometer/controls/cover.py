"""Translates between a cover entity and the terms of the blind's state machine."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from homeassistant.components.cover import (
    ATTR_CURRENT_POSITION,
    ATTR_CURRENT_TILT_POSITION,
    ATTR_POSITION,
    ATTR_TILT_POSITION,
    CoverDeviceClass,
    CoverEntityFeature as Feature,
    CoverState,
)
from homeassistant.const import (
    ATTR_ASSUMED_STATE,
    ATTR_DEVICE_CLASS,
    ATTR_SUPPORTED_FEATURES,
    STATE_UNAVAILABLE,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ..engine.control.blind_state import BlindState, Order
from ..engine.control.move import OPEN
from ..engine.control.slats import SHUT_DEG
from .claim import as_number
from .habits import COVERS, CoverHabits, habits_of

# Home Assistant has these since 2026.12.
_ATTR_OPEN_TILT, _ATTR_START_ANGLE = "open_tilt_position", "tilt_start_angle"
_ATTR_END_ANGLE = "tilt_end_angle"


class _Axis(NamedTuple):
    """One of the two ways in which a cover moves: up and down, or by tilting."""

    positioning: Feature
    opening_and_closing: Feature
    reported: str
    field: str
    suffix: str


_TRAVEL = _Axis(
    Feature.SET_POSITION,
    Feature.OPEN | Feature.CLOSE,
    ATTR_CURRENT_POSITION,
    ATTR_POSITION,
    "",
)
_TILT = _Axis(
    Feature.SET_TILT_POSITION,
    Feature.OPEN_TILT | Feature.CLOSE_TILT,
    ATTR_CURRENT_TILT_POSITION,
    ATTR_TILT_POSITION,
    "_tilt",
)
_ANY_TILT = _TILT.positioning | _TILT.opening_and_closing | Feature.STOP_TILT
_POSITION_OF_STATE: dict[str, float] = {
    CoverState.OPEN: OPEN,
    CoverState.OPENING: OPEN,
    CoverState.CLOSED: 0,
    CoverState.CLOSING: 0,
}


class Cover:
    """A cover at one moment. The machine's positions and tilts all shade at 0."""

    def __init__(
        self, hass: HomeAssistant, entity_id: str, retracted_position: int | None = None
    ) -> None:
        state = hass.states.get(entity_id)
        self._state = state.state if state else STATE_UNAVAILABLE
        self._shown: Mapping[str, Any] = state.attributes if state else {}
        self._features = Feature(self._shown.get(ATTR_SUPPORTED_FEATURES) or 0)
        habits = habits_of(hass, entity_id, COVERS, CoverHabits())
        axes = (_TILT, _TRAVEL) if habits.only_tilts else (_TRAVEL, _TILT)
        self._axis = next(filter(self._has, axes), None)
        kind = self._shown.get(ATTR_DEVICE_CLASS)
        if state is None and (entry := er.async_get(hass).async_get(entity_id)):
            kind = entry.device_class or entry.original_device_class
        self.is_awning = kind == CoverDeviceClass.AWNING
        self.has_ends = self.is_awning and self._axis is not _TILT
        """Whether it goes in and out, unlike the slats of a louvred roof."""
        self.retracted_position = (
            habits.retracted_position
            if retracted_position is None
            else retracted_position
        )
        self.is_flipped = self.has_ends and self.retracted_position != OPEN
        own = as_number(self._shown.get(_ATTR_OPEN_TILT))
        self._open_tilt = (habits.open_tilt or OPEN) if own in (None, OPEN) else own

    @property
    def is_available(self) -> bool:
        """Tell if it has a state."""
        return self._state != STATE_UNAVAILABLE

    @property
    def can_move(self) -> bool:
        """Tell if it can travel or tilt."""
        return self._axis is not None

    @property
    def has_positions(self) -> bool:
        """Tell if it can be sent to any position."""
        return self._axis is not None and self._axis.positioning in self._features

    def convert(self, position: float) -> float:
        """Convert to or from the cover's own position."""
        return self._convert(position, self._axis)

    def read(self) -> BlindState | None:
        """Return what it reports, or None while it is unavailable."""
        if not self.is_available or (axis := self._axis) is None:
            return None
        position = self._reported(axis)
        # "Open" is any position but 0, so it says nothing of a cover that has them.
        is_told = self._state == CoverState.CLOSED or not self.has_positions
        if axis is _TRAVEL and axis.reported not in self._shown and is_told:
            position = _POSITION_OF_STATE.get(self._state)
            position = None if position is None else self.convert(position)
        is_one_way = bool(self._shown.get(ATTR_ASSUMED_STATE))
        is_moving = self._state in (CoverState.OPENING, CoverState.CLOSING)
        has_slats = axis is _TRAVEL and _TILT.positioning in self._features
        shut_end = _ATTR_END_ANGLE if self._open_tilt == 0 else _ATTR_START_ANGLE
        return BlindState(
            None if is_one_way else position,
            self._state if is_moving else None,
            self.has_positions,
            self.is_awning,
            axis is _TILT,
            self._convert(self._open_tilt, _TILT),
            abs(as_number(self._shown.get(shut_end)) or SHUT_DEG),
            self._reported(_TILT) if has_slats and not is_one_way else None,
            position if is_one_way else None,
        )

    def action(self, order: Order) -> tuple[str, dict[str, int]]:
        """Return the action that carries out an order, and its data."""
        axis = _TILT if order.is_for_slats else self._axis or _TRAVEL
        position = round(self._convert(order.target, axis))
        if axis.positioning in self._features:
            return f"set_cover{axis.suffix}_position", {axis.field: position}
        return f"{'open' if position else 'close'}_cover{axis.suffix}", {}

    def takes(self, service: str) -> bool:
        """Tell if an action applies. One for a whole area also names other covers."""
        return bool(self._features & (_ANY_TILT if "tilt" in service else ~_ANY_TILT))

    def target_of(
        self, service: str | None, data: Mapping[str, Any], rest: float | None
    ) -> float | None:
        """Return where an action sends the cover from `rest`, if that is known."""
        axis = self._axis or _TRAVEL
        if service is None or ("tilt" in service) != (axis is _TILT):
            return rest  # A scene that moves it sends a command of its own.
        ends = {
            f"open_cover{axis.suffix}": self._open_tilt if axis is _TILT else OPEN,
            f"close_cover{axis.suffix}": 0,
        }
        target = as_number(ends.get(service, data.get(axis.field)))
        return None if target is None else self.convert(target)

    def _has(self, axis: _Axis) -> bool:
        features = self._features
        return axis.positioning in features or axis.opening_and_closing in features

    def _convert(self, position: float, axis: _Axis | None) -> float:
        is_flipped = self._open_tilt == 0 if axis is _TILT else self.is_flipped
        return OPEN - position if is_flipped else position

    def _reported(self, axis: _Axis) -> float | None:
        """Return a position. Some hubs use numbers beyond the ends for "unknown"."""
        value = as_number(self._shown.get(axis.reported))
        if value is None or not 0 <= value <= OPEN:
            return None
        return self._convert(value, axis)


def awnings_to_ask(hass: HomeAssistant, entity_ids: Iterable[str]) -> list[str]:
    """Return those of some covers that one answer about the retracted end is for.

    If the table does not give all the awnings the same end, they are the ones that it
    does not know.
    """
    ends = {
        entity_id: cover.retracted_position
        for entity_id in entity_ids
        if (cover := Cover(hass, entity_id)).has_ends
    }
    are_alike = len(set(ends.values())) == 1
    return [entity_id for entity_id, end in ends.items() if are_alike or end is None]
