"""The curve from the light on a rig to the GHI, which the network draws.

The network never sees the present reading. It sees everything else, and answers with a
rising, continuous curve on which the reading is looked up. So more warmth cannot give
less light, and a fast sensor needs the network only once a minute.

Both axes are indices: the rig's light, and the GHI, relative to a clear sky.
"""

from bisect import bisect

import numpy as np

from ..model.network import Vector

KNOTS = (-0.6, 0.0, 0.12, 0.25, 0.4, 0.55, 0.7, 0.83, 0.93, 1.05, 1.17, 1.4, 2.0, 4.0)
"""The rig's indices at which the curve may bend. It is level beyond them."""
_LAST_KNOT = len(KNOTS) - 1

# Each output passes a softplus, and is then scaled and lowered by these. The lowerings
# of the lead and the swing are small enough that the sum rises with the temperature.
_LAYOUT = np.array(
    [
        (1.0, 0.0),  # The factor on the index,
        (0.5, 1.0),  # and what is added to it.
        *[(1.0, 0.5)] * 2,  # The weights of a rising and of a falling lead,
        *[(0.5, 0.25)] * 2,  # and of a rising and of a falling swing.
        *[(0.2, 0.0)] * 2,  # What each adds to the interval.
        (0.1, 0.0),  # The curve's start,
        *((step, 0.0) for step in np.diff(KNOTS)),  # and its rise to each knot.
        *[(0.2, 0.0)] * len(KNOTS),  # Half the width of the interval at each knot.
    ],
    np.float32,
)
SCALES, LOWERINGS = _LAYOUT.T.copy()
FIRST_LEVEL, FIRST_WIDTH = 8, 8 + len(KNOTS)


class Curve:
    """One answer of the network."""

    __slots__ = ("_levels", "_terms", "_widths")

    def __init__(self, outputs: Vector) -> None:
        values = np.logaddexp(outputs, 0) * SCALES - LOWERINGS
        self._terms: list[float] = values[:FIRST_LEVEL].tolist()
        self._levels: list[float] = values[FIRST_LEVEL:FIRST_WIDTH].cumsum().tolist()
        self._widths: list[float] = values[FIRST_WIDTH:].tolist()

    def at(self, index: float, lead: float, swing: float) -> tuple[float, float]:
        """Return the GHI's index, and half the width of its 90 % interval."""
        scale, shift, lead_up, lead_down, swing_up, swing_down, per_lead, per_swing = (
            self._terms
        )
        index += lead * (lead_up if lead > 0 else lead_down)
        index += swing * (swing_up if swing > 0 else swing_down)
        index = scale * index + shift
        at = bisect(KNOTS, index, 1, _LAST_KNOT) - 1
        share = (index - KNOTS[at]) / (KNOTS[at + 1] - KNOTS[at])
        share = 0 if share < 0 else min(share, 1)
        levels, widths = self._levels, self._widths
        width = widths[at] + share * (widths[at + 1] - widths[at])
        return (
            levels[at] + share * (levels[at + 1] - levels[at]),
            width + per_lead * abs(lead) + per_swing * abs(swing),
        )
