// The costs and limits that every plan of the fleet starts from.

import { go, refresh, to } from "../core/address.js";
import { Problem, call, fleetPath, post } from "../core/api.js";
import { button, element, fill, folded, quiet } from "../core/dom.js";
import { DAYS_IN, sameName } from "../core/format.js";
import { costOffers } from "../plan/cost-offers.js";
import { savedCosts, yearIn } from "../plan/latest.js";
import { limitFields } from "../plan/limits.js";
import { saveSettings } from "../records/editors.js";
import { Fields, form, grid, group, withoutEmpty } from "../ui/form.js";
import { card, heading, noLogbook } from "../ui/layout.js";
import { toast } from "../ui/notes.js";
import { table } from "../ui/table.js";

const TITLE = "Costs and limits";
const COSTS = {
  failure_cost: "Failure cost",
  preventive_cost: "Preventive cost",
  repair_cost: "Repair cost",
  failure_downtime_hours: "Hours stopped by a failure",
  preventive_downtime_hours: "Hours stopped by planned work",
};

/** One component's fields. What the page has no field for, such as a life given through the API, is kept. */
class ComponentRow {
  constructor(name, costs) {
    this.name = name;
    this.saved = costs.components.find((component) => sameName(component.name, name)) ?? {};
    this.year = yearIn(costs);
    const { prior } = this.saved;
    this.fields = new Fields({ ...this.saved, typical_years: prior?.scale && prior.scale / this.year });
    const labels = { ...COSTS, typical_years: "Typical life in years", fixed_shape: "Known Weibull shape" };
    const input = ([field, label]) => [field, this.fields.bare("number", field, `${label}: ${name}`)];
    this.inputs = Object.fromEntries(Object.entries(labels).map(input));
  }

  /** Null if it is left out of the plan. */
  get entry() {
    const { typical_years: years, ...values } = this.fields.values();
    if (values.failure_cost === null) {
      if (!Object.values(values).some(Boolean)) return null;
      throw new Problem({ code: "cost_needed", detail: `Enter the failure cost of ${this.name}, or empty its row.` });
    }
    const prior = withoutEmpty({ ...this.saved.prior, scale: years && years * this.year });
    return withoutEmpty({ ...this.saved, ...values, name: this.name, prior: Object.keys(prior).length ? prior : null });
  }
}

const inputTable = (label, rows, titles) =>
  table(label, rows, [
    ["Component", (row) => row.name],
    ...Object.entries(titles).map(([field, title]) => [title, (row) => row.inputs[field], "number"]),
  ]);

/** It fills only the fields that are empty. */
function offerButton({ label, costs, caution }, rows, fields, place) {
  function fillIn() {
    for (const row of rows) {
      const offered = costs.components.find(({ name }) => sameName(name, row.name));
      for (const field of ["failure_cost", "preventive_cost"]) row.inputs[field].value ||= offered?.[field] ?? "";
    }
    for (const name of ["mobilisation_cost", "access_cost"]) fields.at(`/${name}`).input.value ||= costs[name] ?? "";
    fill(place, element("div.note.warning", caution));
  }
  return button(label, fillIn);
}

/** The service points at a component by its place in the list, which means nothing to the user. */
function namingPart(error, components) {
  const { pointer = "", detail } = error.errors?.[0] ?? {};
  const [, list, index] = pointer.split("/");
  return list === "components" && index
    ? new Problem({ code: error.code, detail: `${components[index].name}: ${detail}` })
    : error;
}

export async function showCosts(view) {
  const { fleet } = view;
  if (!fleet.components.length) return [heading(TITLE), noLogbook(view)];
  const saved = await savedCosts(view);
  const costs = saved ?? { time_unit: "days", components: [] };
  const unrecorded = costs.components
    .map(({ name }) => name)
    .filter((name) => !fleet.components.some((known) => sameName(known, name)));
  const rows = [...fleet.components, ...unrecorded].map((name) => new ComponentRow(name, costs));
  const [year, days] = [yearIn(costs), DAYS_IN[costs.time_unit]];
  const fields = new Fields({
    ...costs,
    years: (costs.horizon ?? year) / year,
    lost_a_day: costs.downtime_cost_rate && costs.downtime_cost_rate / days,
    replan_automatically: fleet.replan_automatically,
  });
  const offerNote = element("div", { role: "status" });
  const offers = saved ? [] : await costOffers(view);
  const content = [
    offerNote,
    group(
      "Each part",
      quiet(
        "Part and labour, without the crane trip, in any one currency. A part with no failure cost is left out, and one with no preventive cost runs to failure.",
      ),
      inputTable("Costs", rows, COSTS),
      folded(
        "What you know of their lives",
        quiet("It matters where few parts have failed. Enough records overrule it."),
        inputTable("Lives", rows, { typical_years: "Typical life in years", fixed_shape: "Known Weibull shape" }),
      ),
    ),
    group(
      "The farm",
      grid(
        fields.input("number", "mobilisation_cost", "Cost of a trip", {
          hint: "Crane and crew, shared by all jobs on it.",
        }),
        fields.input("number", "access_cost", "Cost of a turbine visit", {
          hint: "Moving and rigging for planned work.",
        }),
        fields.input("number", "lost_a_day", "Cost of a day stopped", {
          hint: "Of one turbine. Empty takes it from production and the price.",
        }),
        fields.input("number", "years", "Horizon in years", {
          required: true,
          max: 30,
          hint: "Of the work list and the budget.",
        }),
      ),
    ),
    group(
      "Retirement and limits",
      grid(limitFields(fields), fields.tick("replan_automatically", "Plan again whenever the records change")),
    ),
  ];

  async function save({ years, lost_a_day: lost, replan_automatically, ...values }) {
    const components = rows.map((row) => row.entry).filter(Boolean);
    if (!components.length)
      throw new Problem({ code: "cost_needed", detail: "Enter the failure cost of at least one part." });
    const json = withoutEmpty({
      ...costs,
      ...values,
      components,
      horizon: years * year,
      downtime_cost_rate: lost && lost * days,
    });
    await call("PUT", fleetPath(fleet.id, "/costs"), { json }).catch((error) =>
      Promise.reject(namingPart(error, components)),
    );
    if (replan_automatically !== fleet.replan_automatically) await saveSettings(fleet, { replan_automatically });
  }

  async function submit(values, submitter) {
    await save(values);
    if (submitter?.name !== "save") return go(to("plan", { job: (await post(fleetPath(fleet.id, "/plan"), {})).id }));
    toast("The costs are saved.");
    refresh();
  }

  return [
    heading(
      TITLE,
      "They are saved with the fleet, for every plan that follows.",
      offers.map((offer) => offerButton(offer, rows, fields, offerNote)),
    ),
    card(null, form(fields, content, "Save and make plan", submit, element("button", { name: "save" }, "Save only"))),
  ];
}
