"""Finds the station and the pair that an action refers to."""

from homeassistant.const import ATTR_CONFIG_ENTRY_ID
from homeassistant.core import ServiceCall
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_get_config_entry
import voluptuous as vol

from ..const import DOMAIN
from ..coordinator import PyranometerConfigEntry, PyranometerCoordinator
from ..engine import Estimator
from ..runtime.errors import refusal
from ..runtime.witness import WitnessRuntime

ATTR_PAIR = "pair"

STATION_SCHEMA = vol.Schema({vol.Required(ATTR_CONFIG_ENTRY_ID): cv.string})
PAIR_SCHEMA = STATION_SCHEMA.extend({vol.Optional(ATTR_PAIR): cv.string})


def station_of(call: ServiceCall) -> PyranometerCoordinator:
    """Return the station, or raise if it is not running."""
    entry: PyranometerConfigEntry = async_get_config_entry(
        call.hass, DOMAIN, call.data[ATTR_CONFIG_ENTRY_ID]
    )
    return entry.runtime_data


def pair_of(call: ServiceCall) -> WitnessRuntime[Estimator]:
    """Return the pair with the given name, or the first pair if none is given."""
    if not (pairs := station_of(call).pairs):
        raise refusal("needs_thermometers")
    name = call.data.get(ATTR_PAIR, pairs[0].config.name)
    for pair in pairs:
        if pair.config.name.casefold() == name.strip().casefold():
            return pair
    raise refusal(
        "no_such_pair", name=name, names=", ".join(each.config.name for each in pairs)
    )
