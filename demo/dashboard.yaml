views:
  - title: Virtual Pyranometer
    type: sections
    max_columns: 3
    sections:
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
      - type: grid
        cards:
          - type: entities
            title: Station
            entities:
              - { entity: sensor.virtual_pyranometer_irradiance, name: Irradiance }
              - { entity: sensor.virtual_pyranometer_status, name: Status }
              - { entity: sensor.virtual_pyranometer_confidence, name: Confidence }
              - { entity: sensor.virtual_pyranometer_heat_flux, name: Heat flux }
              - { entity: sensor.virtual_pyranometer_enthalpy, name: Enthalpy }
              - { entity: sensor.virtual_pyranometer_air_density, name: Air density }
              - { entity: sensor.virtual_pyranometer_gain, name: Learned gain }
              - { entity: sensor.virtual_pyranometer_lag, name: Learned lag }
          - { type: tile, entity: sensor.rig_absorber }
          - { type: tile, entity: sensor.rig_shield }
