// The Virtual Pyranometer card. It shows the current irradiance, today's chart and each surface.

const DOMAIN = "virtual_pyranometer";
const TAG = "virtual-pyranometer-card";
const HOUR_S = 3600;
const MS_PER_S = 1000;
const RETRY_MS = 30000; // A choice: the wait before a failed request is repeated.
const AFTER_MIDNIGHT_MS = 1000; // A choice: a margin, so that the request gets the new day.
const FULL_SUN_W_M2 = 1000; // A surface's bar is full at the irradiance at which panels are rated.

// The layout of the chart and the card. All values are choices of appearance.
const BUCKET_S = 120; // Each point of the curve is the mean over this time.
const MARGIN_S = 1800; // The time shown before sunrise and after sunset.
const MIN_SCALE_W_M2 = 100; // The vertical axis reaches at least this value.
const HEADROOM = 1.04; // The top of the chart, relative to the highest value.
// The grid step depends on the highest value.
const HIGH_PEAK_W_M2 = 700;
const MEDIUM_PEAK_W_M2 = 300;
const LARGE_STEP_W_M2 = 500;
const MEDIUM_STEP_W_M2 = 250;
const SMALL_STEP_W_M2 = 100;
// The step between time labels depends on the length of the day.
const LONG_DAY_H = 18;
const MEDIUM_DAY_H = 10;
const LARGE_STEP_H = 6;
const MEDIUM_STEP_H = 4;
const SMALL_STEP_H = 2;
// Time labels stay between these positions, so that they fit in the card.
const FIRST_LABEL_PERCENT = 3;
const LAST_LABEL_PERCENT = 93;
// The card's height in Home Assistant's size units, and its width in grid columns.
const SIZE_WITH_CHART = 6;
const SIZE_WITHOUT_CHART = 2;
const SURFACES_PER_SIZE_UNIT = 2;
const COLUMNS = 12;
const MIN_COLUMNS = 9;

const NOTICES = {
  learning: ["info", "Still learning. Values are rough until the station has seen a few hours of sunshine."],
  waiting_for_sun: ["info", "Waiting for sun on the absorber. If the sun is out, check that the rig is outdoors and not shaded."],
  rain: ["info", "The absorber is wet, so values are less certain."],
  shaded: ["info", "The rig is in the shade, so the direct sun is estimated."],
  snow: ["warning", "Snow seems to cover the absorber."],
  sensors_swapped: ["error", "The two thermometers seem to be swapped. See Settings > Repairs."],
  absorber_not_warming: ["error", "The absorber does not warm up. See Settings > Repairs."],
  poor_absorber: ["warning", "This rig follows the sun poorly, so values are rough. See Settings > Repairs."],
  sensor_asymmetry: ["error", "One of the two thermometers is not reporting."],
  insufficient_sensors: ["error", "Neither thermometer is reporting."],
  light_limited: ["info", "The light sensor or inverter is at its limit, so brighter sun is estimated."],
  light_missing: ["warning", "The light sensor or inverter is not reporting."],
  poor_light: ["warning", "The light sensor does not follow the sun. See Settings > Repairs."],
  light_covered: ["warning", "The light sensor or the panels seem to be covered. Check for snow, leaves or dirt."],
  light_drifted: ["warning", "The light sensor has become less sensitive. See Settings > Repairs."],
  absorber_covered: ["warning", "The absorber seems to be covered. Check for snow, leaves or dirt."],
  absorber_drifted: ["warning", "The absorber has become less sensitive. See Settings > Repairs."],
  unavailable: ["error", "The station is not running."],
};

