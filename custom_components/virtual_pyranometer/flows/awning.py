"""The question of which end of an awning is in, for its form and for its repair."""

from homeassistant.helpers.selector import SelectSelector, SelectSelectorConfig
import voluptuous as vol

from ..const import CONF_RETRACTED_POSITION


class _EndSelector(SelectSelector):
    """Its options must be text, but a position is a number."""

    def __call__(self, data: object) -> int:
        return int(super().__call__(str(data).removesuffix(".0")))


def awning_schema(default: int) -> vol.Schema:
    """Return the form, filled in with a position."""
    config = SelectSelectorConfig(
        options=["0", "100"], translation_key=CONF_RETRACTED_POSITION
    )
    field = vol.Required(CONF_RETRACTED_POSITION, default=str(default))
    return vol.Schema({field: _EndSelector(config)})
