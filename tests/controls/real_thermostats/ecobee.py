"""An ecobee: a new hold replaces the last, and covers the program or a vacation."""

from homeassistant.components import ecobee
import pyecobee

from .bench import DAY_C, NIGHT_C, Bench, Truth


def _tenths_f(*celsius):
    return tuple(round(18 * value + 320) for value in celsius)


_COMFORTS = {
    "home": _tenths_f(DAY_C, 25),
    "sleep": _tenths_f(NIGHT_C, 27),
    "away": _tenths_f(15, 29),
    "guests": _tenths_f(22, 24),
}


class Ecobee(Bench):
    domain = "ecobee"

    def __init__(self, mode="heat", hold_action="indefinite", event=None):
        super().__init__()
        self.mode, self.hold_action, self.events = mode, hold_action, []
        if event == "vacation":
            self.events = [_event("vacation", "dateTime", _tenths_f(17, 28))]
        elif event == "temperature":
            self.events = [_event("hold", "nextTransition", _tenths_f(22, 22))]
        elif event:
            self.events = [_event("hold", "indefinite", _COMFORTS[event], event)]

    async def connect(self, hass, monkeypatch):
        monkeypatch.setattr(ecobee, "PLATFORMS", ["climate"])
        monkeypatch.setattr(pyecobee.Ecobee, "refresh_tokens", lambda _: True)
        monkeypatch.setattr(pyecobee.Ecobee, "_request", self._answer)
        await self.add_entry(hass, {"api_key": "key", "refresh_token": "token"})

    @property
    def truth(self):
        both = tuple(round((value - 320) / 18, 2) for value in self._wanted)
        holds = ", ".join(
            f"{event['holdClimateRef'] or event['type']} {event['holdType']}"
            for event in self.events
        )
        return Truth(both[: 1 + (self.mode == "auto")], self.mode, holds or None)

    def dial(self, celsius):
        self._hold("indefinite", _tenths_f(celsius, celsius + 4))

    def nightfall(self):
        super().nightfall()
        self.events = [e for e in self.events if e["holdType"] != "nextTransition"]

    @property
    def _comfort(self):
        return "sleep" if self.is_night else "home"

    @property
    def _wanted(self):
        return self.events[0]["wanted"] if self.events else _COMFORTS[self._comfort]

    def _hold(self, hold_type, wanted, comfort=""):
        others = [event for event in self.events if event["type"] != "hold"]
        self.events = [_event("hold", hold_type, wanted, comfort), *others]

    def _answer(self, method, _endpoint, _purpose, _params, body, _is_login):
        if method == "GET":
            return {"thermostatList": [self._report()]}
        if "thermostat" in body:
            self.commands.append("setMode")
            self.mode = body["thermostat"]["settings"]["hvacMode"]
            return {}
        (function,) = body["functions"]
        self.commands.append(function["type"])
        given = function["params"]
        if function["type"] != "setHold":
            self.events = [] if given.get("resumeAll") == "true" else self.events[1:]
        elif comfort := given.get("holdClimateRef"):
            self._hold(given["holdType"], _COMFORTS[comfort], comfort)
        else:
            wanted = given["heatHoldTemp"], given["coolHoldTemp"]
            self._hold(given["holdType"], wanted)
        return {}

    def _report(self):
        return {
            "identifier": "1",
            "name": "Study",
            "modelNumber": "nikeSmart",
            "equipmentStatus": "",
            "events": list(self.events),
            "program": {
                "currentClimateRef": self._comfort,
                "climates": [
                    {"climateRef": name, "name": name.title(), "sensors": []}
                    for name in _COMFORTS
                ],
            },
            "runtime": {
                "connected": True,
                "actualTemperature": 700,
                "desiredHeat": self._wanted[0],
                "desiredCool": self._wanted[1],
                "desiredFanMode": "auto",
            },
            "settings": {
                "hvacMode": self.mode,
                "holdAction": self.hold_action,
                "heatStages": 1,
                "coolStages": 1,
                "heatCoolMinDelta": 30,
                "fanMinOnTime": 0,
            },
        }


def _event(kind, hold_type, wanted, comfort=""):
    return {
        "type": kind,
        "name": kind,
        "running": True,
        "holdType": hold_type,
        "holdClimateRef": comfort,
        "wanted": wanted,
        "startDate": "2026-06-21",
        "endDate": "2036-01-01" if hold_type == "indefinite" else "2026-06-22",
    }
