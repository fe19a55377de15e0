// The period that a view's figures cover. It stands in the address as `from` and `to`, both days included.

import { go, withQuery } from "../core/address.js";
import { Problem } from "../core/api.js";
import { addDays, day, endOf, instant, lastDay } from "../core/calendar.js";
import { DAYS_PER_YEAR } from "../core/format.js";
import { Fields, inlineForm } from "./form.js";

/** All that the status logs cover, as the service takes a period. Without a log, the service uses the logbook's. */
export const logged = (fleet) => ({ start: fleet.logged_from, end: fleet.logged_until });

/** The part of that which has production, if any has, so that hours and energy are of the same time. */
export function metered(fleet) {
  const start = Math.max(Date.parse(fleet.logged_from), Date.parse(fleet.production_from));
  const end = Math.min(Date.parse(fleet.logged_until), Date.parse(fleet.production_until));
  return start < end ? { start: new Date(start).toISOString(), end: new Date(end).toISOString() } : logged(fleet);
}

/** `usual` gives the period for an address that names none. */
export function periodOf({ fleet, query }, usual = logged) {
  if (!query.from && !query.to) return usual(fleet);
  return { start: instant(query.from) ?? fleet.logged_from, end: endOf(query.to) ?? fleet.logged_until };
}

/** A period's first and last day. The first is empty if it is not known. */
function daysOf(fleet, { start, end }) {
  const from = start ?? fleet.observed_from;
  return [from ? day(from) : "", lastDay(end ?? fleet.observed_until ?? Date.now())];
}

/** Each is `[name, first day, last day]`. The first is the usual period, which needs no days in the address. */
function presetsOf(fleet, usual) {
  const [first, last] = daysOf(fleet, logged(fleet));
  const isShorter = daysOf(fleet, usual(fleet)).join() !== [first, last].join();
  const presets = isShorter
    ? [
        ["With production", "", ""],
        ["All records", first, last],
      ]
    : [["All records", "", ""]];
  const yearBack = addDays(last, 1 - DAYS_PER_YEAR);
  if (first < yearBack) presets.push(["Last 12 months", yearBack, last]);
  const [firstYear, lastYear] = [parseInt(first || yearBack), parseInt(last)];
  for (let year = lastYear; year >= firstYear && firstYear < lastYear; year--) {
    presets.push([String(year), `${year}-01-01`, `${year}-12-31`]);
  }
  return presets;
}

export function periodForm({ fleet, query: { from = "", to = "", preset } }, usual = logged) {
  const presets = presetsOf(fleet, usual);
  // The last 12 months may be a calendar year too, so the address says which was chosen.
  const fitting = presets.filter(([, first, last]) => first === from && last === to).map(([name]) => name);
  const chosen = fitting.includes(preset) ? preset : (fitting[0] ?? "");
  const [first, last] = daysOf(fleet, (from || to ? logged : usual)(fleet));
  const fields = new Fields({ preset: chosen, from: from || first || null, to: to || last });
  const onchange = ({ target }) => {
    const [preset, from, to] = presets.find(([name]) => name === target.value);
    go(withQuery({ from, to, preset }));
  };
  const options = [...(chosen ? [] : [["", "Chosen days"]]), ...presets.map(([name]) => [name, name])];
  const content = [
    fields.choice("preset", "Period", options, { onchange }),
    fields.input("date", "from", "From"),
    fields.input("date", "to", "To"),
  ];
  return inlineForm(fields, content, "Show", ({ from, to }) => {
    if (from && to && to < from)
      throw new Problem({ code: "period_reversed", detail: "The period ends before it begins." });
    go(withQuery({ from, to, preset: null }));
  });
}
