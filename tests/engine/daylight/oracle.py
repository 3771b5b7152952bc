"""The same light, by pvlib."""

import pandas as pd
import pvlib


def pvlib_sun(site, times_s):
    times = pd.to_datetime(list(times_s), unit="s", utc=True)
    return pvlib.solarposition.get_solarposition(times, site.latitude, site.longitude)


def pvlib_parts(sun, ghi):
    """Return DNI and DHI by DIRINT, with Δkt' from the row before and no later one."""
    model, zenith = pvlib.irradiance, sun.apparent_zenith
    ghi = pd.Series(list(ghi), sun.index)
    disc = model.disc(ghi, zenith, sun.index)
    kt_prime = model.clearness_index_zenith_independent(disc.kt, disc.airmass, 1)
    change = kt_prime.where(zenith < 87).diff().abs().fillna(-1)
    no_water = pd.Series(-1, sun.index)
    factor = model._dirint_coeffs(sun.index, kt_prime, zenith, no_water, change)  # noqa: SLF001
    dni = (disc.dni * factor).fillna(0)
    return {"dni": dni, "dhi": ghi - dni * pvlib.tools.cosd(zenith)}


def pvlib_plane(sun, ghi, tilt, azimuth, parts=None):
    """Return W/m² on a plane by Perez, from DIRINT's split unless one is given."""
    ghi = pd.Series(list(ghi), sun.index)
    if parts is None:
        parts = pvlib_parts(sun, ghi)
    return pvlib.irradiance.get_total_irradiance(
        tilt,
        azimuth,
        sun.apparent_zenith,
        sun.azimuth,
        parts["dni"],
        ghi,
        parts["dhi"],
        dni_extra=pvlib.irradiance.get_extra_radiation(sun.index),
        albedo=0.2,
        model="perez",
    ).poa_global.fillna(0)
