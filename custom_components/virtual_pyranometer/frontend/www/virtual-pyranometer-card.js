// The Virtual Pyranometer card: its options, and when its parts are drawn.

import { h, render } from "./dom.js";
import { Explorer } from "./explorer.js";
import { loadLanguage, localeOf, pageLanguage, translate } from "./locale.js";
import { alert, controls, facts, head, notices, surfaces } from "./present.js";
import { Report } from "./report.js";
import { allStations, findStation, firstStation } from "./station.js";
import { STYLE } from "./style.js";

const TAG = "virtual-pyranometer-card";
const SWITCHES = ["hide_chart", "hide_surfaces", "hide_controls", "hide_report"];
// The card's height in Home Assistant's size units, and its width in grid columns.
const SIZE_WITH_CHART = 7;
const SIZE_WITHOUT_CHART = 2;
const ROWS_PER_SIZE_UNIT = 2;
const COLUMNS = 12;
const MIN_COLUMNS = 9;
const MIN_ROWS = 2;

class VirtualPyranometerCard extends HTMLElement {
  #config = {};
  #hass;
  #locale;
  #station = null;
  #explorer = new Explorer(() => this.#draw());
  #report = new Report(() => this.#draw());

  constructor() {
    super();
    this.attachShadow({ mode: "open" });
  }

  static getStubConfig(hass) {
    const entity = firstStation(hass);
    return entity ? { entity } : {};
  }

  static getConfigForm() {
    // An entity picker would offer the windows too, and call every row "Irradiance".
    const { hass } = document.querySelector("home-assistant");
    const options = allStations(hass).map((value) => ({ value, label: findStation(hass, value)?.name || value }));
    return {
      schema: [
        { name: "entity", selector: { select: { mode: "dropdown", options } } },
        { name: "name", selector: { text: {} } },
        ...SWITCHES.map((name) => ({ name, selector: { boolean: {} } })),
      ],
      computeLabel: (field) => translate(pageLanguage(), `editor.${field.name}`),
    };
  }

  setConfig(config) {
    if (config.entity !== undefined && typeof config.entity !== "string") {
      throw new Error(translate(pageLanguage(), "error.bad_entity"));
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
    if (this.#hass) this.#refresh();
  }

  disconnectedCallback() {
    this.#refresh();
  }

  getCardSize() {
    const config = this.#config;
    const rows = [!config.hide_surfaces && this.#station?.surfaces.length, !config.hide_controls && this.#station?.controls.length, !config.hide_report];
    const count = rows.reduce((sum, each) => sum + Number(each ?? 0), 0);
    return (config.hide_chart ? SIZE_WITHOUT_CHART : SIZE_WITH_CHART) + Math.ceil(count / ROWS_PER_SIZE_UNIT);
  }

  getGridOptions() {
    return { columns: COLUMNS, min_columns: MIN_COLUMNS, min_rows: MIN_ROWS };
  }

  /** Refreshes the card only if something that it shows has changed. */
  #update(before) {
    const hass = this.#hass;
    const changed = (...keys) => keys.some((key) => hass[key] !== before?.[key]);
    let isStale = changed("locale", "config", "formatEntityState", "connected");
    if (changed("locale", "config")) {
      this.#locale = localeOf(hass);
      loadLanguage(hass.locale.language).then(() => this.#refresh());
    }
    if (changed("entities", "devices")) {
      const previous = this.#station;
      this.#station = findStation(hass, this.#config.entity || undefined);
      isStale ||= JSON.stringify(previous) !== JSON.stringify(this.#station);
    }
    if (isStale || this.#station?.watched.some((id) => hass.states[id] !== before.states[id])) this.#refresh();
  }

  #refresh() {
    if (!this.#hass) return;
    const isLive = this.isConnected && this.#station;
    for (const [part, isHidden] of [[this.#explorer, this.#config.hide_chart], [this.#report, this.#config.hide_report]]) {
      if (isLive && !isHidden && this.#hass.connected) part.update(this.#hass, this.#station);
      else part.stop();
    }
    this.#draw();
  }

  #draw() {
    render(this.shadowRoot, [h("style", {}, STYLE), h("ha-card", {}, ...this.#parts())]);
  }

  #parts() {
    const [config, locale, station] = [this.#config, this.#locale, this.#station];
    if (!station) return [alert("warning", locale.t(config.entity ? "error.not_ours" : "error.no_station", config))];
    const context = { hass: this.#hass, locale, station };
    return [
      head(context, String(config.name ?? station.name)),
      facts(context),
      notices(context),
      !config.hide_chart && this.#explorer.view(locale),
      !config.hide_surfaces && surfaces(context),
      !config.hide_controls && controls(context),
      !config.hide_report && this.#report.view(context),
    ];
  }
}

// The frontend replaces the element registry when it starts, so the card must be defined after that.
customElements.whenDefined("home-assistant").then(() => {
  if (customElements.get(TAG)) return;
  customElements.define(TAG, VirtualPyranometerCard);
  // The picker needs its words before any card exists.
  const loadPageLanguage = () => loadLanguage(pageLanguage());
  new MutationObserver(loadPageLanguage).observe(document.documentElement, { attributeFilter: ["lang"] });
  loadPageLanguage();
  (window.customCards ??= []).push({
    type: TAG,
    name: "Virtual Pyranometer",
    get description() {
      return translate(pageLanguage(), "picker.description");
    },
    preview: true,
    getEntitySuggestion: (hass, entity) => (findStation(hass, entity) ? { config: { type: `custom:${TAG}`, entity } } : null),
  });
});
