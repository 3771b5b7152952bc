"""All that a station knows at one moment."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..daylight.condition import Condition
from ..daylight.light import Light, light_from
from ..daylight.surface import Surface
from ..physics.clear_sky import Irradiance
from .array import Consensus
from .estimate import Estimate


@dataclass(slots=True, eq=False)
class Snapshot:
    """A station's result. What takes time to work out is done when it is asked for."""

    estimate: Estimate
    witnesses: Sequence[Estimate]
    """Each witness's own estimate, in the station's order."""
    consensus: Consensus
    """The result of the pairs alone. Without a pair, it has the light's estimate."""
    parts: Irradiance | None
    """The GHI with its beam and diffuse light. None while it is not known."""
    condition: Condition | None = None
    sunny: bool = False
    _light: Light | None = field(default=None, init=False)
    _on_surfaces: dict[int, tuple[Surface, float]] = field(
        default_factory=dict, init=False
    )

    @property
    def light(self) -> Light | None:
        """Return the daylight by its directions, or None while it is not known."""
        if self._light is None and self.parts is not None:
            self._light = light_from(self.parts, self.estimate.sky)
        return self._light

    def irradiance_on(self, surface: Surface) -> float | None:
        """Return the irradiance on a surface in W/m², or None while it is not known."""
        # A surface is slow to hash. Keeping it here keeps its id its own.
        if (known := self._on_surfaces.get(id(surface))) is None:
            if (light := self.light) is None:
                return None
            known = self._on_surfaces[id(surface)] = (
                surface,
                surface.irradiance(light),
            )
        return known[1]
