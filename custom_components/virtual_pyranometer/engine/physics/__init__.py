"""Pure functions of the atmosphere, the sun and the absorber."""
