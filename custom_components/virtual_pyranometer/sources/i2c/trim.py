"""A BME280's counts as °C, hPa and %, by sections 4.2 and 8.1 of its datasheet."""

from struct import unpack
from typing import NamedTuple, Self

_NO_COUNTS, _NO_HUMIDITY_COUNTS = 0x80000, 0x8000  # After a reset.


class Measurement(NamedTuple):
    """What one chip measured."""

    temperature_c: float
    pressure_hpa: float | None
    humidity_percent: float | None


class Trim(NamedTuple):
    """The constants that the factory wrote into one chip."""

    temperature: tuple[int, ...]
    pressure: tuple[int, ...]
    humidity: tuple[int, ...] | None
    """None for a BMP280."""

    @classmethod
    def unpack(cls, first: bytes, second: bytes | None) -> Self:
        """Read the 26 registers from 0x88, and a BME280's 7 from 0xE1."""
        *words, h1 = unpack("<HhhHhhhhhhhhxB", first)
        humidity = None
        if second is not None:
            h2, h3, h4_high, shared, h5_high, h6 = unpack("<hBbBbb", second)
            h4, h5 = h4_high * 16 + shared % 16, h5_high * 16 + shared // 16
            humidity = (h1, h2, h3, h4, h5, h6)
        return cls(tuple(words[:3]), tuple(words[3:]), humidity)

    @property
    def is_blank(self) -> bool:
        """Tell if the registers were all zeros or all ones, as from a stuck line."""
        return not {self.temperature[0], self.pressure[0]}.isdisjoint((0, 0xFFFF))

    def compensate(self, burst: bytes) -> Measurement | None:
        """Return what the registers from 0xF7 hold, or None if that is no reading."""
        pressure, temperature = (
            int.from_bytes(burst[at : at + 3]) >> 4 for at in (0, 3)
        )
        if temperature in (_NO_COUNTS, 0, 0xFFFFF):
            return None
        t1, t2, t3 = self.temperature
        above = (temperature - 16 * t1) / 2**14
        fine = above * t2 + (above / 8) ** 2 * t3
        return Measurement(
            fine / 5120,
            None if pressure == _NO_COUNTS else self._pressure_hpa(pressure, fine),
            self._humidity_percent(int.from_bytes(burst[6:8]), fine),
        )

    def _pressure_hpa(self, counts: int, fine: float) -> float | None:
        p1, p2, p3, p4, p5, p6, p7, p8, p9 = self.pressure
        warmth = fine / 2 - 64000
        offset = 16 * p4 + warmth * p5 / 2**13 + warmth**2 * p6 / 2**29
        if not (span := p1 * (1 + warmth * p2 / 2**34 + warmth**2 * p3 / 2**53)):
            return None
        linear_pa = (2**20 - counts - offset) * 6250 / span
        bend_pa = p7 / 16 + linear_pa * p8 / 2**19 + linear_pa**2 * p9 / 2**35
        return (linear_pa + bend_pa) / 100

    def _humidity_percent(self, counts: int, fine: float) -> float | None:
        if self.humidity is None or counts == _NO_HUMIDITY_COUNTS:
            return None
        h1, h2, h3, h4, h5, h6 = self.humidity
        warmth = fine - 76800
        slope = h2 / 2**16 * (1 + warmth * h6 / 2**26 * (1 + warmth * h3 / 2**26))
        linear = (counts - 64 * h4 - warmth * h5 / 2**14) * slope
        return min(100.0, max(0.0, linear * (1 - linear * h1 / 2**19)))
