"""The tries of one command to a device."""

from dataclasses import dataclass

LATEST_COMMAND_S = 3600
"""A command that has not arrived by then is lost."""


@dataclass(slots=True, kw_only=True)
class Attempts:
    """Repeats a command, with a wait that doubles. Times are Unix times."""

    sent_s: float = 0.0
    tries: int = 0
    is_refused: bool = False
    """Whether the last try ended in an error."""

    def has_waited(self, now_s: float, first_s: float, longest_s: float) -> bool:
        """Tell if the wait after the last try is over."""
        wait_s = min(first_s * 2.0 ** min(self.tries - 1, 16), longest_s)
        return not self.tries or not is_within(now_s, self.sent_s, wait_s)

    def note_try(self, now_s: float) -> None:
        """Note that the command is sent."""
        self.sent_s, self.tries = now_s, self.tries + 1


def is_within(now_s: float, since_s: float | None, span_s: float) -> bool:
    """Tell if something was recent. The clock may have gone back since."""
    return since_s is not None and abs(now_s - since_s) < span_s
