"""Readings that can be replayed more than once."""

from array import array
from collections.abc import Callable, Iterable
from math import inf, nan

from ..intake.channels import SAME_INSTANT_S, Channel
from ..intake.settings import Settings, Site
from ..reference.certificate import Certificate
from ..reference.sample import Playback, Sample
from .station import Station

_CHANNELS = tuple(Channel)
_FINEST_SAMPLE_S = 9.5  # One sample in ten seconds, with a margin for jitter.
_READINGS_PER_REPORT = 2000  # Progress reports this rare cost little time.


class Recording:
    """Stores readings compactly. A month at 1 Hz takes about 200 MB."""

    def __init__(
        self,
        readings: Iterable[tuple[float, Channel, float | None]],
        site: Site,
        settings: Settings,
    ) -> None:
        """Take Unix times, channels and values, oldest first."""
        self.site, self.settings = site, settings
        self._times_s, self._values = array("d"), array("d")
        self._channels = bytearray()
        for time_s, channel, value in readings:
            self._times_s.append(time_s)
            self._channels.append(_CHANNELS.index(channel))
            self._values.append(nan if value is None else value)

    def play(
        self, certificate: Certificate | None, on_progress: Callable[[float], None]
    ) -> Playback:
        """Run a new estimator over the readings.

        Without a certificate, it calibrates itself. With one, it runs no fits.
        """
        runner = None if certificate is None else lambda *_: None
        (estimator,) = Station(self.site, self.settings, runner=runner).pairs
        estimator.certify(certificate)
        samples: list[Sample | None] = []
        due_s: float | None = None
        sampled_s = -inf
        readings = zip(self._times_s, self._channels, self._values, strict=True)
        for count, (time_s, channel, value) in enumerate(readings):
            if due_s is not None and time_s - due_s > SAME_INSTANT_S:
                samples.append(estimator.sample(due_s, due_s - sampled_s))
                sampled_s, due_s = due_s, None
            estimator.observe(_CHANNELS[channel], time_s, value)
            if (
                _CHANNELS[channel] is Channel.FLUX
                and time_s - sampled_s > _FINEST_SAMPLE_S
            ):
                due_s = time_s
            if not count % _READINGS_PER_REPORT:
                on_progress(count / len(self._times_s))
        if due_s is not None:
            samples.append(estimator.sample(due_s, due_s - sampled_s))
        complete = [sample for sample in samples if sample is not None]
        return Playback(complete, estimator.learned_state())
