"""What solar panels should produce, and how their real output compares."""

from dataclasses import dataclass
from math import exp, inf

from ..intake.settings import Bounds
from ..physics.photovoltaic import STANDARD_W_M2, dc_power, panel_temperature
from ..physics.sun import HOUR_S

# Wide enough for any real panel, so that they reject only mistakes.
PEAK_POWER_BOUNDS = Bounds(1, 10_000_000)
TEMPERATURE_COEFFICIENT_BOUNDS = Bounds(-1, 0)
USUAL_TEMPERATURE_COEFFICIENT = -0.35  # Typical of silicon panels.

# The air in which data sheets give the nominal operating cell temperature.
_NOMINAL_AIR_C, _NOMINAL_WIND_M_S = 20.0, 1.0

# Times the peak power. Cold panels beside a bright cloud stay below it.
_MOST_POWER = 1.5
_DIMMEST_W_M2 = 100  # In dimmer light, an inverter's own use distorts the ratio.
_LONGEST_STEP_S = 900  # A longer gap between updates is downtime.
# In hours of full sun: how much the ratio remembers, and how much it needs at first.
_MEMORY_H, _LEAST_H = 3.0, 0.1


@dataclass(frozen=True, slots=True)
class Panel:
    """Solar panels that face the same way."""

    peak_power: float
    """In W."""
    temperature_coefficient: float = USUAL_TEMPERATURE_COEFFICIENT
    """In % per kelvin."""

    def power_w(
        self, irradiance_w_m2: float, air_c: float | None, wind_m_s: float | None
    ) -> float:
        """Return the power before the losses of cables and inverter."""
        panel_c = panel_temperature(
            irradiance_w_m2,
            _NOMINAL_AIR_C if air_c is None else air_c,
            _NOMINAL_WIND_M_S if wind_m_s is None else wind_m_s,
        )
        change_per_k = self.temperature_coefficient / 100
        return max(0, dc_power(irradiance_w_m2, panel_c, self.peak_power, change_per_k))

    def can_produce(self, power_w: float) -> bool:
        """Tell if a measured power is possible, and no fault of the meter."""
        return 0 <= power_w <= _MOST_POWER * self.peak_power


@dataclass(slots=True)
class Performance:
    """The real energy divided by the expected one, over the latest hours of sun.

    Sums are compared, because the panels see a cloud sooner than a thermometer does.
    They fade with sunlight and not with time, so the ratio outlasts a night.
    """

    real_wh: float = 0.0
    expected_wh: float = 0.0
    sun_h: float = 0.0
    _time_s: float = -inf

    @property
    def ratio(self) -> float | None:
        """Return the ratio, or None until there has been enough sun."""
        is_known = self.sun_h >= _LEAST_H and self.expected_wh > 0
        return self.real_wh / self.expected_wh if is_known else None

    def update(
        self, time_s: float, irradiance_w_m2: float, expected_w: float, real_w: float
    ) -> None:
        """Count the time since the last update or skip."""
        elapsed_s, self._time_s = time_s - self._time_s, time_s
        if irradiance_w_m2 < _DIMMEST_W_M2 or not 0 < elapsed_s <= _LONGEST_STEP_S:
            return
        hours = elapsed_s / HOUR_S
        sun_h = hours * irradiance_w_m2 / STANDARD_W_M2
        kept = exp(-sun_h / _MEMORY_H)
        self.real_wh = kept * self.real_wh + real_w * hours
        self.expected_wh = kept * self.expected_wh + expected_w * hours
        self.sun_h = kept * self.sun_h + sun_h

    def skip(self, time_s: float) -> None:
        """Leave out the time since the last update, because a value is unknown."""
        self._time_s = time_s
