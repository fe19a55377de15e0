// The latest plan: its budget, its jobs, its cost by year, and what it stands on.

import { go, refresh, to, withQuery } from "../core/address.js";
import { fleetPath, get, isRunning, post } from "../core/api.js";
import { day, span } from "../core/calendar.js";
import { actions, button, element, folded, link, quiet, select } from "../core/dom.js";
import { amount, count, inNameOrder, number, words } from "../core/format.js";
import { exampleWarning } from "../plan/cost-offers.js";
import { planTiles, yearTable } from "../plan/figures.js";
import { STATUSES } from "../plan/job-status.js";
import { horizonOf, latestPlan, savedCosts } from "../plan/latest.js";
import { riskMap } from "../plan/risk-map.js";
import { PART_COLUMNS, allParts, jobTable } from "../plan/work-list.js";
import { csvLink } from "../records/filters.js";
import { chartCard, fleetChart } from "../ui/chart.js";
import { card, componentLink, empty, heading, noLogbook, summary } from "../ui/layout.js";
import { attempt, plainly, warningList } from "../ui/notes.js";
import { watch } from "../ui/progress.js";
import { figure, figureIfAny, table } from "../ui/table.js";

const OUT_OF_DATE = ["records_changed", "statuses_changed"];

/** Shows the progress of the plan that the address names, or else of one that is being made. */
async function followJob({ fleet, query, signal }, place) {
  const id =
    query.job ?? (await get("jobs", { fleet: fleet.id, kind: "plan", limit: 5 }, signal)).items.find(isRunning)?.id;
  if (!id) return;
  const job = await get(`jobs/${encodeURIComponent(id)}`, {}, signal);
  if (!job.request.save_as_latest) return;
  await watch(place, "Planning", job, signal);
  history.replaceState(null, "", withQuery({ job: null }));
  refresh();
}

function forCrew(plan) {
  const parts = allParts(plan).filter(
    (item) => item.if_crew_goes_today !== "leave" && ["proposed", "ordered"].includes(item.status),
  );
  parts.sort((one, other) => inNameOrder(one.turbine, other.turbine));
  const columns = [...Object.values(PART_COLUMNS), ["Action", (item) => words(item.if_crew_goes_today)]];
  const summary = `If a crew is there on ${day(plan.as_of)}: ${count(parts.length, "part")}`;
  return parts.length > 0 && folded(summary, table("For a crew at the start", parts, columns));
}

function workList(view, plan) {
  const { status = "", component = "" } = view.query;
  const all = [...plan.work_list, ...plan.other_parts.filter((item) => item.status !== "proposed")];
  if (!all.length) {
    const why = `Within ${horizonOf(plan)}, the plan replaces no part before it fails. The findings below say why.`;
    return card("Work list", empty("No preventive work falls due", why));
  }
  const jobs = all.filter(
    (item) => (!status || item.status === status) && (!component || item.component === component),
  );
  const filters = [
    select(
      "Component",
      [["", "Any component"], ...plan.components.map(({ name }) => [name, name])],
      component,
      (component) => go(withQuery({ component })),
    ),
    select("Status", [["", "Any status"], ...Object.entries(STATUSES)], status, (status) => go(withQuery({ status }))),
  ];
  return card(
    ["Work list", filters, csvLink(view.fleet, "/plan/work-list", { status, component }, "Download the work list")],
    quiet(
      `Risk is the chance of failing within ${horizonOf(plan)} if left alone. The next crew is one that a failure brings.`,
      jobs.some((item) => item.worth != null) && " Worth is what the job saves, against waiting for the failure.",
    ),
    jobs.length ? jobTable(view, "Work list", plan, jobs) : empty("No job fits", "Clear a filter to see more."),
    forCrew(plan),
    plan.work_list.length > 0 &&
      folded("On a calendar", fleetChart(view, "schedule", "When each job falls due", {}, { height: 520 })),
  );
}

