"""A station: all of a home's witnesses to the sun go in, and one estimate comes out."""

from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from ..daylight.beam import BeamSplitter
from ..daylight.condition import SkyWatcher
from ..intake.channels import Channel
from ..intake.settings import LightSettings, Settings, Site
from ..intake.status import Status
from ..intake.weather import Weather
from ..learning.scheduler import Fit
from ..learning.state import LearnedState
from .array import Array, Consensus
from .estimate import Estimate
from .estimator import Estimator
from .fusion import Fusion
from .light_estimator import LightEstimator
from .snapshot import Snapshot
from .trouble import TroubleWatch
from .witness import Witness


class Station:
    """Home Assistant, replay and learning from history all run this.

    It takes the settings of each pair of thermometers, and then those of a light sensor
    if there is one. Pass in the readings as they come, and call `update` for a result.

    Fits run while a reading is taken. If there is a `runner`, it gets each fit instead,
    with the index of the witness whose `finish` takes the result. A caller that needs
    no sky condition saves time without `watches_sky`.
    """

    def __init__(
        self,
        site: Site,
        *settings: Settings | LightSettings,
        runner: Callable[[int, Fit], None] | None = None,
        watches_sky: bool = True,
    ) -> None:
        if not settings or any(isinstance(x, LightSettings) for x in settings[:-1]):
            raise ValueError(
                "a station has pairs, one light sensor after them, or both"
            )
        self.site = site
        self.pairs: list[Estimator] = []
        self.light: LightEstimator | None = None
        for index, each in enumerate(settings):
            run = None if runner is None else partial(runner, index)
            if isinstance(each, LightSettings):
                self.light = LightEstimator(site, each, runner=run)
            else:
                self.pairs.append(Estimator(site, each, runner=run))
        self.witnesses: list[Witness] = [*self.pairs, *filter(None, [self.light])]
        self._array = Array(len(self.pairs)) if self.pairs else None
        self._fusion, self._beam = Fusion(), BeamSplitter()
        self._sky = SkyWatcher() if watches_sky else None
        self._watches = [TroubleWatch() for _ in settings]

    @property
    def suspect(self) -> Status | None:
        """Return which of the pairs and the light is covered or has drifted, if any."""
        return self._fusion.suspect

    def trouble(self, index: int, snapshot: Snapshot) -> Status | None:
        """Return why a witness cannot be relied on, if so. It stays at night."""
        witness, suspect = self.witnesses[index], self.suspect
        of_light = suspect in (Status.LIGHT_COVERED, Status.LIGHT_DRIFTED)
        own = self._watches[index].lasting(
            _as_judged(index, snapshot), witness.learned_state()
        )
        return own or (suspect if of_light is (witness is self.light) else None)

    def observe(
        self, channel: Channel, time_s: float, value: float | None, pair: int = 0
    ) -> None:
        """Take a pair's reading at a Unix time. None or NaN means that it has none."""
        self.pairs[pair].observe(channel, time_s, value)

    def observe_light(self, time_s: float, value: float | None) -> None:
        """Take the light sensor's reading, in any unit that stays the same."""
        if self.light is None:
            raise ValueError("the station has no light sensor")
        self.light.observe(time_s, value)

    def observe_weather(self, time_s: float, weather: Weather) -> None:
        """Take a weather service's report at a Unix time."""
        for witness in self.witnesses:
            witness.observe_weather(time_s, weather)

    def restore(self, index: int, memory: LearnedState) -> None:
        """Replace what a witness has learned. An empty state restarts its learning."""
        self.witnesses[index].restore(memory)
        self._watches[index] = TroubleWatch()
        if self.witnesses[index] is self.light:
            self._fusion = (
                Fusion()
            )  # Its comparisons were made with another calibration.

    def update(self, now_s: float) -> Snapshot:
        """Return all results at a Unix time."""
        own = [witness.estimate(now_s) for witness in self.witnesses]
        if self._array is None:
            consensus = Consensus(estimate := own[0], (), None, {})
        elif self.light is None:
            estimate = (consensus := self._array.combine(own)).estimate
        else:
            consensus = self._array.combine(own[:-1])
            estimate = self._fusion.combine(consensus.estimate, own[-1])
        parts = self._beam.update(now_s, estimate.ghi, estimate.sky)
        snapshot = Snapshot(estimate, own, consensus, parts)
        for index, watch in enumerate(self._watches):
            watch.follow(_as_judged(index, snapshot))
        if (sky := self._sky) is not None:
            sky.update(now_s, snapshot.light)
            snapshot.condition, snapshot.sunny = sky.condition, bool(sky.sunny.is_above)
        return snapshot

    def replay(
        self,
        readings: Iterable[tuple[float, Any, float | None]],
        reports: deque[tuple[float, Weather]],
        times_s: deque[float],
    ) -> list[tuple[float, float]]:
        """Take the first witness's past readings, and return the GHI at some times.

        A reading is a Unix time, its sensor and a value. The reports and the times are
        used up as the readings pass them, so a long past may come in several calls.
        """
        curve, witness = [], self.witnesses[0]
        for time_s, field, value in readings:
            while times_s and times_s[0] < time_s:
                now = self.update(times_s.popleft()).estimate
                # A guess from the humidity alone is not worth keeping.
                if now.ghi is not None and (
                    now.reactive is not None or now.sky.is_night
                ):
                    curve.append((now.time_s, now.ghi))
            while reports and reports[0][0] <= time_s:
                self.observe_weather(*reports.popleft())
            witness.take(field, time_s, value)
        return curve


def _as_judged(index: int, snapshot: Snapshot) -> Estimate:
    """Return a witness's estimate, with the status that the other pairs give it."""
    pairs = snapshot.consensus.pairs
    return pairs[index] if index < len(pairs) else snapshot.witnesses[index]
