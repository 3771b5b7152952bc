compare_orientations:
  fields:
    config_entry_id: &station
      required: true
      selector:
        config_entry:
          integration: virtual_pyranometer
    month:
      selector:
        number:
          min: 1
          max: 12
          mode: box
    sky:
      default: clear
      selector:
        select:
          translation_key: sky
          options: [clear, recorded]
    model:
      default: perez
      selector:
        select:
          translation_key: model
          options: [perez, meinel]

get_report:
  fields:
    config_entry_id: *station
    language:
      selector:
        language:

calibrate:
  fields:
    config_entry_id: *station
    reference:
      required: true
      selector:
        entity:
          filter:
            domain: sensor
            device_class: irradiance
    start:
      selector:
        datetime:
    end:
      selector:
        datetime:
    pair: &pair
      example: Pair 2
      selector:
        text:

undo_calibration:
  fields:
    config_entry_id: *station
    pair: *pair

export_calibration:
  fields:
    config_entry_id: *station
    pair: *pair

import_calibration:
  fields:
    config_entry_id: *station
    calibration:
      required: true
      selector:
        object:
    pair: *pair

control_blind: &control
  fields:
    automation:
      required: true
      selector:
        entity:
          domain: automation
    settings:
      required: true
      selector:
        object:

control_thermostat: *control

resume_control:
  target:
    entity:
      domain: [cover, climate]
