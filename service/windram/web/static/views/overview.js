// The fleet over a period: availability, lost energy and money, and the worst causes and turbines.

import { go, to, withQuery } from "../core/address.js";
import { DAY_MS } from "../core/calendar.js";
import { element, link, quiet, select } from "../core/dom.js";
import { amount, count, money, number, percent, rate } from "../core/format.js";
import { csvLink } from "../records/filters.js";
import { nextSteps } from "../records/next-steps.js";
import { causeTable } from "../ui/causes.js";
import { chartCard, fleetChart } from "../ui/chart.js";
import { badge, card, empty, heading, importLink, meter, noStatusLog, pair, tiles, turbineLink } from "../ui/layout.js";
import { later, warningList } from "../ui/notes.js";
import { metered, periodForm, periodOf } from "../ui/period.js";
import { figure, figureIfAny, table } from "../ui/table.js";

const WORST_TURBINES = 8;
const MOST_DAYS_SHOWN_SINGLY = 92;
const MOST_DAYS_SHOWN_BY_MONTH = 8 * 365;

function energyTiles({ fleet, canWrite }, energy) {
  if (!energy) return [["Lost energy", "–", canWrite ? link("Import production", to("import")) : "no production data"]];
  const { lost_mwh: lost, lost_value: value, energy_availability: share } = energy.total;
  const price =
    fleet.price_per_mwh == null
      ? canWrite && link("Set the price", to("settings", { focus: "price_per_mwh" }))
      : `at ${fleet.price_per_mwh} a MWh`;
  return [
    [
      "Lost energy",
      lost == null ? "–" : `${amount(lost)} MWh`,
      share != null && `energy availability ${percent(share, 1)}`,
    ],
    ["Lost revenue", money(value), price],
  ];
}

function worstTurbines(availability, energy, rankBy) {
  const losses = new Map(energy?.items.map((row) => [row.turbine, row]));
  const rows = availability.items.map((row) => ({ ...losses.get(row.turbine), ...row }));
  rows.sort((one, other) => (one.availability ?? 2) - (other.availability ?? 2));
  const ranked = rankBy === "energy" && energy?.total.lost_mwh ? "lost_mwh" : "stopped_hours";
  if (ranked === "lost_mwh") rows.sort((one, other) => other.lost_mwh - one.lost_mwh);
  const most = Math.max(...rows.map((row) => row[ranked] ?? 0));
  const column = (title, field) =>
    field === ranked
      ? [title, (row) => meter(row[field] / most, amount(row[field])), "number", (row) => row[field]]
      : figureIfAny(rows, title, field, amount);
  const columns = [
    ["Turbine", (row) => turbineLink(row.turbine), "", (row) => row.turbine],
    figure("Availability", "availability", (share) => percent(share, 2)),
    column("Hours", "stopped_hours"),
    column("Lost MWh", "lost_mwh"),
    figureIfAny(rows, "Value", "lost_value", money),
  ];
  return table("Worst turbines", rows, columns, WORST_TURBINES);
}

const rankingOf = ({ fleet, query }) => query.rank_by ?? (fleet.production_count > 0 ? "energy" : "hours");

function causes(view, period) {
  const { fleet, query, read } = view;
  const rankings = [
    ...(fleet.production_count > 0 ? [["energy", "By lost energy"]] : []),
    ["hours", "By hours"],
    ["count", "By number"],
  ];
  const [rank_by, cause] = [rankingOf(view), query.cause ?? "code"];
  const kinds = [
    ["code", "Codes"],
    ["component", "Components"],
    ["category", "Categories"],
  ];
  return card(
    [
      "Worst causes",
      select("Kind of cause", kinds, cause, (cause) => go(withQuery({ cause }))),
      select("Ranking", rankings, rank_by, (rank_by) => go(withQuery({ rank_by }))),
    ],
    later(async () => causeTable(await read("/pareto", { ...period, rank_by, cause }))),
  );
}

