"""Adds a window or panel to a station, and changes it."""

from typing import Any

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import CONF_NAME
from homeassistant.util import slugify

from ..const import (
    CONF_AREA,
    CONF_EFFICIENCY,
    CONF_KIND,
    CONF_OBSTACLES,
    CONF_PEAK_POWER,
    CONF_POWER_SENSOR,
    CONF_SHADE_RULE,
    CONF_SURROUNDINGS,
    KIND_PANEL,
    KIND_WINDOW,
    SUBENTRY_SURFACE,
)
from ..engine.daylight.shade_rule import ShadeRule
from ..engine.daylight.surroundings import Obstacle, Overhang
from ..engine.physics.photovoltaic import STANDARD_W_M2
from ..sources.followed import with_trails
from ..sources.pair_config import PairConfig
from . import inputs
from .forms import OVERHANG_NEEDS, PANEL, SURFACE_SCHEMA, Fields, without_own_entities
from .help import help_link
from .mistakes import Mistake, first_mistake, show_form

# A wider range is far more likely to have its two edges swapped.
_WIDEST_OBSTACLE_DEG = 180
# Few homes have more than this in kWp, and few panels have less in W.
_LEAST_USUAL_PEAK_W = 50


class SurfaceFlow(ConfigSubentryFlow):
    """Sets up one surface."""

    _first_form: dict[str, Any]
    _doubted_peak_w: float | None = None

    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Add a surface, or change one."""
        old, fields = self._old, SURFACE_SCHEMA.schema
        step_id = "reconfigure" if old else "user"
        if user_input is None:
            now = (
                {CONF_NAME: old.title, **old.data} if old else {CONF_KIND: KIND_WINDOW}
            )
            return self._form(step_id, fields, now)
        if mistake := first_mistake(self.hass, fields, user_input, None) or (
            self._mistake(user_input, old.subentry_id if old else None)
        ):
            return self._form(step_id, fields, user_input, mistake)
        self._first_form = data = _without_blanks(user_input)
        if old and CONF_KIND in old.data:
            data.setdefault(CONF_KIND, old.data[CONF_KIND])
        if data.get(CONF_KIND) == KIND_PANEL:
            return await self.async_step_panel()
        return self._store(data)

    async_step_reconfigure = async_step_user

    async def async_step_panel(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask for the peak power, and for the sensor of the real power."""
        old, fields = self._old, without_own_entities(self.hass, PANEL)
        if user_input is None:
            first, suggested = self._first_form, dict(old.data) if old else {}
            if CONF_AREA in first:
                peak_w = STANDARD_W_M2 * first[CONF_AREA] * first[CONF_EFFICIENCY] / 100
                suggested.setdefault(CONF_PEAK_POWER, round(peak_w))
            return self._form("panel", fields, suggested)
        data, error = inputs.checked_power(self.hass, user_input)
        part = PairConfig(self._get_entry(), old) if old else None
        if mistake := (
            self._doubt_peak_power(data.get(CONF_PEAK_POWER))
            or first_mistake(self.hass, fields, data, part)
            or (Mistake(CONF_POWER_SENSOR, error) if error else None)
        ):
            return self._form("panel", fields, user_input, mistake)
        return self._store(self._first_form | data)

    def _doubt_peak_power(self, peak_w: float | None) -> Mistake | None:
        """Ask once about a number that may have been meant in kilowatts."""
        if peak_w is None:
            return Mistake(CONF_PEAK_POWER, "peak_power_missing")
        if not 0 < peak_w < _LEAST_USUAL_PEAK_W or peak_w == self._doubted_peak_w:
            return None
        self._doubted_peak_w = peak_w
        numbers = {"value": f"{peak_w:g}", "watts": f"{1000 * peak_w:g}"}
        return Mistake(CONF_PEAK_POWER, "peak_power_small", numbers)

    @property
    def _old(self) -> ConfigSubentry | None:
        is_change = self.source == SOURCE_RECONFIGURE
        return self._get_reconfigure_subentry() if is_change else None

    def _store(self, fields: dict[str, Any]) -> SubentryFlowResult:
        old = self._old
        data = with_trails(self.hass, fields, old.data if old else {})
        title = data.pop(CONF_NAME).strip()
        if old is None:
            return self.async_create_entry(title=title, data=data)
        return self.async_update_and_abort(
            self._get_entry(), old, title=title, data=data
        )

    def _form(
        self,
        step_id: str,
        fields: Fields,
        suggested: dict[str, Any],
        mistake: Mistake | None = None,
    ) -> SubentryFlowResult:
        link = help_link(self.hass, "panel" if step_id == "panel" else "surface")
        return show_form(self, step_id, fields, suggested, mistake, placeholders=link)

    def _mistake(self, data: dict[str, Any], own_id: str | None) -> Mistake | None:
        name = data[CONF_NAME].strip()
        taken = {
            other.title.casefold()
            for other in self._get_entry().get_subentries_of_type(SUBENTRY_SURFACE)
            if other.subentry_id != own_id
        }
        if not slugify(name):
            return Mistake(CONF_NAME, "name_empty")
        if name.casefold() in taken:
            return Mistake(CONF_NAME, "name_taken")
        if (CONF_AREA in data) != (CONF_EFFICIENCY in data):
            missing = CONF_EFFICIENCY if CONF_AREA in data else CONF_AREA
            return Mistake(missing, "area_and_efficiency")
        overhang = dict(data.get(CONF_SURROUNDINGS, {}))
        obstacles = overhang.pop(CONF_OBSTACLES, [])
        if overhang and (error := _overhang_error(overhang)):
            return Mistake(CONF_SURROUNDINGS, error)
        for number, obstacle in enumerate(obstacles, 1):
            if error := _obstacle_error(obstacle):
                return Mistake(CONF_SURROUNDINGS, error, {"number": str(number)})
        try:
            ShadeRule(**data.get(CONF_SHADE_RULE, {}))
        except ValueError:
            return Mistake(CONF_SHADE_RULE, "thresholds_swapped")
        return None


def _overhang_error(fields: dict[str, float]) -> str | None:
    if not all(key in fields for key in OVERHANG_NEEDS):
        return "overhang_incomplete"
    try:
        Overhang(**fields)
    except ValueError:
        return "overhang_sides"
    return None


def _obstacle_error(fields: dict[str, float]) -> str | None:
    try:
        span_deg = Obstacle(**fields).sector.span_deg
    except ValueError:
        return "obstacle_height"
    if span_deg == 0:
        return "obstacle_no_width"
    return "obstacle_too_wide" if _WIDEST_OBSTACLE_DEG < span_deg < 360 else None


def _without_blanks(data: dict[str, Any]) -> dict[str, Any]:
    """Return a copy without the sections that were left empty."""
    return {key: value for key, value in data.items() if value != {}}
