# Real firmware for this computer. The absorber warms by 0.1 K at each reading.
esphome:
  name: node

host:

logger:

api:
  reboot_timeout: 0s

mdns:
  disabled: true

sensor:
  - platform: template
    name: Shield
    device_class: temperature
    unit_of_measurement: °C
    update_interval: 1s
    lambda: return 15.0;

  - platform: template
    name: Absorber
    device_class: temperature
    unit_of_measurement: °C
    update_interval: 1s
    lambda: |-
      static int readings = 0;
      return 25.0 + 0.1 * (readings++ % 10);
