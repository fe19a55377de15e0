// One turbine: its history on a timeline, its parts with their ages and risks, and its worst stops.

import { go, refresh, to } from "../core/address.js";
import { fleetPath, getAll } from "../core/api.js";
import { DAY_MS, day } from "../core/calendar.js";
import { button, link, quiet } from "../core/dom.js";
import { age, amount, count, money, number, percent } from "../core/format.js";
import { horizonOf, latestPlan } from "../plan/latest.js";
import { PART_COLUMNS, allParts, riskiestFirst, whatToDo } from "../plan/work-list.js";
import { editRecord, editTurbine } from "../records/editors.js";
import { logbookTable } from "../records/logbook.js";
import { causeTable } from "../ui/causes.js";
import { chartCard, fleetChart } from "../ui/chart.js";
import { card, empty, heading, tiles } from "../ui/layout.js";
import { later, plainly, warningList } from "../ui/notes.js";
import { logged, metered } from "../ui/period.js";
import { table } from "../ui/table.js";
import { timeline } from "../ui/timeline.js";

function facts({ model, rating_mw: rating, commissioned_at: from, decommissioned_at: until }) {
  const known = [
    model,
    rating && `${rating} MW`,
    from ? `commissioned ${day(from)}` : "commissioning date unknown",
    until && `retires ${day(until)}`,
  ];
  return known.filter(Boolean).join(" · ");
}

async function parts(view) {
  const plan = await latestPlan(view);
  const own = plan ? riskiestFirst(allParts(plan).filter((part) => part.turbine === view.name)) : [];
  if (!own.length) {
    const advice = "The ages and risks of a turbine's parts come with a plan that covers it.";
    return empty("No plan for this turbine yet", advice, view.canWrite && link("Make a plan", to("costs"), ".button"));
  }
  return [
    quiet(`By the plan of ${day(plan.as_of)}. The risk is that of failing within ${horizonOf(plan)} if left alone.`),
    warningList(plan.warnings.filter(({ code }) => code === "records_changed")),
    table("Parts", own, [
      PART_COLUMNS.part,
      PART_COLUMNS.age,
      PART_COLUMNS.risk,
      ["What to do", (part) => whatToDo(plan, part), "action"],
      ["Why", (part) => plainly(part.reason), "prose"],
    ]),
  ];
}

export async function showTurbine(view) {
  const { fleet, name, canWrite, read, signal } = view;
  const own = { turbine: name, ...logged(fleet) };
  const withProduction = { turbine: name, ...metered(fleet) };
  const [turbine, records, time, energy] = await Promise.all([
    read(`/turbines/${encodeURIComponent(name)}`),
    getAll(fleetPath(fleet.id, "/failure-records"), { turbine: name }, signal),
    fleet.event_count > 0 && read("/availability", { ...own, by: "month" }),
    fleet.production_count > 0 && read("/energy", withProduction),
  ]);
  const isLogged = time?.total?.availability != null;
  const history = timeline({
    records,
    components: fleet.components,
    months: isLogged ? time.items : [],
    from: turbine.commissioned_at ?? fleet.observed_from,
    until: fleet.observed_until,
    onPick: canWrite && ((record) => editRecord(fleet, record)),
  });
  const { lost_mwh: lost, lost_value: value, produced_mwh: produced } = energy.total ?? {};
  const meteredDays = energy && (Date.parse(energy.basis.end) - Date.parse(energy.basis.start)) / DAY_MS;
  const failures = records.filter((record) => !record.planned);
  return [
    heading(
      name,
      facts(turbine),
      canWrite && button("Edit the turbine", () => editTurbine(fleet, turbine, () => go(to("turbines")))),
    ),
    tiles(
      isLogged && ["Availability", percent(time.total.availability, 2), "over the whole status log"],
      isLogged && ["Hours stopped", amount(time.total.stopped_hours), `in ${count(time.total.outages, "outage")}`],
      lost != null && [
        "Lost energy",
        `${amount(lost)} MWh`,
        `in ${age(meteredDays)}${value == null ? "" : `, worth ${money(value)}`}`,
      ],
      [
        "Failures on record",
        number(failures.length),
        failures.length > 0 && `the last on ${day(failures.at(-1).occurred_at)}`,
      ],
      ["Parts replaced", number(records.filter((record) => record.action === "replacement").length)],
    ),
    (records.length > 0 || isLogged) && card("History", history),
    card(
      "Parts",
      later(() => parts(view)),
    ),
    isLogged &&
      card(
        ["Worst causes", link("See its status log", to("events", { turbine: name }))],
        later(async () => causeTable(await read("/pareto", own))),
      ),
    produced != null &&
      chartCard("Power curve", fleetChart(view, "power-curves", "Its power at each wind speed", withProduction)),
    card(
      ["Logbook", canWrite && button("Add a record", () => editRecord(fleet, { turbine: name }))],
      records.length
        ? logbookTable(view, records.toReversed(), { without: "turbine", first: 20, onChanged: refresh })
        : quiet("No failure is on record."),
    ),
  ];
}
