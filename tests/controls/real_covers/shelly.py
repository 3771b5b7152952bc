"""A Shelly 2PM with slat control. Its positions are those of Home Assistant."""

from aioshelly.const import MODEL_2PM_G3
from aioshelly.exceptions import RpcCallError
from aioshelly.rpc_device.wsrpc import RPCSource

from .bench import SHUT, Bench

MAC = "0200000000AB"
ENDS = {"Cover.Open": 0, "Cover.Close": 100}
INFO = {
    "id": "shelly2pmg3-0200000000ab",
    "name": "Shade",
    "mac": MAC,
    "model": MODEL_2PM_G3,
    "gen": 3,
    "fw_id": "20260101-000000/1.7.1",
    "ver": "1.7.1",
    "auth_en": False,
    "profile": "cover",
}
CONFIG = {
    "sys": {"device": {"name": "Shade"}},
    "cover:0": {"id": 0, "name": None, "slat": {"enable": True}},
}


class ShellyVenetian(Bench):
    """Home Assistant polls it without a break as it runs, so a poll ends the travel."""

    domain = "shelly"
    error = RpcCallError(-109, "Precondition failed: overtemp")
    out, slats, travel_turns_slats = 40, 30, True

    async def connect(self):
        bench = self

        class Socket:
            connected = True

            def __init__(self, _host, notify, **_):
                bench.notify = notify

            async def connect(self, *_):
                pass

            disconnect = handle_frame = connect

            async def calls(self, calls, _timeout):
                return [bench.answer(*call) for call in calls]

        self.patch("aioshelly.rpc_device.device.WsRPC", Socket)
        self.patch("homeassistant.components.shelly.cover.RPC_COVER_UPDATE_TIME_SEC", 0)
        self.hass.config.components.update({"bluetooth", "network"})
        self.only_covers()
        data = {"host": "shelly.invalid", "gen": 3, "model": MODEL_2PM_G3}
        return {
            "data": data | {"sleep_period": 0},
            "unique_id": MAC,
            "minor_version": 3,
        }

    def answer(self, method, params):
        if method in ENDS:
            return self.receive(ENDS[method])
        if method == "Cover.GoToPosition":
            return self.receive(
                100 - params["pos"] if "pos" in params else None,
                SHUT * (1 - params["slat_pos"] / 100) if "slat_pos" in params else None,
            )
        if method == "Cover.GetStatus":
            if self.motion:
                self.hass.loop.call_soon(self._arrive_once)
            return self._status()
        return {
            "Shelly.GetDeviceInfo": INFO,
            "Shelly.GetConfig": CONFIG,
            "Shelly.GetStatus": {"sys": {}, "cover:0": self._status()},
            "Shelly.GetComponents": {"components": [], "total": 0},
            "Shelly.ListMethods": {"methods": []},
        }[method]

    def _arrive_once(self):
        if self.motion:
            self.arrive()

    def _status(self):
        at_rest = {0: "open", 100: "closed"}.get(self.out, "stopped")
        return {
            "id": 0,
            "state": {"out": "closing", "in": "opening", None: at_rest}[self.motion],
            "pos_control": True,
            "current_pos": 100 - self.out,
            "slat_pos": round(100 * (1 - self.slats / SHUT)),
        }

    def report(self):
        self.notify(RPCSource.CLIENT, "NotifyStatus", {"cover:0": self._status()})
