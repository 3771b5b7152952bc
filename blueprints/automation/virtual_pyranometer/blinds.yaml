blueprint:
  name: Close a blind against the sun
  description: >-
    Closes a blind while the sun on its window is strong, and puts it back afterwards.
    Passing clouds do not move it. It leaves a blind alone that was moved by hand, and
    does nothing while the irradiance is unavailable or in doubt.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    irradiance:
      name: Irradiance
      description: That of the window's surface.
      selector:
        entity:
          filter: { domain: sensor, device_class: irradiance }
    confidence:
      name: Confidence
      description: The station's confidence sensor.
      selector:
        entity:
          filter: { domain: sensor, integration: virtual_pyranometer }
    blind:
      name: Blind
      selector:
        entity:
          filter: { domain: cover }
    memory:
      name: Memory
      description: >-
        A text helper of its own for this automation. It remembers, across restarts,
        who moved the blind last.
      selector:
        entity:
          filter: { domain: input_text }
    tuning:
      name: Thresholds and times
      collapsed: true
      input:
        close_above:
          name: Close above
          default: 300
          selector:
            number: { min: 0, max: 1200, step: 10, unit_of_measurement: W/m² }
        open_below:
          name: Open below
          default: 150
          selector:
            number: { min: 0, max: 1200, step: 10, unit_of_measurement: W/m² }
        close_delay:
          name: Sun needed to close
          default: 3
          selector:
            number: { min: 0, max: 120, unit_of_measurement: min }
        open_delay:
          name: Shade needed to open
          default: 15
          selector:
            number: { min: 0, max: 120, unit_of_measurement: min }
        minimum_hold:
          name: Least time between moves
          default: 30
          selector:
            number: { min: 0, max: 240, unit_of_measurement: min }
        manual_pause:
          name: Pause after a move by hand
          default: 180
          selector:
            number: { min: 0, max: 1440, unit_of_measurement: min }
        shade_position:
          name: Position against the sun
          description: 0 is closed. A blind without positions closes fully.
          default: 0
          selector:
            number: { min: 0, max: 90, unit_of_measurement: "%" }
        minimum_confidence:
          name: Least confidence
          default: 25
          selector:
            number: { min: 0, max: 100, unit_of_measurement: "%" }
    warmth:
      name: Only when it is warm
      collapsed: true
      input:
        temperature:
          name: Temperature
          description: Optional. Indoors or outdoors.
          default: ""
          selector:
            entity:
              filter: { domain: sensor, device_class: temperature }
        minimum_temperature:
          name: Close only above
          description: In that sensor's unit.
          default: 22
          selector:
            number: { min: -20, max: 120, step: 0.5, mode: box }

# A move by hand cancels a wait.
mode: restart

triggers:
  - trigger: time_pattern
    minutes: /1
    id: check
  - trigger: state
    entity_id: !input blind
    not_from: [unavailable, unknown]
    not_to: [unavailable, unknown]
    id: moved
  - trigger: state
    entity_id: !input blind
    attribute: current_position
    not_from: [null]
    not_to: [null]
    id: moved

variables:
  irradiance: !input irradiance
  confidence: !input confidence
  blind: !input blind
  memory: !input memory
  close_above: !input close_above
  open_below: !input open_below
  close_delay: !input close_delay
  open_delay: !input open_delay
  minimum_hold: !input minimum_hold
  manual_pause: !input manual_pause
  shade_position: !input shade_position
  minimum_confidence: !input minimum_confidence
  temperature: !input temperature
  minimum_temperature: !input minimum_temperature
  travel_minutes: 3
  # The memory holds "closed", "opened" or "manual", its time, and where to go back to.
  last_move: "{{ states(memory).split()[0] | default('') }}"
  minutes_since: >-
    {{ (now().timestamp() - states(memory).split()[1] | default(0) | float(0)) | abs / 60 }}
  position_before: "{{ states(memory).split()[2] | default(100) | int(100) }}"
  has_positions: "{{ (state_attr(blind, 'supported_features') or 0) | bitwise_and(4) > 0 }}"
  position: >-
    {{ state_attr(blind, 'current_position') | int(0 if is_state(blind, 'closed') else 100) }}
  target: "{{ shade_position if has_positions else 0 }}"
  closing: "{{ last_move != 'closed' }}"

conditions:
  - or:
      - and:
          - condition: trigger
            id: moved
          - alias: Not by this automation
            condition: template
            value_template: >-
              {{ last_move == 'manual' or minutes_since > travel_minutes
                 or trigger.to_state.context.user_id is not none }}
      - and:
          - condition: trigger
            id: check
          - alias: Free to move
            condition: template
            value_template: >-
              {{ not state_attr(this.entity_id, 'current')
                 and has_value(blind) and has_value(irradiance)
                 and states(confidence) | float(-1) >= minimum_confidence
                 and minutes_since >= (manual_pause if last_move == 'manual' else minimum_hold) }}
          - alias: The light asks for it
            condition: template
            value_template: >-
              {% if closing %}
                {{ states(irradiance) | float > close_above and position > target + 5
                   and (not temperature or states(temperature) | float(-999) > minimum_temperature) }}
              {% else %}
                {{ states(irradiance) | float < [open_below, close_above] | min }}
              {% endif %}

actions:
  - alias: Note a move by hand, also one made while nobody was watching
    if: >-
      {{ trigger.id | default('') == 'moved' or (not closing and (position - target) | abs > 5) }}
    then:
      - action: input_text.set_value
        target: { entity_id: !input memory }
        data: { value: "manual {{ now().timestamp() | int }}" }
      - stop: Moved by hand
  - alias: Wait out a passing cloud, or a gap in the clouds
    wait_template: >-
      {{ not has_value(irradiance) or not has_value(blind)
         or states(confidence) | float(-1) < minimum_confidence
         or (states(irradiance) | float(0) <= close_above if closing
             else states(irradiance) | float(0) >= open_below) }}
    timeout:
      minutes: "{{ close_delay if closing else open_delay }}"
  - condition: template
    value_template: "{{ not wait.completed }}"
  - action: input_text.set_value
    target: { entity_id: !input memory }
    data:
      value: "{{ 'closed' if closing else 'opened' }} {{ now().timestamp() | int }} {{ position }}"
  - if: "{{ has_positions }}"
    then:
      - action: cover.set_cover_position
        target: { entity_id: !input blind }
        data: { position: "{{ target if closing else position_before }}" }
    else:
      - action: "cover.{{ 'close' if closing else 'open' }}_cover"
        target: { entity_id: !input blind }
