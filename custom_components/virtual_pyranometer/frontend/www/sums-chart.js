// The chart of a month or a year: a bar for the sunlight of each day or month.

import { shifted, startOf } from "./calendar.js";
import { legend } from "./dom.js";
import { scaleTo } from "./plot.js";

const UNIT = "kWh/m²";
const MIN_SCALE_KWH_M2 = 1;
const BAR_SHARE = 0.7;
const LAYOUTS = {
  month: { bar: "day", digits: 2, tickEvery: 7, tick: { day: "numeric" }, title: { weekday: "short", day: "numeric", month: "long" } },
  year: { bar: "month", digits: 1, tickEvery: 2, tick: { month: "short" }, title: { month: "long", year: "numeric" } },
};

const total = (values) => (values.length ? values.reduce((sum, value) => sum + value) : undefined);

const amountOf = (locale, value, digits) => `${locale.number(value, digits)} ${UNIT}`;

/** Returns the legend's entry for the sum of a period, or false without one. */
export const totalEntry = (locale, value, digits = LAYOUTS.month.digits) =>
  Number.isFinite(value) && [null, locale.t("chart.total", { amount: amountOf(locale, Math.max(0, value), digits) })];

/** `sums` holds the kWh/m² of each date. */
export function sumsChart(locale, period, date, sums) {
  const { t } = locale;
  const layout = LAYOUTS[period];
  const bars = [];
  for (let first = startOf(period, date); first < shifted(period, date, 1); first = shifted(layout.bar, first, 1)) {
    const next = shifted(layout.bar, first, 1);
    const days = Object.entries(sums).filter(([day, value]) => day >= first && day < next && Number.isFinite(value));
    bars.push({ first, value: total(days.map(([, value]) => Math.max(0, value))) });
  }
  const values = bars.map((bar) => bar.value).filter(Number.isFinite);
  const scale = scaleTo(Math.max(MIN_SCALE_KWH_M2, ...values));
  const slot = 100 / bars.length;
  const width = BAR_SHARE * slot;
  const x = (index) => (index + 0.5) * slot;
  return {
    scale,
    isEmpty: !values.length,
    shapes: { bars: bars.map(({ value }, index) => (value ? `M${x(index) - width / 2},100V${scale.y(value)}h${width}V100Z` : "")).join("") },
    ticks: bars.flatMap(({ first }, index) => (index % layout.tickEvery ? [] : [[x(index), locale.date(first, layout.tick)]])),
    stops: bars.map(({ first, value }, index) => ({
      x: x(index),
      title: locale.date(first, layout.title),
      rows: [[t("chart.sunlight"), value === undefined ? t("chart.no_value") : amountOf(locale, value, layout.digits)]],
      ...(value !== undefined && { y: scale.y(value), opens: { period: layout.bar, date: first } }),
    })),
    legend: legend(["bars", t(`chart.per_${period}`, { unit: UNIT })], totalEntry(locale, total(values), layout.digits)),
  };
}
