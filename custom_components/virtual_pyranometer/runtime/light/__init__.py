"""What a loaded station holds for its light sensor or inverter."""
