"""The heat balance of a black absorber, and the errors of the two thermometers."""

from dataclasses import dataclass
from math import cos, radians, sin, sqrt
from typing import NamedTuple

from custom_components.virtual_pyranometer.engine import Absorber
from custom_components.virtual_pyranometer.engine.physics.moist_air import (
    SEA_LEVEL_PRESSURE_HPA,
    SEA_LEVEL_TEMPERATURE_K,
    ZERO_CELSIUS_K,
    saturation_vapour_pressure,
    vapour_pressure,
)
from custom_components.virtual_pyranometer.engine.physics.sun import SunPosition

from .weather import STEFAN_BOLTZMANN_W_M2K4, Conditions, relax

_LATENT_HEAT_J_KG = 2.45e6  # Of the evaporation of water at 20 °C.
_FREE_CONVECTION_EXPONENT = 0.25  # The usual value for laminar flow.
_FULL_SUN_W_M2 = 1000  # The irradiance at which `Rig.shield_error_k` is given.
_LOWEST_COS_ZENITH = 0.01  # It keeps 1 / cos finite at the horizon.

# These values, and those of the rigs below, are plausible choices, not measurements.
_ALBEDO = 0.2
_EMISSIVITY = 0.9  # For radiation to surroundings at air temperature.
_WIND_EXPONENT = 0.6
_SHIELD_VENTILATION_S_M = 0.5  # A wind of 2 m/s halves the shield's error.
_SNOW_TRANSMITTANCE = 0.01
_MAX_WATER_MM = 0.15  # More water than this runs off the absorber.
_EVAPORATION_MM_S_HPA = 8e-6  # Per hPa of vapour pressure deficit.
_COVER_ABSORPTANCE = 0.04
_COVER_STILL_W_M2K, _COVER_FORCED_W_M2K = 13, 7


@dataclass(frozen=True)
class Rig:
    """How a rig is built. Heat terms are per m² of absorber."""

    absorber: Absorber = Absorber.FLAT
    absorptance: float = 0.82
    """The share of the light that passes the cover and is absorbed by the paint."""
    reflection: float = 0.1
    """The b₀ of the ASHRAE incidence angle modifier."""
    conduction_w_m2k: float = 14.0
    buoyancy_w_m2k: float = 2.5
    """Free convection at 1 K above the air. It grows with the excess to the power ¼."""
    forced_w_m2k: float = 3.0
    """Forced convection at 1 m/s."""
    sky_emissivity: float = 0.3
    """The effective emissivity for long-wave loss to the sky. A cover lowers it."""
    heat_capacity_j_m2k: float = 2200.0
    cover_j_m2k: float = 0.0
    """The heat capacity of a cover. With 0, the terms above include its effect."""
    probe_lag_s: float = 10.0
    shield_lag_s: float = 45.0
    shield_error_k: float = 0.5
    """How much warmer than the air the shield is, at 1000 W/m² without wind."""
    offset_k: float = 0.6
    noise_k: float = 0.015
    resolution_k: float = 0.01
    obstacle: tuple[float, float, float] | None = None
    """The first azimuth, last azimuth and elevation of an obstacle, in degrees."""
    under_snow: bool = False
    tilt_deg: float = 0.0
    """Of a flat absorber, which then faces `azimuth_deg`."""
    azimuth_deg: float = 180.0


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


class Drive(NamedTuple):
    """The weather as a rig meets it. Radiation is in W/m²."""

    light: float
    light_on_shield: float
    sky_loss: float
    """The long-wave loss of a black body at air temperature."""
    air_c: float
    humidity_percent: float
    pressure_hpa: float
    wind_m_s: float
    raining: bool
    under_snow: bool


class State(NamedTuple):
    """The true temperatures in a rig in °C, and the water on it."""

    absorber_c: float
    cover_c: float
    probe_c: float
    shield_c: float
    water_mm: float


def drive_of(rig: Rig, weather: Conditions) -> Drive:
    """Return what reaches a rig of the weather."""
    ambient = STEFAN_BOLTZMANN_W_M2K4 * (weather.air_c + ZERO_CELSIUS_K) ** 4
    return Drive(
        _light_on(rig, weather),
        weather.beam + weather.diffuse,
        ambient - weather.long_wave_w_m2,
        weather.air_c,
        weather.humidity_percent,
        weather.pressure_hpa,
        weather.wind_m_s,
        weather.raining,
        rig.under_snow,
    )


