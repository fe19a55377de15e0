// The fleet's latest plan, and its saved costs.

import { DAYS_IN, DAYS_PER_YEAR, age } from "../core/format.js";

export const latestPlan = async ({ fleet, read }) => (fleet.has_plan ? read("/plan") : null);
export const savedCosts = async ({ fleet, read }) => (fleet.has_costs ? read("/costs") : null);

export function horizonOf({ horizon, time_unit: unit }) {
  const days = horizon * DAYS_IN[unit];
  return Math.round(days) === DAYS_PER_YEAR ? "a year" : age(days);
}

/** How many of the plan's or the costs' time units make a year. */
export const yearIn = ({ time_unit: unit }) => DAYS_PER_YEAR / DAYS_IN[unit];
