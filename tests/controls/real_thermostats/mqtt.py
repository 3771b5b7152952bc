"""A valve on MQTT, which reports its state or leaves Home Assistant to assume it."""

from homeassistant.components.mqtt import client
from pytest_homeassistant_custom_component.common import async_fire_mqtt_message

from .bench import DAY_C, NIGHT_C, STUDY, Bench, Truth, to_halves


class Mqtt(Bench):
    """`paho` must be set to the fake client before `connect`."""

    domain = "mqtt"

    def __init__(self, *, is_optimistic=False):
        super().__init__()
        self.is_optimistic, self.paho = is_optimistic, None
        self._celsius, self._mode = DAY_C, "heat"

    async def connect(self, hass, monkeypatch):
        self._hass = hass
        valve = {"name": "Study", "unique_id": "1", "temperature_unit": "C"}
        for key in ("mode", "temperature"):
            valve[f"{key}_command_topic"] = f"study/{key}/set"
            if not self.is_optimistic:
                valve[f"{key}_state_topic"] = f"study/{key}"
        monkeypatch.setattr(
            "homeassistant.config.load_yaml_config_file",
            lambda *_: {"mqtt": [{"climate": valve}]},
        )
        # These waits would never end on a frozen clock.
        for name in ("INITIAL_SUBSCRIBE", "SUBSCRIBE", "UNSUBSCRIBE", "DISCOVERY"):
            monkeypatch.setattr(client, f"{name}_COOLDOWN", 0)
        acknowledge = self.paho.publish.side_effect

        def publish(topic, payload, *more, **named):
            self._receive(topic, payload)
            return acknowledge(topic, payload, *more, **named)

        self.paho.publish.side_effect = publish
        data = {"broker": "broker.invalid", "protocol": "5"}
        options = {"birth_message": {}, "discovery": False}
        await self.add_entry(hass, data, options=options, minor_version=2)
        await hass.async_block_till_done()
        heat = {"entity_id": STUDY, "hvac_mode": "heat"}
        await hass.services.async_call("climate", "set_hvac_mode", heat, blocking=True)
        self.commands.clear()

    @property
    def truth(self):
        return Truth((self._celsius,), self._mode)

    def dial(self, celsius):
        self._celsius = to_halves(celsius)
        for key, value in (("mode", self._mode), ("temperature", self._celsius)):
            message = self._hass, f"study/{key}", str(value)
            self._hass.loop.call_soon(async_fire_mqtt_message, *message)

    def nightfall(self):
        super().nightfall()
        self.dial(NIGHT_C)

    def _receive(self, topic, payload):
        self.commands.append(payload)
        if topic == "study/mode/set":
            self._mode = payload
        self.dial(payload if topic == "study/temperature/set" else self._celsius)