const STYLE = `
  :host { display: block; --sun: var(--amber-color, #ffc107); }
  ha-card { height: 100%; box-sizing: border-box; padding: 16px; display: flex; flex-direction: column; gap: 12px; }
  button { all: unset; box-sizing: border-box; cursor: pointer; border-radius: 6px; }
  button:focus-visible { outline: 2px solid var(--primary-color); outline-offset: 2px; }
  .head { display: flex; align-items: center; gap: 12px; }
  .badge { flex: none; display: grid; place-items: center; width: 48px; height: 48px; border-radius: 50%;
    --mdc-icon-size: 28px; color: var(--sun); background: color-mix(in srgb, currentColor 20%, transparent); }
  .badge.dim { color: var(--state-inactive-color, #9e9e9e); }
  .titles { flex: 1; min-width: 0; }
  .name, .label { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .name { font-size: var(--ha-font-size-l, 16px); font-weight: var(--ha-font-weight-medium, 500); }
  .soft { color: var(--secondary-text-color); }
  .now { flex: none; font-size: var(--ha-font-size-3xl, 28px); line-height: 1.1; }
  .now .soft { font-size: var(--ha-font-size-m, 14px); margin-inline-start: 4px; }
  .chart { direction: ltr; font-size: var(--ha-font-size-s, 12px); }
  .plot { position: relative; height: 150px; margin-left: 40px; }
  .plot svg { display: block; width: 100%; height: 100%; overflow: visible; }
  .plot span { position: absolute; right: calc(100% + 6px); transform: translateY(50%); }
  .hours { position: relative; height: 18px; margin: 4px 0 0 40px; }
  .hours span { position: absolute; transform: translateX(-50%); white-space: nowrap; }
  path { fill: none; vector-effect: non-scaling-stroke; stroke-linejoin: round; }
  .grid { stroke: var(--divider-color); }
  .envelope { stroke: var(--secondary-text-color); stroke-dasharray: 4 4; opacity: 0.7; }
  .curve { stroke: var(--sun); stroke-width: 1.5; }
  .area { fill: var(--sun); opacity: 0.25; }
  .facts { display: flex; flex-wrap: wrap; gap: 4px 20px; }
  .facts .soft { margin-inline-end: 6px; }
  .surfaces { display: grid; grid-template-columns: fit-content(40%) 1fr auto; gap: 10px 12px;
    padding-top: 12px; border-top: 1px solid var(--divider-color); }
  .surface { display: grid; grid-column: 1 / -1; grid-template-columns: subgrid; align-items: center; }
  .surface > :last-child { text-align: end; font-variant-numeric: tabular-nums; }
  .track { height: 8px; border-radius: 4px; overflow: hidden; background: var(--divider-color); }
  .bar { height: 100%; border-radius: 4px; background: var(--state-inactive-color, #9e9e9e); }
  .bar.lit { background: var(--sun); }
`;

/** Builds an element. String children are added as text, never as HTML. */
function element(tag, attributes, ...children) {
  const node = ["svg", "path"].includes(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter(Boolean));
  return node;
}

const ourEntities = (hass) => Object.values(hass.entities).filter((each) => each.platform === DOMAIN);

const firstStation = (hass) =>
  ourEntities(hass).find((each) => each.translation_key === "irradiance")?.entity_id;

/** Returns the entity ids of the station that an entity belongs to, or null. */
function findStation(hass, entityId) {
  const chosen = hass.entities[entityId ?? firstStation(hass)];
  const device = chosen?.platform === DOMAIN && hass.devices[chosen.device_id];
  if (!device) return null;
  const stationId = device.via_device_id ?? device.id;
  const entities = ourEntities(hass);
  const find = (deviceId, key) =>
    entities.find((each) => each.device_id === deviceId && each.translation_key === key)?.entity_id;
  const nameOf = (id) => hass.devices[id]?.name_by_user ?? hass.devices[id]?.name ?? "";
  const surfaces = entities
    .filter((each) => each.translation_key === "surface_irradiance")
    .filter((each) => hass.devices[each.device_id]?.via_device_id === stationId)
    .map((each) => ({
      name: nameOf(each.device_id),
      irradiance: each.entity_id,
      lit: find(each.device_id, "sun_on_it"),
    }))
    .sort((one, other) => one.name.localeCompare(other.name, hass.locale.language));
  const keys = ["irradiance", "status", "confidence", "sky_condition", "irradiation_today"];
  const ids = Object.fromEntries(keys.map((key) => [key, find(stationId, key)]));
  if (!ids.irradiance) return null;
  const watched = [...Object.values(ids), ...surfaces.flatMap((each) => [each.irradiance, each.lit])];
  return { name: nameOf(stationId), ...ids, surfaces, watched };
}

