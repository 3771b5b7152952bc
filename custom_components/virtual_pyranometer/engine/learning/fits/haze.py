"""Tells a hazy season from a change of the rig, as far as that is possible.

Haze darkens the clear sky, so the gain that is fitted against it rises. Dirt and a
windy season do the same, and the readings do not show which it was. But a rig ages
slowly, or is changed at once and by much. Any other rise is partly put down to haze.
"""

from dataclasses import replace
from math import exp, log

from ...physics.sun import DAY_S
from ..calibration import Calibration

# All but the shares are in units of the gain's logarithm.
_AGEING_PER_DAY = 0.001  # A choice: the usual rate at which dust settles on PV glass.
_WELL_KNOWN = 0.06  # Only a gain with less doubt than this is compared. Tuned.
_NOISE = 0.05  # The weather of two weeks moves the fitted gain this much. Tuned.
# The simplified Solis model loses about this much of a day's light between clean air
# and an aerosol depth of 0.45, which is the end of its range.
_THICKEST_HAZE = 0.2
_CHANGED_RIG = 0.3  # A choice: a sudden change by more than this is no haze.
_JUMP_MEMORY_DAYS = 7  # A choice: long enough for the user to hear of it.
_CALM_SPELL_DAYS = 14  # A choice: a lower gain must last, as a calm also gives one.
# The share of a rise that counts as haze, and the haze on the clearest days, by whether
# the user says that the sky is often hazy. Choices: haze is one of three causes, and
# 0.05 is what an aerosol depth of 0.2 takes from a high sun.
_HAZE_SHARE = {False: 1 / 3, True: 0.8}
_LEAST_HAZE = {False: 0.0, True: 0.05}


def follow_dimming(fitted: Calibration, before: Calibration) -> Calibration:
    """Return a new fit, with how far its gain lies above that of the clearest days."""
    clearest, dimming = before.clearest_gain_w_m2k, before.dimming
    days = 0.0
    if fitted.calibrated_s is not None and before.calibrated_s is not None:
        days = max(0.0, fitted.calibrated_s - before.calibrated_s) / DAY_S
    jump = before.jump * exp(-days / _JUMP_MEMORY_DAYS)
    if clearest is not None:
        aged = min(dimming, _AGEING_PER_DAY * days)
        clearest, dimming = clearest * exp(aged), dimming - aged
        if fitted.normal != before.normal:  # The gain of another plane is another one.
            clearest *= fitted.gain_w_m2k / before.gain_w_m2k
    if fitted.gain_doubt < _WELL_KNOWN:
        gain = fitted.gain_w_m2k
        rise = 0.0 if clearest is None else log(gain / clearest)
        if not -_CHANGED_RIG < rise < dimming + _CHANGED_RIG:
            jump, rise = abs(rise - dimming), 0.0
        elif rise < 0:
            rise *= exp(-days / _CALM_SPELL_DAYS)
        clearest, dimming = gain * exp(-rise), max(0.0, rise)
    return replace(fitted, clearest_gain_w_m2k=clearest, dimming=dimming, jump=jump)


def likely_haze(calibration: Calibration, *, is_often_hazy: bool) -> float:
    """Return the logarithm of the model's clear sky over the present one."""
    if calibration.calibrated_s is None:  # The gain does not come from the sky.
        return 0.0
    rise = min(_THICKEST_HAZE, max(0.0, calibration.dimming - _NOISE))
    return _LEAST_HAZE[is_often_hazy] + _HAZE_SHARE[is_often_hazy] * rise


def allowing_for(haze: float, calibration: Calibration) -> Calibration:
    """Return the calibration without the part of its gain that is due to haze."""
    if not haze:
        return calibration
    return replace(calibration, gain_w_m2k=calibration.gain_w_m2k * exp(-haze))
