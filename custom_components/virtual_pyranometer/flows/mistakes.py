"""Finds the mistakes that any form can have, and shows a form so that they are seen."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from homeassistant.const import DEGREE
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import FlowHandler, FlowResult, section
from homeassistant.helpers.selector import EntitySelector
import voluptuous as vol

from ..sources.followed import entity_fields
from ..sources.issues import sensor_issues
from ..sources.lost import loss_of
from ..sources.pair_config import PairConfig
from .forms import BoundedNumber


class Mistake(NamedTuple):
    """What is wrong with a form."""

    field: str
    """For a field in a section, that section: the frontend shows no errors inside."""
    error: str
    placeholders: Mapping[str, str] = {}

    @property
    def errors(self) -> dict[str, str]:
        """Return it as a form takes it."""
        # The user has not touched a lost entity's field, so it may be out of view.
        on_top = {"base": "see_below"} if "entity_id" in self.placeholders else {}
        return {self.field: self.error} | on_top


def first_mistake(
    hass: HomeAssistant,
    fields: Mapping[Any, Any],
    given: Mapping[str, Any],
    changing: PairConfig | None,
) -> Mistake | None:
    """Find a number that is out of range, or an entity that is gone."""
    before = (
        sensor_issues(hass, changing, entity_fields(changing.data)) if changing else ()
    )
    lost = {issue.sensor: key for issue in before if (key := loss_of(hass, issue))}
    for field in given:
        for selector, value in _leaves(fields[field], given[field]):
            if isinstance(selector, BoundedNumber):
                config = selector.config
                if not config["min"] <= value <= config["max"]:
                    unit = config.get("unit_of_measurement", "")
                    suffix = unit if unit in ("", DEGREE) else f" {unit}"
                    numbers = {
                        "value": value,
                        "low": config["min"],
                        "high": config["max"],
                    }
                    texts = {k: f"{x:.10g}{suffix}" for k, x in numbers.items()}
                    return Mistake(field, "out_of_range", texts)
            elif isinstance(selector, EntitySelector) and value in lost:
                return Mistake(field, lost[value], {"entity_id": value})
    return None


def _leaves(selector: Any, value: object) -> Iterator[tuple[object, Any]]:  # noqa: ANN401
    """Yield each single value of a field, a section or a list, with its selector."""
    if isinstance(value, list):
        for item in value:
            yield from _leaves(selector, item)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from _leaves(selector.schema.schema[key], item)
    else:
        yield selector, value


def show_form[ResultT: FlowResult[Any, Any]](
    flow: FlowHandler[Any, ResultT, Any],
    step_id: str,
    fields: Mapping[Any, Any],
    suggested: Mapping[str, Any],
    mistake: Mistake | None,
    *,
    placeholders: dict[str, str],
) -> ResultT:
    """Show a form, with its mistake if it has one."""
    errors = mistake.errors if mistake else {}
    return flow.async_show_form(
        step_id=step_id,
        data_schema=flow.add_suggested_values_to_schema(
            with_open_sections(fields, errors), suggested
        ),
        errors=errors,
        description_placeholders=placeholders
        | dict(mistake.placeholders if mistake else {}),
    )


def with_open_sections(
    fields: Mapping[Any, Any], errors: Mapping[str, str]
) -> vol.Schema:
    """Return a form in which the sections that have an error are open."""
    return vol.Schema(
        {
            key: section(field.schema)
            if isinstance(field, section) and key in errors
            else field
            for key, field in fields.items()
        }
    )
