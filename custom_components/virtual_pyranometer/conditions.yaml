is_shade_needed: &shade
  target:
    entity:
      - integration: virtual_pyranometer
        domain: binary_sensor
        device_class: needs_shade
  fields:
    behavior:
      required: true
      default: any
      selector:
        automation_behavior:
          mode: condition
    for:
      required: true
      default: "00:00:00"
      selector:
        duration:

is_shade_not_needed: *shade
