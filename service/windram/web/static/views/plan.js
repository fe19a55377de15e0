// The latest plan: its budget, its jobs, its cost by year, and what it stands on.

import { go, to, withQuery } from "../core/address.js";
import { fleetPath, get, isRunning, post } from "../core/api.js";
import { day, span } from "../core/calendar.js";
import { actions, button, element, folded, link, quiet, select } from "../core/dom.js";
import { amount, count, inNameOrder, number, words } from "../core/format.js";
import { planTiles, yearTable } from "../plan/figures.js";
import { horizonOf, latestPlan } from "../plan/latest.js";
import { STATUSES, jobTable, partColumns } from "../plan/work-list.js";
import { csvLink } from "../records/filters.js";
import { chart } from "../ui/chart.js";
import { card, componentLink, empty, heading, lead, noLogbook } from "../ui/layout.js";
import { attempt, plainly, warningList } from "../ui/notes.js";
import { watch } from "../ui/progress.js";
import { figure, figureIfAny, table } from "../ui/table.js";

/** Shows the progress of the plan that the address names, or else of one that is being made. */
async function followJob({ fleet, query, signal }, place) {
  const { items } = await get("jobs", { fleet: fleet.id, kind: "plan", limit: 5 }, signal);
  const id = query.job ?? items.find(isRunning)?.id;
  if (!id) return;
  const job = await get(`jobs/${id}`, {}, signal);
  if (!job.request.save_as_latest) return;
  await watch(place, "Planning", job, signal);
  history.replaceState(null, "", withQuery({ job: null }));
  go(location.hash);
}

function workList(view, plan) {
  const { status = "" } = view.query;
  const offPlan = plan.other_parts.filter((item) => item.status !== "proposed");
  const jobs = [...plan.work_list, ...offPlan].filter((item) => !status || item.status === status);
  if (!jobs.length && !status) {
    return card("Work list", empty("No preventive work falls due", `Within ${horizonOf(plan)}, no part is worth replacing before it fails. The findings below say why.`));
  }
  const filter = select("Status", [["", "Any status"], ...Object.entries(STATUSES)], status, (status) => go(withQuery({ status })));
  const forCrew = [...plan.work_list, ...plan.other_parts].filter((item) => item.if_crew_goes_today !== "leave");
  forCrew.sort((one, other) => inNameOrder(one.turbine, other.turbine));
  return card(
    ["Work list", filter, csvLink(view.fleet, "/plan/work-list", { status }, "Download the work list")],
    quiet(`Risk is the chance of failing within ${horizonOf(plan)} if left alone.`, jobs.some((item) => item.worth != null) && " Worth is what the job saves, against waiting for the failure."),
    jobs.length ? jobTable(view, "Work list", jobs, plan.as_of) : quiet("No job has this status."),
    forCrew.length > 0 &&
      folded(
        `If a crew is there on ${day(plan.as_of)}: ${count(forCrew.length, "part")}`,
        table("For a crew at the start", forCrew, [...partColumns, ["Action", (item) => words(item.if_crew_goes_today)]]),
      ),
  );
}

function backlog(view, plan) {
  const waiting = plan.other_parts.filter((item) => item.in_backlog).sort((one, other) => other.worth - one.worth);
  return waiting.length > 0 && card("Backlog", quiet("These are worth replacing, but wait for room within the limits."), jobTable(view, "Backlog", waiting, plan.as_of));
}

function costByYear({ fleet, canWrite, signal }, plan) {
  if (!plan.schedule) {
    const advice = "With a date of retirement, the plan gives each year's cost until then, and leaves out work that would not pay back.";
    return card("Cost by year", empty("No retirement date", advice, canWrite && link("Set the date", to("costs", { focus: "retires_at" }), ".button")));
  }
  return card("Cost by year", chart("The cost of each year until retirement", fleetPath(fleet.id, "/charts/yearly-cost"), {}, { signal }), folded("As a table", yearTable(plan)));
}

function findings({ components, forecast }) {
  const forecasts = new Map(forecast?.components.map((component) => [component.name, component]));
  const rows = components.map((component) => ({ ...forecasts.get(component.name), ...component }));
  return table("Findings", rows, [
    ["Component", ({ name }) => componentLink(name)],
    figure("Failed so far", "failure_count", number),
    figureIfAny(rows, "Failures to expect", "failures", amount),
    figureIfAny(rows, "Spares for failures", "spares_for_failures", number),
    figureIfAny(rows, "Parts for the jobs", "parts_to_order", number),
    ["Finding", ({ reason }) => plainly(reason), "prose"],
  ]);
}

export async function showPlan(view) {
  const { fleet, canWrite, signal } = view;
  const plan = await latestPlan(view);
  const progress = element("div");
  attempt(progress, () => followJob(view, progress));
  const planAgain = () => attempt(progress, async () => go(withQuery({ job: (await post(fleetPath(fleet.id, "/plan"), {})).id })));
  const again = canWrite && fleet.has_costs && button(plan ? "Plan again" : "Make a plan", planAgain, plan ? "" : ".primary");
  if (!plan) {
    const costs = canWrite && link("Enter the costs", to("costs"), again ? ".button" : ".button.primary");
    const none = card(null, empty("No plan yet.", "A plan turns the logbook and your costs into a work list and a budget.", again, costs));
    return [heading("Plan"), progress, !view.query.job && (fleet.components.length ? none : noLogbook(view)), view.query.job && actions(link("Back to the costs", to("costs")))];
  }
  return [
    heading("Plan", `${span(plan.as_of, plan.horizon_end)} · ${count(plan.turbines, "turbine")}`, canWrite && link("Edit the costs", to("costs"), ".button"), again, link("Open the report", to("report"), ".button.primary")),
    progress,
    planTiles(plan),
    lead(plainly(plan.summary)),
    warningList(plan.warnings),
    workList(view, plan),
    backlog(view, plan),
    costByYear(view, plan),
    card("Findings and spares", findings(plan)),
    plan.strategies.length > 0 && card(null, folded("The long-run strategies compared", chart("The cost of each strategy", fleetPath(fleet.id, "/charts/strategies"), {}, { signal, height: 460 }))),
  ];
}
