"""Follows how far the gain has moved from that of the clearest days.

Haze darkens the clear sky, so the gain that is fitted against it rises. Dirt does the
same. The fusion allows for both, and a second witness tells them apart.
"""

from dataclasses import replace
from math import exp, log

from ...physics.sun import DAY_S
from ..calibration import Calibration

# These are in units of the gain's logarithm.
_AGEING_PER_DAY = 0.001  # The usual rate at which dust settles on PV glass.
_WELL_KNOWN = 0.06  # Only a gain with less doubt than this is compared.
_CHANGED_RIG = 0.3  # A sudden change by more than this is no haze.
_JUMP_MEMORY_DAYS = 7  # Long enough for the user to hear of it.
_CALM_SPELL_DAYS = 14  # A lower gain must last, as a calm also gives one.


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
