// The parts of the card that show the present. Each takes { hass, locale, station }.

import { MS_PER_S } from "./calendar.js";
import { h } from "./dom.js";

const FULL_SUN_W_M2 = 1000; // A surface's bar is full at the irradiance at which panels are rated.
const SKY_ICONS = { clear: "sunny", thin_cloud: "hazy", broken_cloud: "partly-cloudy", overcast: "cloudy" };
// Any other status is a warning.
const QUIET = ["ok", "night"];
const INFOS = ["learning", "waiting_for_sun", "rain", "shaded", "light_limited"];
const ERRORS = ["sensors_swapped", "absorber_not_warming", "sensor_asymmetry", "insufficient_sensors", "unavailable"];

const stateText = (hass, entityId) => (hass.states[entityId] ? hass.formatEntityState(hass.states[entityId]) : "");
const label = (name) => h("span", { class: "label", title: name }, name);

function moreInfo(kind, entityId, ...children) {
  const onclick = ({ currentTarget }) =>
    currentTarget.dispatchEvent(new CustomEvent("hass-more-info", { detail: { entityId }, bubbles: true, composed: true }));
  return h("button", { class: kind, "data-entity": entityId, onclick }, ...children);
}

export const alert = (kind, text) => h("ha-alert", { "alert-type": kind }, text);

export function head({ hass, locale, station }, name) {
  const ghi = parseFloat(hass.states[station.irradiance]?.state);
  const sky = hass.states[station.sky_condition]?.state;
  const icon = Number.isNaN(ghi) ? "sunny-alert" : (SKY_ICONS[sky] ?? (ghi > 0 ? "sunset" : "night"));
  return moreInfo(
    "head",
    station.irradiance,
    h("div", { class: ghi > 0 && sky !== "overcast" ? "badge" : "badge dim" }, h("ha-icon", { icon: `mdi:weather-${icon}` })),
    h(
      "div",
      { class: "titles" },
      h("div", { class: "name", title: name }, name),
      h("div", { class: "soft" }, stateText(hass, sky in SKY_ICONS ? station.sky_condition : station.status)),
    ),
    h("div", { class: "now" }, Number.isNaN(ghi) ? "–" : locale.number(ghi), h("span", { class: "soft" }, "W/m²")),
  );
}

export function notices({ hass, locale: { t }, station }) {
  const status = hass.states[station.status];
  if (!status) return null;
  const { state, attributes } = status;
  const kind = INFOS.includes(state) ? "info" : ERRORS.includes(state) ? "error" : "warning";
  // A cause is a status, or what covers the black sensor.
  const causeText = (cause) =>
    attributes.options?.includes(cause) ? hass.formatEntityState(status, cause) : hass.formatEntityAttributeValue(status, "covered_by", cause);
  const alerts = [
    !QUIET.includes(state) && alert(kind, t(`status.${state}`) ?? t("notice.fault", { status: hass.formatEntityState(status) })),
    ...Object.entries(attributes.left_out ?? {}).map(([name, cause]) => alert("info", t("notice.left_out", { name, cause: causeText(cause) }))),
  ];
  return alerts.some(Boolean) && h("div", { class: "notices" }, ...alerts);
}

export function facts({ hass, locale: { t }, station }) {
  const fact = (key, entityId) => entityId && moreInfo("fact", entityId, h("span", { class: "soft" }, t(key)), stateText(hass, entityId));
  return h("div", { class: "facts" }, fact("now.today", station.irradiation_today), fact("now.confidence", station.confidence));
}

export function surfaces({ hass, locale: { t }, station }) {
  const row = ({ name, irradiance, lit, power }) => {
    const share = Math.min(1, (parseFloat(hass.states[irradiance]?.state) || 0) / FULL_SUN_W_M2);
    const isLit = hass.states[lit]?.state === "on";
    return moreInfo(
      "surface",
      irradiance,
      label(name),
      h(
        "div",
        { class: "track", ...(isLit && { role: "img", "aria-label": t("now.sun_on_it") }) },
        h("div", { class: isLit ? "bar lit" : "bar", style: `width:${100 * share}%` }),
      ),
      h("span", { class: "value" }, stateText(hass, irradiance), power && h("div", { class: "power soft" }, stateText(hass, power))),
    );
  };
  return station.surfaces.length && h("div", { class: "surfaces section" }, ...station.surfaces.map(row));
}

export function controls({ hass, locale, station }) {
  const row = ({ name, reason: entityId, icon }) => {
    const reason = stateText(hass, entityId);
    const until = Date.parse(hass.states[entityId]?.attributes.until) / MS_PER_S;
    const text = until ? locale.t("now.until", { reason, time: locale.time(until) }) : reason;
    return moreInfo("control", entityId, h("ha-icon", { class: "soft", icon }), h("span", { class: "device", title: name }, name), h("span", { class: "value soft" }, text));
  };
  return station.controls.length && h("div", { class: "controls section" }, ...station.controls.map(row));
}
