"""Drives BME280s and BMP280s, after Bosch's datasheet. All of this blocks."""

from collections.abc import Sequence
import time
from typing import NamedTuple

from .bus import CHANNELS, Bus, I2cError, Port, Trouble, open_bus
from .trim import Measurement, Trim

ADDRESSES = (0x76, 0x77)

_FIRST_TRIM, _ID, _SECOND_TRIM = 0x88, 0xD0, 0xE1
_CTRL_HUM, _STATUS, _CTRL_MEAS, _CONFIG, _DATA = 0xF2, 0xF3, 0xF4, 0xF5, 0xF7
_BME280_ID, _BMP280_IDS = 0x60, (0x56, 0x57, 0x58)
_BUSY = 0b1001  # Measuring, or loading the trim.

# One sample of each quantity, and then sleep: anything more warms the chip.
_SLEEP = _NO_FILTER = 0
_ONCE, _FORCED = 0b001, 0b01
_MEASURE = _ONCE << 5 | _ONCE << 2 | _FORCED
_CONVERSION_S = 0.01  # At most 9.3 ms, by section 9.1.
_TRIES = 5
_READS_PER_TRIM = 60  # A chip may have been replaced between two reads.


class Chip:
    """One sensor. After any failure it starts afresh, as it may be another."""

    def __init__(self, port: Port) -> None:
        self.port = port
        self._trim: Trim | None = None
        self._reads = 0

    @property
    def has_humidity(self) -> bool:
        """Tell if it has turned out to be a BME280."""
        return self._trim is not None and self._trim.humidity is not None

    def forget(self) -> None:
        """Identify it again before the next measurement."""
        self._trim = None

    def prepare(self, bus: Bus) -> Trim:
        """Make it ready to be triggered."""
        if self._trim is None or self._reads >= _READS_PER_TRIM:
            self._trim, self._reads = self._identify(bus), 0
        self._reads += 1
        if self.has_humidity:
            # A brown-out clears this without a trace, so it is set every time.
            bus.write(self.port, _CTRL_HUM, _ONCE)
        return self._trim

    def trigger(self, bus: Bus) -> None:
        """Start one measurement."""
        bus.write(self.port, _CTRL_MEAS, _MEASURE)

    def collect(self, bus: Bus, trim: Trim) -> Measurement:
        """Return the measurement, from one burst so that it is all of one moment."""
        self._await_idle(bus)
        burst = bus.read(self.port, _DATA, 6 if trim.humidity is None else 8)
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
        # I2C has no checksum, and one wrong bit here would bend every reading.
        trim, again = (
            Trim.unpack(
                bus.read(port, _FIRST_TRIM, 26),
                bus.read(port, _SECOND_TRIM, 7) if chip_id == _BME280_ID else None,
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
    """Return what answers at the two addresses, on the bus or behind a multiplexer."""
    answers: list[Found | I2cError] = []
    for address in ADDRESSES:
        # What is on the bus itself would answer on every channel too.
        if (answer := _ask(number, multiplexer, Port(address))) is not None:
            answers.append(answer)
        elif multiplexer is not None:
            behind = (_ask(number, multiplexer, Port(address, c)) for c in CHANNELS)
            answers += (answer for answer in behind if answer is not None)
    return answers


def _ask(number: int, multiplexer: int | None, port: Port) -> Found | I2cError | None:
    chip = Chip(port)
    (result,) = measure(number, multiplexer, [chip])
    if isinstance(result, I2cError):
        return None if result.trouble is Trouble.NO_ANSWER else result
    return Found(port, result.temperature_c, chip.has_humidity)
