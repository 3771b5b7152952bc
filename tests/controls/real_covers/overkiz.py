"""A Somfy TaHoma's local API. Closure and deployment are both how far out it is."""

import warnings

from .bench import LEVEL, SHUT, Bench

with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "'asyncio.iscoroutinefunction'", module="backoff")
    from pyoverkiz.client import OverkizClient

GATEWAY = "2001-0000-0001"
MY, UNKNOWN = 108, 124
CLOSURE, DEPLOYMENT = "core:ClosureState", "core:DeploymentState"
ENDS = {"open": 0, "undeploy": 0, "close": 100, "deploy": 100}
SLAT_ENDS = {"openSlats": LEVEL, "closeSlats": SHUT}
DATA_TYPES = {int: 1, str: 3, bool: 6}


class Overkiz(Bench):
    domain = "overkiz"
    error = TimeoutError()
    protocol = "io"
    axis, verbs = CLOSURE, ("open", "close", "setClosure")
    until_it_moves = None
    """States that it shows in place of the true ones."""

    async def connect(self):
        bench = self
        self._url = f"{self.protocol}://{GATEWAY}/1234567"
        self._events, self._running = [], []

        class Client(OverkizClient):
            async def _get(self, path):
                return bench.setup()

            async def _post(self, path, payload=None, data=None):
                return bench.answer(path, payload)

        self.patch("homeassistant.components.overkiz.OverkizClient", Client)
        # The queue would wait for further commands, and the clock is frozen.
        self.patch("homeassistant.components.overkiz.ActionQueueSettings", lambda: None)
        self.only_covers()
        data = {"host": "tahoma.invalid", "token": "unused", "verify_ssl": False}
        return {"data": data | {"api_type": "local", "hub": "somfy_europe"}}

    def setup(self):
        device = {
            "deviceURL": self._url,
            "label": "Shade",
            "available": True,
            "enabled": True,
            "type": 1,
            "controllableName": f"{self.protocol}:{self.widget}Component",
            "definition": {
                "uiClass": self.ui_class,
                "widgetName": self.widget,
                "commands": [
                    {"commandName": verb, "nparams": int(verb.startswith("set"))}
                    for verb in self.verbs
                ],
            },
            "states": self._listed_states(),
        }
        connectivity = {"status": "OK", "protocolVersion": "1"}
        gateway = {"gatewayId": GATEWAY, "connectivity": connectivity}
        return {"gateways": [gateway], "devices": [device]}

    def answer(self, path, payload):
        if path == "events/register":
            return {"id": "listener"}
        if path == "events/listener/fetch":
            events, self._events = self._events, []
            return events
        (command,) = payload["actions"][0]["commands"]
        name, values = command["name"], command.get("parameters")
        if name == "setOrientation":
            self.receive(slats=values[0] * SHUT / 100)
        elif name in SLAT_ENDS:
            self.receive(slats=SLAT_ENDS[name])
        else:
            self.receive(ENDS[name] if name in ENDS else values[0])
        self._running.append(execution := f"run-{len(self.commands)}")
        self.report()
        return {"execId": execution}

    def states(self):
        if self.motion:
            self.until_it_moves = None
        is_closed = self.out == (100 if self.axis == CLOSURE else 0)
        return {
            self.axis: self.out,
            "core:TargetClosureState": self.target if self.motion else self.out,
            "core:OpenClosedState": "closed" if is_closed else "open",
            "core:MovingState": bool(self.motion),
        } | (self.until_it_moves or {})

    def _listed_states(self):
        return [
            {"name": name, "type": DATA_TYPES[type(value)], "value": value}
            for name, value in self.states().items()
        ]

    def report(self):
        states = {"deviceURL": self._url, "deviceStates": self._listed_states()}
        self._events.append({"name": "DeviceStateChangedEvent", **states})
        while self._running and not self.motion:
            self._events.append(
                {
                    "name": "ExecutionStateChangedEvent",
                    "execId": self._running.pop(),
                    "oldState": "IN_PROGRESS",
                    "newState": "COMPLETED",
                }
            )


class SomfyShutter(Overkiz):
    ui_class, widget = "RollerShutter", "PositionableRollerShutter"
    out = 40


class SomfyAwning(Overkiz):
    ui_class, widget = "Awning", "PositionableHorizontalAwning"
    axis, verbs = DEPLOYMENT, ("deploy", "undeploy", "setDeployment")
    is_awning = True


class SomfyPergolaAwning(SomfyAwning):
    ui_class, widget = "Pergola", "PergolaHorizontalAwning"


class SomfyPergola(Overkiz):
    """A pergola whose widget has no description of its own. Closed, it gives shade."""

    ui_class, widget = "Pergola", "DynamicPergola"
    is_awning = True


class SomfyLouvredRoof(Overkiz):
    """Home Assistant calls it an awning, but it has only slats."""

    ui_class, widget = "Pergola", "BioclimaticPergola"
    verbs = ("openSlats", "closeSlats", "setOrientation")
    slats, travels = 15, False

    def states(self):
        return {
            "core:SlateOrientationState": round(100 * self.slats / SHUT),
            "core:SlatsOpenClosedState": "closed" if self.is_shading else "open",
        }


class SomfyRadioShutter(Overkiz):
    ui_class, widget = "RollerShutter", "UpDownRollerShutter"
    protocol, verbs = "rts", ("open", "close")
    is_one_way = True

    def states(self):
        return {}


class SomfyRadioAwning(SomfyRadioShutter):
    ui_class, widget = "Awning", "UpDownHorizontalAwning"
    verbs = ("deploy", "undeploy")
    is_awning = True
