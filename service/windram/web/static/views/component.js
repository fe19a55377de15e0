// One component: how it ages, which model says so and why, its groups, and when replacing it pays.

import { to } from "../core/address.js";
import { post } from "../core/api.js";
import { element, folded, link, quiet } from "../core/dom.js";
import { NONE, amount, count, duration, money, number, percent, range, rate, sameName } from "../core/format.js";
import { horizonOf, latestPlan } from "../plan/latest.js";
import { PART_COLUMNS, allParts, riskiestFirst, whatToDo } from "../plan/work-list.js";
import { chartCard, fleetChart } from "../ui/chart.js";
import { badge, card, empty, heading, lead, meter, pair, tiles } from "../ui/layout.js";
import { later, plainly, warningList } from "../ui/notes.js";
import { figure, table } from "../ui/table.js";

const AGES_IN_YEARS = [2, 5, 10];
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
  const { fitted = [], unfit = [] } = Object.groupBy(models, ({ life }) => (life ? "fitted" : "unfit"));
  const model = ({ name, life }) => [
    MODELS[name],
    name === chosen && [" ", badge("Chosen", "good")],
    element("small", parameters(life)),
  ];
  const why = ({ name, reason }) => element("li", `${MODELS[name]}: ${plainly(reason)}`);
  return [
    table("Models", fitted, [
      ["Model", model],
      ["Support", ({ weight }) => meter(weight, percent(weight)), "number"],
      figure("AICc", "aicc", (value) => number(value, 1)),
    ]),
    unfit.length > 0 &&
      folded(`${count(unfit.length, "model")} that the records do not support`, element("ul.points", unfit.map(why))),
  ];
}

function groupCard({ groups, groups_differ: differ }) {
  if (!groups.length) return null;
  const lasting = (age, index) => [`Lasts ${age} years`, ({ points }) => percent(points[index]?.reliability), "number"];
  return card(
    "By turbine model",
    quiet(
      differ
        ? "The models' lives differ by more than chance, so each has its own."
        : "The records show no difference between the models, so they share one life.",
    ),
    table("Groups", groups, [
      ["Model", (group) => group.name],
      figure("Failed", "failure_count", number),
      figure("Not failed", "suspension_count", number),
      ...(differ ? [...AGES_IN_YEARS.map(lasting), ["Finding", (group) => plainly(group.summary), "prose"]] : []),
    ]),
  );
}

async function life(view) {
  const { fleet, name, canWrite, signal } = view;
  const fit = await post(
    "life/fit",
    { from_fleet: { fleet: fleet.id, component: name }, time_unit: "years", at_times: AGES_IN_YEARS },
    signal,
  );
  if (!fit.life) {
    const mark = canWrite && link("Mark the replacements", to("records", { component: name }), ".button");
    return [
      card(
        null,
        empty("No life can be fitted yet", "It takes a part of known age that failed and was replaced.", mark),
      ),
      warningList(fit.warnings),
    ];
  }
  const lasting = ({ time, reliability, bounds }) => [
    `Lasts ${time} years`,
    percent(reliability),
    bounds && range(bounds, percent),
  ];
  const plot = fleetChart(
    view,
    "weibull",
    "The share that has failed by each age, on Weibull axes",
    { component: name, time_unit: "years" },
    { height: 440 },
  );
  return [
    lead(plainly(fit.summary)),
    tiles(
      [
        "Failed and replaced",
        number(fit.failure_count),
        `of ${count(fit.failure_count + fit.suspension_count, "part")}`,
      ],
      ["Median life", years(fit.models.find(({ name }) => name === fit.model).median_life)],
      ...fit.points.map(lasting),
    ),
    warningList(fit.warnings),
    pair(
      chartCard("Probability plot", plot),
      card(`The model: ${MODELS[fit.model]}`, element("p", plainly(fit.reason)), modelTable(fit)),
    ),
    groupCard(fit),
  ];
}

async function inThePlan(view) {
  const { name, canWrite } = view;
  const plan = await latestPlan(view);
  const planned = plan?.components.find((component) => sameName(component.name, name));
  if (!planned) {
    const advice = "With its costs, the plan shows at what age replacing it pays, and which parts are most at risk.";
    return card(
      null,
      empty("It is in no plan yet", advice, canWrite && link("Enter its costs", to("costs"), ".button")),
    );
  }
  const parts = riskiestFirst(allParts(plan).filter((part) => part.component === planned.name));
  const { turbine, part, age, risk } = PART_COLUMNS;
  return pair(
    card("When replacing it pays", element("p", plainly(planned.reason)), costCurve(view, plan, planned.name)),
    card(
      "The parts most at risk",
      quiet(`The chance of failing within ${horizonOf(plan)} if left alone.`),
      table(
        "Parts",
        parts,
        [
          turbine,
          parts.some(({ position }) => position) && part,
          age,
          risk,
          ["What to do", (item) => whatToDo(plan, item)],
        ],
        8,
      ),
    ),
  );
}

/** Under plain age replacement if that was compared, since there the curve is the part's own. */
function costCurve(view, plan, component) {
  const withCurve = plan.strategies.filter(({ curves }) => curves.some((curve) => curve.component === component));
  const { name: strategy } = withCurve.find(({ name }) => name === "age_replacement") ?? withCurve[0] ?? {};
  if (!strategy) return null;
  return [
    fleetChart(view, "cost-curves", "The long-run cost at each age of replacement", { component, strategy }),
    (plan.schedule || strategy !== plan.policy.name) &&
      quiet("This is the long run of that one rule. The plan also weighs shared trips, and any retirement and limits."),
  ];
}

const TRENDS = { increasing: "Rising", decreasing: "Falling", not_shown: "No trend shown" };

/** Repairs count here too, so a part that is never replaced still shows whether it grows worse. */
async function allFailures({ fleet, name, read, signal }) {
  const { total } = await read("/failure-rates", { component: name, source: "failure_records" });
  if (!total.failures) return null;
  const { trend } = await post(
    "rates/trend",
    { from_fleet: { fleet: fleet.id, component: name }, time_unit: "years" },
    signal,
  );
  return card(
    "All its failures, repaired or replaced",
    tiles(
      ["Failures", number(total.failures), `in ${amount(total.turbine_years)} turbine-years`],
      [
        "A turbine-year",
        rate(total.failures_per_year),
        `${rate(total.failures_per_year_lower)} to ${rate(total.failures_per_year_upper)}`,
      ],
      ["As the turbines age", TRENDS[trend]],
      total.mttr_hours != null && ["Mean time to repair", duration(total.mttr_hours)],
      total.cost != null && ["Recorded cost", money(total.cost)],
    ),
  );
}

export function showComponent(view) {
  return [
    heading(
      view.name,
      "How it ages, by the replacements in the logbook.",
      link("See its records", to("records", { component: view.name }), ".button"),
    ),
    later(() => life(view)),
    later(() => inThePlan(view)),
    later(() => allFailures(view)),
  ];
}
