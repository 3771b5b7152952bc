"""Closes a blind while shade is wanted, and puts it back afterwards.

Only our own move is ever taken back, except for safety.
"""

from dataclasses import dataclass, field
from math import ceil

from .attempts import is_within
from .blind_motors import Blind
from .blind_state import BlindReason, BlindRequest, BlindState, Order
from .motor import Motor
from .move import OPEN, TOLERANCE, is_near
from .slats import tilt_for
from .wish import Wish

_CALM_S = 1800  # Gusts come in groups.
_GALE_STEP_S = 300  # A gale is written to the store only this often.


@dataclass(slots=True)
class BlindControl:
    """Decides where one blind belongs. Times are Unix times."""

    blind: Blind = field(default_factory=Blind)
    wish: Wish = field(default_factory=Wish)
    shade_position: float | None = None
    """The setting that the blind was closed with."""
    moved_s: float | None = None
    manual_s: float | None = None
    gale_s: float | None = None
    """The last time with too much wind."""
    alarm: BlindReason | None = None
    """What the blind has been retracted for, whoever had closed it."""
    # The rest is not stored.
    reason: BlindReason = field(default=BlindReason.NO_SUN, init=False)
    until_s: float | None = field(default=None, init=False)
    """When the reason ends, if that is known."""

    def step(
        self,
        now_s: float,
        device: BlindState | None,
        request: BlindRequest | None,
        *,
        is_dark: bool,
    ) -> Order | None:
        """Return what to send now. `Blind.note_outcome` must follow.

        `device` is None while it is unavailable. Without a request, the control is
        switched off, and only takes back its move.
        """
        blind, self.until_s = self.blind, None
        if request is None:
            self.wish, self.alarm = Wish(), None
        else:
            self.wish.update(now_s, request, is_shading=blind.is_shading)
            self._end_alarm(now_s, request)
            if request.is_gale:
                self.gale_s = ceil(now_s / _GALE_STEP_S) * _GALE_STEP_S
        if device is None:
            self.reason = BlindReason.NOT_RESPONDING
            return None
        self.manual_s = blind.watch(now_s, device) or self.manual_s
        # An awning that goes in disturbs nobody at night.
        home = blind.drive.home
        is_dark &= not (device.is_awning and (home or 0) >= blind.position(device))
        if request is None:
            self._put_back(now_s, device, is_dark=is_dark)
            self.reason = BlindReason.SWITCHED_OFF
        else:
            self.reason = self._protect(
                now_s, device, request, is_dark=is_dark
            ) or self._follow_wish(now_s, device, request, is_dark=is_dark)
        order = self._order(now_s, device, request, is_dark=is_dark)
        move = blind.drive.move
        if move and move.left_s is None and (move.is_refused or move.is_failing(now_s)):
            self.reason, self.until_s = BlindReason.NOT_RESPONDING, None
        return order

    def note_command(
        self, now_s: float, target: float | None, *, is_by_person: bool = True
    ) -> None:
        """Note that someone else has sent a command, and its position if it had one."""
        blind, device = self.blind, self.blind.shown
        if not is_by_person and device is not None:
            position = blind.position(device)
            if self.alarm is not None:  # Only a person may overrule an alarm.
                if target is None or not is_near(target, device.clear):
                    self.alarm = None
                    blind.expect(now_s, position, target or 0)
                return
            is_ours = blind.is_shading and self.reason is not BlindReason.DARK
            if (
                target is not None
                and target >= blind.place(device) - TOLERANCE
                and not is_ours
            ):
                blind.expect(now_s, position, target)
                return
        blind.give_up(now_s, target)
        self.manual_s = now_s

    def resume(self) -> None:
        """End the pause after a move by hand."""
        if self.manual_s is not None:
            self.manual_s = self.moved_s = None

    def _end_alarm(self, now_s: float, request: BlindRequest) -> None:
        """Note that an alarm is over, also while the blind is unavailable."""
        if self.alarm is BlindReason.WIND:
            is_over = not is_within(now_s, self.gale_s, _CALM_S)
        else:  # After a restart, the entity that has raised it may only be late.
            is_late = request.hold is BlindReason.LIGHT_UNKNOWN
            is_over = not (request.must_retract or is_late)
        if is_over:
            self.alarm = None

    def _protect(
        self, now_s: float, device: BlindState, request: BlindRequest, *, is_dark: bool
    ) -> BlindReason | None:
        """Do what comes before the sun, and return why."""
        is_windy = is_within(now_s, self.gale_s, _CALM_S)
        alarm = BlindReason.WIND if is_windy and device.is_awning else None
        alarm = BlindReason.RETRACTED if request.must_retract else alarm
        if alarm is not None:
            if alarm is not self.alarm:
                self._retract(now_s, device)
            self.alarm = alarm
            return alarm
        if not is_windy and request.hold is not None:
            return request.hold
        if is_windy or request.is_gale is None:
            if is_windy or device.is_awning or self.wish.firm is False:
                self._put_back(
                    now_s, device, is_dark=is_dark, is_urgent=device.is_awning
                )
            return BlindReason.WIND
        if request.ban is not None:
            self._put_back(now_s, device, is_dark=is_dark)
        return request.ban

    def _retract(self, now_s: float, device: BlindState) -> None:
        blind = self.blind
        known = (device.position, blind.drive.rest, blind.place(device))
        is_in = device.position is not None and all(
            each is None or is_near(each, device.clear) for each in known
        )
        if blind.drive.home is not None or not is_in:
            blind.drive.home, blind.slats = device.clear, Motor()
            blind.go(device, device.clear, is_urgent=True)
            blind.is_shading, self.moved_s = False, now_s

    def _follow_wish(
        self, now_s: float, device: BlindState, request: BlindRequest, *, is_dark: bool
    ) -> BlindReason:
        blind = self.blind
        if self._waits(now_s, self.manual_s, request.manual_pause_s):
            return BlindReason.MOVED_BY_HAND
        obstacle = None
        if self.wish.firm is (not blind.is_shading) and not blind.is_under_way:
            if self._waits(now_s, self.moved_s, request.minimum_hold_s):
                obstacle = BlindReason.MOVED_RECENTLY
            elif not blind.is_shading:
                obstacle = self._shade(now_s, device, request)
            else:
                self._put_back(now_s, device, is_dark=is_dark)
                obstacle = BlindReason.DARK if is_dark else None
        if blind.is_shading and not (is_dark or request.is_door_open):
            # A changed setting applies at once, and slats follow the sun.
            before, self.shade_position = self.shade_position, request.shade_position
            if before not in (None, self.shade_position) or _tracks(device, request):
                blind.go(device, self._shade_target(device, request))
        return obstacle or self.wish.reason

    def _waits(self, now_s: float, since_s: float | None, wait_s: float) -> bool:
        if since_s is None or not is_within(now_s, since_s, wait_s):
            return False
        self.until_s = since_s + wait_s
        return True

    def _shade(
        self, now_s: float, device: BlindState, request: BlindRequest
    ) -> BlindReason | None:
        """Close the blind, or return what stands in the way."""
        blind, place = self.blind, self.blind.place(device)
        if blind.drive.home is None:
            if _is_closed(device, request, place):
                return BlindReason.ALREADY_CLOSED
            if not (device.has_positions or is_near(place, device.clear)):
                return BlindReason.CANNOT_PUT_BACK
        if request.is_door_open:
            return BlindReason.DOOR_OPEN
        if not (request.is_warm or self.wish.reason is BlindReason.GLARE):
            return BlindReason.TOO_COLD
        blind.drive.remember(place if device.has_positions else device.clear)
        if device.tilt is not None:
            blind.slats.remember(device.tilt)
        blind.go(device, self._shade_target(device, request))
        blind.is_shading, self.moved_s = True, now_s
        self.shade_position = request.shade_position
        return None

    def _shade_target(self, device: BlindState, request: BlindRequest) -> float:
        """Return the position against the sun. It is never above the blind's own."""
        target = _set_position(device, request)
        if _tracks(device, request):
            target = max(target, self._cut_off_tilt(device, request))
        return min(target, self.blind.drive.home or 0)

    def _cut_off_tilt(self, device: BlindState, request: BlindRequest) -> float:
        return tilt_for(0 if self.wish.is_clouded else request.slats_deg or 0, device)

    def _put_back(
        self,
        now_s: float,
        device: BlindState,
        *,
        is_dark: bool,
        is_urgent: bool = False,
    ) -> None:
        blind, home = self.blind, self.blind.drive.home
        if (
            blind.is_shading
            and home is not None
            and not (is_dark or blind.is_under_way)
        ):
            blind.go(device, home, is_urgent=is_urgent)
            blind.is_shading, self.moved_s = False, now_s

    def _order(
        self,
        now_s: float,
        device: BlindState,
        request: BlindRequest | None,
        *,
        is_dark: bool,
    ) -> Order | None:
        """Return the command that is due. A retry needs the first try's reasons."""
        blind, move = self.blind, self.blind.drive.move
        if move is not None and move.is_urgent:
            return blind.drive_order(now_s)
        if request is not None and self.reason is request.hold:
            return None
        if is_dark:
            if move is not None and not blind.is_shading:
                move.tries = 0  # The next day gets new tries.
            return None
        order, tilt = None, blind.slats.home
        if not blind.is_shading:
            order = blind.drive_order(now_s)
        elif request is None:
            return None
        else:
            if request.is_door_open and move and move.left_s is None:
                self.reason = BlindReason.DOOR_OPEN
            elif move and (self.wish.firm or not move.tries):
                order = blind.drive_order(now_s)
            tilt = self._shade_tilt(device, request)
        return order or (
            None if tilt is None else blind.slats_order(now_s, device, tilt)
        )

    def _shade_tilt(self, device: BlindState, request: BlindRequest) -> float | None:
        drive, home = self.blind.drive, self.blind.slats.home
        if request.slats_deg is None or home is None or request.light_w_m2 is None:
            return None
        tilt = self._cut_off_tilt(device, request)
        # The slats of a blind that was down anyway are not opened beyond their place.
        return min(tilt, home) if is_near(drive.aim or 0, drive.home or 0) else tilt


def _tracks(device: BlindState, request: BlindRequest) -> bool:
    """Tell if the position itself follows the sun, because it is a tilt."""
    return (
        device.only_tilts
        and device.has_positions
        and None not in (request.slats_deg, request.light_w_m2)
    )


def _set_position(device: BlindState, request: BlindRequest) -> float:
    return request.shade_position * device.clear / OPEN if device.has_positions else 0


def _is_closed(device: BlindState, request: BlindRequest, position: float) -> bool:
    """Tell if a blind is low enough, with its slats shut if they are ours to turn."""
    tilt = None if request.slats_deg is None else device.tilt
    if tilt is not None and min(tilt, 2 * device.level_tilt - tilt) > TOLERANCE:
        return False
    openness = min(position, 2 * device.clear - position)
    return openness <= _set_position(device, request) + TOLERANCE
