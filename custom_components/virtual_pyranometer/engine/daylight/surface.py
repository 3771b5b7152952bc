"""A window, wall or solar panel."""

from dataclasses import dataclass, field

from ..intake.settings import check_bounds
from ..physics.planes import OPEN_SKY, Direction, Visible, direction
from ..physics.shading import Shading, Skyline
from .light import Light
from .panel import Panel
from .surroundings import Obstacle, Overhang

# A choice: less of the beam is almost no light. In the open, it is a beam at more than
# 87° from the normal.
_LEAST_BEAM_SHARE = 0.05


@dataclass(frozen=True, slots=True)
class Surface:
    """A flat surface, with what shades it."""

    name: str
    tilt: float
    """In degrees: 0 is horizontal, 90 is a wall, and 180 faces the ground."""
    azimuth: float
    """The direction it faces, in degrees clockwise from north."""
    area: float | None = None
    """In m²."""
    efficiency: float | None = None
    """In %. For a window, this is its g-value."""
    overhang: Overhang | None = None
    obstacles: tuple[Obstacle, ...] = ()
    is_window: bool = False
    """Whether its power is heat, and no electricity."""
    panel: Panel | None = None
    """Gives the power, in place of the area and the efficiency."""
    normal: Direction = field(init=False)
    _shading: Shading | None = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        check_bounds(self)
        object.__setattr__(self, "normal", direction(self.tilt, self.azimuth))
        shading = None
        if self.overhang or self.obstacles:
            slab = self.overhang.slab if self.overhang else None
            skyline = Skyline([obstacle.sector for obstacle in self.obstacles])
            shading = Shading(self.tilt, self.azimuth, slab, skyline)
        object.__setattr__(self, "_shading", shading)

    @property
    def effective_area_m2(self) -> float | None:
        """Return the power in W per W/m², or None without area or efficiency."""
        if self.area is None or self.efficiency is None:
            return None
        return self.area * self.efficiency / 100

    def irradiance(self, light: Light) -> float:
        """Return the mean irradiance on the surface in W/m²."""
        return light.field.on(self.normal, self._visible(light))

    def faces_sun(self, light: Light) -> bool:
        """Return whether the sun is in front of the surface, and not hidden."""
        beam_share = light.field.facing(self.normal) * self._visible(light).sun
        return beam_share > _LEAST_BEAM_SHARE

    def _visible(self, light: Light) -> Visible:
        shading = self._shading
        return OPEN_SKY if shading is None else shading.visible(light.sky.sun)
