// Availability over a period, and the causes that cost the most hours.

import { fleetPath, get, url } from "./api.js";
import { attempt, bar, chart, doubts, element, fill, folded, onSubmit, part, quiet, table, tiles } from "./dom.js";
import { count, midnight, number, percent } from "./format.js";

const WORST_CAUSES = 8;

export function showAvailability(section, fleet) {
  const form = part(section, "period");
  form.hidden = !fleet.event_count && !fleet.failure_record_count;
  const show = () => {
    // A node for each request, so that a slow answer cannot replace a later one.
    const place = element("div", quiet("Loading…"));
    fill(part(section, "figures"), place);
    const period = { start: midnight(form.elements.start.value), end: midnight(form.elements.end.value) };
    attempt(place, async () => fill(place, await figures(fleet, period)));
  };
  onSubmit(form, show);
  show();
}

async function figures(fleet, period) {
  const report = (name, more) => get(fleetPath(fleet.id, `/${name}`), { ...period, ...more });
  if (!fleet.event_count) {
    const empty = quiet("No status log yet. Once one is imported, its availability and worst causes show here.");
    return [empty, fleet.failure_record_count > 0 && worstCauses(await report("pareto"))];
  }
  const [availability, pareto] = await Promise.all([report("availability"), report("pareto")]);
  const { total, items } = availability;
  const warnings = doubts([...availability.warnings, ...pareto.warnings]);
  if (total.availability === null) return [quiet("No log covers this period."), warnings];

  const address = (path, more) => url(fleetPath(fleet.id, path), { ...period, ...more });
  const monthly = chart("Availability in each month", (size) => address("/charts/availability", size));
  const download = element("a", { href: address("/availability", { format: "csv" }), download: "" }, "Download as CSV");
  return [
    tiles(
      ["Availability", percent(total.availability, 2), "all stops counted"],
      ["Technical availability", percent(total.technical_availability, 2), "only the turbines' own faults"],
      ["Stopped", `${hours(total.stopped_hours)} h`, `in ${count(total.outages, "outage")}`],
      ["Time with a log", percent(1 - total.unknown_hours / total.period_hours), "the rest is neither up nor down"],
    ),
    warnings,
    element("div.pair", monthly, worstCauses(pareto)),
    folded("Each turbine, the least available first", byTurbine(items), element("p", download)),
  ];
}

const hours = (value) => number(value, value < 100 ? 1 : 0);

function worstCauses({ items, basis }) {
  if (!items.length) return quiet("Nothing stopped in this period.");
  const most = items[0].hours || 1;
  const name = ({ cause, message }) =>
    message && message !== cause ? [message, " ", element("span.quiet", cause)] : cause;
  const columns = [
    ["Cause", name],
    [basis.source === "events" ? "Outages" : "Failures", (row) => number(row.count), "number"],
    ["Hours", (row) => hours(row.hours), "number"],
    ["", (row) => bar(row.hours / most), "share"],
  ];
  return element("div", element("h3", "Worst causes"), table("Worst causes", items, columns, WORST_CAUSES));
}

function byTurbine(items) {
  const rows = items.toSorted((one, other) => (one.availability ?? 2) - (other.availability ?? 2));
  return table("Turbines", rows, [
    ["Turbine", (row) => row.turbine],
    ["Availability", (row) => percent(row.availability, 2), "number"],
    ["Technical", (row) => percent(row.technical_availability, 2), "number"],
    ["Outages", (row) => number(row.outages), "number"],
    ["Hours stopped", (row) => number(row.stopped_hours, 1), "number"],
    ["Hours unknown", (row) => number(row.unknown_hours, 1), "number"],
  ]);
}
