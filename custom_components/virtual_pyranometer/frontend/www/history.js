// Fetches the past from the recorder. A sample is [Unix time, value], valid until the next.

import { datesIn, HOUR_S, MS_PER_S, shifted, startOf } from "./calendar.js";
import { DOMAIN } from "./station.js";

const DAY_S = 24 * HOUR_S;
const DUSK_W_M2 = 100; // Under a brighter clear sky, no hour is wholly dark.
const iso = (timeS) => new Date(timeS * MS_PER_S).toISOString();

async function statistics(hass, ids, start, end, period, types) {
  if (!ids.length || !hass.config.components.includes("recorder")) return {};
  return hass.callWS({
    type: "recorder/statistics_during_period",
    statistic_ids: ids,
    start_time: iso(start),
    end_time: iso(end),
    period,
    types,
  });
}

async function states(hass, ids, start) {
  if (!hass.config.components.includes("history")) return {};
  return hass.callWS({
    type: "history/history_during_period",
    start_time: iso(start),
    entity_ids: ids,
    minimal_response: true,
    no_attributes: true,
  });
}

const meansAsSamples = (rows = []) => rows.flatMap((row) => [[row.start / MS_PER_S, row.mean ?? NaN], [row.end / MS_PER_S, NaN]]);

/** Tells if an hour only repeats the last value before a stop. The recorder forgets its stops after ten days. */
function isHeld({ start, end, min, max }, clearSky) {
  const isSunUp = clearSky.some(([time, value]) => value > DUSK_W_M2 && time * MS_PER_S >= start && time * MS_PER_S <= end);
  return Number.isFinite(min) && min === max && (min > 0 || isSunUp);
}

/** Returns the samples with no value from each stop until the first one after it. */
const without = (samples, downtimes) =>
  downtimes.reduce((rest, [from, to]) => [...rest.filter(([time]) => time < from), [from, NaN], ...rest.filter(([time]) => time >= to)], samples);

/** Joins lists of samples. Each takes over from those before it at its first value. */
export const layered = (...layers) =>
  layers.reduce((coarse, fine) => {
    const first = fine.findIndex(([, value]) => Number.isFinite(value));
    return first < 0 ? coarse : [...coarse.filter(([time]) => time < fine[first][0]), ...fine.slice(first)];
  });

/** Returns a day's clear sky, an earlier day's sum, and the finest samples that are left of each entity. */
export async function fetchDay(hass, station, date, isToday) {
  const day = await hass.callWS({ type: `${DOMAIN}/today`, entity_id: station.irradiance, date });
  const ids = [station.irradiance, station.uncertainty, station.confidence].filter(Boolean);
  const [hourly, short, recent, sums] = await Promise.all([
    statistics(hass, ids, day.start, day.end, "hour", ["mean", "min", "max"]),
    statistics(hass, ids, day.start, day.end, "5minute", ["mean"]),
    isToday ? states(hass, ids, day.start) : {},
    isToday ? {} : fetchSums(hass, station, "day", date),
  ]);
  const held = (hourly[station.irradiance] ?? []).filter((row) => isHeld(row, day.clear_sky)).map((row) => row.start);
  const hoursOf = (id) => hourly[id]?.filter((row) => !held.includes(row.start));
  const samplesOf = (id) =>
    layered(meansAsSamples(hoursOf(id)), meansAsSamples(short[id]), (recent[id] ?? []).map((row) => [row.lu, parseFloat(row.s)]));
  return { ...day, sum: sums[date], samples: Object.fromEntries(ids.map((id) => [id, without(samplesOf(id), day.downtimes)])) };
}

/** Returns the kWh/m² of each date in a day, a month or a year. */
export async function fetchSums(hass, station, period, date) {
  const id = station.irradiation_today;
  const [first, next] = [startOf(period, date), shifted(period, date, 1)].map((each) => Date.parse(each) / MS_PER_S);
  // A day more at each end covers every time zone.
  const rows = await statistics(hass, id ? [id] : [], first - DAY_S, next + DAY_S, "day", ["change"]);
  const dateAt = datesIn(hass.config.time_zone);
  return Object.fromEntries((rows[id] ?? []).map((row) => [dateAt(row.start), row.change]));
}

/** Returns the mean of the samples between each two edges, or NaN where there is none. */
export function means(samples = [], edges) {
  let index = 0;
  return edges.slice(1).map((to, bucket) => {
    const from = edges[bucket];
    let sum = 0;
    let known = 0;
    while (samples[index + 1]?.[0] <= from) index += 1;
    for (let at = index; samples[at]?.[0] < to; at += 1) {
      const held = Math.min(samples[at + 1]?.[0] ?? to, to) - Math.max(samples[at][0], from);
      if (Number.isFinite(samples[at][1]) && held > 0) {
        sum += samples[at][1] * held;
        known += held;
      }
    }
    return sum / known;
  });
}
