"""One way in which a blind moves: up and down, or by turning its slats."""

from dataclasses import dataclass

from .move import Move, Progress, is_near


@dataclass(slots=True)
class Motor:
    """Knows where a motor is, where it was sent, and where it belongs."""

    home: float | None = None
    """Where to put it back. None while no move of ours is outstanding."""
    last_home: float | None = None
    """Where it was last put back to. It may have missed that by a little."""
    rest: float | None = None
    """Where it stood last. Without feedback, where it was last sent."""
    aim: float | None = None
    """Where we last sent it, until it is home."""
    move: Move | None = None

    def follow(
        self,
        now_s: float,
        position: float,
        motion: str | None = None,
        *,
        has_started: bool = False,
    ) -> Progress:
        """Take the position, and how the motor runs."""
        if self.move is None:
            if self.rest is None:
                self.rest = position
            is_still = is_near(position, self.rest) and not has_started
            return Progress.SETTLED if is_still else Progress.OVERRULED
        progress = self.move.follow(now_s, position, motion, has_started=has_started)
        if progress is Progress.SETTLED:
            self.settle(position)
        return progress

    def remember(self, position: float) -> None:
        """Note where it belongs, unless that is known already."""
        if self.home is None:
            last = self.last_home
            self.home = (
                last if last is not None and is_near(position, last) else position
            )

    def go(self, position: float, target: float, *, is_urgent: bool = False) -> None:
        """Begin a move from the present position."""
        last, self.aim = self.move, target
        if last and last.is_refused and is_near(position, target) and not is_urgent:
            self.settle(position)  # It has never left.
        else:
            self.move = Move(
                position, target, is_urgent, last.afterglow_s if last else 0
            )

    def settle(self, position: float) -> None:
        """End the move."""
        self.move, self.rest = None, position

    def release(self) -> None:
        """Note that it is back."""
        if self.home is not None:
            self.home, self.last_home, self.aim = None, self.home, None
