"""The geometry of a venetian blind, and how much sun a blind lets through.

A slat angle is 0° when the slats are level, and 90° when they are shut with their
outer edge down. Slats are taken to be only as wide as the gap between them. Real ones
overlap, and so have a margin.
"""

from math import ceil, cos, radians, sin

from .blind_state import BlindState
from .move import OPEN

SHUT_DEG = 90
_STEP_DEG = 15  # At most six turns while the sun goes down.
THROUGH_BLIND = 0.15
"""The share of the sun's heat that a shut outside blind lets in."""


def cut_off_deg(profile_deg: float | None) -> float:
    """Return the first step of the slat angle that lets no beam through.

    Without a profile angle, as on a roof window, the slats are shut.
    """
    if profile_deg is None:
        return SHUT_DEG
    # The shadow of one slat reaches the next: sin(slats + profile) = cos(profile).
    exact_deg = SHUT_DEG - 2 * max(profile_deg, 0)
    return max(0, _STEP_DEG * ceil(exact_deg / _STEP_DEG))


def tilt_for(slats_deg: float, blind: BlindState) -> float:
    """Return the tilt at which a blind's slats have an angle."""
    return blind.level_tilt * max(0.0, 1 - slats_deg / blind.shut_deg)


def transmitted_share(blind: BlindState, profile_deg: float | None) -> float:
    """Return the share of the sun's heat on a window that gets past its blind."""
    lowered = 1 - (OPEN if blind.position is None else blind.position) / OPEN
    tilt = blind.tilt
    if blind.only_tilts:
        lowered, tilt = 1, blind.clear if blind.position is None else blind.position
    gaps = 0.0
    if tilt is not None:
        slats = radians(blind.shut_deg * (1 - tilt / blind.level_tilt))
        profile = radians(min(profile_deg or 0, SHUT_DEG - 1))
        gaps = max(0.0, 1 - abs(sin(slats + profile)) / cos(profile))
        gaps = min(gaps, 1 - abs(sin(slats)))  # Slats that overlap leave no more.
    return 1 - lowered * (1 - THROUGH_BLIND) * (1 - gaps)
