// Every turbine with its dates and figures, and the means to correct them.

import { day } from "../core/calendar.js";
import { button } from "../core/dom.js";
import { NONE, amount, count, inNameOrder, number, percent } from "../core/format.js";
import { allTurbines, editAllTurbines, editTurbine } from "../records/editors.js";
import { badge, card, empty, heading, importLink, turbineLink } from "../ui/layout.js";
import { periodOf } from "../ui/period.js";
import { figureIfAny, table } from "../ui/table.js";

/** A fleet whose records allow no figure still has turbines to list. */
async function rowsByTurbine(report) {
  const { items } = await report.catch((error) => (error.status === 422 ? { items: [] } : Promise.reject(error)));
  return new Map(items.map((row) => [row.turbine, row]));
}

export async function showTurbines(view) {
  const { fleet, canWrite, read } = view;
  const add = canWrite && button("Add a turbine", () => editTurbine(fleet));
  if (!fleet.turbine_count) {
    const advice =
      "Import a list of turbines with their commissioning dates. A log or a logbook also creates those that it names.";
    return [
      heading("Turbines", null, add),
      card(null, empty("No turbines yet", advice, importLink(view, "Import a turbine list"))),
    ];
  }
  const [turbines, times, failures] = await Promise.all([
    allTurbines(view),
    fleet.event_count ? rowsByTurbine(read("/availability", periodOf(view))) : new Map(),
    fleet.failure_record_count ? rowsByTurbine(read("/outliers")) : new Map(),
  ]);
  const rows = turbines.map((turbine) => ({
    ...times.get(turbine.name),
    ...failures.get(turbine.name),
    ...turbine,
    stored: turbine,
  }));
  rows.sort((one, other) => inNameOrder(one.name, other.name));
  const commissioned = (row) => (row.commissioned_at ? day(row.commissioned_at) : badge("Unknown", "warn"));
  const columns = [
    [
      "Turbine",
      (row) => [turbineLink(row.name), row.significant && [" ", badge("Fails more than the rest", "bad")]],
      "",
      (row) => row.name,
    ],
    rows.some((row) => row.model) && ["Model", (row) => row.model ?? NONE, "", (row) => row.model],
    ["Commissioned", commissioned, "short", (row) => row.commissioned_at],
    ["Retires", (row) => day(row.decommissioned_at), "short", (row) => row.decommissioned_at],
    figureIfAny(rows, "MW", "rating_mw", (rating) => number(rating, 2)),
    figureIfAny(rows, "Availability", "availability", (share) => percent(share, 2)),
    figureIfAny(rows, "Hours stopped", "stopped_hours", amount),
    figureIfAny(rows, "Failures", "failures", number),
    canWrite && [
      "",
      (row) => button("Edit", () => editTurbine(fleet, row.stored), ".link", `Edit ${row.name}`),
      "number",
    ],
  ];
  const all = canWrite && button("Set dates for all", () => editAllTurbines(fleet, turbines));
  const remark = `${count(rows.length, "turbine")}, with figures over all records. List also those that never failed.`;
  return [heading("Turbines", remark, all, add), card(null, table("Turbines", rows, columns))];
}
