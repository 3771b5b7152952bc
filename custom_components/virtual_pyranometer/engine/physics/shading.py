"""The part of the sky that an overhang and a skyline hide from a flat surface.

This is plain geometry. What hides the sky is taken to reflect no light.
"""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from math import cos, radians, sin
from typing import NamedTuple

import numpy as np

from .elementwise import ON_ARRAYS, ON_FLOATS, Elementwise, Numbers
from .planes import Visible
from .sun import SunPosition

# Perez's horizon is a line, which the lowest hedge would hide. So it is
# taken as a thin band.
_HORIZON_BAND_DEG = 6.5
# This grid over the sky gives its visible share to within 1 %.
_AZIMUTH_STEPS = 360
_ELEVATION_STEPS = 30
_TINY = 1e-6  # It avoids a division by zero, and changes no result.


class Sector(NamedTuple):
    """A range of azimuth, clockwise, in which the sky is hidden up to an elevation."""

    start_deg: float
    span_deg: float
    elevation_deg: float


class Skyline:
    """The upper outline of any number of sectors, which may overlap."""

    def __init__(self, sectors: Sequence[Sector]) -> None:
        starts = {sector.start_deg % 360 for sector in sectors}
        ends = {(sector.start_deg + sector.span_deg) % 360 for sector in sectors}
        self._edges_deg = sorted({0, *starts, *ends})
        middles_deg = ((a + b) / 2 for a, b in pairwise([*self._edges_deg, 360]))
        self._elevations_deg = [
            max(
                (top for start, span, top in sectors if (middle - start) % 360 < span),
                default=0.0,
            )
            for middle in middles_deg
        ]

    def elevation_deg(self, azimuth_deg: float) -> float:
        """Return the elevation at which the open sky begins."""
        index = bisect_right(self._edges_deg, azimuth_deg % 360) - 1
        return self._elevations_deg[index]


class Slab(NamedTuple):
    """A level plate above a rectangular surface. Lengths are in any one unit.

    Left and right are as seen from behind the surface, looking out.
    """

    depth: float
    """How far its front edge is in front of the surface's top edge, horizontally."""
    gap: float
    """How far it is above the surface's top edge."""
    surface_height: float
    """Measured along the surface."""
    surface_width: float | None = None
    """None means that the plate has no end on either side."""
    left: float = 0.0
    """How far it reaches past the surface's left edge."""
    right: float = 0.0


class Shading:
    """What a surface sees of the sky. The sums over the sky are made only once."""

    def __init__(
        self, tilt_deg: float, azimuth_deg: float, slab: Slab | None, skyline: Skyline
    ) -> None:
        self._azimuth_deg, self._slab, self._skyline = azimuth_deg, slab, skyline
        self._sin_tilt, self._cos_tilt = sin(radians(tilt_deg)), cos(radians(tilt_deg))
        self._dome = self._visible_share_below(90)
        self._horizon = self._visible_share_below(_HORIZON_BAND_DEG)

    def visible(self, sun: SunPosition) -> Visible:
        """Return the share of each kind of light that reaches the surface."""
        if sun.elevation_deg <= self._skyline.elevation_deg(sun.azimuth_deg):
            return Visible(0.0, self._dome, self._horizon)
        turn = radians(sun.azimuth_deg - self._azimuth_deg)
        elevation = radians(sun.elevation_deg)
        level = cos(elevation)
        lit = self._lit_share(
            level * sin(turn), level * cos(turn), sin(elevation), ON_FLOATS
        )
        return Visible(lit, self._dome, self._horizon)

    def _visible_share_below(self, top_deg: float) -> float:
        """Return the share that is left of the light of an even sky up to a height."""
        turns_deg = (np.arange(_AZIMUTH_STEPS) + 0.5) * 360 / _AZIMUTH_STEPS
        skyline_deg = np.array(
            [self._skyline.elevation_deg(self._azimuth_deg + t) for t in turns_deg]
        )
        step_deg = top_deg / _ELEVATION_STEPS
        middles_deg = (np.arange(_ELEVATION_STEPS)[:, None] + 0.5) * step_deg
        above_skyline = np.clip((middles_deg - skyline_deg) / step_deg + 0.5, 0, 1)
        level, up = np.cos(np.radians(middles_deg)), np.sin(np.radians(middles_deg))
        right = level * np.sin(np.radians(turns_deg))
        ahead = level * np.cos(np.radians(turns_deg))
        # A cell's light is its cosine of incidence times its solid angle.
        light = np.maximum(0, ahead * self._sin_tilt + up * self._cos_tilt) * level
        seen = light * above_skyline * self._lit_share(right, ahead, up, ON_ARRAYS)
        return float(seen.sum() / max(light.sum(), _TINY))

    def _lit_share(
        self, right: Numbers, ahead: Numbers, up: Numbers, on: Elementwise
    ) -> Numbers | float:
        """Return the share of the area that the slab leaves lit, from one direction."""
        if (slab := self._slab) is None:
            return 1.0
        facing = on.maximum(ahead * self._sin_tilt + up * self._cos_tilt, _TINY)
        # The shadow of the front edge lies this far down from the surface's top.
        drop = (slab.depth * up - slab.gap * ahead) / facing
        drop = on.minimum(on.maximum(drop, 0.0), slab.surface_height)
        shaded: Numbers = drop / slab.surface_height
        if (width := slab.surface_width) is None:
            return 1 - shaded
        # Light from the side passes the slab's end. It lights a strip of the surface
        # that widens linearly from the top down, here in units of the surface's width.
        slant = abs(right) / on.maximum(up, _TINY)
        top = (slab.gap * slant - on.where(right > 0, slab.right, slab.left)) / width
        growth = on.maximum(drop * self._sin_tilt * slant / width, _TINY)
        # These are the shares of the drop at which the strip begins, and is full.
        begins = on.minimum(on.maximum(-top / growth, 0.0), 1.0)
        is_full = on.minimum(on.maximum((1 - top) / growth, 0.0), 1.0)
        widening = (is_full - begins) * (top + growth * (begins + is_full) / 2)
        lit: Numbers = 1 - shaded * (is_full - widening)
        return lit
