"""A Somfy RTS motor behind an RFXtrx, which starts as "closed" and hears nothing."""

from homeassistant.helpers import entity_registry as er
from homeassistant.util.async_ import run_callback_threadsafe
from RFXtrx import RFXtrxTransportError
from RFXtrx.lowlevel import Rfy

from .bench import COVER, Bench

ENDS = {"Up": 0, "Down": 100}


class RfxtrxShutter(Bench):
    domain = "rfxtrx"
    error = RFXtrxTransportError("The stick is unplugged")
    is_one_way = True

    async def connect(self):
        self.patch("RFXtrx.PySerialTransport").return_value.send = self._send
        self.patch("RFXtrx.Connect.connect")
        self.patch("RFXtrx.Connect.close_connection")
        self.only_covers()
        packet = Rfy()
        packet.set_transmit(subtype=0, seqnbr=0, id_combined=7, unitcode=1, cmnd=0)
        data = {"device": "stick", "port": None, "automatic_add": False}
        return {"data": data | {"devices": {packet.data.hex(): {}}}, "version": 2}

    def _send(self, data):
        packet = Rfy()
        packet.load_receive(data)
        out = ENDS[packet.cmnd_string]
        run_callback_threadsafe(self.hass.loop, self.receive, out).result()


class RfxtrxAwning(RfxtrxShutter):
    """Its owner has chosen "Show as awning"."""

    is_awning, retracted_position = True, 100

    async def start(self):
        await super().start()
        er.async_get(self.hass).async_update_entity(COVER, device_class="awning")
        await self.home.settle()
