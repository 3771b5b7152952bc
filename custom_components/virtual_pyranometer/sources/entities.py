"""Readings from other integrations' sensor entities."""

from collections.abc import Collection, Iterable

from homeassistant.core import HomeAssistant

from ..engine import TEMPERATURES, Channel
from .entity_feed import EntityFeed
from .followed import lasting_names
from .pair_config import PairConfig
from .units import state_reader, with_signal


class EntitySource(EntityFeed[Channel, float]):
    """Reads a pair's entities."""

    def __init__(
        self, hass: HomeAssistant, pair: PairConfig, among: Iterable[Channel] = Channel
    ) -> None:
        super().__init__(hass, pair, {c: state_reader(c, pair.data) for c in among})

    @property
    def channels(self) -> Collection[Channel]:
        """Return the channels that have a sensor."""
        return self._fields.values()

    def identity(self) -> dict[str, list[str]]:
        """Return each thermometer's first entity id, and its registry ids."""
        data = self._config.data
        names = {c.value: lasting_names(data, data[c]) for c in TEMPERATURES}
        return with_signal(names, data)
