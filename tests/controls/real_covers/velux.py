"""A KLF 200 gateway. Its percentage is how far out it is, and slats are level at 50."""

from unittest.mock import AsyncMock

from pyvlx import Awning, Blind, Parameter, Position, PyVLX
from pyvlx.api import frames
from pyvlx.const import NodeParameter, OperatingState

from .bench import SHUT, TRAVEL_S, Bench

NODE = 3


class Velux(Bench):
    domain = "velux"
    error = OSError("The gateway does not answer")

    async def connect(self):
        self.patch("homeassistant.components.velux.PyVLX", self._gateway)
        self.only_covers()
        return {"data": {"host": "velux.invalid", "password": "unused"}}

    def _gateway(self, **login):
        gateway = PyVLX(**login)
        gateway.load_scenes = gateway.load_nodes = gateway.disconnect = AsyncMock()
        serial = "53:2a:10:00:00:00:00:03"
        gateway.nodes.add(self.node(gateway, NODE, "Shade", serial, _at(self.out)))
        self._connection = gateway.connection
        self._connection.connected, self._connection.write = True, self._write
        return gateway

    def _write(self, frame):
        slats = None
        if frame.fpi1 & 0b100000:  # It holds the third functional parameter.
            slats = _percent(frame.functional_parameter[NodeParameter.FP3])
        self.receive(
            _percent(frame.parameter),
            None if slats is None else (slats - 50) * SHUT / 50,
        )
        accepted = frames.CommandSendConfirmationStatus.ACCEPTED
        self._send(frames.FrameCommandSendConfirmation(frame.session_id, accepted))

    def _send(self, frame):
        for listener in list(self._connection.frame_received_cbs):
            self.hass.async_create_task(listener(frame), eager_start=False)

    def report(self):
        frame = frames.FrameNodeStatePositionChangedNotification()
        frame.node_id, frame.state = NODE, OperatingState.DONE
        frame.current_position = frame.target = _at(self.out)
        if self.motion:
            frame.state, frame.remaining_time = OperatingState.EXECUTING, TRAVEL_S
            frame.target = _at(self.target)
        self._send(frame)
        if self.slats is not None and not self.motion:  # The answer to a heartbeat.
            frame = frames.FrameStatusRequestNotification()
            frame.node_id = NODE
            frame.parameter_data = {
                NodeParameter.MP: _at(self.out),
                NodeParameter.FP3: _at(50 + 50 * self.slats / SHUT),
            }
            self._send(frame)


def _at(percent):
    return Position(position_percent=round(percent))


def _percent(parameter):
    """Return None for the codes that mean "as it is"."""
    position = Position(parameter)
    return position.position_percent if position.position <= Parameter.MAX else None


class VeluxAwning(Velux):
    node = Awning
    is_awning = True


class VeluxVenetian(Velux):
    node = Blind
    out, slats, travel_turns_slats = 40, 30, True
