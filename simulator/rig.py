"""The heat balance of a black absorber, and the flaws of its two thermometers."""

from dataclasses import dataclass
from math import radians, sin, sqrt

from custom_components.virtual_pyranometer.engine import Absorber
from custom_components.virtual_pyranometer.engine.physics.moist_air import (
    ZERO_CELSIUS_K,
)

from .weather import STEFAN_BOLTZMANN, Conditions, relax

_ALBEDO = 0.2


@dataclass(frozen=True)
class Rig:
    """How a rig is built. Heat terms are per m² of absorber."""

    absorber: Absorber = Absorber.FLAT
    absorptance: float = 0.82
    """Of paint and cover together."""
    reflection: float = 0.1
    """The b₀ of the ASHRAE incidence angle modifier."""
    conduction_w_m2k: float = 14.0
    buoyancy_w_m2k: float = 2.5
    """Free convection at 1 K; it grows with the fourth root of the difference."""
    forced_w_m2k: float = 3.0
    """Forced convection at 1 m/s."""
    sky_emissivity: float = 0.3
    heat_capacity_j_m2k: float = 2200.0
    probe_lag_s: float = 10.0
    shield_lag_s: float = 45.0
    shield_error_k: float = 0.5
    """How much the shield warms in 1000 W/m² and still air."""
    offset_k: float = 0.6
    noise_k: float = 0.015
    resolution_k: float = 0.01


DOME = Rig()
BARE_PLATE = Rig(
    absorptance=0.93,
    reflection=0.04,
    conduction_w_m2k=16.0,
    buoyancy_w_m2k=4.0,
    forced_w_m2k=14.0,
    sky_emissivity=0.92,
    offset_k=-0.3,
)
JAR = Rig(
    absorber=Absorber.ROUND,
    conduction_w_m2k=6.0,
    buoyancy_w_m2k=1.5,
    forced_w_m2k=1.2,
    sky_emissivity=0.15,
    heat_capacity_j_m2k=2600.0,
    probe_lag_s=25.0,
    resolution_k=0.1,
)


class Temperatures:
    """The true temperatures in a rig, in °C."""

    def __init__(self, air_c: float) -> None:
        self._absorber_c = self.probe_c = self.shield_c = air_c

    def step(self, rig: Rig, weather: Conditions, step_s: float) -> None:
        """Advance by one step of constant weather."""
        air_k = weather.air_c + ZERO_CELSIUS_K
        body_k = self._absorber_c + ZERO_CELSIUS_K
        thin_air = sqrt(weather.pressure_hpa / 1013.25 * 288.15 / air_k)
        convection = (
            rig.buoyancy_w_m2k * abs(body_k - air_k) ** 0.25
            + rig.forced_w_m2k * weather.wind_m_s**0.6
        )
        radiation = 0.9 * STEFAN_BOLTZMANN * (body_k**2 + air_k**2) * (body_k + air_k)
        loss_w_m2k = rig.conduction_w_m2k + thin_air * convection + radiation
        cold_sky = rig.sky_emissivity * (STEFAN_BOLTZMANN * air_k**4 - weather.sky_heat)
        heat_w_m2 = rig.absorptance * _light_on(rig, weather) - cold_sky

        before_c = self._absorber_c
        self._absorber_c = relax(
            before_c,
            weather.air_c + heat_w_m2 / loss_w_m2k,
            step_s,
            rig.heat_capacity_j_m2k / loss_w_m2k,
        )
        mean_c = (before_c + self._absorber_c) / 2
        self.probe_c = relax(self.probe_c, mean_c, step_s, rig.probe_lag_s)
        sunlit_k = rig.shield_error_k * (weather.beam + weather.diffuse) / 1000
        in_shield_c = weather.air_c + sunlit_k / (1 + 0.5 * weather.wind_m_s)
        self.shield_c = relax(self.shield_c, in_shield_c, step_s, rig.shield_lag_s)


def _light_on(rig: Rig, weather: Conditions) -> float:
    cos_zenith = max(sin(radians(weather.sun.elevation_deg)), 0.01)
    if rig.absorber is Absorber.ROUND:
        ground = _ALBEDO * (weather.beam + weather.diffuse)
        return weather.beam / cos_zenith / 4 + (weather.diffuse + ground) / 2
    beam_kept = max(0.0, 1 - rig.reflection * (1 / cos_zenith - 1))
    return beam_kept * weather.beam + weather.diffuse / (1 + rig.reflection)
