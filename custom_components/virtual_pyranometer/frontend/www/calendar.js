// Days, months and years. A date is a text such as "2026-06-21", in the home's time zone.

export const MS_PER_S = 1000;
export const HOUR_S = 3600;

const LENGTHS = { day: "YYYY-MM-DD".length, month: "YYYY-MM".length, year: "YYYY".length };
const textOf = (time) => new Date(time).toISOString().slice(0, LENGTHS.day);

/** Returns a function that gives the date at a time in milliseconds. */
export function datesIn(timeZone) {
  const format = new Intl.DateTimeFormat("en", { timeZone, year: "numeric", month: "2-digit", day: "2-digit" });
  return (timeMs) => {
    const { year, month, day } = Object.fromEntries(format.formatToParts(timeMs).map((part) => [part.type, part.value]));
    return `${year}-${month}-${day}`;
  };
}

/** Returns the first date of the day, month or year that holds a date. */
export const startOf = (period, date) => textOf(date.slice(0, LENGTHS[period]));

/** Returns the first date of the period that is some periods later. */
export function shifted(period, date, count) {
  const time = new Date(startOf(period, date));
  const field = { day: "UTCDate", month: "UTCMonth", year: "UTCFullYear" }[period];
  return textOf(time[`set${field}`](time[`get${field}`]() + count));
}
