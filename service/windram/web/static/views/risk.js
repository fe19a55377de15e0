// How bad the coming year may be: failures, downtime and cost, with their tails.

import { go, to, withQuery } from "../core/address.js";
import { post } from "../core/api.js";
import { link, quiet } from "../core/dom.js";
import { amount, count, duration, money, number, percent, rate } from "../core/format.js";
import { allTurbines } from "../records/editors.js";
import { chart, chartCard } from "../ui/chart.js";
import { Fields, inlineForm } from "../ui/form.js";
import { card, componentLink, heading, meter, noLogbook, pair, tiles } from "../ui/layout.js";
import { later, warningList } from "../ui/notes.js";
import { figureIfAny, table } from "../ui/table.js";

const TITLE = "Next year's risk";
const ODDS = new Map([
  [0.5, "Half of the time"],
  [0.9, "9 times in 10"],
  [0.95, "19 times in 20"],
  [0.99, "99 times in 100"],
]);
// The field of the result, its name, and how its values are shown.
const TOTALS = [
  ["failures", "Failures", number],
  ["downtime_hours", "Hours stopped", amount],
  ["cost", "Cost", money],
];

function componentTable({ fleet }, { importance, recorded_components: recorded }) {
  const recordedOf = new Map(recorded.map((component) => [component.name, component]));
  const rows = importance.map((component) => ({ ...recordedOf.get(component.name), ...component }));
  rows.sort((one, other) => other.expected_failures - one.expected_failures);
  const expected = (row) => meter(row.expected_failures / rows[0].expected_failures, amount(row.expected_failures));
  return table("Components", rows, [
    ["Component", ({ name }) => (fleet.components.includes(name) ? componentLink(name) : name)],
    ["Expected failures", expected, "number"],
    figureIfAny(rows, "Failures on record", "failures", number),
    figureIfAny(rows, "A turbine-year", "failures_per_year", rate),
    figureIfAny(rows, "Mean stop", "mean_downtime_hours", duration),
    figureIfAny(rows, "Mean cost", "mean_cost", money),
  ]);
}

async function turbinesInService(view) {
  const now = Date.parse(view.fleet.observed_until) || Date.now();
  const serves = ({ commissioned_at: from, decommissioned_at: until }) =>
    !(Date.parse(from) > now || Date.parse(until) <= now);
  return (await allTurbines(view)).filter(serves).length || 1;
}

async function risk(view, { horizon_years, correlation, use_ages }) {
  const { fleet, signal } = view;
  const request = { from_fleet: { fleet: fleet.id }, horizon_years, correlation, use_ages, repeat_failures: true };
  const json = use_ages ? request : { ...request, turbines: await turbinesInService(view) };
  const result = await post("system/pmf", json, signal);
  const totals = TOTALS.filter(([field]) => result[field]);
  const within = (field, level) => result[field].quantiles.find((quantile) => quantile.level === level).value;
  const tile = ([field, name, format]) => [
    `${name}, expected`,
    (field === "failures" ? amount : format)(result[field].mean),
    `9 times in 10, at most ${format(within(field, 0.9))}`,
  ];
  const columns = totals.map(([field, name, format]) => [name, (level) => format(within(field, level)), "number"]);
  const [total, name] = totals.at(-1);
  return [
    tiles(...totals.map(tile), [
      "Chance of no failure",
      percent(result.series_reliability.probability, 1),
      `on ${count(result.turbines, "turbine")}`,
    ]),
    warningList(result.warnings),
    pair(
      card(
        "What to allow for",
        table("Totals", [...ODDS.keys()], [["Not exceeded", (level) => ODDS.get(level)], ...columns]),
        quiet(
          "At the costs on record, and with no preventive work. ",
          link("The plan", to("plan")),
          " gives the budget with it.",
        ),
      ),
      chartCard(
        `${name}: the chance of more`,
        chart(`The chance that the total is exceeded`, "charts/exceedance", { total }, { json, signal, height: 320 }),
      ),
    ),
    card("Where the failures come from", componentTable(view, result)),
  ];
}

export function showRisk(view) {
  const { fleet, query } = view;
  const remark = "The whole fleet's failures, downtime and cost, from the rates on record.";
  if (!fleet.failure_record_count && !fleet.event_count) return [heading(TITLE, remark), noLogbook(view)];
  const fields = new Fields({ horizon_years: 1, correlation: 0, use_ages: true, ...query });
  const controls = [
    fields.input("number", "horizon_years", "Years ahead", { required: true }),
    fields.input("percent", "correlation", "Correlation of failures, %", { required: true, max: 99 }),
    fleet.failure_record_count > 0 && fields.tick("use_ages", "Count the parts' ages"),
  ];
  return [
    heading(TITLE, remark),
    inlineForm(fields, controls, "Compute", (values) => go(withQuery(values))),
    later(() => risk(view, fields.values())),
  ];
}
