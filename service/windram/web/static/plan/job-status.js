// What has become of a job, and the windows in which that is said.

import { call, fleetPath } from "../core/api.js";
import { day } from "../core/calendar.js";
import { button, element, quiet } from "../core/dom.js";
import { count, partName } from "../core/format.js";
import { editRecord } from "../records/editors.js";
import { dialog } from "../ui/dialog.js";
import { Fields, grid, withoutEmpty } from "../ui/form.js";
import { badge } from "../ui/layout.js";
import { plainly } from "../ui/notes.js";

export const STATUSES = { proposed: "Proposed", ordered: "Ordered", done: "Done", declined: "Declined" };
const TONES = { ordered: "warn", done: "good", declined: "bad" };

export const jobName = (item) => `${item.turbine}, ${partName(item)}`;

function statusFields(fields) {
  const lastDay = fields.input("firstDay", "declined_until", "Declined until", { hint: "Empty: for a year." });
  const until = element("div", { hidden: fields.start.status !== "declined" }, lastDay);
  const onchange = ({ target }) => (until.hidden = target.value !== "declined");
  return grid(
    fields.choice("status", "Status", Object.entries(STATUSES), { onchange }),
    until,
    fields.input("text", "external_id", "Order number"),
    fields.input("text", "note", "Note"),
  );
}

function change(fleet, item, { declined_until, ...json }) {
  if (json.status === "declined") Object.assign(json, { declined_until });
  return call("PATCH", fleetPath(fleet.id, `/plan/work-list/${item.id}`), { json });
}

function editJob(fleet, item) {
  const fields = new Fields(item);
  const save = (values) => change(fleet, item, values).then(() => `${jobName(item)} is ${values.status}.`);
  const { turbine, component, position, external_id } = item;
  const replacement = { turbine, component, position, external_id, action: "replacement", planned: true };
  const record = () => editRecord(fleet, { ...replacement, occurred_at: new Date().toISOString() });
  const content = [quiet(plainly(item.reason)), statusFields(fields)];
  dialog(jobName(item), fields, content, "Save", save, button("Record the replacement", record));
}

export function editJobs(fleet, items) {
  const fields = new Fields({ status: "ordered" });
  const content = [quiet("A field that you leave empty changes nothing."), statusFields(fields)];
  dialog(`Set the status of ${count(items.length, "job")}`, fields, content, "Save", async (values) => {
    for (const item of items) await change(fleet, item, withoutEmpty(values));
    return `${count(items.length, "job")} ${values.status}.`;
  });
}

export function statusColumn({ fleet, canWrite }) {
  const cell = (item) => {
    const status = badge(STATUSES[item.status], TONES[item.status]);
    const label = `${STATUSES[item.status]}: ${jobName(item)}`;
    const until = item.declined_until && `until ${day(item.declined_until)}`;
    const remark = [item.external_id, until, item.note].filter(Boolean).join(" · ");
    return [
      canWrite ? button(status, () => editJob(fleet, item), ".status", label) : status,
      remark && element("small", remark),
    ];
  };
  return ["Status", cell, "", (item) => item.status];
}
