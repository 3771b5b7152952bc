"""The sensor that tells if the sun's heat is wanted at this time of the year."""

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
)
from homeassistant.const import UnitOfTemperature
from homeassistant.helpers.restore_state import RestoredExtraData, RestoreEntity

from ..const import SEASON
from ..coordinator import PyranometerCoordinator
from ..entity import PyranometerEntity

_HEATING, _WARM = "heating", "warm"
DESCRIPTION = SensorEntityDescription(
    key=SEASON, device_class=SensorDeviceClass.ENUM, options=[_HEATING, _WARM]
)


class SeasonSensor(PyranometerEntity, SensorEntity, RestoreEntity):
    """It is unavailable without an outdoor temperature."""

    def __init__(self, coordinator: PyranometerCoordinator) -> None:
        super().__init__(coordinator, DESCRIPTION)
        self._keeper = coordinator.season_keeper

    async def async_added_to_hass(self) -> None:
        """Continue from the mean before the reload or restart."""
        stored = await self.async_get_last_extra_data()
        self._keeper.async_start(stored.as_dict() if stored else {})
        await super().async_added_to_hass()

    @property
    def shown(self) -> object:
        """Return the state, and the mean to a whole degree."""
        season = self._keeper.season
        return season and (season.is_warm, round(season.mean_c))

    @property
    def available(self) -> bool:
        """Tell if the season is known."""
        return super().available and self._keeper.season is not None

    @property
    def native_value(self) -> str:
        """Return the season."""
        season = self._keeper.season
        return _WARM if season and season.is_warm else _HEATING

    @property
    def extra_state_attributes(self) -> dict[str, int] | None:
        """Return the running mean, in the home's unit."""
        if (season := self._keeper.season) is None:
            return None
        mean = self.hass.config.units.temperature(
            season.mean_c, UnitOfTemperature.CELSIUS
        )
        return {"mean_temperature": round(mean)}

    @property
    def extra_restore_state_data(self) -> RestoredExtraData | None:
        """Return the exact mean."""
        data = self._keeper.to_json()
        return None if data is None else RestoredExtraData(data)
