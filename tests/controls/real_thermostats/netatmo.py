"""A Netatmo home with two valves. The bedroom's is on a manual set point."""

import json
import time
from unittest.mock import AsyncMock, Mock

from homeassistant.components import webhook
from homeassistant.components.netatmo import coordinator
from homeassistant.helpers import config_entry_oauth2_flow as oauth
from homeassistant.util.aiohttp import MockRequest
from pyatmo import AbstractAsyncAuth

from .bench import Bench, Truth, to_halves

_ROOMS = ("study", "bedroom")
_MANUAL_S = 3 * 3600
_TOPOLOGY = {
    "id": "house",
    "name": "House",
    "rooms": [
        {"id": room, "name": room.title(), "module_ids": [f"{room} valve"]}
        for room in _ROOMS
    ],
    "modules": [
        {"id": f"{room} valve", "name": "Valve", "type": "NRV", "room_id": room}
        for room in _ROOMS
    ],
}


class Netatmo(Bench):
    """`home_wide` is a mode of the whole home, with its set point.

    Choosing a mode for the home ends the manual set points of all rooms.
    """

    domain = "netatmo"

    def __init__(self, *, has_webhook=False, manual_c=None, home_wide=None):
        super().__init__()
        self.has_webhook, self.home_wide = has_webhook, home_wide
        self._manual = {"bedroom": (23, time.time() + _MANUAL_S)}
        if manual_c:
            self._manual["study"] = (manual_c, time.time() + _MANUAL_S / 2)

    async def connect(self, hass, monkeypatch):
        self._hass = hass
        monkeypatch.setattr(coordinator, "PLATFORMS", ["climate"])
        monkeypatch.setattr(AbstractAsyncAuth, "async_post_request", self._answer)
        monkeypatch.setattr(AbstractAsyncAuth, "async_addwebhook", AsyncMock())
        monkeypatch.setattr(AbstractAsyncAuth, "async_dropwebhook", AsyncMock())
        monkeypatch.setattr("homeassistant.components.netatmo.PLATFORMS", ["climate"])
        hass.config.external_url = "https://home.invalid"
        login = oauth.LocalOAuth2Implementation(hass, "cloud", "id", "secret", "", "")
        oauth.async_register_implementation(hass, self.domain, login)
        token = {"scope": ["read_thermostat"], "expires_at": time.time() + 1e6}
        data = {"auth_implementation": "cloud", "token": token, "webhook_id": "hook"}
        await self.add_entry(hass, data)

    @property
    def truth(self):
        mode, celsius, end_s = self._setting("study")
        hold = None if mode == "schedule" else f"{mode} until {end_s}"
        return Truth((celsius,), hold=hold, other_room=self._setting("bedroom"))

    def dial(self, celsius):
        self._set("study", celsius)

    def _setting(self, room):
        celsius, end_s = self._manual.get(room, (None, 0))
        if time.time() < end_s:
            return "manual", celsius, end_s
        return *(self.home_wide or ("schedule", self.scheduled_c)), None

    def _set(self, room, celsius, end_s=None):
        if celsius is None:
            self._manual.pop(room, None)
        else:
            end_s = int(end_s or time.time() + _MANUAL_S)
            self._manual[room] = (to_halves(celsius), end_s)
        kind = "cancel_set_point" if celsius is None else "set_point"
        self._push(kind, room_id=room, rooms=[self._status(room)])

    def _push(self, kind, room_id=None, **home):
        if self.has_webhook:
            event = {"event_type": kind, "home_id": "house", "room_id": room_id}
            body = json.dumps({**event, "home": {"id": "house", **home}}).encode()
            request = MockRequest(body, "netatmo", method="POST")
            self._hass.async_create_task(
                webhook.async_handle_webhook(self._hass, "hook", request),
                eager_start=False,
            )

    def _status(self, room):
        mode, celsius, _ = self._setting(room)
        return {
            "id": room,
            "reachable": True,
            "therm_measured_temperature": 21,
            "therm_setpoint_mode": mode,
            "therm_setpoint_temperature": celsius,
        }

    async def _answer(self, url, params=None):
        body = {}
        match url.rpartition("/")[2]:
            case "homesdata":
                body = {"homes": [_TOPOLOGY]}
            case "homestatus":
                rooms = [self._status(room) for room in _ROOMS]
                body = {"home": {"id": "house", "rooms": rooms}}
            case "setroomthermpoint":
                self.commands.append((params["room_id"], params["mode"]))
                self._set(params["room_id"], params.get("temp"), params.get("endtime"))
            case "setthermmode":
                mode = params["mode"]
                self.commands.append(("house", mode))
                self.home_wide = None if mode == "schedule" else (mode, 7)
                self._manual.clear()
                self._push("therm_mode", therm_mode=mode)
        return Mock(json=AsyncMock(return_value={"status": "ok", "body": body}))
