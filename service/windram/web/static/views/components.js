// Every component with its failures, their rate, and what they cost.

import { amount, duration, money, number, rate } from "../core/format.js";
import { csvLink } from "../records/filters.js";
import { card, componentLink, heading, meter, noLogbook } from "../ui/layout.js";
import { warningList } from "../ui/notes.js";
import { figure, figureIfAny, table } from "../ui/table.js";

export async function showComponents(view) {
  const { fleet, read } = view;
  if (!fleet.failure_record_count) return [heading("Components"), noLogbook(view)];
  const { items, basis, warnings } = await read("/failure-rates");
  const rows = items.toSorted((one, other) => other.failures - one.failures);
  const bounds = (row) => `${rate(row.failures_per_year_lower)} to ${rate(row.failures_per_year_upper)}`;
  const columns = [
    ["Component", (row) => componentLink(row.component), "", (row) => row.component],
    [
      "Failures",
      (row) => meter(row.failures / rows[0].failures, number(row.failures)),
      "number",
      (row) => row.failures,
    ],
    figure("A turbine-year", "failures_per_year", rate),
    ["95% bounds", bounds, "number"],
    figureIfAny(rows, "Mean time to repair", "mttr_hours", duration),
    figureIfAny(rows, "Hours stopped", "downtime_hours", amount),
    figureIfAny(rows, "Cost", "cost", money),
  ];
  return [
    heading(
      "Components",
      `Unplanned repairs and replacements in ${amount(basis.turbine_years)} turbine-years. Open one to see how it ages.`,
      csvLink(fleet, "/failure-rates"),
    ),
    warningList(warnings),
    card(null, table("Components", rows, columns)),
  ];
}
