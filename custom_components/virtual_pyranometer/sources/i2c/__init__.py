"""Two BME280s on an I2C bus of this computer."""
