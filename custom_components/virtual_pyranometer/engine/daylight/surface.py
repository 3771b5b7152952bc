"""A window, wall or solar panel."""

from dataclasses import dataclass, field
from math import atan2, cos, degrees, radians

from ..intake.settings import check_bounds
from ..physics.planes import OPEN_SKY, Direction, Visible, direction
from ..physics.shading import Shading, Skyline
from .light import Light
from .panel import Panel
from .surroundings import Obstacle, Overhang

# Less of the beam is almost no light. In the open, it is a beam at more than
# 87° from the normal.
_LEAST_BEAM_SHARE = 0.05
_WALL_DEG, _MOST_LEAN_DEG = 90, 20
_HIGHEST_GLARE_DEG = 30  # The eyebrows hide a higher sun from someone who looks ahead.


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
        return self._beam_share(light) > _LEAST_BEAM_SHARE

    def profile_deg(self, light: Light) -> float | None:
        """Return the sun's height as seen along a wall, or None if this is no wall."""
        if abs(self.tilt - _WALL_DEG) > _MOST_LEAN_DEG:
            return None
        sun = light.sky.sun
        ahead = cos(radians(sun.elevation_deg)) * cos(
            radians(sun.azimuth_deg - self.azimuth)
        )
        return degrees(atan2(light.field.sun.up, ahead)) - (_WALL_DEG - self.tilt)

    def glare(self, light: Light) -> float:
        """Return the beam of a low sun on the surface in W/m²."""
        if light.sky.sun.elevation_deg > _HIGHEST_GLARE_DEG:
            return 0.0
        return light.field.beam * self._beam_share(light)

    def _beam_share(self, light: Light) -> float:
        return light.field.facing(self.normal) * self._visible(light).sun

    def _visible(self, light: Light) -> Visible:
        shading = self._shading
        return OPEN_SKY if shading is None else shading.visible(light.sky.sun)
