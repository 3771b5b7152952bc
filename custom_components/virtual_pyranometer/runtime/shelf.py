"""Keeps what was learned under earlier settings, in case one of them returns."""

from collections.abc import Callable
from typing import Any, NamedTuple

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util

from ..engine.physics.sun import DAY_S
from ..storage import DAMAGE, async_set_aside

_VERSION = 1
_MOST_ITEMS = 4  # Each can have a quarter of a megabyte.
_LONGEST_SLIP_S = DAY_S

type Content = dict[str, Any]
"""What one of a witness's files holds."""


class _Item(NamedTuple):
    content: Content
    used_s: float
    """How long its setting has been in use."""

    @property
    def setting(self) -> object:
        """Return its rig and place, and any constants that the user had given."""
        return self.content["owner"], self.content.get("memory", {}).get("known")


class Shelf:
    """The earlier contents of one file, oldest first."""

    def __init__(self, hass: HomeAssistant, key: str) -> None:
        self._file = Store[dict[str, Any]](
            hass,
            _VERSION,
            f"{key}.earlier",
            atomic_writes=True,
            serialize_in_event_loop=False,
        )

    async def async_exchange(
        self, leaving: Content | None, is_wanted: Callable[[Content], bool]
    ) -> Content | None:
        """Keep one content, and return the latest one that is wanted, if any."""
        try:
            data = await self._file.async_load() or {"items": [], "changed_s": 0}
            items = [_Item(x["content"], float(x["used_s"])) for x in data["items"]]
            wanted = [x.content for x in items if is_wanted(x.content)][-1:]
            changed_s = float(data["changed_s"])
        except DAMAGE as error:
            await async_set_aside(self._file, error, "Earlier settings learn anew")
            items, wanted, changed_s = [], [], 0
        if leaving is not None and all(x.content != leaving for x in items):
            now_s = dt_util.utcnow().timestamp()
            items = _with(items, _Item(leaving, abs(now_s - changed_s)), wanted)
            await self._file.async_save(
                {"items": [x._asdict() for x in items], "changed_s": now_s}
            )
        return wanted[0] if wanted else None

    async def async_remove(self) -> None:
        """Delete the file."""
        await self._file.async_remove()


def _with(items: list[_Item], new: _Item, wanted: list[Content]) -> list[_Item]:
    """Add an item. To make room, a slip goes first, and then the oldest item."""
    same = [x for x in items if x.setting == new.setting]
    others = [x for x in items if x.setting != new.setting]
    if len(others) >= _MOST_ITEMS:
        spare = (x for x in others if x.content not in wanted)
        others.remove(min(spare, key=lambda x: x.used_s > _LONGEST_SLIP_S))
    return [*others, new._replace(used_s=sum(x.used_s for x in (new, *same)))]
