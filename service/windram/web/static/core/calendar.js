// Dates and times on the clock of the fleet that is shown. The service takes and gives instants.

import { orNone } from "./format.js";

export const DAY_MS = 86_400_000;

let clock = clockOf("UTC");

function clockOf(timeZone) {
  // Swedish is written as ISO 8601 is.
  return new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "medium" });
}

/** Gives the zone in use, which is UTC if the browser does not know the one asked for. */
export function useZone(zone) {
  try {
    clock = clockOf(zone);
    return zone;
  } catch {
    return useZone("UTC");
  }
}

export const moment = orNone((time) => clock.format(new Date(time)));
export const minute = orNone((time) => moment(time).slice(0, 16));
export const day = orNone((time) => moment(time).slice(0, 10));

/** The last day that lies before an exclusive end. */
export const lastDay = orNone((end) => day(new Date(end) - 1));
export const span = (start, end) => (start ? `${day(start)} to ${lastDay(end)}` : `up to ${lastDay(end)}`);
export const addDays = (date, days) => new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10);

/** When the clock shows this date, or date and time. A time that the clock skips is taken as the one after. */
export function instant(local) {
  if (!local) return null;
  const asUtc = Date.parse(local.includes("T") ? `${local}Z` : local);
  const offsetAt = (time) => Date.parse(`${moment(time).replace(" ", "T")}Z`) - time;
  const candidates = [asUtc - DAY_MS, asUtc + DAY_MS].map((near) => asUtc - offsetAt(near));
  return new Date(candidates.find((time) => time + offsetAt(time) === asUtc) ?? candidates[0]).toISOString();
}

/** The instant at which a day is over. */
export const endOf = (date) => (date ? instant(addDays(date, 1)) : null);
