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
        Optional. Keep it if this automation already has a text helper, so that what was
        noted there is still taken back.
      default: ""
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
          name: Minimum time between moves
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
          name: Minimum confidence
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
    safety:
      name: Door and wind
      collapsed: true
      input:
        contact:
          name: Door or window contact
          description: Optional. The blind does not close while this is open or unavailable.
          default: ""
          selector:
            entity:
              filter: { domain: binary_sensor }
        wind:
          name: Wind speed
          description: Optional. In a strong wind, an awning is retracted.
          default: ""
          selector:
            entity:
              filter: { domain: sensor, device_class: [wind_speed, speed] }
        maximum_wind:
          name: Strongest wind
          default: 35
          selector:
            number: { min: 5, max: 150, unit_of_measurement: km/h }
        retracted_position:
          name: Position of an awning that is in
          description: Optional. Without it, that of a Warema, Velux or Somfy awning is known, and all others are in at 0.
          default: ""
          selector:
            select: { options: ["0", "100"] }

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
  - action: virtual_pyranometer.control_blind
    data:
      automation: "{{ this.entity_id }}"
      settings:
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
        contact: !input contact
        wind: !input wind
        maximum_wind: !input maximum_wind
        retracted_position: !input retracted_position