function hourFormat(hass) {
  const { language, time_format: clock, time_zone: zone } = hass.locale;
  return new Intl.DateTimeFormat(clock === "system" ? undefined : language, {
    hour: "numeric",
    minute: "2-digit",
    hourCycle: { 12: "h12", 24: "h23" }[clock],
    timeZone: zone === "server" ? hass.config.time_zone : undefined,
  });
}

function formatNumber(hass, value) {
  const { language, number_format: style } = hass.locale;
  const locales = { comma_decimal: "en-US", decimal_comma: "de", space_comma: "fr", quote_decimal: "de-CH" };
  const locale = style === "system" ? undefined : (locales[style] ?? language);
  return value.toLocaleString(locale, { maximumFractionDigits: 0, useGrouping: style !== "none" });
}

/** Returns runs of [time, mean], split where data is missing. Each sample is valid until the next. */
function averaged(samples, start, end) {
  const runs = [[]];
  let index = 0;
  for (let from = start; from < end; from += BUCKET_S) {
    const to = Math.min(from + BUCKET_S, end);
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
    if (known) runs.at(-1).push([(from + to) / 2, sum / known]);
    else if (runs.at(-1).length) runs.push([]);
  }
  return runs.filter((run) => run.length);
}

function chart(hass, day, samples) {
  const lit = day.clear_sky.filter(([, value]) => value > 0);
  const start = lit.length ? Math.max(day.start, lit[0][0] - MARGIN_S) : day.start;
  const end = lit.length ? Math.min(day.end, lit.at(-1)[0] + MARGIN_S) : day.end;
  const envelope = day.clear_sky.filter(([time]) => time >= start && time <= end);
  const runs = averaged(samples, start, Math.min(end, Date.now() / MS_PER_S));
  const highest = Math.max(MIN_SCALE_W_M2, ...[...envelope, ...runs.flat()].map(([, value]) => value));
  const step = highest > HIGH_PEAK_W_M2 ? LARGE_STEP_W_M2 : highest > MEDIUM_PEAK_W_M2 ? MEDIUM_STEP_W_M2 : SMALL_STEP_W_M2;
  const top = highest * HEADROOM;
  const x = (time) => (100 * (time - start)) / (end - start);
  const y = (value) => 100 * (1 - value / top);
  const line = (points) => `M${points.map(([t, v]) => `${x(t).toFixed(2)},${y(v).toFixed(2)}`).join("L")}`;
  const path = (kind, d) => element("path", { class: kind, d });

  const levels = Array.from({ length: Math.floor(top / step) + 1 }, (_, index) => index * step);
  const every = HOUR_S * (end - start > LONG_DAY_H * HOUR_S ? LARGE_STEP_H : end - start > MEDIUM_DAY_H * HOUR_S ? MEDIUM_STEP_H : SMALL_STEP_H);
  const hours = [];
  for (let time = day.start; time < end; time += every) if (x(time) > FIRST_LABEL_PERCENT && x(time) < LAST_LABEL_PERCENT) hours.push(time);
  const format = hourFormat(hass);
  const drawing = element(
    "svg",
    { viewBox: "0 0 100 100", preserveAspectRatio: "none", role: "img", "aria-label": "Today's irradiance under the clear-sky curve" },
    path("grid", levels.map((level) => `M0,${y(level)}H100`).join("")),
    path("area", runs.map((run) => `${line(run)}V100H${x(run[0][0])}Z`).join("")),
    path("envelope", line(envelope)),
    path("curve", runs.map(line).join("")),
  );
  const label = (style, text) => element("span", { style }, text);
  return element(
    "div",
    { class: "chart soft" },
    element("div", { class: "plot" }, drawing, ...levels.map((level) => label(`bottom:${100 - y(level)}%`, formatNumber(hass, level)))),
    element("div", { class: "hours" }, ...hours.map((time) => label(`left:${x(time)}%`, format.format(time * MS_PER_S)))),
  );
}

class VirtualPyranometerCard extends HTMLElement {
  #config = {};
  #hass;
  #station = null;
  #day = null;
  #samples = [];
  #loading = 0;
  #timer;

