// The period that a view's figures cover. It stands in the address as `from` and `to`, both days included.

import { go, withQuery } from "../core/address.js";
import { addDays, day, endOf, instant, lastDay } from "../core/calendar.js";
import { DAYS_PER_YEAR } from "../core/format.js";
import { Fields, inlineForm } from "./form.js";

/** The first and last day of the status log, or else of the logbook. The first may be unknown. */
function recordedDays(fleet) {
  const [from, until] = fleet.logged_from
    ? [fleet.logged_from, fleet.logged_until]
    : [fleet.observed_from, fleet.observed_until];
  return [from ? day(from) : "", lastDay(until ?? Date.now())];
}

/** Each is `[name, first day, last day]`. The first is the default, and its empty days stand for the records' own. */
function presetsOf(fleet) {
  const [first, last] = recordedDays(fleet);
  const yearBack = addDays(last, 1 - DAYS_PER_YEAR);
  const presets = [["All records", "", ""]];
  if (first < yearBack) presets.push(["Last 12 months", yearBack, last]);
  const [firstYear, lastYear] = [parseInt(first || yearBack), parseInt(last)];
  for (let year = lastYear; year >= firstYear && firstYear < lastYear; year--) {
    presets.push([String(year), `${year}-01-01`, `${year}-12-31`]);
  }
  return presets;
}

/** `start` and `end` as the service takes them. With nothing chosen, they span the status log. */
export function periodOf({ fleet, query }) {
  return { start: instant(query.from) ?? fleet.logged_from, end: endOf(query.to) ?? fleet.logged_until };
}

export function periodForm({ fleet, query: { from = "", to = "" } }) {
  const presets = presetsOf(fleet);
  const [chosen = ""] = presets.find(([, first, last]) => first === from && last === to) ?? [];
  const [first, last] = recordedDays(fleet);
  const fields = new Fields({ preset: chosen, from: from || first || null, to: to || last });
  const onchange = ({ target }) => {
    const [, from, to] = presets.find(([name]) => name === target.value);
    go(withQuery({ from, to }));
  };
  const options = [...(chosen ? [] : [["", "Chosen days"]]), ...presets.map(([name]) => [name, name])];
  const content = [
    fields.choice("preset", "Period", options, { onchange }),
    fields.input("date", "from", "From"),
    fields.input("date", "to", "To"),
  ];
  return inlineForm(fields, content, "Show", ({ from, to }) => go(withQuery({ from, to })));
}
