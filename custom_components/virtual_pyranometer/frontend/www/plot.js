// The frame of a chart: axes, and a tooltip that follows a pointer or the keyboard.
//
// A chart is { scale, shapes, ticks, stops, legend, isEmpty }, with x and y in percent.
// A stop is a place for the tooltip: { x, y, title, rows: [[label, value]], opens }.

import { h } from "./dom.js";

const HEADROOM = 1.04; // The top of the chart, relative to the highest value.
const MOST_STEPS = 4;
const ROUND_STEPS = [1, 2, 5, 10];
const PAGES = 10; // Page Up and Page Down cross the chart in this many steps.

let pressedX = null; // The stop that opens if the pointer is lifted on it.

/** Returns round grid levels up to a value, and the function that places a value. */
export function scaleTo(highest) {
  const top = highest * HEADROOM;
  const power = 10 ** Math.floor(Math.log10(top / MOST_STEPS));
  const step = power * ROUND_STEPS.find((each) => each * power * MOST_STEPS >= top);
  return {
    levels: Array.from({ length: Math.floor(top / step) + 1 }, (_, index) => index * step),
    digits: step < 1 ? 1 : 0,
    y: (value) => 100 * (1 - Math.min(value, top) / top),
  };
}

const nearest = (stops, x) => stops.reduce((best, stop) => (Math.abs(stop.x - x) < Math.abs(best.x - x) ? stop : best), stops[0]);
const spoken = (stop) => [stop.title, ...stop.rows.map((row) => row.join(" "))].join(", ");

const cursorAt = ({ x, y }) => h("div", { class: "cursor", style: `left:${x}%` }, y !== undefined && h("i", { style: `top:${y}%` }));

/** It takes the legend's place above the plot, where it hides nothing and no finger hides it. */
function tooltip(locale, { title, rows, opens }, open) {
  const values = rows.map(([label, value]) => h("div", {}, h("span", { class: "soft" }, label), value));
  // The plot must keep the focus, or the button would be gone before its click.
  const button = { class: "open", tabindex: -1, onmousedown: (event) => event.preventDefault(), onclick: () => open(opens) };
  return h("div", { class: "readout" }, h("div", { class: "tooltip" }, h("b", {}, title), ...values), opens && h("button", button, locale.t("chart.open")));
}

/** Describes a chart. `point(x)` moves the tooltip or hides it, and `open` gets a stop's `opens`. */
export function plot(locale, chart, { label, message, cursor, point, open }) {
  const { scale, stops } = chart;
  const shown = cursor === null ? undefined : nearest(stops, cursor);
  const current = shown ?? stops.findLast((stop) => stop.y !== undefined) ?? stops[0];
  const index = stops.indexOf(current);
  const under = ({ clientX, currentTarget }) => {
    const { left, width } = currentTarget.getBoundingClientRect();
    return nearest(stops, (100 * (clientX - left)) / width);
  };
  const follow = (event) => point(under(event).x);
  const hide = () => point(null);
  const onkeydown = (event) => {
    const page = Math.ceil(stops.length / PAGES);
    const move = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -page, PageUp: page, Home: -Infinity, End: Infinity }[event.key];
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (move) point(stops[Math.max(0, Math.min(stops.length - 1, index + move))].x);
    else if (event.key === "Enter" && current.opens) open(current.opens);
    else if (event.key === "Escape" && shown) hide();
    else return;
    event.preventDefault();
  };
  // As a slider, it makes a screen reader speak each stop.
  const slider = current && {
    role: "slider",
    "aria-valuemin": 0,
    "aria-valuemax": stops.length - 1,
    "aria-valuenow": index,
    "aria-valuetext": message ?? spoken(current),
    onkeydown,
    onfocus: ({ currentTarget }) => currentTarget.matches(":focus-visible") && point(current.x),
    onblur: hide,
    // A finger cannot hover, so its first tap only shows the value, which then stays.
    onpointerdown: (event) => {
      pressedX = event.button === 0 && (event.pointerType === "mouse" || under(event) === shown) ? under(event).x : null;
      follow(event);
    },
    onpointermove: follow,
    onpointercancel: hide,
    onpointerleave: (event) => event.pointerType === "mouse" && hide(),
    onpointerup: (event) => under(event).x === pressedX && under(event).opens && open(under(event).opens),
  };
  return h(
    "div",
    { class: "chart" },
    h("div", { class: "caption" }, chart.legend, shown && tooltip(locale, shown, open)),
    h(
      "div",
      { class: shown?.opens ? "plot opens" : "plot", tabindex: 0, role: "group", "aria-label": label, ...slider },
      h(
        "svg",
        { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": true },
        h("path", { class: "grid", d: scale.levels.map((level) => `M0,${scale.y(level)}H100`).join("") }),
        ...Object.entries(chart.shapes).map(([kind, d]) => h("path", { class: kind, d })),
      ),
      h("div", { class: "levels soft", "aria-hidden": true }, ...scale.levels.map((level) => h("span", { style: `top:${scale.y(level)}%` }, locale.number(level, scale.digits)))),
      message && h("div", { class: "message soft" }, h("span", {}, message)),
      shown && cursorAt(shown),
    ),
    h("div", { class: "hours soft", "aria-hidden": true }, ...chart.ticks.map(([x, text]) => h("span", { style: `left:${x}%` }, text))),
  );
}