function backlog(view, plan) {
  const waiting = plan.other_parts.filter((item) => item.in_backlog && item.status === "proposed");
  waiting.sort((one, other) => other.worth - one.worth);
  const remark = quiet("These are worth replacing, but wait for room within the limits.");
  return waiting.length > 0 && card("Backlog", remark, jobTable(view, "Backlog", plan, waiting, 5));
}

function costByYear(view, plan) {
  if (!plan.forecast?.years.length) return null;
  const setDate = view.canWrite && [" ", link("Set the date of retirement", to("costs", { focus: "retires_at" }))];
  return chartCard(
    "Cost by year",
    fleetChart(view, "yearly-cost", "The cost of each year, with the plan and with no preventive work"),
    !plan.schedule && quiet("With no date of retirement, the plan takes the farm to run for ever.", setDate),
    folded("As a table", yearTable(plan)),
  );
}

function findings(view, { components, forecast, strategies }) {
  const forecasts = new Map(forecast?.components.map((component) => [component.name, component]));
  const rows = components.map((component) => ({ ...forecasts.get(component.name), ...component }));
  const compared = () => fleetChart(view, "strategies", "The cost of each strategy", {}, { height: 460 });
  return card(
    "Findings and spares",
    table("Findings", rows, [
      ["Component", ({ name }) => componentLink(name)],
      figure("Failed and replaced", "failure_count", number),
      figureIfAny(rows, "Failures to expect", "failures", amount),
      figureIfAny(rows, "Spares for failures", "spares_for_failures", number),
      figureIfAny(rows, "Parts for the jobs", "parts_to_order", number),
      ["Finding", ({ reason }) => plainly(reason), "prose"],
    ]),
    strategies.length > 0 && folded("The long-run strategies compared", compared()),
  );
}

export async function showPlan(view) {
  const { fleet, query, canWrite } = view;
  const [plan, costs] = await Promise.all([latestPlan(view), savedCosts(view)]);
  const progress = element("div");
  attempt(progress, () => followJob(view, progress));
  const start = () =>
    attempt(progress, async () => go(withQuery({ job: (await post(fleetPath(fleet.id, "/plan"), {})).id })));
  const planButton = (label, kind) => canWrite && fleet.has_costs && button(label, start, kind);
  const costsLink = (label, kind = "") => canWrite && link(label, to("costs"), `.button${kind}`);
  if (!plan) {
    if (query.job) return [heading("Plan"), progress, actions(costsLink("Back to the costs"))];
    const advice = "A plan turns the logbook and your costs into a work list and a budget.";
    const next = fleet.has_costs
      ? [planButton("Make a plan", ".primary"), costsLink("Edit the costs")]
      : costsLink("Enter the costs", ".primary");
    return [
      heading("Plan"),
      progress,
      fleet.components.length ? card(null, empty("No plan yet", advice, next)) : noLogbook(view),
    ];
  }
  const { behind = [], doubts = [] } = Object.groupBy(plan.warnings, ({ code }) =>
    OUT_OF_DATE.includes(code) ? "behind" : "doubts",
  );
  const map = riskMap(plan);
  return [
    heading(
      "Plan",
      `${span(plan.as_of, plan.horizon_end)} · ${count(plan.turbines, "turbine")}`,
      costsLink("Edit the costs"),
      planButton("Plan again", behind.length ? ".primary" : ""),
      link("Open the report", to("report"), behind.length ? ".button" : ".button.primary"),
    ),
    progress,
    behind.length > 0 &&
      !query.job &&
      element("div.note.warning", element("strong", "Out of date. "), plainly(behind[0].message)),
    planTiles(plan),
    card(null, summary(plainly(plan.summary))),
    warningList([...exampleWarning(fleet, costs), ...doubts]),
    workList(view, plan),
    backlog(view, plan),
    costByYear(view, plan),
    map && card("Where the risk is", map),
    findings(view, plan),
  ];
}
