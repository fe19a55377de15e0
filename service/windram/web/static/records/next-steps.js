// What a fleet still lacks for a sound plan, each with the button that supplies it.

import { to } from "../core/address.js";
import { fleetPath, getAll } from "../core/api.js";
import { day, endOf, instant } from "../core/calendar.js";
import { button, element, link, quiet } from "../core/dom.js";
import { count } from "../core/format.js";
import { dialog } from "../ui/dialog.js";
import { Fields, grid } from "../ui/form.js";
import { card } from "../ui/layout.js";
import { allTurbines, editAllTurbines, observedPeriodFields, saveSettings } from "./editors.js";

/** Proposes the whole months that the logbook's records fall in. */
async function setObservedPeriod({ fleet, signal }) {
  const records = await getAll(fleetPath(fleet.id, "/failure-records"), {}, signal);
  const [first, last] = [day(records[0].occurred_at), day(records.at(-1).occurred_at)];
  const endOfMonth = day(Date.UTC(parseInt(last), Number(last.slice(5, 7)), 0, 12));
  const fields = new Fields({
    observed_from: fleet.observed_from ?? instant(`${first.slice(0, 7)}-01`),
    observed_until: fleet.observed_until ?? (endOfMonth < day(Date.now()) ? endOf(endOfMonth) : null),
  });
  const content = [
    quiet(
      `The records run from ${first} to ${last}. Widen the period if nothing failed before or after, and the logbook would have said so.`,
    ),
    grid(observedPeriodFields(fields)),
  ];
  dialog("When is the logbook complete?", fields, content, "Save", (values) =>
    saveSettings(fleet, values).then(() => "The period is saved."),
  );
}

/** Null once nothing is left to do. */
export async function nextSteps(view) {
  const { fleet, read } = view;
  const hasLogbook = fleet.failure_record_count > 0;
  const [turbines, replacements] = await Promise.all([
    allTurbines(view),
    hasLogbook && read("/failure-records", { action: "replacement", limit: 1 }),
  ]);
  const undated = turbines.filter((turbine) => !turbine.commissioned_at).length;
  const steps = [
    hasLogbook &&
      !fleet.observed_from && [
        "Say when the logbook is complete",
        "Otherwise all years since commissioning, and up to today, count as observed.",
        button("Set the period", () => setObservedPeriod(view)),
      ],
    hasLogbook &&
      undated > 0 && [
        `Give ${count(undated, "turbine")} a commissioning date`,
        "Without it, the age of the original parts is not known.",
        button("Set the dates", () => editAllTurbines(fleet, turbines)),
      ],
    hasLogbook &&
      !replacements.items.length && [
        "Mark the replacements",
        "Every record is a repair so far. Lives are measured from one replacement to the next.",
        link("Open the logbook", to("records"), ".button"),
      ],
    hasLogbook &&
      !fleet.has_plan && [
        "Make a plan",
        "Your costs turn the records into a work list and a budget.",
        link("Enter the costs", to("costs"), ".button"),
      ],
    fleet.production_count > 0 &&
      fleet.price_per_mwh == null && [
        "Give a price of energy",
        "It turns lost energy into money.",
        link("Set the price", to("settings", { focus: "price_per_mwh" }), ".button"),
      ],
  ].filter(Boolean);
  const step = ([what, why, control]) =>
    element("li", element("div", element("strong", what), element("small", why)), control);
  return steps.length ? card("Next steps", element("ol.steps", steps.map(step))) : null;
}
