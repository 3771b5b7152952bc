"""The temperature and the power of a solar panel."""

STANDARD_W_M2 = 1000
"""The irradiance at which a panel's peak power is rated."""
_STANDARD_C = 25  # The cell temperature of that rating.
# Faiman's heat loss of silicon modules on an open rack, in still air and per m/s.
_STILL_W_M2K, _WIND_W_M2K = 25.0, 6.84


def panel_temperature(irradiance_w_m2: float, air_c: float, wind_m_s: float) -> float:
    """Return the steady temperature in °C, for the wind at the panel's height.

    References
    ----------
    Faiman, D. (2008). Assessing the outdoor operating temperature of photovoltaic
    modules. Progress in Photovoltaics 16(4), 307-315.
    """
    return air_c + irradiance_w_m2 / (_STILL_W_M2K + _WIND_W_M2K * wind_m_s)


def dc_power(
    irradiance_w_m2: float, panel_c: float, peak_w: float, change_per_k: float
) -> float:
    """Return the power in W. `change_per_k` is about -0.004 for silicon.

    References
    ----------
    Dobos, A. P. (2014). PVWatts Version 5 Manual. NREL/TP-6A20-62641.
    """
    heat_factor = 1 + change_per_k * (panel_c - _STANDARD_C)
    return peak_w * irradiance_w_m2 / STANDARD_W_M2 * heat_factor