  constructor() {
    super();
    this.attachShadow({ mode: "open" }).append(element("style", {}, STYLE), element("ha-card", {}));
  }

  static getStubConfig(hass) {
    const entity = firstStation(hass);
    return entity ? { entity } : {};
  }

  static getConfigForm() {
    const labels = { entity: "Station", name: "Name", hide_chart: "Hide the chart", hide_surfaces: "Hide the surfaces" };
    return {
      schema: [
        { name: "entity", selector: { entity: { filter: { integration: DOMAIN, device_class: "irradiance" } } } },
        { name: "name", selector: { text: {} } },
        { name: "hide_chart", selector: { boolean: {} } },
        { name: "hide_surfaces", selector: { boolean: {} } },
      ],
      computeLabel: (field) => labels[field.name],
    };
  }

  setConfig(config) {
    if (config.entity !== undefined && typeof config.entity !== "string") {
      throw new Error("entity must be the id of one of the station's entities");
    }
    this.#config = config;
    if (this.#hass) this.#update(undefined);
  }

  set hass(hass) {
    const before = this.#hass;
    this.#hass = hass;
    this.#update(before);
  }

  connectedCallback() {
    this.#load();
  }

  disconnectedCallback() {
    clearTimeout(this.#timer);
    this.#loading += 1;
  }

  getCardSize() {
    return (this.#config.hide_chart ? SIZE_WITHOUT_CHART : SIZE_WITH_CHART) + Math.ceil((this.#station?.surfaces.length ?? 0) / SURFACES_PER_SIZE_UNIT);
  }

  getGridOptions() {
    return { columns: COLUMNS, min_columns: MIN_COLUMNS };
  }

  #update(before) {
    const hass = this.#hass;
    const changed = (...keys) => keys.some((key) => hass[key] !== before?.[key]);
    const previous = this.#station;
    let redraw = changed("locale", "config", "formatEntityState");
    if (changed("entities", "devices")) {
      this.#station = findStation(hass, this.#config.entity || undefined);
      redraw ||= JSON.stringify(previous) !== JSON.stringify(this.#station);
    }
    const station = this.#station;
    const moved = (id) => hass.states[id] !== before?.states[id];
    if (station?.irradiance !== previous?.irradiance) {
      this.#day = null;
      this.#samples = [];
      this.#load();
    } else if (hass.connected && before?.connected === false) {
      this.#load();
    }
    if (station && moved(station.irradiance)) this.#note(hass.states[station.irradiance]);
    if (redraw || station?.watched.some(moved)) this.#draw();
  }

  #note(state) {
    const time = Date.parse(state?.last_updated) / MS_PER_S;
    if (time > (this.#samples.at(-1)?.[0] ?? 0)) this.#samples.push([time, parseFloat(state.state)]);
  }

  /** Fetches today's data. Runs again after midnight, or after a failure. */
  async #load() {
    clearTimeout(this.#timer);
    const request = ++this.#loading;
    const entityId = this.#station?.irradiance;
    if (!entityId || !this.isConnected) return;
    const hass = this.#hass;
    let waitMs = RETRY_MS;
    try {
      const day = await hass.callWS({ type: `${DOMAIN}/today`, entity_id: entityId });
      const history = hass.config.components.includes("history")
        ? await hass.callWS({
            type: "history/history_during_period",
            start_time: new Date(day.start * MS_PER_S).toISOString(),
            entity_ids: [entityId],
            minimal_response: true,
            no_attributes: true,
          })
        : {};
      if (request !== this.#loading) return;
      const past = (history[entityId] ?? []).map((row) => [row.lu, parseFloat(row.s)]);
      const live = this.#samples.filter(([time]) => time > (past.at(-1)?.[0] ?? day.start));
      this.#day = day;
      this.#samples = [...past, ...live];
      this.#draw();
      waitMs = Math.max(RETRY_MS, day.end * MS_PER_S - Date.now() + AFTER_MIDNIGHT_MS);
    } catch {
      // The station is reloading or the connection is down; the status says which.
    }
    if (request === this.#loading) this.#timer = setTimeout(() => this.#load(), waitMs);
  }

  #draw() {
    const card = this.shadowRoot.querySelector("ha-card");
    const focused = this.shadowRoot.activeElement?.dataset.entity;
    const { hide_chart: hideChart, hide_surfaces: hideSurfaces } = this.#config;
    const station = this.#station;
    const parts = station
      ? [
          this.#head(),
          this.#notice(),
          !hideChart && this.#day && chart(this.#hass, this.#day, this.#samples),
          element("div", { class: "facts" }, this.#fact("Today", station.irradiation_today), this.#fact("Confidence", station.confidence)),
          !hideSurfaces && station.surfaces.length && element("div", { class: "surfaces" }, ...station.surfaces.map((each) => this.#surface(each))),
        ]
      : [element("ha-alert", { "alert-type": "warning" }, this.#config.entity
          ? `${this.#config.entity} is not an entity of a Virtual Pyranometer.`
          : "Add a Virtual Pyranometer under Settings > Devices & services.")];
    card.replaceChildren(...parts.filter(Boolean));
    if (focused) card.querySelector(`[data-entity="${focused}"]`)?.focus();
  }

  #head() {
    const hass = this.#hass;
    const station = this.#station;
    const ghi = parseFloat(hass.states[station.irradiance]?.state);
    const sky = hass.states[station.sky_condition];
    const named = sky && !["unknown", "unavailable"].includes(sky.state);
    const icons = { clear: "sunny", thin_cloud: "hazy", broken_cloud: "partly-cloudy", overcast: "cloudy" };
    const icon = Number.isNaN(ghi) ? "sunny-alert" : (icons[sky?.state] ?? (ghi > 0 ? "sunset" : "night"));
    const bright = ghi > 0 && sky?.state !== "overcast";
    return this.#button(
      "head",
      station.irradiance,
      element("div", { class: bright ? "badge" : "badge dim" }, element("ha-icon", { icon: `mdi:weather-${icon}` })),
      element(
        "div",
        { class: "titles" },
        element("div", { class: "name" }, String(this.#config.name ?? station.name)),
        element("div", { class: "soft" }, this.#text(named ? station.sky_condition : station.status)),
      ),
      element("div", { class: "now" }, Number.isNaN(ghi) ? "–" : formatNumber(hass, ghi), element("span", { class: "soft" }, "W/m²")),
    );
  }

  #notice() {
    const status = this.#hass.states[this.#station.status]?.state;
    if (!status || ["ok", "night"].includes(status)) return null;
    const [kind, text] = NOTICES[status] ?? ["warning", `Sensor fault: ${this.#text(this.#station.status)}.`];
    return element("ha-alert", { "alert-type": kind }, text);
  }

  #fact(label, entityId) {
    return entityId && this.#button("fact", entityId, element("span", { class: "soft" }, label), this.#text(entityId));
  }

  #surface({ name, irradiance, lit }) {
    const states = this.#hass.states;
    const share = Math.min(1, (parseFloat(states[irradiance]?.state) || 0) / FULL_SUN_W_M2);
    const bar = element("div", { class: states[lit]?.state === "on" ? "bar lit" : "bar", style: `width:${100 * share}%` });
    return this.#button(
      "surface",
      irradiance,
      element("span", { class: "label" }, name),
      element("div", { class: "track" }, bar),
      element("span", {}, this.#text(irradiance)),
    );
  }

  #text(entityId) {
    const state = this.#hass.states[entityId];
    return state ? this.#hass.formatEntityState(state) : "";
  }

  #button(kind, entityId, ...children) {
    const button = element("button", { class: kind, "data-entity": entityId }, ...children);
    button.addEventListener("click", () =>
      this.dispatchEvent(new CustomEvent("hass-more-info", { detail: { entityId }, bubbles: true, composed: true })),
    );
    return button;
  }
}

// The frontend replaces the element registry when it starts, so the card must be defined after that.
customElements.whenDefined("home-assistant").then(() => {
  if (customElements.get(TAG)) return;
  customElements.define(TAG, VirtualPyranometerCard);
  (window.customCards ??= []).push({
    type: TAG,
    name: "Virtual Pyranometer",
    description: "The sun now, today's curve, and the sun on each window and panel.",
    preview: true,
  });
});
