// The card's words, and its numbers and times as the user's profile wants them.

import { MS_PER_S } from "./calendar.js";

const FALLBACK = "en";
// The locales that Home Assistant uses for its number formats.
const NUMBER_LOCALES = { comma_decimal: "en-US", decimal_comma: "de", space_comma: "fr", quote_decimal: "de-CH" };

async function fetchJson(path) {
  const response = await fetch(new URL(path, import.meta.url));
  if (!response.ok) throw new Error(`${path}: ${response.status}`);
  return response.json();
}

const fetchTexts = (language) => fetchJson(`translations/${language}.json`);
const [available, english] = await Promise.all([fetchJson("languages.json"), fetchTexts(FALLBACK)]);
const requests = new Map([[FALLBACK, Promise.resolve()]]);
const texts = new Map([[FALLBACK, english]]);

/** Returns the files to try for a language, best first: pt-BR, pt, en. */
const choices = (language) => [language, language.split("-")[0], FALLBACK].filter((each) => available.includes(each));

/** Fetches the words of a language. Until then, or if that fails, they are English. */
export function loadLanguage(language) {
  for (const each of choices(language)) {
    if (!requests.has(each)) {
      requests.set(each, fetchTexts(each).then((file) => texts.set(each, file), () => requests.delete(each)));
    }
  }
  return Promise.all(choices(language).map((each) => requests.get(each)));
}

/** Returns the text of "section.name" with its {placeholders} filled, or undefined. */
export function translate(language, key, values = {}) {
  const [section, name] = key.split(".");
  const text = choices(language).map((each) => texts.get(each)?.[section]?.[name]).find(Boolean);
  return text?.replace(/\{(\w+)\}/g, (whole, placeholder) => values[placeholder] ?? whole);
}

/** The language of the page, for the places where Home Assistant passes no `hass`. */
export const pageLanguage = () => document.documentElement.lang || FALLBACK;

/** Returns the functions that turn keys and values into text for this user. */
export function localeOf(hass) {
  const { language, number_format: numbers, time_format: clock, time_zone: zone } = hass.locale;
  const numberLocale = numbers === "system" ? undefined : (NUMBER_LOCALES[numbers] ?? language);
  const times = new Intl.DateTimeFormat(clock === "system" ? undefined : language, {
    hour: "numeric",
    minute: "2-digit",
    hourCycle: { 12: "h12", 24: "h23" }[clock],
    timeZone: zone === "server" ? hass.config.time_zone : undefined,
  });
  const number = (value, digits = 0, options = { minimumFractionDigits: digits }) =>
    value.toLocaleString(numberLocale, { maximumFractionDigits: digits, useGrouping: numbers !== "none", ...options });
  return {
    t: (key, values) => translate(language, key, values),
    number,
    percent: (value) => number(value / 100, 0, { style: "percent" }),
    angle: (value) => `${number(value)}°`,
    time: (timeS) => times.format(timeS * MS_PER_S),
    // A calendar date is the same in every time zone.
    date: (date, options) => new Date(date).toLocaleDateString(language, { ...options, timeZone: "UTC" }),
  };
}
