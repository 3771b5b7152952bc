"""The actions of the controls. The blueprints use the same controllers as a station."""

from functools import partial
from math import isfinite

from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.const import STATE_OFF, STATE_ON, Platform
from homeassistant.core import CoreState, HomeAssistant, ServiceCall, callback
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.service import async_register_admin_service
from homeassistant.util import dt as dt_util
import voluptuous as vol

from ..const import (
    CONF_AUTOMATION,
    CONF_CONFIDENCE,
    CONF_CONTACT,
    CONF_IRRADIANCE,
    CONF_MEMORY,
    CONF_RETRACTED_POSITION,
    CONF_TEMPERATURE,
    CONF_WIND,
    CONTROL_ENTITY_FIELDS,
    DOMAIN,
    SUBENTRY_BLIND,
    SUBENTRY_THERMOSTAT,
)
from ..controls.calls import targets_of
from ..controls.claim import Claim, Sunlight, devices_of, number_of
from ..controls.hub import HUB
from ..controls.options import NUMBERS, Options, are_crossed, with_defaults
from ..engine.physics.sun import HOUR_S

_SETTINGS = "settings"
# The blueprints repeat their call every 15 minutes. An automation that has stopped
# doing so has been changed into something else.
_LEASE_S = HOUR_S
_OPTIONAL_ENTITY = vol.Any(None, "", cv.entity_id)
_IS_ACTIVE = {STATE_ON: True, STATE_OFF: False}


@callback
def async_setup_control_actions(hass: HomeAssistant) -> None:
    """Register the actions. Only an administrator may hand a device over."""
    hass.services.async_register(
        DOMAIN, "resume_control", _resume, cv.make_entity_service_schema({})
    )
    for kind, domain, sensors in (
        (SUBENTRY_BLIND, Platform.COVER, (CONF_TEMPERATURE, CONF_CONTACT, CONF_WIND)),
        (SUBENTRY_THERMOSTAT, Platform.CLIMATE, ()),
    ):
        settings: dict[vol.Marker, object] = {
            vol.Required(kind): cv.entity_domain(domain),
            vol.Required(CONF_IRRADIANCE): cv.entity_id,
            vol.Required(CONF_CONFIDENCE): cv.entity_id,
            **{
                vol.Optional(name): _OPTIONAL_ENTITY for name in (CONF_MEMORY, *sensors)
            },
            **{
                vol.Optional(name): vol.All(
                    vol.Coerce(float), _finite, vol.Range(number.low, number.high)
                )
                for name, number in NUMBERS[kind].items()
            },
        }
        if kind == SUBENTRY_BLIND:
            settings[vol.Optional(CONF_RETRACTED_POSITION)] = vol.Any(
                None, "", vol.All(vol.Coerce(int), vol.In((0, 100)))
            )
        schema = vol.Schema(
            {
                vol.Required(CONF_AUTOMATION): cv.entity_domain(CONF_AUTOMATION),
                vol.Required(_SETTINGS): vol.Schema(settings),
            }
        )
        async_register_admin_service(
            hass, DOMAIN, f"control_{kind}", partial(_claim, kind), schema
        )


async def _resume(call: ServiceCall) -> None:
    hass, hub = call.hass, call.hass.data[HUB]
    named = {
        member
        for domain in (Platform.COVER, Platform.CLIMATE)
        for entity_id in targets_of(hass, domain, call.data)
        for member in devices_of(hass, entity_id, {})
    }
    if not (controllers := [c for c in hub.controllers if c.entity_id in named]):
        raise ServiceValidationError(
            translation_domain=DOMAIN, translation_key="not_controlled"
        )
    if user_id := call.context.user_id:
        user = await hass.auth.async_get_user(user_id)
        for entity_id in (each.entity_id for each in controllers):
            if not (user and user.permissions.check_entity(entity_id, POLICY_CONTROL)):
                raise Unauthorized(call.context, entity_id=entity_id)
    hub.async_resume(controllers)


def _finite(number: float) -> float:
    if not isfinite(number):
        raise vol.Invalid("expected a finite number")
    return number


def _check_entities(hass: HomeAssistant, options: Options) -> None:
    registry = er.async_get(hass)
    for name in options.keys() & CONTROL_ENTITY_FIELDS:
        entity_id = options[name]
        if not (hass.states.get(entity_id) or registry.async_get(entity_id)):
            raise ServiceValidationError(
                translation_domain=DOMAIN,
                translation_key="no_such_entity",
                translation_placeholders={"entity_id": entity_id, "setting": name},
            )


async def _claim(kind: str, call: ServiceCall) -> None:
    hass, automation = call.hass, call.data[CONF_AUTOMATION]
    given = {
        name: value
        for name, value in call.data[_SETTINGS].items()
        if value not in (None, "")
    }
    options = with_defaults(kind, given) | {CONF_AUTOMATION: automation}
    hub, key = hass.data[HUB], f"{automation} {kind}"
    if are_crossed(kind, options):
        raise ServiceValidationError(
            translation_domain=DOMAIN, translation_key="thresholds_crossed"
        )
    # An entity without a unique id is missing for a while after each start or reload.
    if hass.state is CoreState.running and not hub.expects(key, options):
        _check_entities(hass, options)
    called_s = dt_util.utcnow().timestamp()

    def read_sun(_: str) -> Sunlight:
        return Sunlight(
            number_of(hass, options[CONF_IRRADIANCE]),
            number_of(hass, options[CONF_CONFIDENCE]),
        )

    def is_active() -> bool | None:
        state = hass.states.get(automation)
        is_current = dt_util.utcnow().timestamp() - called_s < _LEASE_S
        return _IS_ACTIVE.get(state.state) if state and is_current else None

    hub.async_claim({key: Claim(kind, options, read_sun, is_active)})
