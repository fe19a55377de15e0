// Two variations of the saved costs, planned side by side. Neither touches the fleet's plan until it is adopted.

import { go, to } from "../core/address.js";
import { call, fleetPath, get, post } from "../core/api.js";
import { button, element, fill, link, quiet } from "../core/dom.js";
import { NONE, amount, money, number, partName } from "../core/format.js";
import { yearName } from "../plan/figures.js";
import { horizonOf, savedCosts } from "../plan/latest.js";
import { limitFields } from "../plan/limits.js";
import { whatToDo } from "../plan/work-list.js";
import { confirmFirst } from "../ui/dialog.js";
import { Fields, form, grid, withoutEmpty } from "../ui/form.js";
import { card, empty, heading, pair, summary, turbineLink } from "../ui/layout.js";
import { attempt, plainly, warningList } from "../ui/notes.js";
import { watch } from "../ui/progress.js";
import { table } from "../ui/table.js";

const TITLE = "What if";
const CASES = ["A", "B"];

const measuresOf = (plan) => [
  [`Budget for ${horizonOf(plan)}`, ({ forecast }) => forecast?.budget.mean, money],
  ["9 times in 10, at most", ({ forecast }) => forecast?.budget.p90, money],
  ["Failures to expect", ({ forecast }) => forecast?.failures, amount],
  ["Jobs", (plan) => plan.work_list.length, number],
  ["Jobs that wait for room", ({ schedule }) => schedule?.backlog.length, number],
  ["Present cost until retirement", ({ schedule }) => schedule?.present_cost.mean, money],
  ["The same with no preventive work", ({ schedule }) => schedule?.run_to_failure_cost, money],
  ["What the limits add", ({ schedule }) => schedule?.cost_of_limits, money],
  ["Long-run saving a year", ({ schedule, saving }) => (schedule ? null : saving?.per_year), money],
];

function varied(costs, { failure_share: failure, preventive_share: preventive, ...values }) {
  const scaled = (component) => ({
    ...component,
    failure_cost: component.failure_cost * failure,
    preventive_cost: component.preventive_cost == null ? null : component.preventive_cost * preventive,
  });
  return withoutEmpty({ ...costs, ...values, components: costs.components.map(scaled) });
}

/** A case's values stand in the address as `A.discount_rate`, beside its job as `A`. */
function caseFields(name, costs, query) {
  const own = Object.entries(query)
    .filter(([key]) => key.startsWith(`${name}.`))
    .map(([key, value]) => [key.slice(2), value]);
  const fields = new Fields(own.length ? Object.fromEntries(own) : { ...costs, failure_share: 1, preventive_share: 1 });
  const share = { required: true, max: null };
  const content = grid(
    limitFields(fields),
    fields.input("number", "mobilisation_cost", "Cost of a trip"),
    fields.input("number", "access_cost", "Cost of a turbine visit"),
    fields.input("percent", "failure_share", "Failure costs, % of saved", share),
    fields.input("percent", "preventive_share", "Preventive costs, % of saved", share),
  );
  return { name, fields, node: element("fieldset.card", element("legend", `Case ${name}`), content) };
}

/** Each measure is `[label, valueOf, format]`. */
function sideBySide(label, plans, measures) {
  const rows = measures
    .map(([name, valueOf, format]) => ({ name, format, values: plans.map(valueOf) }))
    .filter(({ values }) => values.some((value) => value != null));
  const difference = ({ values: [a, b], format }) =>
    a == null || b == null ? NONE : a === b ? "same" : `${b > a ? "+" : "−"}${format(Math.abs(b - a))}`;
  const caseColumn = (name, index) => [`Case ${name}`, (row) => row.format(row.values[index]), "number"];
  return table(label, rows, [[label, (row) => row.name], ...CASES.map(caseColumn), ["B less A", difference, "number"]]);
}

function differingJobs(plans) {
  const lists = plans.map((plan) => new Map(plan.work_list.map((item) => [item.id, item])));
  const parts = [...new Map([...lists[0], ...lists[1]]).values()];
  const rows = parts.filter(({ id }) => lists[0].get(id)?.action !== lists[1].get(id)?.action);
  const caseColumn = (name, index) => [
    `Case ${name}`,
    ({ id }) => (lists[index].has(id) ? whatToDo(plans[index], lists[index].get(id)) : "Not listed"),
  ];
  if (!rows.length) return quiet("Both cases list the same jobs.");
  return table(
    "Jobs that differ",
    rows,
    [["Turbine", (item) => turbineLink(item.turbine)], ["Part", partName], ...CASES.map(caseColumn)],
    10,
  );
}

function comparison(fleet, cases, costs, plans) {
  const years = Math.max(...plans.map((plan) => plan.forecast?.years.length ?? 0));
  const yearly = Array.from({ length: years }, (_, index) => [
    yearName(plans[0], index + 1),
    ({ forecast }) => forecast?.years[index]?.cost,
    money,
  ]);
  const adopt = ({ name, planned }) =>
    confirmFirst(
      `Adopt case ${name}?`,
      "Its costs and limits take the place of the saved ones, and the fleet is planned again.",
      "Adopt",
      async () => {
        await call("PUT", fleetPath(fleet.id, "/costs"), { json: varied(costs, planned) });
        go(to("plan", { job: (await post(fleetPath(fleet.id, "/plan"), {})).id }));
        return `Case ${name} is saved.`;
      },
    );
  const verdict = (one, index) =>
    card(
      [`Case ${one.name}`, button(`Adopt case ${one.name}`, () => adopt(one))],
      summary(plainly(plans[index].summary)),
      warningList(plans[index].warnings),
    );
  return [
    card("Side by side", sideBySide("Measure", plans, measuresOf(plans[0]))),
    pair(cases.map(verdict)),
    pair(
      years > 0 && card("Expected cost by year", sideBySide("Year", plans, yearly)),
      card("Jobs that differ", differingJobs(plans)),
    ),
  ];
}

export async function showWhatIf(view) {
  const { fleet, query, signal } = view;
  const costs = await savedCosts(view);
  if (!costs) {
    return [
      heading(TITLE),
      card(
        null,
        empty(
          "No saved costs yet",
          "Each case starts from them.",
          link("Enter the costs", to("costs"), ".button.primary"),
        ),
      ),
    ];
  }
  const cases = CASES.map((name) => caseFields(name, costs, query)).map((one) => ({
    ...one,
    planned: one.fields.values(),
  }));
  async function compare() {
    const entries = [];
    for (const { name, fields } of cases) {
      const job = await post(fleetPath(fleet.id, "/plan"), {
        ...varied(costs, fields.values()),
        save_as_latest: false,
      });
      entries.push(
        [name, job.id],
        ...Object.entries(fields.values()).map(([field, value]) => [`${name}.${field}`, value]),
      );
    }
    go(to("what-if", Object.fromEntries(entries)));
  }

  const result = element("div");
  async function follow() {
    const bars = CASES.map(() => element("div"));
    fill(result, bars);
    const planOf = async (name, index) =>
      watch(
        bars[index],
        `Planning case ${name}`,
        await get(`jobs/${encodeURIComponent(query[name])}`, {}, signal),
        signal,
      );
    fill(result, comparison(fleet, cases, costs, await Promise.all(CASES.map(planOf))));
  }
  if (CASES.every((name) => query[name])) attempt(result, follow);
  return [
    heading(TITLE, "Two variations of the saved costs, on the same records. The fleet's plan stays as it is."),
    form(new Fields(), pair(cases.map((one) => one.node)), "Compare", compare),
    result,
  ];
}
