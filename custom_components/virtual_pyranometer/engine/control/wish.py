"""Whether a window should be shaded now: against heat, or against glare."""

from dataclasses import dataclass, field

from .blind_state import BlindReason, BlindRequest
from .demand import GLARE, Demand

_SLATS_DELAY_S = 60  # Turning slats is quiet, so they wait less than the blind does.


@dataclass(slots=True)
class Wish:
    """Follows the light and the room."""

    is_too_warm: bool = True
    # The rest is not stored.
    firm: bool | None = field(default=None, init=False)
    """True while shade is wanted, False while it is not, and None in between."""
    reason: BlindReason = field(default=BlindReason.NO_SUN, init=False)
    """Why a blind is up, or why it is down if it is."""
    is_clouded: bool = field(default=False, init=False)
    """Whether the slats may open."""
    _sun: Demand = field(default_factory=Demand, init=False)
    _glare: Demand = field(default_factory=Demand, init=False)
    _beam: Demand = field(default_factory=lambda: Demand(is_on=True), init=False)

    def update(self, now_s: float, request: BlindRequest, *, is_shading: bool) -> None:
        """Take the present light and temperatures."""
        usual, light = request.thresholds, request.light_w_m2
        self._sun.update(now_s, light, usual)
        glare = usual._replace(
            on_above_w_m2=GLARE.on_above_w_m2, off_below_w_m2=GLARE.off_below_w_m2
        )
        self._glare.update(now_s, None if light is None else request.glare_w_m2, glare)
        quick_s = min(usual.on_delay_s, _SLATS_DELAY_S)
        self._beam.update(
            now_s, light, usual._replace(on_delay_s=quick_s, off_delay_s=0)
        )
        dazzles = (request.glare_w_m2 or 0) > GLARE.off_below_w_m2
        self.is_clouded = not (self._beam.is_on or dazzles)

        if (comfort := request.comfort) is None:
            self.is_too_warm = True
        elif request.hold is None:
            was_too_warm = self.is_too_warm and is_shading
            self.is_too_warm = comfort.is_too_warm(was_too_warm=was_too_warm)
        heat = self._sun.firm if self.is_too_warm else False
        is_dazzled = False if request.glare_w_m2 is None else self._glare.firm
        self.firm = (
            heat or is_dazzled or (None if None in (heat, is_dazzled) else False)
        )
        self.reason = self._reason(request, is_shading=is_shading or bool(self.firm))

    def _reason(self, request: BlindRequest, *, is_shading: bool) -> BlindReason:
        if request.light_w_m2 is None:
            return BlindReason.LIGHT_UNKNOWN
        if is_shading and self.firm is not False:
            is_hot = self.is_too_warm and self._sun.is_on
            is_glare = self._glare.is_on and not is_hot
            return BlindReason.GLARE if is_glare else BlindReason.SUN_ON_WINDOW
        if self.is_too_warm or request.comfort is None or not self._sun.is_on:
            return BlindReason.NO_SUN
        is_measured = request.comfort.room.air_c is not None
        if is_measured and request.comfort.is_warm_season:
            return BlindReason.ROOM_COOL
        return BlindReason.HEATING_SEASON
