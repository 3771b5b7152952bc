"""A station's buttons."""

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import PyranometerConfigEntry, PyranometerCoordinator
from .entity import LearningEntity, PyranometerEntity
from .entity_set import Groups, async_keep_entities
from .runtime.manager import async_reset_together

PARALLEL_UPDATES = 1

SKY_IS_CLEAR = ButtonEntityDescription(
    key="sky_is_clear", entity_category=EntityCategory.CONFIG
)
RESET = ButtonEntityDescription(
    key="reset_calibration", entity_category=EntityCategory.CONFIG
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PyranometerConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the buttons of the station and of each pair, and remove all others."""
    await async_keep_entities(entry.runtime_data, _buttons)


def _buttons(coordinator: PyranometerCoordinator) -> Groups:
    groups: dict[str | None, list[CalibrationButton]] = {None: []}
    for index, pair in enumerate(coordinator.pairs):
        buttons = groups.setdefault(pair.config.subentry_id, [])
        buttons.append(ClearSkyButton(coordinator, SKY_IS_CLEAR, index))
        if pair.config.subentry is not None:
            buttons.append(PairResetButton(coordinator, RESET, index))
    groups[None].append(StationResetButton(coordinator, RESET))
    return groups


class CalibrationButton(PyranometerEntity, ButtonEntity):
    """A button that changes a calibration."""

    @property
    def shown(self) -> None:
        """Return None, because a button's state does not depend on readings."""

    async def async_press(self) -> None:
        """Change the calibration. As with the actions, only an administrator may."""
        if (context := self._context) and context.user_id:
            user = await self.hass.auth.async_get_user(context.user_id)
            if user is None or not user.is_admin:
                raise Unauthorized(context=context)
        await self._async_change()

    async def _async_change(self) -> None:
        raise NotImplementedError


class ClearSkyButton(LearningEntity, CalibrationButton):
    """Sets a pair's gain from the present sunshine."""

    async def _async_change(self) -> None:
        await self.pair.manager.async_confirm_clear_sky()


class PairResetButton(LearningEntity, CalibrationButton):
    """Resets a pair that was added to the station."""

    async def _async_change(self) -> None:
        await self.pair.manager.async_reset()


class StationResetButton(CalibrationButton):
    """Resets the station's own pair and its light sensor."""

    @property
    def available(self) -> bool:
        """Tell if either uses self-calibration."""
        return super().available and bool(self.coordinator.own_managers)

    async def _async_change(self) -> None:
        await async_reset_together(self.coordinator.own_managers)
