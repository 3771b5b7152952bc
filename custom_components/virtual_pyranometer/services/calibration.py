"""The actions that calibrate a rig against a pyranometer."""

from datetime import timedelta

from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.service import async_register_admin_service
from homeassistant.util import dt as dt_util
import numpy as np
import voluptuous as vol

from ..const import DOMAIN
from ..coordinator import PyranometerCoordinator
from ..engine import Certificate, Estimator
from ..engine.reference.file_format import from_json, to_json
from ..engine.reference.pairing import UnfitRecordError
from ..engine.reference.report import Report
from ..engine.reference.rig_calibration import RigCalibrator
from ..engine.reference.screening import Series
from ..engine.station.recording import Recording
from ..runtime.errors import refusal
from ..runtime.manager import async_undo_together
from ..runtime.witness import WitnessRuntime
from ..sources.history import async_recorded_values
from ..sources.units import UnitError, irradiance_value
from .station import ATTR_PAIR, PAIR_SCHEMA, pair_of, station_of

_REFERENCE, _START, _END, _CALIBRATION = "reference", "start", "end", "calibration"
# The default covers the ten days that the recorder keeps by default.
_DEFAULT_PERIOD = timedelta(days=14)
_LONGEST_PERIOD = timedelta(days=366)  # One year includes all seasons.

_CALIBRATE_SCHEMA = PAIR_SCHEMA.extend(
    {
        vol.Required(_REFERENCE): cv.entity_id,
        vol.Optional(_START): cv.datetime,
        vol.Optional(_END): cv.datetime,
    }
)
_IMPORT_SCHEMA = PAIR_SCHEMA.extend({vol.Required(_CALIBRATION): vol.Any(dict, str)})


@callback
def async_setup_calibration(hass: HomeAssistant) -> None:
    """Register the actions. They change the station, so they are for administrators."""
    for name, action, schema, response in (
        ("calibrate", _calibrate, _CALIBRATE_SCHEMA, SupportsResponse.OPTIONAL),
        ("undo_calibration", _undo, PAIR_SCHEMA, SupportsResponse.NONE),
        ("export_calibration", _export, PAIR_SCHEMA, SupportsResponse.ONLY),
        ("import_calibration", _import, _IMPORT_SCHEMA, SupportsResponse.NONE),
    ):
        async_register_admin_service(hass, DOMAIN, name, action, schema, response)


async def _calibrate(call: ServiceCall) -> ServiceResponse:
    hass, station, pair = call.hass, station_of(call), _adaptive_pair(call)
    entity_id = call.data[_REFERENCE]
    end = min(dt_util.as_utc(call.data.get(_END) or dt_util.now()), dt_util.utcnow())
    start = dt_util.as_utc(call.data.get(_START) or end - _DEFAULT_PERIOD)
    if not timedelta(0) < end - start <= _LONGEST_PERIOD:
        raise refusal("bad_period")
    _check_pyranometer(hass, station, entity_id)
    truth = await async_recorded_values(hass, {entity_id: irradiance_value}, start, end)
    if all(value is None for *_, value in truth):
        raise refusal("no_reference_history", entity_id=entity_id)
    readings = await pair.source.async_history(start, end)
    present = pair.manager.certificates.current

    def raise_if_stopped(_: float) -> None:
        entry = station.config_entry
        if hass.is_stopping or getattr(entry, "runtime_data", None) is not station:
            raise refusal("interrupted")

    def run() -> tuple[Certificate, Report]:
        cells = np.array([(time_s, value) for time_s, _, value in truth], dtype=float)
        recording = Recording(readings, station.site, pair.estimator.settings)
        return RigCalibrator(recording, raise_if_stopped).run(Series(*cells.T), present)

    try:
        certificate, report = await hass.async_add_executor_job(run)
    except UnfitRecordError as error:
        raise refusal(error.problem.value, **error.figures) from error
    raise_if_stopped(1)
    if is_better := report.chosen is not report.candidates[0]:
        await pair.manager.async_apply(certificate)
    return {"applied": is_better, **await hass.async_add_executor_job(report.as_dict)}


async def _undo(call: ServiceCall) -> ServiceResponse:
    station = station_of(call)
    managers, is_named = station.own_managers, ATTR_PAIR in call.data
    if (is_named or station.pairs) and (pair := pair_of(call)).config.subentry:
        # An added pair is also the first one, if the station began as a light alone.
        added = [pair.manager] if pair.manager.is_active else []
        managers = added if is_named else managers + added
    if not managers:
        raise refusal("not_learning")
    await async_undo_together(managers)
    return None


async def _export(call: ServiceCall) -> ServiceResponse:
    if (certificate := pair_of(call).manager.certificates.current) is None:
        raise refusal("not_calibrated")
    return to_json(certificate)


async def _import(call: ServiceCall) -> ServiceResponse:
    pair = _adaptive_pair(call)
    try:
        certificate = from_json(call.data[_CALIBRATION])
    except ValueError as error:
        raise refusal("bad_calibration", cause=str(error)) from error
    if not isinstance(certificate, Certificate):
        raise refusal("calibration_of_a_sensor")
    if certificate.absorber is not pair.estimator.settings.absorber:
        raise refusal("other_absorber", absorber=certificate.absorber)
    await pair.manager.async_apply(certificate)
    return None


def _adaptive_pair(call: ServiceCall) -> WitnessRuntime[Estimator]:
    pair = pair_of(call)
    if not pair.manager.is_active or pair.estimator.settings.gain is not None:
        raise refusal("not_learning")
    return pair


def _check_pyranometer(
    hass: HomeAssistant, station: PyranometerCoordinator, entity_id: str
) -> None:
    """Reject an entity of this station, and one whose unit is not an irradiance.

    An entity that no longer exists is accepted, because it may still have history.
    """
    registered = er.async_get(hass).async_get(entity_id)
    if registered and registered.config_entry_id == station.config_entry.entry_id:
        raise refusal("own_reference")
    if state := hass.states.get(entity_id):
        try:
            irradiance_value(state)
        except UnitError as error:
            raise refusal(
                "reference_unit", entity_id=entity_id, unit=str(error)
            ) from error
