# Our own assessment. Home Assistant grades only the integrations in its core.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: done
    comment: Only I2C is polled, every second while the light changes and otherwise every 10 s.
  brands:
    status: done
    comment: The icons are in the local `brand` folder.
  common-modules: done
  config-flow: done
  config-flow-test-coverage: done
  dependency-transparency: done
  docs-actions: done
  docs-conditions: done
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers: done
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure: done
  test-before-setup:
    status: exempt
    comment: >-
      A station must start even if a sensor is missing, because it can still use its other
      pairs, its light sensor or the baseline, and report 0 at night.
      Each source retries by itself,
      and the status names the missing sensor.
  unique-config-entry: done

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable: done
  integration-owner:
    status: todo
    comment: The manifest names no code owner.
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow: done
  test-coverage:
    status: done
    comment: The tests must cover 95 % of all lines together. Single files are not held to that.

  # Gold
  devices: done
  diagnostics: done
  discovery:
    status: exempt
    comment: A rig cannot be distinguished from any other two thermometers.
  discovery-update-info:
    status: exempt
    comment: Nothing is discovered. A node can be given by its host name.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices:
    status: exempt
    comment: The user adds each pair, surface, blind and thermostat.
  entity-category: done
  entity-device-class: done
  entity-disabled-by-default: done
  entity-translations:
    status: done
    comment: Five languages beside English. They are model-translated.
  exception-translations: done
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices:
    status: done
    comment: A device is removed together with its subentry.

  # Platinum
  async-dependency:
    status: exempt
    comment: Linux has only blocking calls for I2C, so smbus2 runs in the executor.
  inject-websession: done
  strict-typing: done
