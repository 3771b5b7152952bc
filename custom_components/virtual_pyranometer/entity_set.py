"""Keeps a platform's entities in step with a station's surfaces and controls."""

import asyncio
from collections.abc import Callable, Collection, Mapping, Sequence

from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.entity_platform import async_get_current_platform

from .coordinator import PyranometerCoordinator
from .entity import PyranometerEntity

type Groups = Mapping[str | None, Sequence[Entity]]
"""Entities by the id of their subentry."""


async def async_keep_entities(
    coordinator: PyranometerCoordinator,
    build: Callable[[PyranometerCoordinator], Groups],
) -> None:
    """Add the entities that `build` returns, remove all others, and keep doing so."""
    entry, registry = coordinator.config_entry, er.async_get(coordinator.hass)
    platform = async_get_current_platform()
    running: dict[str | None, Entity] = {}

    async def update(changed: Collection[str]) -> None:
        groups = build(coordinator)
        wanted = {entity.unique_id for group in groups.values() for entity in group}
        for known in er.async_entries_for_config_entry(registry, entry.entry_id):
            if known.domain == platform.domain and known.unique_id not in wanted:
                registry.async_remove(known.entity_id)
        for unique_id in running.keys() - wanted:
            del running[unique_id]
        for subentry_id, group in groups.items():
            if subentry_id in changed:
                await _async_follow_settings(running, group)
            new = [entity for entity in group if entity.unique_id not in running]
            if new and (subentry_id is None or subentry_id in entry.subentries):
                running.update((entity.unique_id, entity) for entity in new)
                # The usual callback returns early, and a reload could overtake it.
                await platform.async_add_entities(new, config_subentry_id=subentry_id)
                await asyncio.sleep(0)  # A large station must not hold the event loop.

    await update(())
    coordinator.entity_updates.append(update)


async def _async_follow_settings(
    running: dict[str | None, Entity], group: Sequence[Entity]
) -> None:
    """Update the entities that stay, and remove those that become another kind."""
    for entity in group:
        old = running.get(entity.unique_id)
        if not (
            isinstance(old, PyranometerEntity) and isinstance(entity, PyranometerEntity)
        ):
            continue
        if old.entity_description == entity.entity_description:
            old.follow_settings()
            continue
        del running[entity.unique_id]
        if old.hass is not None:  # A disabled entity was never added.
            await old.async_remove()
