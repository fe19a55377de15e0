// The causes of stops, the worst first.

import { element, quiet } from "../core/dom.js";
import { amount, money, number } from "../core/format.js";
import { CATEGORIES } from "../core/terms.js";
import { componentLink, meter } from "./layout.js";
import { table } from "./table.js";

const WORST_CAUSES = 8;
const RANKED_FIELDS = { hours: "hours", count: "count", energy: "lost_mwh" };

/** A code with its message, or a category in the page's words. */
export function causeName(cause, message) {
  if (message && message !== cause) return [message, " ", element("span.quiet", `(${cause})`)];
  return Object.hasOwn(CATEGORIES, cause) ? CATEGORIES[cause] : cause;
}

/** Takes the Pareto report. */
export function causeTable({ items, basis, rank_by: rankBy }) {
  const fromLog = basis.source === "events";
  if (!items.length) return quiet(fromLog ? "Nothing stopped in this period." : "Nothing failed in this period.");
  const column = (title, field, format) => {
    const ranked = field === RANKED_FIELDS[rankBy];
    const cell = (row) => (ranked ? meter(row[field] / items[0][field], format(row[field])) : format(row[field]));
    return (ranked || items.some((row) => row[field])) && [title, cell, "number"];
  };
  const columns = [
    ["Cause", ({ cause, message }) => (fromLog ? causeName(cause, message) : componentLink(cause))],
    column(fromLog ? "Outages" : "Failures", "count", number),
    column("Hours", "hours", amount),
    column("Lost MWh", "lost_mwh", amount),
    column("Value", "lost_value", money),
  ];
  return table("Worst causes", items, columns, WORST_CAUSES);
}
