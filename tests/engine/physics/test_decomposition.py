from itertools import pairwise, product
from math import cos, radians

import numpy as np
import pandas as pd
import pvlib
import pytest

from custom_components.virtual_pyranometer.engine.physics.clear_sky import Irradiance
from custom_components.virtual_pyranometer.engine.physics.decomposition import (
    clearness_of,
    dirint,
    disc,
    with_beam,
)
from custom_components.virtual_pyranometer.engine.physics.sun import SunPosition

DAY = pd.Timestamp("2026-04-10T00:00Z")
OUTSIDE_W_M2 = pvlib.irradiance.get_extra_radiation(DAY, 1361)
# The middles of the bins in Perez et al. (1992).
KT_PRIMES = (0.12, 0.32, 0.48, 0.63, 0.75, 0.9)
ZENITHS = (12.5, 32.5, 47.5, 62.5, 75, 85)
CHANGES = (0.0075, 0.025, 0.0525, 0.11, 0.225, 0.65)


def sun_at(zenith):
    return SunPosition(90 - zenith, 180, OUTSIDE_W_M2)


def ghi_at(kt_prime, zenith):
    """Return the GHI that has this kt' in pvlib."""
    one = pvlib.irradiance.disc(1, zenith, DAY)
    per_w_m2 = pvlib.irradiance.clearness_index_zenith_independent(
        one["kt"], one["airmass"]
    )
    return kt_prime / float(per_w_m2)


@pytest.mark.parametrize("altitude_m", [0, 2500])
@pytest.mark.parametrize("zenith", [0, 40, 70, 84, 86.8])
def test_disc_is_pvlibs(zenith, altitude_m):
    ghis = np.linspace(0, 1.1, 45) * OUTSIDE_W_M2 * cos(radians(zenith))
    pressure = pvlib.atmosphere.alt2pres(altitude_m)
    expected = pvlib.irradiance.disc(ghis, zenith, DAY, pressure)["dni"]
    dnis = [disc(clearness_of(ghi, sun_at(zenith), altitude_m)) for ghi in ghis]
    # pvlib takes Kasten's air mass of 1966 here, and the engine that of 1989.
    assert dnis == pytest.approx(expected, abs=1.5)


@pytest.mark.parametrize("zenith", ZENITHS)
@pytest.mark.parametrize("kt_prime", KT_PRIMES)
def test_dirint_is_pvlibs_in_the_middle_of_each_bin(kt_prime, zenith):
    times = pd.date_range(DAY, periods=2, freq="h")
    ghi = ghi_at(kt_prime, zenith)
    clearness = clearness_of(ghi, sun_at(zenith), 0)

    def pvlibs(before, **options):
        ghis = pd.Series([ghi_at(before, zenith), ghi], times)
        zeniths = pd.Series(zenith, times)
        return pvlib.irradiance.dirint(ghis, zeniths, times, **options).iloc[-1]

    expected = pvlibs(kt_prime, use_delta_kt_prime=False)
    assert dirint(clearness) == pytest.approx(expected, abs=1.5)
    for change in CHANGES:
        before = 0 if change > max(kt_prime, 1 - kt_prime) else kt_prime - change
        expected = pvlibs(before if before >= 0 else kt_prime + change)
        assert dirint(clearness, change, 1) == pytest.approx(expected, abs=1.5)


def test_every_factor_is_pvlibs():
    # A bright GHI keeps DISC above 0, which would hide the factors of a dull sky.
    bright = clearness_of(800, sun_at(30), 0)
    table = pvlib.irradiance._get_dirint_coeffs()[..., -1]  # noqa: SLF001
    for block, row in product(range(6), repeat=2):
        at = bright._replace(kt_prime=KT_PRIMES[block], zenith_deg=ZENITHS[row])
        dnis = [*(dirint(at, change, 1) for change in CHANGES), dirint(at)]
        assert dnis == pytest.approx(table[block, row] * disc(bright))


@pytest.mark.parametrize("change", [0, 0.1, 0.5])
def test_dirint_has_no_steps(change):
    by_ghi = [clearness_of(ghi, sun_at(40), 0) for ghi in range(1100)]
    by_sun = [
        clearness_of(900 * cos(radians(tenths / 10)), sun_at(tenths / 10), 0)
        for tenths in range(860)
    ]
    for path in (by_ghi, by_sun):
        dnis = [dirint(clearness, change, 1) for clearness in path]
        assert max(abs(b - a) for a, b in pairwise(dnis)) < 12


def test_a_low_sun_has_no_clearness():
    assert clearness_of(30, sun_at(87.1), 0) is None


def test_the_beam_is_never_more_than_the_ghi():
    parts = with_beam(100, 500, sun_at(60), Irradiance(500, 800, 100))
    assert parts == pytest.approx((100, 200, 0))
