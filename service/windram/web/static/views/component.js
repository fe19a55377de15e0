// One component: how it ages, which model says so and why, its groups, and when replacing it pays.

import { to } from "../core/address.js";
import { fleetPath, post } from "../core/api.js";
import { element, link, quiet } from "../core/dom.js";
import { NONE, number, percent, range, sameName } from "../core/format.js";
import { horizonOf, latestPlan } from "../plan/latest.js";
import { partColumns, whatToDo } from "../plan/work-list.js";
import { chart } from "../ui/chart.js";
import { badge, card, empty, heading, lead, meter, pair, tiles } from "../ui/layout.js";
import { later, plainly, warningList } from "../ui/notes.js";
import { figure, table } from "../ui/table.js";

const AGES_IN_YEARS = [5, 10, 20];
const MODELS = {
  weibull: "Weibull",
  exponential: "Constant rate",
  lognormal: "Lognormal",
  defective_fraction: "A defective share",
  mixture: "Two populations",
  competing: "Competing modes",
  delayed_weibull: "Failure-free at first",
};

const three = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });
const years = (value) => (value == null ? NONE : `${three(value)} years`);

function parameters(life) {
  const spell = {
    weibull: () => `shape ${three(life.shape)}, scale ${years(life.scale)}`,
    delayed_weibull: () => `after ${years(life.delay)}: ${spell.weibull()}`,
    exponential: () => `mean ${years(life.mean)}`,
    lognormal: () => `median ${years(life.median)}, sigma ${three(life.sigma)}`,
    mixture: () => life.populations.map(({ share, life }) => `${percent(share)} with ${parameters(life)}`).join("; "),
    competing: () => life.modes.map(parameters).join("; against "),
  };
  return spell[life.distribution]();
}

function modelTable({ models, model: chosen }) {
  return table("Models", models, [
    ["Model", ({ name }) => [MODELS[name], name === chosen && [" ", badge("Chosen", "good")]], "short"],
    ["Support", ({ life, weight }) => (life ? meter(weight, percent(weight)) : NONE), "number"],
    figure("AICc", "aicc", (value) => number(value, 1)),
    ["Fit", ({ life, reason }) => (life ? parameters(life) : plainly(reason)), "prose"],
  ]);
}

function groupCard({ groups, groups_differ: differ }) {
  if (!groups.length) return null;
  const lasting = (age, index) => [`Lasts ${age} years`, ({ points }) => percent(points[index]?.reliability), "number"];
  return card(
    "By turbine model",
    quiet(differ ? "The models' lives differ by more than chance, so each has its own." : "The records show no difference between the models, so they share one life."),
    table("Groups", groups, [
      ["Model", (group) => group.name],
      figure("Failed", "failure_count", number),
      figure("Not failed", "suspension_count", number),
      ...(differ ? [...AGES_IN_YEARS.map(lasting), ["Finding", (group) => plainly(group.summary), "prose"]] : []),
    ]),
  );
}

async function life({ fleet, name, canWrite, signal }) {
  const fit = await post("life/fit", { from_fleet: { fleet: fleet.id, component: name }, time_unit: "years", at_times: AGES_IN_YEARS }, signal);
  if (!fit.life) {
    const mark = canWrite && link("Mark the replacements", to("records", { component: name }), ".button");
    return [card(null, empty("No life can be fitted yet", `${plainly(fit.summary)} ${plainly(fit.reason)}`, mark)), warningList(fit.warnings)];
  }
  const lasting = ({ time, reliability, bounds }) => [`Lasts ${time} years`, percent(reliability), bounds && range(bounds, percent)];
  const plot = chart("The share that has failed by each age, on Weibull axes", fleetPath(fleet.id, "/charts/weibull"), { component: name, time_unit: "years" }, { signal, height: 420 });
  return [
    lead(plainly(fit.summary)),
    tiles(
      ["Lives that ended in failure", number(fit.failure_count), `of ${number(fit.failure_count + fit.suspension_count)}`],
      ["Median life", years(fit.models.find(({ name }) => name === fit.model).median_life)],
      ...fit.points.map(lasting),
    ),
    warningList(fit.warnings),
    pair(card("Probability plot", plot), card(`The model: ${MODELS[fit.model]}`, element("p", plainly(fit.reason)), modelTable(fit))),
    groupCard(fit),
  ];
}

async function inThePlan(view) {
  const { fleet, name, canWrite, signal } = view;
  const plan = await latestPlan(view);
  const planned = plan?.components.find((component) => sameName(component.name, name));
  if (!planned) {
    const advice = "With its costs, the plan shows at what age replacing it pays, and which parts are most at risk.";
    return card(null, empty("It is in no plan yet", advice, canWrite && link("Enter its costs", to("costs"), ".button")));
  }
  const parts = [...plan.work_list, ...plan.other_parts].filter((part) => part.component === planned.name);
  parts.sort((one, other) => other.failure_probability - one.failure_probability);
  const curve = () => chart("The long-run cost at each age of replacement", fleetPath(fleet.id, "/charts/cost-curves"), { component: planned.name }, { signal });
  return pair(
    card("When replacing it pays", element("p", plainly(planned.reason)), hasCurve(plan, planned.name) && curve()),
    card(
      "The parts most at risk",
      quiet(`The chance of failing within ${horizonOf(plan)} if left alone.`),
      table("Parts", parts, [partColumns[0], parts.some((part) => part.position) && partColumns[1], ...partColumns.slice(2), ["What to do", whatToDo]], 8),
    ),
  );
}

const hasCurve = (plan, name) => plan.strategies.some((strategy) => strategy.curves.some((curve) => curve.component === name));

export function showComponent(view) {
  return [
    heading(view.name, "How it ages, by the replacements in the logbook.", link("See its records", to("records", { component: view.name }), ".button")),
    later(() => life(view)),
    later(() => inThePlan(view)),
  ];
}
