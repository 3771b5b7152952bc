"""Warema's WebControl pro, which is polled. Its percentage is how far out it is."""

from aiohttp import ClientConnectionError
from wmspro.const import (
    WMS_WebControl_pro_API_actionDescription as Description,
    WMS_WebControl_pro_API_actionType as Type,
    WMS_WebControl_pro_API_animationType as Animation,
)
from wmspro.webcontrol import WebControlPro

from .bench import SHUT, Bench

DESTINATION, DRIVE, ROTATE = 4711, 0, 6


class Warema(Bench):
    domain = "wmspro"
    error = ClientConnectionError("The hub does not answer")

    async def connect(self):
        bench = self

        class Hub(WebControlPro):
            async def _commonCommand(self, command, **fields):  # noqa: N802
                self._status_wait = 0  # The clock is frozen.
                return bench.answer(command, **fields)

        self.patch("homeassistant.components.wmspro.WebControlPro", Hub)
        self.only_covers()
        return {"data": {"host": "warema.invalid"}}

    def answer(self, command, actions=(), **_):
        if command == "getConfiguration":
            return self._configuration()
        if command == "getStatus":
            values = [{"actionId": DRIVE, "value": {"percentage": self.out}}]
            if self.slats is not None:
                values.append({"actionId": ROTATE, "value": {"rotation": self.slats}})
            data = {"productData": values}
            return {"details": [{"destinationId": DESTINATION, "data": data}]}
        if command == "action":
            asked = {k: v for each in actions for k, v in each["parameters"].items()}
            self.receive(asked.get("percentage"), asked.get("rotation"))
        return {"status": 0}

    def _configuration(self):
        actions = [_action(DRIVE, Type.Percentage, self.motor, 0, 100)]
        if self.slats is not None:
            actions += [
                _action(ROTATE, Type.Rotation, Description.SlatRotate, -SHUT, SHUT)
            ]
        destination = {
            "id": DESTINATION,
            "names": ["Shade"],
            "animationType": self.animation,
            "actions": actions,
        }
        room = {"id": 1, "name": "Porch", "destinations": [DESTINATION], "scenes": []}
        return {"destinations": [destination], "rooms": [room], "scenes": []}


def _action(id_, type_, description, low, high):
    return {
        "id": id_,
        "actionType": type_,
        "actionDescription": description,
        "minValue": low,
        "maxValue": high,
    }


class WaremaAwning(Warema):
    motor, animation = Description.AwningDrive, Animation.Awning
    is_awning = True


class WaremaVenetian(Warema):
    motor, animation = Description.SlatDrive, Animation.VenetianBlind
    out, slats, travel_turns_slats = 40, 30, True
