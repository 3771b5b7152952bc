"""Trains the engine's networks on simulated rigs."""

# It loads the engine without Home Assistant, which this environment does not have.
import virtual_pyranometer_cli  # noqa: F401
