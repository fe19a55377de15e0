// What a plan costs and saves.

import { day } from "../core/calendar.js";
import { quiet } from "../core/dom.js";
import { amount, money, number, percent, range } from "../core/format.js";
import { meter, tiles } from "../ui/layout.js";
import { figure, figureIfAny, table } from "../ui/table.js";
import { horizonOf } from "./latest.js";

// A probability from simulation is never certain, even if every run agrees.
const ALMOST_SURE = 0.999;

/** Until retirement where the plan has a schedule, and otherwise in a year of the long run. */
function savingTile({ schedule, saving }) {
  if (schedule) {
    const saved = schedule.run_to_failure_cost - schedule.present_cost.mean;
    return (
      saved > 0 && [
        "Saved until retirement",
        money(saved),
        `${percent(saved / schedule.run_to_failure_cost)} of the present cost`,
      ]
    );
  }
  return saving?.fraction
    ? ["Long-run saving a year", money(saving.per_year), range(saving.per_year_bounds, money)]
    : null;
}

const chanceOf = (saving) =>
  saving && `the chance that it pays is ${percent(Math.min(saving.probability, ALMOST_SURE))}`;

export function planTiles(plan) {
  const { forecast, saving, work_list: jobs } = plan;
  const dueAtOnce = jobs.filter((item) => item.due_from === plan.as_of).length;
  return tiles(
    forecast && [
      `Budget for ${horizonOf(plan)}`,
      money(forecast.budget.mean),
      `9 times in 10, at most ${money(forecast.budget.p90)}`,
    ],
    ["Jobs", number(jobs.length), jobs.length > 0 && `${number(dueAtOnce)} due at once`],
    forecast && ["Failures to expect", amount(forecast.failures), range(forecast.failures_bounds, number)],
    savingTile(plan),
    forecast?.payback_year && [
      "Paid back in",
      yearName(plan, forecast.payback_year),
      plan.schedule ? "against no preventive work" : chanceOf(saving),
    ],
  );
}

/** Of the plan's years, counted from 1: 2026, or 2026/27 if they do not begin with the calendar's. */
export function yearName(plan, year) {
  const start = day(plan.as_of);
  const first = parseInt(start) + year - 1;
  return start.endsWith("-01-01") ? String(first) : `${first}/${String(first + 1).slice(2)}`;
}

export function yearTable(plan) {
  const { years } = plan.forecast;
  const most = Math.max(...years.map((year) => year.cost));
  const rows = years.map((year, index) => ({ ...plan.schedule?.years[index], ...year }));
  const columns = [
    ["Year", ({ year }) => yearName(plan, year)],
    ["Expected cost", ({ cost }) => meter(cost / most, money(cost)), "number"],
    figureIfAny(rows, "Of it preventive", "preventive_cost", money),
    rows.some((row) => row.repair_cost) && figure("Of it repairs", "repair_cost", money),
    figure("With no preventive work", "run_to_failure_cost", money),
    figureIfAny(rows, "Failures", "failures", amount),
    figureIfAny(rows, "Preventive jobs", "preventive_actions", amount),
  ];
  return [table("Cost by year", rows, columns), quiet("The costs are not discounted.")];
}
