# Real firmware for this computer. Sun and cloud take turns of 15 s on the absorber.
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
    accuracy_decimals: 4
    lambda: |-
      static int readings = 0;
      readings++;
      // The last digit flickers: Home Assistant drops a reading that repeats.
      return (readings / 15 % 2 ? 21.2 : 25.2) + 0.0002 * (readings % 2);