def advance(rig: Rig, state: State, drive: Drive, step_s: float) -> State:
    """Return the state after one step of constant weather.

    Training compiles this function, so it uses only numbers and named tuples.
    """
    body_c, cover_c, probe_c, shield_c, water_mm = state
    air_c, has_cover = drive.air_c, rig.cover_j_m2k > 0
    air_k, body_k = air_c + ZERO_CELSIUS_K, body_c + ZERO_CELSIUS_K
    around_k = cover_c + ZERO_CELSIUS_K if has_cover else air_k
    thinness = sqrt(
        drive.pressure_hpa / SEA_LEVEL_PRESSURE_HPA * SEA_LEVEL_TEMPERATURE_K / air_k
    )
    breeze = thinness * drive.wind_m_s**_WIND_EXPONENT
    buoyancy = rig.buoyancy_w_m2k * abs(body_k - around_k) ** _FREE_CONVECTION_EXPONENT
    radiation = _EMISSIVITY * STEFAN_BOLTZMANN_W_M2K4 * (body_k**2 + around_k**2)
    inner_w_m2k = thinness * buoyancy + radiation * (body_k + around_k)
    loss_w_m2k = rig.conduction_w_m2k + rig.forced_w_m2k * breeze + inner_w_m2k

    # The outermost surface loses heat to the sky, and by evaporation. Dew gives some.
    cooling_w_m2 = rig.sky_emissivity * drive.sky_loss
    if not drive.under_snow:
        water_mm = _MAX_WATER_MM if drive.raining else water_mm
        deficit_hpa = saturation_vapour_pressure(
            cover_c if has_cover else body_c
        ) - vapour_pressure(air_c, drive.humidity_percent)
        evaporated_mm = min(water_mm, _EVAPORATION_MM_S_HPA * deficit_hpa * step_s)
        water_mm = min(_MAX_WATER_MM, water_mm - evaporated_mm)
        cooling_w_m2 += _LATENT_HEAT_J_KG * evaporated_mm / step_s

    heat_w_m2 = rig.absorptance * drive.light
    if has_cover:
        outer_w_m2k = _COVER_STILL_W_M2K + _COVER_FORCED_W_M2K * breeze + inner_w_m2k
        gain_w_m2 = _COVER_ABSORPTANCE * drive.light + inner_w_m2k * (body_c - air_c)
        settled_c = air_c + (gain_w_m2 - cooling_w_m2) / outer_w_m2k
        cover_c = relax(cover_c, settled_c, step_s, rig.cover_j_m2k / outer_w_m2k)
        heat_w_m2 += inner_w_m2k * (cover_c - air_c)
    else:
        heat_w_m2 -= cooling_w_m2
    if drive.under_snow:  # It stays near the air temperature, but not above 0 °C.
        heat_w_m2 = loss_w_m2k * min(0.0, -air_c) + _SNOW_TRANSMITTANCE * heat_w_m2

    lag_s = rig.heat_capacity_j_m2k / loss_w_m2k
    after_c = relax(body_c, air_c + heat_w_m2 / loss_w_m2k, step_s, lag_s)
    sunlit_k = rig.shield_error_k * drive.light_on_shield / _FULL_SUN_W_M2
    in_shield_c = air_c + sunlit_k / (1 + _SHIELD_VENTILATION_S_M * drive.wind_m_s)
    return State(
        after_c,
        cover_c,
        relax(probe_c, (body_c + after_c) / 2, step_s, rig.probe_lag_s),
        relax(shield_c, in_shield_c, step_s, rig.shield_lag_s),
        water_mm,
    )


def is_shaded(rig: Rig, sun: SunPosition) -> bool:
    """Return whether the rig's obstacle hides the sun."""
    if rig.obstacle is None:
        return False
    first_deg, last_deg, height_deg = rig.obstacle
    return first_deg < sun.azimuth_deg < last_deg and sun.elevation_deg < height_deg


def _light_on(rig: Rig, weather: Conditions) -> float:
    cos_zenith = max(sin(radians(weather.sun.elevation_deg)), _LOWEST_COS_ZENITH)
    beam = 0.0 if is_shaded(rig, weather.sun) else weather.beam
    if rig.absorber is Absorber.ROUND:
        ground = _ALBEDO * (weather.beam + weather.diffuse)
        return beam / cos_zenith / 4 + (weather.diffuse + ground) / 2
    tilt, elevation = radians(rig.tilt_deg), radians(weather.sun.elevation_deg)
    turn = radians(weather.sun.azimuth_deg - rig.azimuth_deg)
    facing = cos(tilt) * cos_zenith + sin(tilt) * cos(elevation) * cos(turn)
    kept = max(0.0, facing - rig.reflection * (1 - facing)) / cos_zenith
    sky = (1 + cos(tilt)) / 2
    ground = _ALBEDO * (weather.beam + weather.diffuse) * (1 - sky)
    return kept * beam + (weather.diffuse * sky + ground) / (1 + rig.reflection)
