// Where each warning or refusal is put right.

import { currentAddress, to } from "../core/address.js";

// The link's words, its view, its query, and the codes that lead there. `focus` names the field to start at.
const REMEDIES = [
  [
    "Set the observed period",
    "settings",
    { focus: "observed_from" },
    "observation_start_assumed window_in_future outside_window as_of_after_records as_of_before_records",
  ],
  ["Say when the records end", "settings", { focus: "observed_until" }, "implausible_silence"],
  ["Set the price", "settings", { focus: "price_per_mwh" }, "no_price price_missing"],
  [
    "Set the number of parts",
    "settings",
    {},
    "undeclared_positions too_many_positions count_misspelt count_differs",
  ],
  [
    "Edit the turbines",
    "turbines",
    {},
    "turbines_created turbines_may_be_missing commissioning_unknown outside_service no_turbines turbines_retiring " +
      "turbines_not_yet_in_service retirement_assumed rating_missing",
  ],
  [
    "Mark the replacements",
    "records",
    { action: "repair" },
    "only_repairs too_few_failures no_replacements",
  ],
  [
    "Edit the records",
    "records",
    {},
    "downtime_missing cost_missing position_missing replacements_overlap amounts_incomplete amounts_vary late_entry " +
      "values_replaced",
  ],
  ["See the open stops", "events", { open: "true" }, "open_stops"],
  ["Import a status log", "import", {}, "no_information unknown_time only_stops_known short_log"],
  ["Give the codes a category", "codes", {}, "uncategorised_stops"],
  ["Answer the questions", "import", {}, "open_questions"],
  ["Import production", "import", {}, "no_production production_gaps unmeasured_stops"],
  [
    "Edit the costs",
    "costs",
    {},
    "no_preventive_cost components_left_out components_unrecorded repairs_left_out repairs_unpriced given_life_used " +
      "given_life_unused given_shape_used given_life_contradicted no_preventive_benefit costs_not_found",
  ],
  ["Open the plan", "plan", {}, "records_changed"],
  [
    "See the components",
    "components",
    {},
    "other_distribution_fits_better poor_fit groups_differ no_wear_out few_failures extrapolated",
  ],
  ["Count the parts' ages", "risk", { use_ages: "true" }, "ages_ignored"],
  ["Leave outside stops out", "decision", { focus: "excuse_outside" }, "outside_stops_counted"],
  ["Say what it loses", "decision", { focus: "degraded_lost_fraction" }, "degraded_hours_unpriced"],
  ["Set the capacity factor", "decision", { focus: "capacity_factor" }, "rated_output_assumed"],
];
const byCode = new Map(REMEDIES.flatMap((remedy) => remedy[3].split(" ").map((code) => [code, remedy])));

/** Null for a code that only informs, or where the link would lead nowhere new. */
export function remedyFor(code) {
  const here = currentAddress();
  if (!byCode.has(code) || !here.fleet || document.body.classList.contains("read-only")) return null;
  const [label, view, query] = byCode.get(code);
  if (view !== here.view) return { label, href: to(view, query) };
  return Object.keys(query).length ? { label, href: to(view, { ...here.query, ...query }) } : null;
}
