"""Adds a window or panel to a station, and changes it."""

from typing import Any, NamedTuple

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import CONF_NAME
from homeassistant.util import slugify
import voluptuous as vol

from ..const import (
    CONF_AREA,
    CONF_EFFICIENCY,
    CONF_KIND,
    CONF_OBSTACLES,
    CONF_PEAK_POWER,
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
from . import inputs
from .checks import Errors
from .forms import OVERHANG_NEEDS, PANEL, SURFACE_SCHEMA, without_own_entities
from .help import help_link

# A wider range is far more likely to have its two edges swapped.
_WIDEST_OBSTACLE_DEG = 180


class _Mistake(NamedTuple):
    """What is wrong with a form."""

    field: str
    error: str
    obstacle_number: int = 0


class SurfaceFlow(ConfigSubentryFlow):
    """Sets up one surface."""

    _first_form: dict[str, Any]

    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Add a surface, or change one."""
        old = self._old
        if user_input is None:
            if old is None:
                return self._form({CONF_KIND: KIND_WINDOW})
            return self._form({CONF_NAME: old.title, **old.data})
        if mistake := self._mistake(user_input, old.subentry_id if old else None):
            return self._form(user_input, mistake)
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
        errors: Errors = {}
        if user_input is not None:
            data, errors = inputs.checked_power(self.hass, user_input)
            if not errors:
                return self._store(self._first_form | data)
        first, suggested = self._first_form, dict(self._old.data) if self._old else {}
        if CONF_AREA in first:
            peak_w = STANDARD_W_M2 * first[CONF_AREA] * first[CONF_EFFICIENCY] / 100
            suggested.setdefault(CONF_PEAK_POWER, round(peak_w))
        schema = vol.Schema(without_own_entities(self.hass, PANEL))
        return self.async_show_form(
            step_id="panel",
            data_schema=self.add_suggested_values_to_schema(
                schema, user_input or suggested
            ),
            errors=errors,
            description_placeholders=help_link(self.hass, "panel"),
        )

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
        self, suggested: dict[str, Any], mistake: _Mistake | None = None
    ) -> SubentryFlowResult:
        number = {"number": str(mistake.obstacle_number)} if mistake else {}
        return self.async_show_form(
            step_id="reconfigure" if self._old else "user",
            data_schema=self.add_suggested_values_to_schema(SURFACE_SCHEMA, suggested),
            errors={mistake.field: mistake.error} if mistake else {},
            description_placeholders=number | help_link(self.hass, "surface"),
        )

    def _mistake(self, data: dict[str, Any], own_id: str | None) -> _Mistake | None:
        name = data[CONF_NAME].strip()
        taken = {
            other.title.casefold()
            for other in self._get_entry().get_subentries_of_type(SUBENTRY_SURFACE)
            if other.subentry_id != own_id
        }
        if not slugify(name):
            return _Mistake(CONF_NAME, "name_empty")
        if name.casefold() in taken:
            return _Mistake(CONF_NAME, "name_taken")
        if (CONF_AREA in data) != (CONF_EFFICIENCY in data):
            missing = CONF_EFFICIENCY if CONF_AREA in data else CONF_AREA
            return _Mistake(missing, "area_and_efficiency")
        overhang = dict(data.get(CONF_SURROUNDINGS, {}))
        obstacles = overhang.pop(CONF_OBSTACLES, [])
        if overhang and (error := _overhang_error(overhang)):
            return _Mistake(CONF_SURROUNDINGS, error)
        for number, obstacle in enumerate(obstacles, 1):
            if error := _obstacle_error(obstacle):
                return _Mistake(CONF_SURROUNDINGS, error, number)
        try:
            ShadeRule(**data.get(CONF_SHADE_RULE, {}))
        except ValueError:
            return _Mistake(CONF_SHADE_RULE, "thresholds_swapped")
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
