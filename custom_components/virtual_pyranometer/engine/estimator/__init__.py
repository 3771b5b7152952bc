"""State that turns readings into irradiance. Time is an argument; there is no I/O."""
