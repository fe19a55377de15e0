// Whether a piece of work or an upgrade pays, with the turbines' present hours taken from the status log.

import { go, withQuery } from "../core/address.js";
import { post } from "../core/api.js";
import { element, folded } from "../core/dom.js";
import { DAYS_IN, DAYS_PER_YEAR, amount, money, percent, words } from "../core/format.js";
import { latestPlan } from "../plan/latest.js";
import { allTurbines } from "../records/editors.js";
import { Fields, form, grid, group, withoutEmpty } from "../ui/form.js";
import { badge, card, empty, heading, lead, tiles } from "../ui/layout.js";
import { later, plainly, warningList } from "../ui/notes.js";
import { periodOf } from "../ui/period.js";
import { table } from "../ui/table.js";

const OUTSIDE_CAUSES = [
  "out_of_environmental_specification",
  "out_of_electrical_specification",
  "requested_shutdown",
  "force_majeure",
];
const RECOMMENDATIONS = { maintain: "Maintain now", defer: "Defer the work", no_action: "No action is needed" };
const VERDICTS = { act: ["Act", "bad"], ok: ["Fine", "good"] };
const STARTING_VALUES = {
  capacity_factor: 0.3,
  discount_rate: 0.07,
  least_availability: 0.97,
  years: 1,
  part_years: 1,
  excuse_outside: true,
};

const isMetered = (fleet) => fleet.event_count > 0 && fleet.production_count > 0;

function questions(fields, fleet, lives) {
  const number = (name, label, more) => fields.input("number", name, label, more);
  const share = (name, label, more) => fields.input("percent", name, `${label}, %`, more);
  return [
    group(
      "The work",
      grid(
        fields.choice("kind", "Kind", [
          ["action", "Maintenance"],
          ["upgrade", "An upgrade"],
        ]),
        number("cost", "Cost for the whole farm", { hint: "Empty judges only the present state." }),
        number("hours_gained", "Hours gained a turbine-year", { hint: "Of those now stopped." }),
        number("years", "Years that the gain lasts", { required: true }),
      ),
    ),
    group(
      "The farm",
      grid(
        fields.input("whole", "turbines", "Turbines", { required: true }),
        number("rating_mw", "Rating in MW", { required: true }),
        number("price_per_mwh", "Price per MWh", { required: true }),
        share(
          "capacity_factor",
          "Capacity factor",
          isMetered(fleet) ? { placeholder: "from production" } : { required: true },
        ),
        share("discount_rate", "Discount rate"),
        share("least_availability", "Least availability", { hint: "Below it, work is called for." }),
        fleet.event_count > 0
          ? [
              share("degraded_lost_fraction", "Output lost when reduced"),
              fields.tick("excuse_outside", "Leave out stops for weather, the grid and on request"),
            ]
          : [
              number("available_hours", "Available hours a turbine-year", {
                required: true,
                hint: "A status log would give these.",
              }),
              number("fault_hours", "Hours stopped by faults"),
              number("repair_hours", "Hours stopped for work"),
            ],
        fields.tick("hazard", "There is a safety hazard"),
      ),
    ),
    lives.length > 0 &&
      folded(
        "An ageing part that the work renews",
        grid(
          fields.choice("component", "Component", [["", "None"], ...lives.map(({ name }) => [name, name])], {
            hint: "Its life comes from the plan.",
          }),
          fields.input("whole", "count", "Number of such parts", { placeholder: 1 }),
          number("part_age", "Its age in years"),
          number("part_years", "Years that it should last"),
          number("failure_cost", "Cost of its failure"),
          share("least_reliability", "Least chance of lasting"),
        ),
      ),
  ];
}

