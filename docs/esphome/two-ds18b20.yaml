# Two DS18B20s on one ESP32, as ordinary entities of Home Assistant.
esphome:
  name: pyranometer

esp32:
  variant: esp32

wifi:
  ssid: !secret wifi_ssid
  password: !secret wifi_password

logger:

api:
  encryption:
    key: !secret api_key

ota:
  platform: esphome
  encryption: # With the key of `api`.

# A pin for each, with 4.7 kOhm to 3.3 V, saves looking up their addresses.
one_wire:
  - platform: gpio
    id: shield
    pin: GPIO18
  - platform: gpio
    id: absorber
    pin: GPIO19

sensor:
  - platform: dallas_temp
    one_wire_id: shield
    name: Reference temperature
    update_interval: 10s
    accuracy_decimals: 2
    force_update: true # A repeated value is a reading too.

  - platform: dallas_temp
    one_wire_id: absorber
    name: Flux temperature
    update_interval: 10s
    accuracy_decimals: 2
    force_update: true
