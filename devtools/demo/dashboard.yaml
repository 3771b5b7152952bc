views:
  - title: Virtual Pyranometer
    type: sections
    max_columns: 3
    sections:
      - type: grid
        cards:
          - type: custom:virtual-pyranometer-card
          - { type: tile, entity: sensor.rig_absorber }
          - { type: tile, entity: sensor.rig_shield }
      - type: grid
        column_span: 2
        cards:
          - type: history-graph
            title: Estimate beside the simulated truth
            hours_to_show: 8
            grid_options: { columns: full, rows: 7 }
            entities:
              - entity: sensor.virtual_pyranometer_irradiance
                name: Virtual Pyranometer
              - entity: sensor.simulated_truth
          - { type: tile, entity: sensor.virtual_pyranometer_gain, name: Learned gain }
          - { type: tile, entity: sensor.virtual_pyranometer_lag, name: Learned lag }
          - { type: tile, entity: sensor.virtual_pyranometer_enthalpy, name: Enthalpy }
          - { type: tile, entity: sensor.virtual_pyranometer_air_density, name: Air density }
          - type: tile
            entity: cover.blind
            features: [{ type: cover-position }]
            grid_options: { columns: 12 }
          - type: tile
            entity: climate.radiator
            features: [{ type: target-temperature }]
            grid_options: { columns: 12 }
          - { type: tile, entity: switch.blind_sun_control, name: Sun control }
          - { type: tile, entity: sensor.blind_reason, name: Reason }
          - { type: tile, entity: switch.radiator_sun_control, name: Sun control }
          - { type: tile, entity: sensor.radiator_reason, name: Reason }
      - type: grid
        column_span: 3
        cards:
          - type: logbook
            target: { entity_id: [cover.blind, climate.radiator] }
            grid_options: { columns: full, rows: 4 }
  - title: Weather and light
    path: inputs
    type: sections
    max_columns: 3
    sections:
      - type: grid
        cards:
          - type: custom:virtual-pyranometer-card
            entity: sensor.virtual_pyranometer_2_irradiance
            name: Plate, weather and lux
          - { type: tile, entity: sensor.plate_absorber }
          - { type: tile, entity: sensor.garden_illuminance }
          - { type: tile, entity: weather.home }
          - { type: tile, entity: sensor.virtual_pyranometer_2_enthalpy, name: Enthalpy }
      - type: grid
        cards:
          - type: custom:virtual-pyranometer-card
            entity: sensor.virtual_pyranometer_3_irradiance
            name: Inverter alone
          - { type: tile, entity: sensor.inverter_power }
          - { type: tile, entity: sensor.virtual_pyranometer_3_status, name: Status }
      - type: grid
        cards:
          - type: history-graph
            title: Both beside the simulated truth
            hours_to_show: 8
            grid_options: { columns: full, rows: 6 }
            entities:
              - entity: sensor.virtual_pyranometer_2_irradiance
                name: Plate, weather and lux
              - entity: sensor.virtual_pyranometer_3_irradiance
                name: Inverter alone
              - entity: sensor.simulated_truth
  - title: Seasons
    path: seasons
    type: sections
    max_columns: 3
    sections:
      - type: grid
        cards:
          - { type: heading, heading: Summer }
          - { type: tile, entity: sensor.virtual_pyranometer_2_season, name: Season }
          - { type: tile, entity: sensor.summer_slats_reason, name: Reason }
          - type: tile
            entity: cover.summer_slats
            state_content: [current_position, current_tilt_position]
            features: [{ type: cover-position }, { type: cover-tilt-position }]
            grid_options: { columns: full }
      - type: grid
        cards:
          - { type: heading, heading: Winter at −2 °C }
          - { type: tile, entity: sensor.virtual_pyranometer_3_season, name: Season }
          - { type: tile, entity: sensor.winter_slats_reason, name: Reason }
          - type: tile
            entity: cover.winter_slats
            state_content: [current_position, current_tilt_position]
            features: [{ type: cover-position }, { type: cover-tilt-position }]
            grid_options: { columns: full }
          - type: tile
            entity: input_number.winter_room
            name: Warm the room above 25.5 °C
            features: [{ type: numeric-input, style: slider }]
            grid_options: { columns: full }
      - type: grid
        cards:
          - type: logbook
            target: { entity_id: [cover.summer_slats, cover.winter_slats] }
            grid_options: { columns: full, rows: 6 }
