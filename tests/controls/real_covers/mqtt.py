"""Motors behind a broker. Their position is 100 when they are up or in."""

from types import SimpleNamespace

from paho.mqtt.client import MQTT_ERR_NO_CONN
from pytest_homeassistant_custom_component.common import async_fire_mqtt_message

from .bench import Bench

ENDS = {"OPEN": 0, "CLOSE": 100}


class Mqtt(Bench):
    domain = "mqtt"
    error = ConnectionError()

    async def connect(self):
        client = self.request.getfixturevalue("mqtt_client_mock")
        self._acknowledge = client.publish.side_effect
        client.publish.side_effect = self._publish
        self.configure(
            name=None,
            unique_id="shade-1",
            device={"identifiers": "shade-1", "name": "Shade"},
            device_class="awning" if self.is_awning else "shutter",
            command_topic="shade/do",
            **self.topics(),
        )
        return {
            "data": {"broker": "broker.invalid", "protocol": "5"},
            "options": {"birth_message": {}},
            "version": 2,
        }

    def topics(self):
        return {}

    def _publish(self, topic, payload, *args, **kwargs):
        try:
            self.receive(ENDS[payload] if topic == "shade/do" else 100 - int(payload))
        except ConnectionError:
            return SimpleNamespace(mid=0, rc=MQTT_ERR_NO_CONN)
        return self._acknowledge(topic, payload, *args, **kwargs)


class MqttOptimistic(Mqtt):
    is_one_way = True


class MqttOptimisticAwning(MqttOptimistic):
    is_awning, retracted_position = True, 100


class MqttShutter(Mqtt):
    """It says which way it runs, and gives its position only at rest."""

    out = 40

    def topics(self):
        return {
            "set_position_topic": "shade/go",
            "position_topic": "shade/position",
            "state_topic": "shade/state",
        }

    def report(self):
        if not self.motion:
            async_fire_mqtt_message(self.hass, "shade/position", str(100 - self.out))
        state = {"out": "closing", "in": "opening", None: "stopped"}[self.motion]
        async_fire_mqtt_message(self.hass, "shade/state", state)


class MqttAwning(MqttShutter):
    out, is_awning, retracted_position = 0, True, 100
