"""Aligns in time two temperatures that are reported at different moments."""

from dataclasses import dataclass

from .channels import SAME_INSTANT_S
from .inr import InrFilter, Trend, lead_per_step

ASSUMED_AIR_C = 15.0
"""The standard atmosphere at sea level, for a differential sensor that is alone."""

# A change of the air temperature can explain a flux step within both limits.
_FASTEST_AIR_K_S = 0.03
_LARGEST_AIR_STEP_K = 3.0


@dataclass(slots=True)
class SyncedTemperatures:
    """Both temperatures at the time of a flux reading."""

    time_s: float
    air_c: float
    difference_k: float
    """The flux temperature minus the reference temperature."""
    lead_k: float
    """The lag correction: how much the difference will change until it settles."""
    slope_k_s: float
    """The rate of change of the flux temperature."""
    projected_slope_k_s: float
    """The rate of change of the projected difference (difference plus lead)."""
    interval_s: float
    """The time between the last two flux readings."""


class FrameSync:
    """Matches each flux reading with the air temperature at the same moment.

    The flux thermometer responds to the light, so its readings set the time. The
    reference temperature is extrapolated to that time along its slope. When its next
    reading arrives, an interpolation replaces the extrapolation.

    The result does not depend on the order of simultaneous readings.
    """

    def __init__(self, *, differential: bool = False) -> None:
        self.flux, self.reference = InrFilter(0, 0), InrFilter(0, 0)
        self.differential = differential
        self._temperatures: SyncedTemperatures | None = None
        self._bracketed = False
        self._while_waiting: SyncedTemperatures | None = None

    def add_flux(self, time_s: float, reading_c: float) -> None:
        """Take a valid flux reading."""
        flux = self.flux.update(time_s, reading_c)
        if (reference := self.reference.trend) is None:
            self._temperatures = None
            return
        waits = _should_wait(flux, reference)
        self._while_waiting = self._temperatures if waits else None
        self._align(flux, reference)

    def add_reference(self, time_s: float, reading_c: float) -> None:
        """Take a valid reading of the reference thermometer."""
        reference = self.reference.update(time_s, reading_c)
        self._while_waiting = None
        if (flux := self.flux.trend) is not None and (
            self._temperatures is None
            or not self._bracketed
            or reference.interval_s == 0
            or abs(time_s - flux.time_s) < SAME_INSTANT_S
        ):
            self._align(flux, reference)

    def temperatures(
        self,
        now_s: float,
        *,
        flux_is_missing: bool = False,
        air_is_missing: bool = False,
    ) -> SyncedTemperatures | None:
        """Return the latest temperatures, or None until both sensors have reported.

        A flux thermometer that is only silent has not changed, so it is compared with
        the present air. One that has no value may have, so the last difference is kept.
        A reference thermometer that has no value is not waited for.
        """
        flux, reference = self.flux.trend, self.reference.trend
        if flux is not None and self.differential:
            air_c = ASSUMED_AIR_C if reference is None else reference.reading_c
            if flux.is_overdue(now_s):
                return SyncedTemperatures(
                    now_s, air_c, flux.reading_c, 0.0, 0.0, 0.0, 0.0
                )
            motion = (
                flux.lead_k,
                flux.slope_k_s,
                flux.projected_slope_k_s,
                flux.interval_s,
            )
            return SyncedTemperatures(flux.time_s, air_c, flux.level_c, *motion)
        if flux is None or reference is None:
            return None
        if flux.is_overdue(now_s):
            air_c, _ = _air_at(reference, now_s)
            if flux_is_missing and self._temperatures is not None:
                air_c = self._temperatures.air_c
            return SyncedTemperatures(
                now_s, air_c, flux.reading_c - air_c, 0.0, 0.0, 0.0, 0.0
            )
        if self._while_waiting is not None and not (
            air_is_missing or reference.is_overdue(now_s)
        ):
            return self._while_waiting
        return self._temperatures

    def _align(self, flux: Trend, reference: Trend) -> None:
        air_c, air_slope_k_s = _air_at(reference, flux.time_s)
        # Use the flux interval for the air too, so that a ramp in both cancels out.
        air_lead_k = (air_slope_k_s * flux.interval_s) * lead_per_step(
            flux.interval_s, self.reference.time_constant_s
        )
        self._bracketed = reference.time_s > flux.time_s - SAME_INSTANT_S
        self._temperatures = SyncedTemperatures(
            flux.time_s,
            air_c,
            flux.level_c - air_c,
            flux.lead_k - air_lead_k,
            flux.slope_k_s,
            flux.projected_slope_k_s - air_slope_k_s,
            flux.interval_s,
        )


def _air_at(reference: Trend, time_s: float) -> tuple[float, float]:
    """Return the reference temperature and its slope, estimated for another time."""
    if reference.is_overdue(time_s):
        return reference.reading_c, 0.0
    shift_s = max(-reference.interval_s, time_s - reference.time_s)
    return reference.level_c + reference.slope_k_s * shift_s, reference.slope_k_s


def _should_wait(flux: Trend, reference: Trend) -> bool:
    """Tell if the air could explain the flux step, and its next reading is due soon."""
    if flux.time_s - reference.time_s < SAME_INSTANT_S:
        return False
    due_in_s = reference.time_s + reference.interval_s - flux.time_s
    step_k = abs(flux.raw_slope_k_s) * flux.interval_s
    return due_in_s <= flux.interval_s / 2 and step_k <= min(
        _FASTEST_AIR_K_S * flux.interval_s, _LARGEST_AIR_STEP_K
    )