async function fromStatusLog(view, period) {
  const { fleet, read } = view;
  const worstCauses = causes(view, period);
  const [availability, energy] = await Promise.all([
    read("/availability", period),
    fleet.production_count > 0 ? read("/energy", period) : null,
  ]);
  const { total, basis } = availability;
  const warnings = warningList([...availability.warnings, ...(energy?.warnings ?? [])]);
  if (total.availability === null) {
    return card(
      null,
      empty("No log covers this period", "Choose another, or import the log of this one.", importLink(view, "Import")),
    );
  }
  const days = (Date.parse(basis.end) - Date.parse(basis.start)) / DAY_MS;
  const by = days <= MOST_DAYS_SHOWN_SINGLY ? "day" : days <= MOST_DAYS_SHOWN_BY_MONTH ? "month" : "year";
  return [
    tiles(
      ["Availability", percent(total.availability, 2), "all stops counted"],
      ["Technical availability", percent(total.technical_availability, 2), "their own faults only"],
      ["Hours stopped", amount(total.stopped_hours), `in ${count(total.outages, "outage")}`],
      ...energyTiles(view, energy),
    ),
    warnings,
    element(
      "div.pair.uneven",
      worstCauses,
      card(
        ["Worst turbines", csvLink(fleet, "/availability", period, "CSV")],
        worstTurbines(availability, energy, rankingOf(view)),
      ),
    ),
    chartCard(
      `Availability by ${by}`,
      fleetChart(view, "availability", `Availability in each ${by}`, { ...period, by }),
    ),
    energy?.total.lost_mwh != null &&
      pair(
        chartCard(
          "Where the energy went",
          fleetChart(view, "energy-losses", "From potential to produced energy, by cause", period, { height: 400 }),
        ),
        chartCard(
          "Power curves",
          fleetChart(view, "power-curves", "Each turbine's power at each wind speed", period, { height: 400 }),
        ),
      ),
  ];
}

async function fromLogbook(view, period) {
  const { read } = view;
  const [rates, pareto, outliers] = await Promise.all([
    read("/failure-rates", period),
    read("/pareto", { ...period, rank_by: "count" }),
    read("/outliers", period),
  ]);
  const { total } = rates;
  const rows = outliers.items.toSorted((one, other) => other.failures - one.failures);
  const columns = [
    [
      "Turbine",
      (row) => [turbineLink(row.turbine), row.significant && [" ", badge("Fails more than the rest", "bad")]],
    ],
    ["Failures", (row) => meter(row.failures / rows[0].failures, number(row.failures)), "number"],
    figure("Its fair share", "expected_failures", amount),
  ];
  return [
    tiles(
      ["Failures", number(total.failures), `in ${amount(total.turbine_years)} turbine-years`],
      [
        "A turbine-year",
        rate(total.failures_per_year),
        `${rate(total.failures_per_year_lower)} to ${rate(total.failures_per_year_upper)}`,
      ],
      total.downtime_hours != null && ["Hours stopped", amount(total.downtime_hours)],
      total.cost != null && ["Recorded cost", money(total.cost)],
    ),
    warningList(rates.warnings),
    pair(
      card("Worst causes", causeTable(pareto)),
      card(
        "Worst turbines",
        rows.length ? table("Worst turbines", rows, columns, WORST_TURBINES) : quiet("None was observed."),
      ),
    ),
    noStatusLog(view),
  ];
}

export async function showOverview(view) {
  const { fleet, canWrite } = view;
  const title = fleet.label || fleet.id;
  if (!fleet.event_count && !fleet.failure_record_count) {
    const advice =
      "A status log gives availability and the worst causes. A logbook of failures gives lives and a maintenance plan.";
    return [heading(title), card(null, empty("No records yet", advice, importLink(view, "Import files")))];
  }
  const steps = canWrite && nextSteps(view);
  const figures = later(() => (fleet.event_count ? fromStatusLog : fromLogbook)(view, periodOf(view, metered)));
  const facts = [
    count(fleet.turbine_count, "turbine"),
    count(fleet.event_count, "status event"),
    count(fleet.failure_record_count, "failure record"),
  ];
  return [
    heading(title, facts.join(" · "), periodForm(view, metered)),
    warningList(fleet.warnings),
    await steps,
    figures,
  ];
}
