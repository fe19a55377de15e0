// Where each warning or refusal is put right.

import { currentAddress, to } from "../core/address.js";

// `query` goes into the view's address, where `focus` names the field to start at.
const REMEDIES = [
  {
    label: "Set the observed period",
    view: "settings",
    query: { focus: "observed_from" },
    codes: ["observation_start_assumed", "window_in_future", "outside_window", "window_clipped", "as_of_after_records"],
  },
  {
    label: "Say when the logbook ends",
    view: "settings",
    query: { focus: "observed_until" },
    codes: ["implausible_silence", "done_after_observation"],
  },
  {
    label: "Set the number of parts",
    view: "settings",
    codes: ["undeclared_positions", "too_many_positions", "count_misspelt", "count_differs"],
  },
  {
    label: "Edit the turbines",
    view: "turbines",
    codes: [
      "turbines_may_be_missing",
      "commissioning_unknown",
      "outside_service",
      "no_turbines",
      "turbines_not_yet_in_service",
    ],
  },
  { label: "Mark the replacements", view: "records", query: { action: "repair" }, codes: ["only_repairs"] },
  {
    label: "Edit the records",
    view: "records",
    codes: [
      "downtime_missing",
      "cost_missing",
      "position_missing",
      "replacements_overlap",
      "amounts_incomplete",
      "amounts_vary",
      "amount_missing",
      "late_entry",
      "done_without_record",
    ],
  },
  { label: "See the open stops", view: "events", query: { open: "true" }, codes: ["open_stops"] },
  {
    label: "Import a status log",
    view: "import",
    codes: ["no_information", "unknown_time", "only_stops_known", "short_log"],
  },
  { label: "Give the codes a category", view: "codes", codes: ["uncategorised_stops"] },
  { label: "Answer the questions", view: "import", codes: ["open_questions"] },
  { label: "Import production", view: "import", codes: ["no_production", "production_gaps", "unmeasured_stops"] },
  {
    label: "Edit the costs",
    view: "costs",
    codes: [
      "no_preventive_cost",
      "components_left_out",
      "components_unrecorded",
      "repairs_left_out",
      "given_life_used",
      "given_life_unused",
      "given_shape_used",
      "given_life_contradicted",
      "no_preventive_benefit",
      "downtime_not_charged",
      "budget_too_small",
      "no_room_on_trips",
      "orders_exceed_budget",
      "too_large_for_schedule",
    ],
  },
  { label: "Put in your own", view: "costs", codes: ["example_costs"] },
  { label: "Set the date", view: "costs", query: { focus: "retires_at" }, codes: ["retirement_assumed"] },
  {
    label: "Price the downtime",
    view: "costs",
    query: { focus: "lost_a_day" },
    codes: ["downtime_not_priced", "downtime_cost_from_production"],
  },
  {
    label: "Say what you know of their lives",
    view: "costs",
    query: { focus: "typical_years" },
    codes: ["too_few_failures"],
  },
  { label: "Open the plan", view: "plan", codes: ["records_changed"] },
  {
    label: "See the components",
    view: "components",
    codes: [
      "other_distribution_fits_better",
      "poor_fit",
      "serial_defect",
      "groups_differ",
      "no_wear_out",
      "extrapolated",
    ],
  },
  { label: "Count the parts' ages", view: "risk", query: { use_ages: "true" }, codes: ["ages_ignored"] },
  {
    label: "Leave outside stops out",
    view: "decision",
    query: { focus: "excuse_outside" },
    codes: ["outside_stops_counted"],
  },
  {
    label: "Say what it loses",
    view: "decision",
    query: { focus: "degraded_lost_fraction" },
    codes: ["degraded_hours_unpriced"],
  },
];
const byCode = new Map(REMEDIES.flatMap((remedy) => remedy.codes.map((code) => [code, remedy])));

/** Null for a code that only informs, or where the link would lead nowhere new. */
export function remedyFor(code) {
  const here = currentAddress();
  if (!byCode.has(code) || !here.fleet || document.body.classList.contains("read-only")) return null;
  const { label, view, query = {} } = byCode.get(code);
  if (view !== here.view) return { label, href: to(view, query) };
  return Object.keys(query).length ? { label, href: to(view, { ...here.query, ...query }) } : null;
}
