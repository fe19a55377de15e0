// Availability over a period, and the causes that cost the most hours.

import { fleetPath, get, url } from "./api.js";
import { attempt, bar, chart, doubts, element, fill, folded, onSubmit, part, quiet, table, tiles } from "./dom.js";
import { count, day, midnight, number, percent } from "./format.js";

const WORST_CAUSES = 7;

export function showAvailability(section, fleet) {
  const form = part(section, "period");
  form.hidden = !fleet.event_count && !fleet.failure_record_count;
  const show = (datesToShow) => {
    // A node for each request, so that a slow answer cannot replace a later one.
    const place = element("div", quiet("Loading…"));
    fill(part(section, "figures"), place);
    attempt(place, async () => {
      const [start, end] = await datesToShow();
      if (!place.isConnected) return;
      [form.elements.start.value, form.elements.end.value] = [start, end];
      fill(place, await figures(fleet, { start: midnight(start), end: midnight(end) }));
    });
  };
  onSubmit(form, () => show(() => [form.elements.start.value, form.elements.end.value]));
  show(() => loggedMonths(fleet));
}

/** A log often covers less than the failure records do. An empty date stands for the fleet's own. */
async function loggedMonths(fleet) {
  if (!fleet.event_count) return ["", ""];
  const { items, basis } = await get(fleetPath(fleet.id, "/availability"), { by: "month", time_zone: "UTC" });
  const isLogged = (month) => month.availability !== null;
  const [first, last] = [items.findIndex(isLogged), items.findLastIndex(isLogged)];
  const firstDay = (index) => (index > 0 && index < items.length ? `${items[index].month}-01` : "");
  const wholeDay = (time) => (time && time === midnight(day(time)) ? day(time) : "");
  return [firstDay(first) || wholeDay(basis.start), firstDay(last + 1) || wholeDay(basis.end)];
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

  const monthly = chart("Availability in each month", fleetPath(fleet.id, "/charts/availability"), period);
  const href = url(fleetPath(fleet.id, "/availability"), { ...period, format: "csv" });
  const download = element("a", { href, download: `${fleet.id}-availability.csv` }, "Download as CSV");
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
    message && message !== cause ? [message, " ", element("span.quiet", `(${cause})`)] : cause;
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
