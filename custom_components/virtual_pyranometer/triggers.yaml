shade_needed: &shade
  target:
    entity:
      - integration: virtual_pyranometer
        domain: binary_sensor
        device_class: needs_shade
  fields:
    behavior:
      required: true
      default: each
      selector:
        automation_behavior:
          mode: trigger
    for:
      required: true
      default: "00:00:00"
      selector:
        duration:

shade_not_needed: *shade
