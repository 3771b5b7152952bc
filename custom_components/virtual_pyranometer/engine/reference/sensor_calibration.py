"""Calibrates a cheap irradiance sensor against a pyranometer.

The method is that of Viswanath et al.; `curves` cites the paper.
"""

import numpy as np

from ..intake.clear_sky_model import ClearSkyModel
from ..intake.settings import Site
from .certificate import SensorCertificate
from .curves import FAMILIES, FAMILIES_BY_NAME, Curve, fit_curve
from .judging import Candidate, choose, earlier_part
from .pairing import LOWEST_SUN_DEG, pair_up
from .report import Report
from .screening import Series

_AS_IT_READS = "the raw reading"
# For screening, the sensor is scaled to match the pyranometer at this quantile.
_SCALE_QUANTILE = 0.9


def calibrate_sensor(
    column: str, sensor: Series, pyranometer: Series, site: Site
) -> tuple[SensorCertificate, Report]:
    """Return the best curve for a sensor in any unit. Raises UnfitRecordError."""
    model = ClearSkyModel(site)
    skies = [model.at(t, site.elevation or 0.0, None) for t in sensor.time_s.tolist()]
    sun_up = np.array([sky.sun.elevation_deg > LOWEST_SUN_DEG for sky in skies])
    clear = np.array([sky.clear.ghi for sky in skies])
    pairing = pair_up(sensor, pyranometer, clear, sun_up & (sensor.values > 0))
    rows = pairing.usable  # The `drop_` methods change this array in place.
    scale = np.quantile(pairing.truth[rows], _SCALE_QUANTILE) / np.quantile(
        sensor.values[rows], _SCALE_QUANTILE
    )
    pairing.drop_dead(scale * sensor.values[rows])
    pairing.drop_shaded(scale * sensor.values[rows])

    readings, truth = sensor.values[rows], pairing.truth[rows]
    early, weights = earlier_part(len(truth)), np.ones(len(truth))
    curves: dict[str, Curve | None] = {_AS_IT_READS: Curve((0, 1), (0, 1))}
    candidates = [Candidate(_AS_IT_READS, 0, readings[~early])]
    for family in FAMILIES:
        curve = fit_curve(family, readings[early], truth[early], weights[early])
        values = curve and np.array([curve.at(each) for each in readings[~early]])
        candidates.append(Candidate(family.name, family.parameters, values))
        curves[family.name] = curve
    time_s = sensor.time_s[rows][~early]
    chosen = choose(candidates, truth[~early], time_s)
    curve = curves[chosen.name]
    if chosen.name in FAMILIES_BY_NAME:
        curve = (
            fit_curve(FAMILIES_BY_NAME[chosen.name], readings, truth, weights) or curve
        )
    assert curve is not None
    return (
        SensorCertificate(chosen.name, column, curve),
        Report(pairing, time_s, truth[~early], candidates, chosen),
    )
