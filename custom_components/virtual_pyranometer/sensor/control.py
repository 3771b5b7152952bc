"""The sensors of a blind or a thermostat: its reason, and the heat that it follows."""

from typing import Any

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity
from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import UnitOfPower
from homeassistant.core import HomeAssistant

from ..const import CONF_WINDOW, SUBENTRY_BLIND, SUBENTRY_THERMOSTAT
from ..controls.controller import Controller
from ..controls.entity import ControlEntity, control_device
from ..coordinator import PyranometerCoordinator
from ..engine.control.blind_state import BlindReason
from ..engine.control.thermostat import ThermostatReason
from .base import NumberDescription, NumberSensor
from .surface import POWER

HEAT_GAIN: NumberDescription[float] = NumberDescription(
    key="heat_gain",
    pace=POWER.pace,
    device_class=SensorDeviceClass.POWER,
    native_unit_of_measurement=UnitOfPower.WATT,
    state_class=None,  # The Energy dashboard would take it for electricity.
    value_fn=float,
)


def control_sensors(
    coordinator: PyranometerCoordinator, subentry: ConfigSubentry
) -> list[SensorEntity]:
    """Return a control's sensors; the heat only if its windows' sizes are known."""
    sensors: list[SensorEntity] = [
        ReasonSensor(coordinator.hass, subentry, coordinator.device_id)
    ]
    if subentry.subentry_type == SUBENTRY_THERMOSTAT and coordinator.windows.have_sizes(
        subentry.data[CONF_WINDOW]
    ):
        sensors.append(HeatGainSensor(coordinator, subentry))
    return sensors


class HeatGainSensor(NumberSensor[float]):
    """The summed heat through a thermostat's windows, behind their blinds."""

    def __init__(
        self, coordinator: PyranometerCoordinator, subentry: ConfigSubentry
    ) -> None:
        super().__init__(coordinator, HEAT_GAIN)
        self._subentry = subentry
        self._attr_unique_id = f"{subentry.subentry_id}_{HEAT_GAIN.key}"
        self._attr_device_info = control_device(subentry, coordinator.device_id)

    @property
    def crowding(self) -> float:
        """Return that of the station."""
        return self.coordinator.crowding

    @property
    def subject(self) -> float | None:
        """Return the heat in W."""
        data = self._subentry.data
        return self.coordinator.windows.heat_w(
            data[CONF_WINDOW], data[SUBENTRY_THERMOSTAT]
        )


class ReasonSensor(ControlEntity, SensorEntity):
    """For a group, it shows the first member that was not closed already."""

    _attr_device_class = SensorDeviceClass.ENUM

    def __init__(
        self, hass: HomeAssistant, subentry: ConfigSubentry, station_id: str
    ) -> None:
        kind = subentry.subentry_type
        device = control_device(subentry, station_id)
        super().__init__(hass, subentry.subentry_id, f"{kind}_reason", device)
        reasons = BlindReason if kind == SUBENTRY_BLIND else ThermostatReason
        self._attr_options = [reason.value for reason in reasons]

    @property
    def native_value(self) -> str | None:
        """Return the reason."""
        return controller.reason.value if (controller := self._shown) else None

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        """Return the details of the reason, and that of each member of a group."""
        details = controller.details if (controller := self._shown) else {}
        if len(members := self.hub.controllers_of(self.owner_id)) > 1:
            details["members"] = {each.entity_id: each.reason.value for each in members}
        return details

    @property
    def _shown(self) -> Controller | None:
        return min(
            self.hub.controllers_of(self.owner_id),
            key=lambda each: each.reason is BlindReason.ALREADY_CLOSED,
            default=None,
        )
