"""What the network is shown of the hours since sunrise."""

from math import exp, log1p
from typing import NamedTuple, Self

_MEAN_SPANS_S = (200, 900, 3600, 14_400)
_SPANS_S = (900, 7200)  # Of the extremes, the roughness and the air.
_LONGEST_STEP_S = 9000  # After a longer gap, the past says nothing.
_MORNING_S, _USUAL_ROUGHNESS = 14_400, 0.02


class Moment(NamedTuple):
    """One reading by day. Its light is divided by the gain, which a fit may change."""

    time_s: float
    light: float
    yardstick_w_m2: float
    air_c: float
    humidity: float
    breeze: float
    clouds: float


class Recent(NamedTuple):
    """Moving averages and extremes, each over a few spans of time."""

    since_s: float
    last: Moment
    step: float
    """The last change of the index."""
    means: list[tuple[float, float]]
    """The light and the yardstick."""
    others: list[tuple[float, ...]]
    """The highest and lowest index, its roughness, and the rest of a `Moment`."""

    @classmethod
    def assumed(cls, now: Moment, cos_zenith: float) -> Self:
        """Return a past like this moment, for a start at any time of the day."""
        time_s, light, yardstick, *air = now
        index = light / yardstick
        others = (index, index, _USUAL_ROUGHNESS * cos_zenith * abs(index), *air)
        means = [(light, yardstick)] * len(_MEAN_SPANS_S)
        since_s = time_s - _MORNING_S * cos_zenith
        return cls(since_s, now, 0.0, means, [others] * len(_SPANS_S))

    def leads_to(self, time_s: float) -> bool:
        """Tell if this is the recent past of a moment."""
        return 0 <= time_s - self.last.time_s < _LONGEST_STEP_S

    def followed_by(self, now: Moment) -> Self:
        """Return the past with one more moment."""
        time_s, light, yardstick, air_c, humidity, breeze, clouds = now
        index = light / yardstick
        elapsed_s = time_s - self.last.time_s
        step = index - self.last.light / self.last.yardstick_w_m2
        bend = abs(step - self.step)
        after = type(self)(self.since_s, now, step, [], [])
        for span_s, (x, y) in zip(_MEAN_SPANS_S, self.means, strict=True):
            kept = exp(-elapsed_s / span_s)
            after.means.append(
                (light + kept * (x - light), yardstick + kept * (y - yardstick))
            )
        for span_s, before in zip(_SPANS_S, self.others, strict=True):
            high, low, rough, air, damp, wind, cover = before
            kept = exp(-elapsed_s / span_s)
            after.others.append(
                (
                    index + kept * max(0.0, high - index),
                    index + kept * min(0.0, low - index),
                    bend + kept * (rough - bend),
                    air_c + kept * (air - air_c),
                    humidity + kept * (damp - humidity),
                    breeze + kept * (wind - breeze),
                    clouds + kept * (cover - clouds),
                )
            )
        return after


def recent_inputs(past: Recent, now: Moment, gain: float) -> list[float]:
    """Return the past as a network's inputs. The present light is not among them."""
    inputs = [
        1 + log1p((past.last.time_s - past.since_s) / 600),
        gain * past.last.light / past.last.yardstick_w_m2,
        gain * past.step,
        *(gain * light / yardstick for light, yardstick in past.means),
    ]
    for high, low, rough, air_c, humidity, breeze, clouds in past.others:
        inputs += (
            gain * high,
            gain * low,
            log1p(50 * gain * rough),
            now.air_c - air_c,
            now.humidity - humidity,
            now.breeze - breeze,
            clouds,
        )
    return inputs