function requestOf(view, plan, values) {
  const pick = (...names) => withoutEmpty(Object.fromEntries(names.map((name) => [name, values[name]])));
  const life = plan?.components.find(({ name }) => name === values.component)?.life;
  const inPlanUnit = (years) => ((years ?? 0) * DAYS_PER_YEAR) / DAYS_IN[plan.time_unit];
  const hours = view.fleet.event_count
    ? {
        from_fleet: { fleet: view.fleet.id, ...periodOf(view) },
        excused_categories: values.excuse_outside ? OUTSIDE_CAUSES : [],
        ...pick("degraded_lost_fraction"),
      }
    : { current: pick("available_hours", "fault_hours", "repair_hours") };
  return {
    ...hours,
    ...pick("discount_rate"),
    farm: pick("turbines", "rating_mw", "price_per_mwh", "capacity_factor"),
    thresholds: { availability: values.least_availability, reliability: life && values.least_reliability },
    safety: { hazard: values.hazard },
    [values.kind]: values.cost === null ? null : pick("cost", "hours_gained", "years"),
    ...(life && {
      time_unit: plan.time_unit,
      reliability: {
        life,
        age: inPlanUnit(values.part_age),
        horizon: inPlanUnit(values.part_years ?? 1),
        ...pick("failure_cost", "count"),
      },
    }),
  };
}

function answer(result) {
  const work = result.action ?? result.upgrade;
  const deciding = plainly(result.deciding_reason);
  const others = result.reasons.map(plainly).filter((reason) => !deciding.includes(reason));
  return [
    card(
      RECOMMENDATIONS[result.recommendation],
      lead(deciding),
      others.length > 0 &&
        element(
          "ul.points",
          others.map((reason) => element("li", reason)),
        ),
    ),
    tiles(
      ["Availability now", percent(result.availability, 2), work && `${percent(work.availability, 2)} after the work`],
      [
        "Lost a year",
        money(result.annual_loss),
        `${amount(result.current.fault_hours + result.current.repair_hours)} h stopped a turbine`,
      ],
      work && ["Net present value", money(work.net_present_value), `gains ${money(work.annual_gain)} a year`],
      work && ["Pays up to a cost of", money(work.break_even_cost)],
    ),
    warningList(result.warnings),
    card(
      "The checks",
      table(
        "Checks",
        result.gates.filter((gate) => gate.verdict !== "not_assessed"),
        [
          ["Check", (gate) => [words(gate.name), element("small", plainly(gate.reason))]],
          ["Verdict", (gate) => badge(...VERDICTS[gate.verdict]), "number"],
        ],
      ),
    ),
  ];
}

export async function showDecision(view) {
  const { fleet, query, signal } = view;
  const [turbines, plan] = await Promise.all([allTurbines(view), latestPlan(view)]);
  const ratings = turbines.map((turbine) => turbine.rating_mw).filter(Boolean);
  const known = {
    turbines: turbines.length || null,
    rating_mw: ratings.length
      ? Number((ratings.reduce((sum, rating) => sum + rating) / ratings.length).toFixed(3))
      : null,
    price_per_mwh: fleet.price_per_mwh,
    ...(isMetered(fleet) && { capacity_factor: null }),
  };
  // Once the form has been sent, an empty field means none.
  const fields = new Fields(query.kind ? query : { ...STARTING_VALUES, ...known });
  const lives = plan?.components.filter((component) => component.life) ?? [];
  const asking = form(fields, questions(fields, fleet, lives), "Decide", (values) =>
    go(withQuery({ ...values, focus: null })),
  );
  const missing = [...asking.querySelectorAll("input")].find((field) => !field.validity.valid);
  const decide = async () => answer(await post("decision/evaluate", requestOf(view, plan, fields.values()), signal));
  return [
    heading("Maintain now?", "Sets a piece of work against what the turbines lose today."),
    element(
      "div.beside",
      card(null, asking),
      element(
        "div",
        !missing
          ? later(decide)
          : card(null, empty("Not decided yet", `Fill in “${missing.ariaLabel}”, and press Decide.`)),
      ),
    ),
  ];
}
