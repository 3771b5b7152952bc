// The chart with its buttons: which period is shown, and keeping its data fresh.

import { datesIn, MS_PER_S, shifted, startOf } from "./calendar.js";
import { dayChart } from "./day-chart.js";
import { h, legend } from "./dom.js";
import { fetchDay, fetchSums } from "./history.js";
import { plot, scaleTo } from "./plot.js";
import { sumsChart } from "./sums-chart.js";

const TICK_MS = 30000; // How often it looks for a new day, or repeats a failed request.
const TITLES = {
  day: { day: "numeric", month: "short", year: "numeric" },
  month: { month: "short", year: "numeric" },
  year: { year: "numeric" },
};
const BLANK = { scale: { ...scaleTo(1), levels: [0] }, shapes: {}, ticks: [], stops: [], legend: legend() };

export class Explorer {
  #redraw;
  #hass;
  #station;
  #period = "day";
  #date = null; // Null follows today.
  #today;
  #request = null; // { key, data, failed }
  #chart = null;
  #cursor = null;
  #timer;

  constructor(redraw) {
    this.#redraw = redraw;
  }

  /** Takes new states, and fetches whatever is missing. */
  update(hass, station) {
    this.#hass = hass;
    this.#station = station;
    this.#chart = null;
    this.#today = datesIn(hass.config.time_zone)(Date.now());
    const { irradiance, uncertainty, confidence, irradiation_today: sum } = station;
    const key = [this.#period, this.#date, this.#today, irradiance, uncertainty, confidence, sum].join();
    if (key !== this.#request?.key) this.#fetch((this.#request = { key }));
    this.#noteStates();
    this.#timer ??= setInterval(() => {
      if (this.#request.failed) this.#fetch(this.#request);
      this.#show(this.#period, this.#date);
    }, TICK_MS);
  }

  /** Forgets the data, because it will miss the states from now on. */
  stop() {
    clearInterval(this.#timer);
    this.#timer = this.#request = null;
  }

  async #fetch(request) {
    const [hass, station, period, date] = [this.#hass, this.#station, this.#period, this.#date ?? this.#today];
    try {
      request.data = await (period === "day" ? fetchDay(hass, station, date, date === this.#today) : fetchSums(hass, station, period, date));
      request.failed = false;
    } catch {
      request.failed = true; // The station is reloading, or the connection is down.
    }
    if (request === this.#request) this.#show(this.#period, this.#date);
  }

  get #isCurrent() {
    return startOf(this.#period, this.#date ?? this.#today) === startOf(this.#period, this.#today);
  }

  #noteStates() {
    if (!this.#isCurrent) return;
    for (const [id, samples] of Object.entries(this.#request.data?.samples ?? {})) {
      const state = this.#hass.states[id];
      const time = Date.parse(state?.last_updated) / MS_PER_S;
      if (time >= (samples.at(-1)?.[0] ?? 0)) {
        if (time === samples.at(-1)?.[0]) samples.pop();
        samples.push([time, parseFloat(state.state)]);
      }
    }
  }

  #show(period, date) {
    const next = date < this.#today ? date : null;
    if (period !== this.#period || next !== this.#date) this.#cursor = null;
    this.#period = period;
    this.#date = next;
    this.update(this.#hass, this.#station);
    this.#redraw();
  }

  /** Shows the period that begins at a date. The present one follows today. */
  #open({ period, date }) {
    this.#show(period, date < startOf(period, this.#today) ? date : null);
  }

  #step(count) {
    this.#open({ period: this.#period, date: shifted(this.#period, this.#date ?? this.#today, count) });
  }

  #build(locale) {
    const data = this.#request?.data;
    if (!data) return BLANK;
    if (this.#period === "day") return dayChart(locale, this.#station, data, Date.now() / MS_PER_S);
    // The statistics are up to an hour behind.
    const live = parseFloat(this.#hass.states[this.#station.irradiation_today]?.state);
    return sumsChart(locale, this.#period, this.#date ?? this.#today, Number.isNaN(live) ? data : { ...data, [this.#today]: live });
  }

  view(locale) {
    if (!this.#today) return null;
    const { t } = locale;
    const [period, isCurrent] = [this.#period, this.#isCurrent];
    const chart = (this.#chart ??= this.#build(locale));
    const title = period === "day" && isCurrent ? t("period.today") : locale.date(this.#date ?? this.#today, TITLES[period]);
    const cause = period === "day" || this.#station.irradiation_today ? "empty" : "needs_sum";
    const problem = this.#request?.failed ? "failed" : chart === BLANK ? "loading" : chart.isEmpty && cause;
    const choice = (each) => h("button", { "aria-pressed": each === period, onclick: () => this.#show(each, this.#date) }, t(`period.${each}`));
    // A button that is really disabled would lose the focus.
    const arrow = (name, icon, count, isOff) =>
      h("button", { class: "arrow", "aria-label": t(name), "aria-disabled": isOff, onclick: () => isOff || this.#step(count) }, h("ha-icon", { icon }));
    return h(
      "div",
      { class: "explorer" },
      h(
        "div",
        { class: "toolbar" },
        h("div", { class: "periods", role: "group", "aria-label": t("period.label") }, ...Object.keys(TITLES).map(choice)),
        h(
          "div",
          { class: "steps" },
          h(
            "button",
            { class: "when", "aria-live": "polite", "aria-disabled": isCurrent, title: isCurrent ? undefined : t("period.back_to_now", { period: title }), onclick: () => this.#show(period, null) },
            title,
          ),
          // Both arrows follow the title, so that they stay in place when its width changes.
          arrow("period.earlier", "mdi:chevron-left", -1, false),
          arrow("period.later", "mdi:chevron-right", 1, isCurrent),
        ),
      ),
      plot(locale, chart, {
        label: t("chart.label", { period: title }),
        message: problem ? t(`chart.${problem}`) : undefined,
        cursor: this.#cursor,
        point: (x) => {
          if (x === this.#cursor) return;
          this.#cursor = x;
          this.#redraw();
        },
        open: (target) => this.#open(target),
      }),
    );
  }
}
