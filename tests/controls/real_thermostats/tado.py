"""A tado zone, whose smart schedule heats. An overlay covers the schedule."""

from types import SimpleNamespace

from homeassistant.components import tado
from PyTado.http import Action, DeviceActivationStatus

from .bench import Bench, Truth

HEATING, AIR_CONDITIONER = "HEATING", "AIR_CONDITIONING"
_DEVICE = {
    "deviceType": "RU02",
    "serialNo": "RU1",
    "shortSerialNo": "RU1",
    "characteristics": {"capabilities": []},
    "temperatureOffset": {},
}


def _range(lowest, highest):
    return {"temperatures": {"celsius": {"min": lowest, "max": highest, "step": 0.1}}}


_CAPABILITIES = {
    HEATING: _range(5, 25),
    AIR_CONDITIONER: {"HEAT": _range(16, 30), "COOL": _range(18, 30), "AUTO": {}},
}


class Tado(Bench):
    """`manual` is a mode and a set point. `ends` is the zone's default for overlays."""

    domain = "tado"

    def __init__(self, kind=HEATING, manual=None, ends="MANUAL"):
        super().__init__()
        self.kind, self.ends = kind, ends
        self._overlay = manual and (*manual, "MANUAL")

    async def connect(self, hass, monkeypatch):
        http = SimpleNamespace(
            request=self._answer,
            device_activation_status=DeviceActivationStatus.COMPLETED,
            is_x_line=False,
            rate_limit={},
            refresh_token="token",
        )
        monkeypatch.setattr(tado, "PLATFORMS", ["climate"])
        monkeypatch.setattr("PyTado.interface.interface.Http", lambda **_: http)
        await self.add_entry(hass, {"refresh_token": "token"}, version=2)

    @property
    def truth(self):
        mode, celsius, ends = self._overlay or ("HEAT", self.scheduled_c, None)
        return Truth((celsius,), mode.lower(), ends)

    def dial(self, celsius):
        self._overlay = ("HEAT", celsius, "MANUAL")

    def nightfall(self):
        super().nightfall()
        if self.truth.hold == "TADO_MODE":
            self._overlay = None

    def _state(self):
        (celsius,), mode, ends, _ = self.truth
        setting = {"type": self.kind, "power": "ON"}
        if celsius:
            setting["temperature"] = {"celsius": celsius}
        if self.kind == AIR_CONDITIONER:
            setting["mode"] = mode.upper()
        return {
            "tadoMode": "HOME",
            "link": {"state": "ONLINE"},
            "setting": setting,
            "overlay": ends and {"termination": {"type": ends}},
            "sensorDataPoints": {"insideTemperature": {"celsius": 21, "timestamp": ""}},
        }

    def _answer(self, request):
        if request.action == Action.GET:
            zone = {"id": 1, "name": "Study", "type": self.kind, "devices": [_DEVICE]}
            return {
                None: {"homes": [{"id": 1, "name": "House"}]},
                "devices": [_DEVICE],
                "heatingCircuits": [],
                "state": {"presence": "HOME"},
                "zones": [zone],
                "zoneStates": {"zoneStates": {"1": self._state()}},
                "zones/1/state": self._state(),
                "zones/1/capabilities": {"type": self.kind, **_CAPABILITIES[self.kind]},
                "zones/1/defaultOverlay": {"terminationCondition": {"type": self.ends}},
            }.get(request.command, {})
        if request.command != "zones/1/overlay":
            self.commands.append(request.command)
            return {}
        self._overlay = None
        if request.action == Action.CHANGE:
            setting = request.payload["setting"]
            celsius = setting.get("temperature", {}).get("celsius")
            ends = request.payload["termination"]["typeSkillBasedApp"]
            mode = setting.get("mode", "OFF")
            self._overlay = (mode, celsius and round(celsius, 1), ends)
        self.commands.append(self._overlay or "schedule")
        return {}
