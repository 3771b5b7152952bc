"""A Fritz!DECT valve. It has one set point, which its schedule overwrites."""

import time

from homeassistant.components import fritzbox
from pyfritzhome import Fritzhome

from .bench import DAY_C, NIGHT_C, Bench, Truth

_LOGIN = """<SessionInfo>
<SID>{sid}</SID><Challenge>1</Challenge><BlockTime>0</BlockTime>
</SessionInfo>"""
# Temperatures are in half degrees.
_VALVE = """<device identifier="1" id="1" functionbitmask="64" fwversion="5"
manufacturer="AVM" productname="FRITZ!DECT 301">
<present>1</present><txbusy>0</txbusy><name>Study</name>
<hkr><tist>42</tist><tsoll>{target}</tsoll><absenk>{eco}</absenk>
<komfort>{comfort}</komfort><devicelock>0</devicelock><lock>{lock:d}</lock></hkr>
</device>"""


class Fritzbox(Bench):
    """`late_s` after a command, the valve wakes and takes the newest one."""

    domain = "fritzbox"

    def __init__(self, celsius=DAY_C, *, late_s=0, is_locked=False):
        super().__init__()
        self.late_s, self.is_locked = late_s, is_locked
        self._celsius, self._wakes_s = celsius, None

    async def connect(self, hass, monkeypatch):
        monkeypatch.setattr(fritzbox, "PLATFORMS", ["climate"])
        monkeypatch.setattr(Fritzhome, "_request", self._answer)
        data = {"host": "http://box.invalid", "username": "user", "password": "word"}
        await self.add_entry(hass, {**data, "verify_ssl": True}, minor_version=2)

    @property
    def truth(self):
        if self._wakes_s is not None and time.time() >= self._wakes_s:
            self.dial(self.commands[-1])
        return Truth((self._celsius,))

    def dial(self, celsius):
        self._celsius, self._wakes_s = celsius, None

    def nightfall(self):
        super().nightfall()
        self.dial(NIGHT_C)

    def _answer(self, _url, params=None):
        valve = _VALVE.format(
            target=round(2 * self.truth.set_points_c[0]),
            eco=2 * NIGHT_C,
            comfort=2 * DAY_C,
            lock=self.is_locked,
        )
        match params.get("switchcmd"):
            case None:
                return _LOGIN.format(sid=16 * ("1" if "response" in params else "0"))
            case "getdevicelistinfos":
                return f"<devicelist>{valve}</devicelist>"
            case "getdeviceinfos":
                return valve
            case "sethkrtsoll":
                self.commands.append(params["param"] / 2)
                self._wakes_s = self._wakes_s or time.time() + self.late_s
        return ""
