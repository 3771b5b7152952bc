blueprint:
  name: Shift a thermostat while the sun is strong
  description: >-
    Shifts the set point while solar gain is high, and puts it back when the sun goes or
    its sensor fails, after a restart too. A set point that was changed in the meantime
    stays as it is.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    irradiance:
      name: Irradiance
      description: That of the room's window, or the station's own.
      selector:
        entity:
          filter: { domain: sensor, device_class: irradiance }
    confidence:
      name: Confidence
      description: The station's confidence sensor.
      selector:
        entity:
          filter: { domain: sensor, integration: virtual_pyranometer }
    thermostat:
      name: Thermostat
      selector:
        entity:
          filter: { domain: climate }
    memory:
      name: Memory
      description: >-
        Optional. Keep it if this automation already has a text helper, so that what was
        noted there is still taken back.
      default: ""
      selector:
        entity:
          filter: { domain: input_text }
    shift:
      name: Shift
      description: In the thermostat's unit. Negative heats less, and cools sooner.
      default: -1
      selector:
        number: { min: -10, max: 10, step: 0.5, mode: box }
    tuning:
      name: Thresholds and times
      collapsed: true
      input:
        shift_above:
          name: Shift above
          default: 400
          selector:
            number: { min: 0, max: 1200, step: 10, unit_of_measurement: W/m² }
        restore_below:
          name: Put back below
          default: 200
          selector:
            number: { min: 0, max: 1200, step: 10, unit_of_measurement: W/m² }
        delay:
          name: Wait before each change
          default: 10
          selector:
            number: { min: 0, max: 120, unit_of_measurement: min }
        minimum_confidence:
          name: Minimum confidence
          default: 25
          selector:
            number: { min: 0, max: 100, unit_of_measurement: "%" }

# The integration does the work while this automation is on. It only needs the settings.
triggers:
  - trigger: time_pattern
    minutes: /1

conditions:
  - alias: After each start or change, and then every 15 minutes
    condition: template
    value_template: >-
      {% set last = as_timestamp(this.attributes.last_triggered, 0) %}
      {{ last < as_timestamp(this.last_changed) or (now().timestamp() - last) | abs > 870 }}

actions:
  - action: virtual_pyranometer.control_thermostat
    data:
      automation: "{{ this.entity_id }}"
      settings:
        irradiance: !input irradiance
        confidence: !input confidence
        thermostat: !input thermostat
        memory: !input memory
        shift: !input shift
        shift_above: !input shift_above
        restore_below: !input restore_below
        delay: !input delay
        minimum_confidence: !input minimum_confidence
