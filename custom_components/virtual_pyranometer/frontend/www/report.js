// The report on the station's sensors. It is fetched when the user opens it.

import { h } from "./dom.js";
import { skyMap } from "./sky-map.js";
import { DOMAIN } from "./station.js";

const VERDICT_ICONS = { learning: "school", good: "check-circle", fair: "check-circle-outline", poor: "alert", faulty: "alert-circle" };

function rigReport(locale, rig, report) {
  const { t } = locale;
  const item = (key, ...value) => [h("dt", { class: "soft" }, t(key)), h("dd", {}, ...value)];
  const bar = h("div", { class: "track" }, h("div", { class: "bar learned", style: `width:${rig.progress}%` }));
  return h(
    "section",
    { class: "rig" },
    report.rigs.length > 1 && h("h3", {}, rig.name),
    h("div", { class: `verdict ${rig.verdict.id}` }, h("ha-icon", { icon: `mdi:${VERDICT_ICONS[rig.verdict.id] ?? "information"}` }), rig.verdict.text),
    h(
      "dl",
      {},
      ...item("report.progress", h("div", { class: "progress" }, bar, locale.percent(rig.progress))),
      ...(rig.waiting_for ? item("report.waiting_for", rig.waiting_for.text) : []),
      ...(Number.isFinite(rig.expected_error) ? item("report.expected_error", t("report.error_of_a_value", { percent: locale.percent(rig.expected_error) })) : []),
      ...(rig.advice ? item(rig.verdict.id === "faulty" ? "report.fault" : "report.advice", rig.advice.text) : []),
    ),
    skyMap(locale, rig, report.sun_paths),
  );
}

/** Returns the integration's own words for an error, in the user's language, if it has any. */
async function refusalOf(hass, { translation_domain: domain, translation_key: key, translation_placeholders: values }) {
  if (!key) return undefined;
  const localize = await hass.loadBackendTranslation("exceptions", domain).catch(() => undefined);
  return localize?.(`component.${domain}.exceptions.${key}.message`, values ?? {});
}

export class Report {
  #redraw;
  #isOpen = false;
  #request = null; // { key, answer, error, refusal, asked, subscription }
  #view = null;

  constructor(redraw) {
    this.#redraw = redraw;
  }

  /** Fetches the report while it is open, and again when it may have changed. */
  update(hass, station) {
    this.#view = null;
    const key = [station.entryId, hass.locale.language, hass.states[station.status]?.state === "unavailable"].join();
    if (!this.#isOpen || key === this.#request?.key) return;
    // The old answer stays until the new one comes, so that the card does not jump.
    const request = { key, answer: this.#request?.answer };
    this.stop();
    this.#request = request;
    const fetch = () => this.#fetch(hass, station, request);
    const follow = { type: `${DOMAIN}/follow_report`, config_entry_id: station.entryId };
    request.subscription = hass.connection.subscribeMessage(fetch, follow, { resubscribe: false }).catch(() => undefined);
    fetch();
  }

  stop() {
    // It has already ended if the connection is lost.
    this.#request?.subscription.then((end) => end?.()).catch(() => undefined);
    this.#request = null;
  }

  async #fetch(hass, station, request) {
    const asked = (request.asked = {});
    let outcome;
    try {
      // Unlike `callService`, this shows no toast when it fails.
      const result = await hass.callWS({
        type: "call_service",
        domain: DOMAIN,
        service: "get_report",
        service_data: { config_entry_id: station.entryId, language: hass.locale.language },
        return_response: true,
      });
      outcome = { answer: result.response };
    } catch (error) {
      outcome = { error: error?.message ?? error?.error?.message ?? String(error), refusal: await refusalOf(hass, error ?? {}) };
    }
    if (asked !== request.asked) return; // A later question may be answered sooner.
    Object.assign(request, { error: undefined }, outcome);
    this.#view = null;
    this.#redraw();
  }

  #content(locale) {
    const { answer, error, refusal } = this.#request ?? {};
    if (answer && error === undefined) return answer.rigs.map((rig) => rigReport(locale, rig, answer));
    return [h("p", { class: "soft", role: "status" }, error === undefined ? locale.t("report.loading") : refusal || locale.t("report.failed", { cause: error }))];
  }

  view({ hass, locale, station }) {
    const onclick = () => {
      this.#isOpen = !this.#isOpen;
      this.stop();
      this.update(hass, station);
      this.#redraw();
    };
    const icon = h("ha-icon", { class: "soft", icon: this.#isOpen ? "mdi:chevron-up" : "mdi:chevron-down" });
    return (this.#view ??= h(
      "div",
      { class: "report section" },
      h("button", { class: "summary", "aria-expanded": this.#isOpen, onclick }, locale.t("report.title"), icon),
      ...(this.#isOpen ? this.#content(locale) : []),
    ));
  }
}
