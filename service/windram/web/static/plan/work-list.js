// Shows a plan: what it saves, the work that falls due, and what it stands on.

import { fleetPath, url } from "./api.js";
import { chart, doubts, element, folded, prose, quiet, table, tiles } from "./dom.js";
import { count, day, money, number, percent, words } from "./format.js";

const FIRST_ITEMS = 5;
// A probability from simulation is never certain, even if every run agrees.
const ALMOST_SURE = 0.999;
const PART_COLUMNS = [
  ["Turbine", (item) => item.turbine],
  ["Part", (item) => [item.component, item.position && ` ${item.position}`]],
  ["Age, days", (item) => number(item.age_days), "number"],
  ["Chance of failing", (item) => percent(item.failure_probability), "number"],
];

function figures({ policy, saving, forecast, work_list: due, confidence }) {
  const saves = saving && policy.name !== "run_to_failure";
  const range = ({ lower, upper }) => `${money(lower)} to ${money(upper)}, at ${percent(confidence)}`;
  return tiles(
    saves && ["Long-run saving a year", money(saving.per_year), range(saving.per_year_bounds)],
    saves && ["Chance that it pays", percent(Math.min(saving.probability, ALMOST_SURE)), "against running to failure"],
    forecast && ["Budget, P50", money(forecast.budget.p50), `P90: ${money(forecast.budget.p90)}`],
    ["Parts due", number(due.length), forecast && `${number(forecast.catch_up_parts)} of them already`],
  );
}

function workList(plan) {
  if (!plan.work_list.length) return quiet("No preventive work falls due within the horizon.");
  const columns = [
    ...PART_COLUMNS,
    ["Action", (item) => words(item.action), "short"],
    ["Due from", (item) => day(item.due_from), "short"],
    ["Reason", (item) => prose(item.reason), "prose"],
  ];
  return table("Work list", plan.work_list, columns, FIRST_ITEMS);
}

function crewToday({ work_list: due, other_parts: others }) {
  const items = [...due, ...others].filter((item) => item.if_crew_goes_today !== "leave");
  items.sort((one, other) => one.turbine.localeCompare(other.turbine, "en", { numeric: true }));
  const columns = [...PART_COLUMNS, ["Action", (item) => words(item.if_crew_goes_today)]];
  const summary = `If a crew goes out at the start: ${count(items.length, "part")}`;
  return items.length > 0 && folded(summary, table("For a crew at the start", items, columns));
}

function components({ components, forecast, time_unit: unit }) {
  const spares = new Map(forecast?.components.map((component) => [component.name, component.spares]));
  return table("Components", components, [
    ["Component", (component) => component.name],
    ["Failures seen", (component) => number(component.failure_count), "number"],
    [`Mean life, ${unit}`, (component) => number(component.mean_life, component.mean_life < 100 ? 1 : 0), "number"],
    ["Spares to hold", (component) => number(spares.get(component.name)), "number"],
    ["Finding", (component) => prose(component.reason), "prose"],
  ]);
}

export function describePlan(plan) {
  const href = url(fleetPath(plan.fleet, "/plan/work-list"), { format: "csv" });
  const strategies = () => chart("The cost of each strategy", fleetPath(plan.fleet, "/charts/strategies"));
  return [
    element("p", prose(plan.summary)),
    figures(plan),
    doubts(plan.warnings),
    element(
      "div.heading",
      element("h3", `Work list, ${day(plan.as_of)} until ${day(plan.horizon_end)}`),
      element("a", { href, download: `${plan.fleet}-work-list.csv` }, "Download the work list"),
    ),
    workList(plan),
    crewToday(plan),
    folded(`Lives and spares of ${count(plan.components.length, "component")}`, components(plan)),
    plan.strategies.length > 0 && folded("The strategies compared", strategies()),
  ];
}
