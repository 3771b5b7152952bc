compare_orientations:
  fields:
    config_entry_id:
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
