"""A driver for the BME280 and the BMP280. All calls block.

The section numbers in this module are those of the datasheet.

References
----------
Bosch Sensortec (2018). BME280 Data sheet. BST-BME280-DS002-15, revision 1.6.
"""

from collections.abc import Sequence
import time
from typing import NamedTuple

from .bus import CHANNELS, Bus, I2cError, Port, Trouble, open_bus
from .trim import Measurement, Trim

ADDRESSES = (0x76, 0x77)  # With the SDO pin low, and with it high.

# Register addresses and block lengths, from the memory map in section 5.3.
_FIRST_TRIM, _FIRST_TRIM_BYTES = 0x88, 26
_SECOND_TRIM, _SECOND_TRIM_BYTES = 0xE1, 7  # Only a BME280 has this block.
_ID = 0xD0
_CTRL_HUM = 0xF2
_STATUS = 0xF3
_CTRL_MEAS = 0xF4
_CONFIG = 0xF5
_DATA = 0xF7
_BMP280_DATA_BYTES = 6  # Pressure and temperature.
_BME280_DATA_BYTES = 8  # The same, and humidity.

# Chip ids, from section 5.2.
_BME280_ID = 0x60
_BMP280_IDS = (0x56, 0x57, 0x58)

_BUSY = 0b1001  # The status bits `measuring` and `im_update`, from section 5.4.4.

# Register values, from section 5.4. The chip takes one sample of each quantity and
# then sleeps, because more sampling would warm it.
_SLEEP = _NO_FILTER = 0
_OVERSAMPLING_1X = 0b001
_FORCED = 0b01  # The mode that measures once, and then returns to sleep.
_OSRS_T_SHIFT, _OSRS_P_SHIFT = 5, 2  # The oversampling fields of `ctrl_meas`.
_MEASURE = (
    _OVERSAMPLING_1X << _OSRS_T_SHIFT | _OVERSAMPLING_1X << _OSRS_P_SHIFT | _FORCED
)

_CONVERSION_S = 0.01  # A measurement takes at most 9.3 ms, by section 9.1.
_TRIES = 5  # A chip that is busy for five conversion times has failed.
# The trim is read again this often, in case the chip was replaced.
_READS_PER_TRIM = 60


class Chip:
    """One chip. It is identified again after a failure, in case it was replaced."""

    def __init__(self, port: Port) -> None:
        self.port = port
        self._trim: Trim | None = None
        self._reads = 0

    @property
    def has_humidity(self) -> bool:
        """Tell if the chip was identified as a BME280."""
        return self._trim is not None and self._trim.humidity is not None

    def forget(self) -> None:
        """Discard the trim, so that the chip is identified again."""
        self._trim = None

    def prepare(self, bus: Bus) -> Trim:
        """Configure the chip for a measurement, and return its trim."""
        if self._trim is None or self._reads >= _READS_PER_TRIM:
            self._trim, self._reads = self._identify(bus), 0
        self._reads += 1
        if self.has_humidity:
            # A voltage dip resets this register unnoticed, so it is set every time.
            bus.write(self.port, _CTRL_HUM, _OVERSAMPLING_1X)
        return self._trim

    def trigger(self, bus: Bus) -> None:
        """Start one measurement."""
        bus.write(self.port, _CTRL_MEAS, _MEASURE)

    def collect(self, bus: Bus, trim: Trim) -> Measurement:
        """Return the result. One burst read keeps its values consistent."""
        self._await_idle(bus)
        burst = bus.read(
            self.port,
            _DATA,
            _BMP280_DATA_BYTES if trim.humidity is None else _BME280_DATA_BYTES,
        )
        if (measurement := trim.compensate(burst)) is None:
            raise I2cError(Trouble.NO_READING, str(self.port))
        return measurement

    def _identify(self, bus: Bus) -> Trim:
        port = self.port
        if (chip_id := bus.read(port, _ID)[0]) not in (_BME280_ID, *_BMP280_IDS):
            raise I2cError(Trouble.WRONG_CHIP, f"{port}, id {chip_id:#04x}")
        # A chip that another program left running ignores a new configuration.
        bus.write(port, _CTRL_MEAS, _SLEEP)
        self._await_idle(bus)
        bus.write(port, _CONFIG, _NO_FILTER)
        # I2C has no checksum, and one wrong bit in the trim would distort every
        # reading. So the trim is read twice and compared.
        trim, again = (
            Trim.unpack(
                bus.read(port, _FIRST_TRIM, _FIRST_TRIM_BYTES),
                bus.read(port, _SECOND_TRIM, _SECOND_TRIM_BYTES)
                if chip_id == _BME280_ID
                else None,
            )
            for _ in range(2)
        )
        if trim != again or trim.is_blank:
            raise I2cError(Trouble.NO_READING, str(port))
        return trim

    def _await_idle(self, bus: Bus) -> None:
        for _ in range(_TRIES):
            if not bus.read(self.port, _STATUS)[0] & _BUSY:
                return
            time.sleep(_CONVERSION_S)
        raise I2cError(Trouble.NO_READING, str(self.port))


class Found(NamedTuple):
    """A chip that answered, with what it read."""

    port: Port
    temperature_c: float
    has_humidity: bool


def measure(
    number: int, multiplexer: int | None, chips: Sequence[Chip]
) -> list[Measurement | I2cError]:
    """Trigger chips on one bus together, and return each one's result."""
    try:
        with open_bus(number, multiplexer) as bus:
            return _measure(bus, chips)
    except I2cError as error:
        for chip in chips:
            chip.forget()
        return [error] * len(chips)


def _measure(bus: Bus, chips: Sequence[Chip]) -> list[Measurement | I2cError]:
    results: dict[Chip, Measurement | I2cError] = {}
    trims: dict[Chip, Trim] = {}

    def prepare(chip: Chip) -> None:
        trims[chip] = chip.prepare(bus)

    def collect(chip: Chip) -> None:
        results[chip] = chip.collect(bus, trims[chip])

    for stage in (prepare, lambda chip: chip.trigger(bus), collect):
        if stage is collect and len(results) < len(chips):
            time.sleep(_CONVERSION_S)
        for chip in chips:
            try:
                if chip not in results:
                    stage(chip)
            except I2cError as error:
                chip.forget()
                results[chip] = error
    return [results[chip] for chip in chips]


def probe(number: int, multiplexer: int | None) -> list[Found | I2cError]:
    """Return the chips and errors at both addresses, also behind a multiplexer."""
    answers: list[Found | I2cError] = []
    for address in ADDRESSES:
        # A chip that is directly on the bus would also answer on every channel.
        if (answer := _probe_port(number, multiplexer, Port(address))) is not None:
            answers.append(answer)
        elif multiplexer is not None:
            behind = (
                _probe_port(number, multiplexer, Port(address, c)) for c in CHANNELS
            )
            answers += (answer for answer in behind if answer is not None)
    return answers


def _probe_port(
    number: int, multiplexer: int | None, port: Port
) -> Found | I2cError | None:
    chip = Chip(port)
    (result,) = measure(number, multiplexer, [chip])
    if isinstance(result, I2cError):
        return None if result.trouble is Trouble.NO_ANSWER else result
    return Found(port, result.temperature_c, chip.has_humidity)
