"""A KNX actuator, which reports at rest. On the way, xknx reckons by the time."""

import asyncio
from unittest.mock import AsyncMock, Mock

from homeassistant.components.knx.config_flow import (
    DEFAULT_ENTRY_DATA,
    DEFAULT_ENTRY_OPTIONS,
)
from homeassistant.const import EVENT_CALL_SERVICE
from xknx.core import XknxConnectionState
from xknx.dpt import DPTBinary, DPTScaling
from xknx.telegram import GroupAddress, Telegram, TelegramDirection
from xknx.telegram.apci import GroupValueRead, GroupValueResponse, GroupValueWrite

from .bench import SHUT, TRAVEL_S, Bench

MOVE, STEP, GO, POSITION, TURN, ANGLE = (f"2/1/{n}" for n in range(1, 7))


class KnxVenetian(Bench):
    domain = "knx"
    out, slats, travel_turns_slats = 40, 30, True

    async def connect(self):
        self.patch("xknx.xknx.knx_interface_factory", self._interface)
        self.patch("xknx.cemi.CEMIHandler.send_telegram", self._hear)
        self.patch("homeassistant.components.knx.register_panel")
        self.patch("homeassistant.components.knx.telegrams.Telegrams.load_history")
        self.patch("homeassistant.components.knx.SUPPORTED_PLATFORMS_UI", ())
        self.configure(
            name="Shade",
            move_long_address=MOVE,
            move_short_address=STEP,
            position_address=GO,
            position_state_address=POSITION,
            angle_address=TURN,
            angle_state_address=ANGLE,
            travelling_time_down=TRAVEL_S,
            travelling_time_up=TRAVEL_S,
        )
        self.hass.bus.async_listen(EVENT_CALL_SERVICE, self._drain)
        return {
            "data": DEFAULT_ENTRY_DATA | {"connection_type": "automatic"},
            "options": DEFAULT_ENTRY_OPTIONS,
            "version": 2,
            "minor_version": 2,
        }

    def _interface(self, xknx, connection_config):
        self._xknx = xknx
        return Mock(
            connection_config=connection_config,
            start=AsyncMock(side_effect=self._start),
            stop=AsyncMock(),
            gateway_info=AsyncMock(return_value=None),
        )

    def _start(self):
        connected = XknxConnectionState.CONNECTED
        self._xknx.connection_manager.connection_state_changed(connected)

    async def _drain(self, _event=None):
        """Let Home Assistant wait for the library's own queue."""
        await asyncio.sleep(0)
        await self._xknx.join()

    async def _hear(self, telegram):
        address, payload = str(telegram.destination_address), telegram.payload
        if isinstance(payload, GroupValueRead):
            self._send(address, GroupValueResponse(self._status(address)))
        elif address == MOVE:
            self.receive(100 * payload.value.value)
        elif address == GO:
            self.receive(DPTScaling.from_knx(payload.value))
        elif address == TURN:
            self.receive(slats=DPTScaling.from_knx(payload.value) * SHUT / 100)

    def _status(self, address):
        percent = self.out if address == POSITION else 100 * self.slats / SHUT
        return DPTScaling.to_knx(percent)

    def _send(self, address, payload):
        self._xknx.telegrams.put_nowait(
            Telegram(GroupAddress(address), TelegramDirection.INCOMING, payload)
        )
        self.hass.async_create_task(self._drain())

    async def wall_switch(self, out=None, slats=None):
        """The switch is on the bus too, so Home Assistant hears where it is sent."""
        if out in (0, 100):
            self._send(MOVE, GroupValueWrite(DPTBinary(out // 100)))
        elif out is not None:
            self._send(GO, GroupValueWrite(DPTScaling.to_knx(out)))
        await super().wall_switch(out, slats)

    def report(self):
        if not self.motion:
            for address in (POSITION, ANGLE):
                self._send(address, GroupValueWrite(self._status(address)))
