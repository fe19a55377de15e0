// Costs to begin with, for a fleet that has saved none: its logbook's own, or a published example.

import { fleetPath, getAll } from "../core/api.js";
import { sameName } from "../core/format.js";
import { GIVEN } from "../core/terms.js";

const mean = (records) =>
  records.length ? Number((records.reduce((sum, { cost }) => sum + cost, 0) / records.length).toPrecision(3)) : null;

async function recordedCosts({ fleet, signal }) {
  const records = await getAll(fleetPath(fleet.id, "/failure-records"), { action: "replacement" }, signal);
  const priced = Map.groupBy(
    records.filter(({ cost }) => cost),
    ({ component }) => component,
  );
  const components = [...priced].map(([name, own]) => ({
    name,
    failure_cost: mean(own.filter(({ planned }) => !planned)),
    preventive_cost: mean(own.filter(({ planned }) => planned)),
  }));
  return { components };
}

/** Those that name one of the fleet's components. Each is `{label, costs, caution}`. */
export async function costOffers(view) {
  const offers = [
    {
      label: "Fill in from the logbook",
      costs: await recordedCosts(view),
      caution:
        "These are the mean costs of the replacements on record. If they include the crane, take it out of them and enter it as the cost of a trip.",
    },
    {
      label: "Fill in example costs",
      costs: GIVEN.example_costs,
      caution:
        "These are a published study's costs in dollars, for trying the plan out. Put in your own before you act on it.",
    },
  ];
  const isKnown = ({ name }) => view.fleet.components.some((known) => sameName(known, name));
  return offers.filter(({ costs }) => costs.components.some(isKnown));
}

/** A list of one warning if a real fleet still has a part at the example's costs. The report warns alike. */
export function exampleWarning(fleet, costs) {
  const isExample = (own) =>
    GIVEN.example_costs.components.some(
      (example) =>
        sameName(example.name, own.name) &&
        example.failure_cost === own.failure_cost &&
        example.preventive_cost === own.preventive_cost,
    );
  return !fleet.synthetic && costs?.components.some(isExample) ? [GIVEN.example_warning] : [];
}
