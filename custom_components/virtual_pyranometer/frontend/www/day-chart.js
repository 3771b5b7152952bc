// The chart of one day: the sunlight, its likely range, and the clear sky.

import { HOUR_S } from "./calendar.js";
import { legend, line } from "./dom.js";
import { means } from "./history.js";
import { scaleTo } from "./plot.js";
import { totalEntry } from "./sums-chart.js";

const BUCKET_S = 300; // Each point is the mean over this time, as in the short-term statistics.
const MARGIN_S = 1800; // The time shown before sunrise and after sunset.
const MIN_SCALE_W_M2 = 100; // The vertical axis reaches at least this value.
const MOST_TICKS = 4.5;
const TICK_STEPS_H = [2, 4, 6];
// Time labels stay between these positions, so that they fit in the card.
const FIRST_TICK_PERCENT = 3;
const LAST_TICK_PERCENT = 93;
const LEAST_CONFIDENCE = 1; // In percent. The band of no confidence would be endless.

/** Returns the stretches of points for which a field is known. */
function runs(points, field) {
  const found = [[]];
  for (const point of points) {
    if (Number.isFinite(point[field])) found.at(-1).push(point);
    else found.push([]);
  }
  return found.filter((run) => run.length);
}

/** Returns the uncertainty that a confidence in percent stands for. */
function uncertaintyAt(confidence, ghi, halfConfidence) {
  if (!halfConfidence) return NaN;
  const [constant, share] = halfConfidence;
  return (constant + share * ghi) * Math.sqrt(100 / Math.max(confidence, LEAST_CONFIDENCE) - 1);
}

function clearSkyAt(curve, time) {
  const next = curve.findIndex(([each]) => each > time);
  if (next < 1) return curve.at(-1)[1];
  const [[from, before], [to, after]] = [curve[next - 1], curve[next]];
  return before + ((after - before) * (time - from)) / (to - from);
}

export function dayChart(locale, station, day, nowS) {
  const { t, number } = locale;
  const lit = day.clear_sky.filter(([, value]) => value > 0);
  const start = lit.length ? Math.max(day.start, lit[0][0] - MARGIN_S) : day.start;
  const end = lit.length ? Math.min(day.end, lit.at(-1)[0] + MARGIN_S) : day.end;
  const times = Array.from({ length: Math.floor((end - start) / BUCKET_S) + 1 }, (_, index) => start + index * BUCKET_S);
  const edges = times.map((time) => Math.min(time, nowS));
  const [ghi, uncertainty, confidence] = [station.irradiance, station.uncertainty, station.confidence].map((id) => means(day.samples[id], edges));
  const x = (time) => (100 * (time - start)) / (end - start);
  const points = ghi.map((value, index) => {
    const middle = times[index] + BUCKET_S / 2;
    const width = Number.isNaN(uncertainty[index]) ? uncertaintyAt(confidence[index], value, day.half_confidence) : uncertainty[index];
    return { time: times[index], x: x(middle), value, low: Math.max(0, value - width), high: value + width, clear: clearSkyAt(day.clear_sky, middle) };
  });

  // The band does not set the scale: a wide one would flatten the curve.
  const scale = scaleTo(Math.max(MIN_SCALE_W_M2, ...points.map((point) => Math.max(point.clear, point.value || 0))));
  const along = (run, field) => run.map((point) => [point.x, scale.y(point[field])]);
  const [measured, bounded] = [runs(points, "value"), runs(points, "high")];
  const every = HOUR_S * (TICK_STEPS_H.find((hours) => hours * HOUR_S * MOST_TICKS >= end - start) ?? TICK_STEPS_H.at(-1));
  const watts = (value) => `${number(value)} W/m²`;
  return {
    scale,
    isEmpty: !measured.length && nowS > start,
    shapes: {
      area: measured.map((run) => `${line(along(run, "value"))}V100H${run[0].x}Z`).join(""),
      band: bounded.map((run) => `${line([...along(run, "high"), ...along(run, "low").reverse()])}Z`).join(""),
      envelope: line(along(points, "clear")),
      // The empty step makes a dot of a single point.
      curve: measured.map((run) => `${line(along(run, "value"))}h0`).join(""),
    },
    ticks: times
      .filter((time) => (time - day.start) % every === 0 && x(time) > FIRST_TICK_PERCENT && x(time) < LAST_TICK_PERCENT)
      .map((time) => [x(time), locale.time(time)]),
    stops: points.map(({ time, x, value, low, high, clear }) => ({
      x,
      y: Number.isFinite(value) ? scale.y(value) : undefined,
      // Only the stop that is shown needs its texts.
      get title() {
        return locale.time(time);
      },
      get rows() {
        return [
          time < nowS && [t("chart.sunlight"), Number.isFinite(value) ? watts(value) : t("chart.no_value")],
          Number.isFinite(high) && [t("chart.range"), t("chart.from_to", { low: number(low), high: number(high) })],
          [t("chart.clear_sky"), watts(clear)],
        ].filter(Boolean);
      },
    })),
    legend: legend(["curve", t("chart.sunlight")], bounded.length && ["band", t("chart.range")], ["envelope", t("chart.clear_sky")], totalEntry(locale, day.sum)),
  };
}
