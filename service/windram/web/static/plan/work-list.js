// A plan's jobs, and what has become of each.

import { call, fleetPath } from "../core/api.js";
import { day } from "../core/calendar.js";
import { button, element, quiet } from "../core/dom.js";
import { age, money, number, partName, percent } from "../core/format.js";
import { GIVEN } from "../core/terms.js";
import { editRecord } from "../records/editors.js";
import { dialog } from "../ui/dialog.js";
import { Fields, grid } from "../ui/form.js";
import { badge, componentLink, meter, turbineLink } from "../ui/layout.js";
import { plainly } from "../ui/notes.js";
import { figureIfAny, table } from "../ui/table.js";

const FIRST_JOBS = 12;
export const STATUSES = { proposed: "Proposed", ordered: "Ordered", done: "Done", declined: "Declined" };
const TONES = { ordered: "warn", done: "good", declined: "bad" };

const jobName = (item) => `${item.turbine}, ${partName(item)}`;
const risk = (item) => item.failure_probability;

export const riskColumn = ["Risk", (item) => meter(risk(item), percent(risk(item)), "risk"), "number", risk];
export const partColumns = [
  ["Turbine", (item) => turbineLink(item.turbine), "", (item) => item.turbine],
  ["Part", (item) => componentLink(item.component, partName(item)), "", partName],
  ["Age", (item) => age(item.age_days), "number", (item) => item.age_days],
  riskColumn,
];

export const whatToDo = (item) => (item.in_backlog ? "Waits for room" : GIVEN.work_actions[item.action]);

/** By worth where the plan gives it, and otherwise as the plan lists them. */
export const ranked = (items) => items.toSorted((one, other) => (one.rank ?? Infinity) - (other.rank ?? Infinity) || 0);

function editJob({ fleet, canWrite }, item) {
  const fields = new Fields(item);
  const until = element("div", { hidden: item.status !== "declined" }, fields.input("firstDay", "declined_until", "Declined until", { hint: "Empty: for a year." }));
  const onchange = ({ target }) => (until.hidden = target.value !== "declined");
  const content = [
    quiet(plainly(item.reason)),
    grid(
      fields.choice("status", "Status", Object.entries(STATUSES), { onchange }),
      until,
      fields.input("text", "external_id", "Order number"),
      fields.input("text", "note", "Note"),
    ),
  ];
  const save = async ({ declined_until, ...json }) => {
    if (json.status === "declined") Object.assign(json, { declined_until });
    await call("PATCH", fleetPath(fleet.id, `/plan/work-list/${item.id}`), { json });
    return `${jobName(item)} is ${json.status}.`;
  };
  const { turbine, component, position, external_id } = item;
  const record = { turbine, component, position, external_id, action: "replacement", planned: true, occurred_at: new Date().toISOString() };
  dialog(jobName(item), fields, content, canWrite && "Save", save, item.status !== "done" && button("Record the replacement", () => editRecord(fleet, record)));
}

export function statusColumn(view) {
  const cell = (item) => {
    const status = badge(STATUSES[item.status], TONES[item.status]);
    const label = `${STATUSES[item.status]}: ${jobName(item)}`;
    const remark = [item.external_id, item.declined_until && `until ${day(item.declined_until)}`, item.note].filter(Boolean).join(" · ");
    return [view.canWrite ? button(status, () => editJob(view, item), ".status", label) : status, remark && element("small", remark)];
  };
  return ["Status", cell, "", (item) => item.status];
}

export function jobTable(view, label, items, asOf) {
  const action = (item) => element("details", element("summary", whatToDo(item)), element("small", plainly(item.reason)));
  const due = (item) => (item.due_from === asOf ? "Now" : day(item.due_from));
  const columns = [
    ...partColumns,
    ["Action", action, "action", whatToDo],
    ["Due from", due, "short", (item) => item.due_from],
    figureIfAny(items, "Cost", "preventive_cost", money),
    figureIfAny(items, "Worth", "worth", money),
    statusColumn(view),
  ];
  if (items.some((item) => item.rank)) columns.splice(0, 0, ["Rank", (item) => number(item.rank), "rank", (item) => item.rank]);
  return table(label, ranked(items), columns, FIRST_JOBS);
}
