"""A Serena wood blind, which only tilts: shut at 0 and at 100, and level at 50."""

from pylutron_caseta import BridgeDisconnectedError
from pylutron_caseta.smartbridge import Smartbridge

from .bench import LEVEL, SHUT, Bench


def _device(id_, name, type_, zone=None):
    return {
        "device_id": id_,
        "name": name,
        "type": type_,
        "model": "Test",
        "serial": 7000 + int(id_),
        "zone": zone,
        "area": None,
        "current_state": -1,
        "tilt": None,
        "button_groups": None,
    }


class Bridge(Smartbridge):
    logged_in = True

    def __init__(self, bench, on_connect_callback):
        super().__init__(None, on_connect_callback)
        self._bench = bench

    async def connect(self):
        self.devices["1"] = _device("1", "Bridge", "SmartBridge")
        self.devices["2"] = _device("2", "Shade", "SerenaTiltOnlyWoodBlind", zone="5")
        self.report()
        self._on_connect_callback()

    async def _request(self, _type, _url, body):
        tilt = body["Command"]["TiltParameters"]["Tilt"]
        self._bench.receive(slats=(50 - tilt) * SHUT / 50)

    def report(self):
        tilt = round(50 - 50 * self._bench.slats / SHUT)
        self._handle_zone_status({"Zone": {"href": "/zone/5"}, "Tilt": tilt})


class LutronSlats(Bench):
    domain = "lutron_caseta"
    error = BridgeDisconnectedError()
    slats, travels = LEVEL, False

    async def connect(self):
        self.patch("pylutron_caseta.smartbridge.Smartbridge.create_tls", self._create)
        self.only_covers()
        files = dict.fromkeys(("keyfile", "certfile", "ca_certs"), "unused")
        return {"data": {"host": "lutron.invalid", **files}}

    def _create(self, on_connect_callback, **_):
        self._bridge = Bridge(self, on_connect_callback)
        return self._bridge

    def report(self):
        self._bridge.report()
