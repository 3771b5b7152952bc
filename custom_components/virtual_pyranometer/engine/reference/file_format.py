"""The calibration file, which the command line and Home Assistant share."""

from collections.abc import Mapping
from itertools import pairwise
import json
from typing import Any

from ..learning import state
from ..learning.state import calibration_from_json, calibration_to_json, finite
from ..physics.absorber import Absorber
from .certificate import Certificate, SensorCertificate
from .curves import Curve

LONGEST_FILE_BYTES = 5_000_000
"""Well above the size of a file that holds a full summary."""

_FORMAT = "virtual_pyranometer.calibration"
_VERSION = state.STATE_VERSION  # The file changes with the constants that it holds.

# A value outside its range is damaged. Wider than any real rig needs.
_LOWEST_GAIN_W_M2K, _HIGHEST_GAIN_W_M2K = 1, 2000
_LOWEST_CLEAR_INDEX, _HIGHEST_CLEAR_INDEX = 0.5, 1.5
_LOWEST_ERROR_SCALE, _HIGHEST_ERROR_SCALE = 0.1, 10
_LARGEST_WEIGHT = 1e3
_STEEPEST_CURVE = 1e12  # A photodiode's current in amperes needs about 1e8.


def to_json(certificate: Certificate | SensorCertificate) -> dict[str, Any]:
    """Return plain data, in the oldest version that holds it, for older releases."""
    version = 1
    if isinstance(certificate, Certificate):
        if certificate.rig is not None:
            version = state.oldest_version(certificate.rig)
        if certificate.memory is not None:
            version = _VERSION
    curve = certificate.curve
    data = {
        "format": _FORMAT,
        "version": version,
        "model": certificate.model,
        "curve": curve and [list(point) for point in zip(*curve, strict=True)],
    }
    if isinstance(certificate, SensorCertificate):
        return data | {"kind": "sensor", "column": certificate.column}
    return data | {
        "kind": "rig",
        "absorber": certificate.absorber.value,
        "place": list(certificate.place),
        "rig": certificate.rig and calibration_to_json(certificate.rig, version),
        "has_wind": certificate.has_wind,
        "own_gain_w_m2k": certificate.own_gain_w_m2k,
        "clear_index": certificate.clear_index,
        "error_scale": certificate.error_scale,
        "fusion": dict(certificate.fusion),
        "memory": certificate.memory and state.to_json(certificate.memory),
    }


def from_json(data: object) -> Certificate | SensorCertificate:
    """Return what `to_json` wrote, given as data or text.

    Raises ValueError, with a cause that a user can read.
    """
    if isinstance(data, str):
        data = _parse(data)
    if not isinstance(data, Mapping) or data.get("format") != _FORMAT:
        raise ValueError("it is no calibration of Virtual Pyranometer")
    state.check_version(data.get("version"))
    try:
        if data["kind"] == "sensor":
            curve = _curve(data["curve"])
            return SensorCertificate(str(data["model"]), str(data["column"]), curve)
        return _of_a_rig(data)
    except KeyError as error:
        raise ValueError(f"it lacks {error}") from error
    except (AttributeError, OverflowError, TypeError, ValueError) as error:
        raise ValueError(f"it is damaged: {error!s:.100}") from error


def _parse(text: str) -> object:
    if len(text) > LONGEST_FILE_BYTES:
        raise ValueError(f"it is longer than {LONGEST_FILE_BYTES:,} bytes")
    try:
        return json.loads(text)
    except (RecursionError, ValueError) as error:
        raise ValueError(f"it is not JSON: {error!s:.100}") from error


def _of_a_rig(data: Mapping[str, Any]) -> Certificate:
    if data["kind"] != "rig":
        raise ValueError(f"kind is {data['kind']!r}")
    latitude, longitude = map(finite, data["place"])
    own_gain = data["own_gain_w_m2k"]
    return Certificate(
        str(data["model"]),
        Absorber(data["absorber"]),
        (latitude, longitude),
        None
        if data["rig"] is None
        else calibration_from_json(data["rig"], data["version"]),
        bool(data["has_wind"]),
        None
        if own_gain is None
        else _within(data, "own_gain_w_m2k", _LOWEST_GAIN_W_M2K, _HIGHEST_GAIN_W_M2K),
        _within(data, "clear_index", _LOWEST_CLEAR_INDEX, _HIGHEST_CLEAR_INDEX),
        _within(data, "error_scale", _LOWEST_ERROR_SCALE, _HIGHEST_ERROR_SCALE),
        None if data["curve"] is None else _curve(data["curve"]),
        {
            str(name): _within(data["fusion"], name, -_LARGEST_WEIGHT, _LARGEST_WEIGHT)
            for name in data["fusion"]
        },
        None if data["memory"] is None else state.from_json(data["memory"]),
    )


def _within(data: Mapping[str, Any], name: str, low: float, high: float) -> float:
    if not low <= (value := finite(data[name])) <= high:
        raise ValueError(f"{name} is {value}")
    return value


def _curve(points: list[list[float]]) -> Curve:
    curve = Curve(*(tuple(map(finite, axis)) for axis in zip(*points, strict=True)))
    if not curve.is_sound:
        raise ValueError("the curve must rise from zero")
    pieces = pairwise(zip(*curve, strict=True))
    if any(y1 - y0 > _STEEPEST_CURVE * (x1 - x0) for (x0, y0), (x1, y1) in pieces):
        raise ValueError("the curve is too steep")
    return curve
