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
        A text helper of its own for this automation. It remembers the set point
        across restarts.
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
          name: Time needed for either
          default: 10
          selector:
            number: { min: 0, max: 120, unit_of_measurement: min }
        minimum_confidence:
          name: Least confidence
          default: 25
          selector:
            number: { min: 0, max: 100, unit_of_measurement: "%" }

mode: single
max_exceeded: silent

triggers:
  - trigger: time_pattern
    minutes: /1

variables:
  irradiance: !input irradiance
  confidence: !input confidence
  thermostat: !input thermostat
  memory: !input memory
  shift: !input shift
  shift_above: !input shift_above
  restore_below: !input restore_below
  minimum_confidence: !input minimum_confidence
  # While it is shifted, the memory holds [[set points before], [set points after]].
  remembered: "{{ states(memory).removesuffix(' shifted') | from_json if states(memory).startswith('[[') else [] }}"

conditions:
  - alias: The light asks for it
    condition: template
    value_template: >-
      {% set trusted = states(confidence) | float(-1) >= minimum_confidence %}
      {% set light = states(irradiance) | float(-1) if trusted else -1 %}
      {{ light < [restore_below, shift_above] | min if remembered else light > shift_above }}

actions:
  - alias: Wait out a passing cloud, or a gap in the clouds
    wait_template: >-
      {% set trusted = states(confidence) | float(-1) >= minimum_confidence %}
      {% set light = states(irradiance) | float(-1) if trusted else -1 %}
      {{ light >= restore_below if remembered else light <= shift_above }}
    timeout:
      minutes: !input delay
  - variables:
      keys: >-
        {{ ['temperature'] if state_attr(thermostat, 'temperature') is not none
           else ['target_temp_low', 'target_temp_high'] }}
      present: >-
        {% set found = namespace(values=[]) %}
        {% for key in keys %}
          {% set found.values = found.values + [state_attr(thermostat, key)] %}
        {% endfor %}
        {{ found.values }}
  - alias: The light has held, and the thermostat has a set point
    condition: template
    value_template: >-
      {{ not wait.completed and has_value(thermostat) and none not in present
         and (remembered | count > 0 or not is_state(thermostat, 'off')) }}
  - if: "{{ not remembered }}"
    then:
      - variables:
          shifted: >-
            {% set low = state_attr(thermostat, 'min_temp') %}
            {% set high = state_attr(thermostat, 'max_temp') %}
            {% set found = namespace(values=[]) %}
            {% for value in present %}
              {% set found.values = found.values + [[low, value + shift, high] | median | round(1)] %}
            {% endfor %}
            {{ found.values }}
      - alias: Remember first, so that no restart can lose it
        action: input_text.set_value
        target: { entity_id: !input memory }
        data: { value: "{{ [present, shifted] | to_json }} shifted" }
      - action: climate.set_temperature
        target: { entity_id: !input thermostat }
        data: "{{ dict(zip(keys, shifted)) }}"
    else:
      - alias: Unless someone has set it since; a thermostat may round by a little
        if: >-
          {{ present | count == remembered[1] | count
             and (present[0] - remembered[1][0]) | abs < 0.5
             and (present[-1] - remembered[1][-1]) | abs < 0.5 }}
        then:
          - action: climate.set_temperature
            target: { entity_id: !input thermostat }
            data: "{{ dict(zip(keys, remembered[0])) }}"
      - action: input_text.set_value
        target: { entity_id: !input memory }
        data: { value: idle }
