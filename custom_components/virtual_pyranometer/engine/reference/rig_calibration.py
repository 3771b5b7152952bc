"""Calibrates a rig against a pyranometer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from ..learning.arrays import Flags, Floats
from ..learning.calibration import PRIOR_FORECAST_TRUST, Calibration
from ..learning.known_constants import known_constants
from .certificate import Certificate
from .curves import FAMILIES_BY_NAME, fit_curve
from .fusion import fit_fusion
from .heat_balance import HeatBalance, clear_index, fit_constants
from .judging import Candidate, choose, earlier_part
from .pairing import LOWEST_SUN_DEG, pair_up
from .report import Report
from .robust import independence
from .sample import Playable, Playback, Sample
from .screening import Series

SELF_CALIBRATION, PRESENT = "self-calibration", "present calibration"

_CONSTANTS = "constants"
# Gain, time constant, delay, offset, cooling, wind, cover loss and lean.
_CONSTANT_COUNT = 8
_FUSIONS = {"fusion": False, "fusion with sun map": True}  # True adds the sun map.

# The error scale is this quantile of error / uncertainty, within these limits. It is
# above 0.9 because other weeks fit less well than the next days.
_ERROR_QUANTILE = 0.95
_ERROR_SCALES = (0.8, 3.0)
# The share of the error that a new calibration must remove. Fixed constants do not
# adapt, and lose about this much when the weather changes.
_LEAST_IMPROVEMENT = 0.1
# Fouled and uncorrectable rows are left out if over a quarter of all remain.
_SOUND_DIVISOR = 4

# The progress that is reported after each run of the estimator. Rough shares of time.
_SELF_CALIBRATED_PROGRESS = 0.6
_FITTED_PROGRESS = 0.75
_COMPARED_PROGRESS = 0.85


class RigCalibrator:
    """Runs the estimator with self-calibration, then with fitted constants."""

    def __init__(
        self,
        recording: Playable,
        on_progress: Callable[[float], None] = lambda _: None,
    ) -> None:
        """`on_progress` is called with the share done, and may raise to cancel."""
        self._recording = recording
        self._known = known_constants(recording.site, recording.settings)
        self._on_progress = on_progress

    def run(
        self, pyranometer: Series, present: Certificate | None = None
    ) -> tuple[Certificate, Report]:
        """Return the best calibration. Raises UnfitRecordError.

        It is chosen on the later part of the record, and then fitted to all of it.
        """
        site = self._recording.site
        samples, learned = self._play(None, 0, _SELF_CALIBRATED_PROGRESS)
        own = learned.calibration
        reactive = Series(
            np.array([each.entry.time_s for each in samples]),
            np.array([each.features.reactive for each in samples]),
        )
        pairing = pair_up(
            reactive,
            pyranometer,
            np.array([each.entry.clear_ghi for each in samples]),
            np.array([each.entry.elevation_deg > LOWEST_SUN_DEG for each in samples]),
        )
        rows = pairing.usable  # The `drop_` methods change this array in place.
        pairing.drop_dead(reactive.values[rows])
        rough = self._balance(list(compress(samples, rows)), pairing.truth[rows])
        errors = rough.errors(fit_constants(rough, own, self._known))
        pairing.drop_shaded(pairing.truth[rows] + errors)

        truth, time_s = pairing.truth[rows], pairing.time_s[rows]
        early, self_calibrated = earlier_part(len(truth)), list(compress(samples, rows))
        place = (round(site.latitude, 1), round(site.longitude, 1))
        unchanged = Certificate(SELF_CALIBRATION, self._known.absorber, place)
        fitted = self._with_constants(unchanged, self_calibrated, truth, early, own)
        seen = self._rerun(fitted, rows, _SELF_CALIBRATED_PROGRESS, _FITTED_PROGRESS)
        held_out = list(compress(seen, ~early))

        certificates: dict[str, Certificate | None] = {SELF_CALIBRATION: unchanged}
        candidates = [
            Candidate(SELF_CALIBRATION, 0, _ghi(unchanged, self_calibrated)[~early])
        ]
        if present is not None and present.rig is not None:
            values = [
                each.ghi
                for each in self._rerun(
                    present, rows, _FITTED_PROGRESS, _COMPARED_PROGRESS
                )
            ]
            candidates.insert(0, Candidate(PRESENT, 0, np.array(values)[~early]))
            certificates[PRESENT] = present
        for name in (_CONSTANTS, *FAMILIES_BY_NAME, *_FUSIONS):
            each = certificates[name] = _corrected(fitted, name, seen, truth, early)
            later = None if each is None else _ghi(each, held_out)
            candidates.append(Candidate(name, _parameters(each), later))
            self._on_progress(_COMPARED_PROGRESS)
        chosen = _winner(candidates, truth[~early], time_s[~early])
        report = Report(pairing, time_s[~early], truth[~early], candidates, chosen)
        winner = certificates[chosen.name]
        assert winner is not None and chosen.values is not None  # noqa: PT018
        if chosen.name == SELF_CALIBRATION:
            return replace(winner, memory=learned), report
        if chosen.name == PRESENT:
            return winner, report

        widths = np.array([each.uncertainty for each in held_out])
        scale = np.quantile(
            np.abs(chosen.values - truth[~early]) / widths, _ERROR_QUANTILE
        )
        whole = np.ones_like(early)
        fitted = self._with_constants(unchanged, seen, truth, whole, own)
        seen = self._rerun(fitted, rows, _COMPARED_PROGRESS, 1)
        final = _corrected(fitted, chosen.name, seen, truth, whole) or winner
        error_scale = round(float(np.clip(scale, *_ERROR_SCALES)), 3)
        return replace(final, error_scale=error_scale), report

    def _play(
        self, certificate: Certificate | None, start: float, end: float
    ) -> Playback:
        return self._recording.play(
            certificate, lambda done: self._on_progress(start + done * (end - start))
        )

    def _rerun(
        self, certificate: Certificate, rows: Flags, start: float, end: float
    ) -> list[Sample]:
        return list(compress(self._play(certificate, start, end).samples, rows))

    def _balance(self, samples: Sequence[Sample], truth: Floats) -> HeatBalance:
        lag_terms = np.array([each.lag_terms for each in samples])
        return HeatBalance.of(
            [each.entry for each in samples], lag_terms, truth, self._known
        )

    def _with_constants(
        self,
        certificate: Certificate,
        samples: Sequence[Sample],
        truth: Floats,
        rows: Flags,
        own: Calibration,
    ) -> Certificate:
        sound = rows & np.array([each.is_correctable for each in samples])
        sound &= np.array([not each.entry.fouled for each in samples])
        balance = self._balance(samples, truth)
        balance = balance.where(
            sound if sound.sum() > rows.sum() / _SOUND_DIVISOR else rows
        )
        # The pyranometer settles what self-calibration could only suspect.
        start = replace(
            own,
            clearest_gain_w_m2k=None,
            dimming=0.0,
            jump=0.0,
            misfit=0.0,
            forecast_trust=PRIOR_FORECAST_TRUST,
        )
        return replace(
            certificate,
            rig=fit_constants(balance, start, self._known),
            has_wind=not np.isnan(balance.columns.breeze).all(),
            own_gain_w_m2k=own.gain_w_m2k if own.gain_is_known else None,
            clear_index=clear_index(balance),
        )


def _winner(candidates: list[Candidate], truth: Floats, time_s: Floats) -> Candidate:
    existing = [each for each in candidates if each.name in (PRESENT, SELF_CALIBRATION)]
    best = choose(candidates[len(existing) :], truth, time_s)
    for each in reversed(existing):
        best = choose([each, best], truth, time_s, _LEAST_IMPROVEMENT)
    return best


def _corrected(
    fitted: Certificate,
    name: str,
    samples: Sequence[Sample],
    truth: Floats,
    rows: Flags,
) -> Certificate | None:
    """Return the constants plus the named correction, or None if its fit fails."""
    fitted = replace(fitted, model=name)
    if name == _CONSTANTS:
        return fitted
    rows = rows & np.array([each.is_correctable for each in samples])
    if not rows.any():
        return None
    features = [each.features for each in compress(samples, rows)]
    weights = independence(np.array([each.entry.duration_s for each in samples])[rows])
    if name in _FUSIONS:
        fusion = fit_fusion(features, truth[rows], weights, with_sun_map=_FUSIONS[name])
        return replace(fitted, fusion=fusion)
    readings = np.array([each.ghi for each in features])
    curve = fit_curve(FAMILIES_BY_NAME[name], readings, truth[rows], weights)
    return curve and replace(fitted, curve=curve)


def _ghi(certificate: Certificate, samples: Sequence[Sample]) -> Floats:
    return np.array(
        [
            certificate.correct(each.features) if each.is_correctable else each.ghi
            for each in samples
        ]
    )


def _parameters(certificate: Certificate | None) -> int:
    if certificate is None:
        return 0
    curve = FAMILIES_BY_NAME[certificate.model].parameters if certificate.curve else 0
    return _CONSTANT_COUNT + curve + len(certificate.fusion)
