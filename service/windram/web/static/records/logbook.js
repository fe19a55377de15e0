// Logbook records as a table, in which a repair becomes a replacement with one choice.

import { call, fleetPath } from "../core/api.js";
import { day } from "../core/calendar.js";
import { button, element, fill, select } from "../core/dom.js";
import { duration, number, partName } from "../core/format.js";
import { ACTIONS } from "../core/terms.js";
import { badge, componentLink, turbineLink } from "../ui/layout.js";
import { attempt, toast } from "../ui/notes.js";
import { figureIfAny, table } from "../ui/table.js";
import { editRecord, entryOf, recordName } from "./editors.js";

export const hoursBetween = (start, end) => (end ? (Date.parse(end) - Date.parse(start)) / 3_600_000 : null);

function actionChoice(fleet, record, onChanged) {
  const fault = element("div");
  const save = async (action) => {
    const json = { ...entryOf(record), action };
    await attempt(fault, async () => {
      Object.assign(record, await call("PUT", fleetPath(fleet.id, `/failure-records/${record.id}`), { json }));
      fill(fault);
      toast(`Saved as a ${action}.`);
      onChanged?.();
    });
    choice.value = record.action;
  };
  const choice = select(`What was done: ${recordName(record)}`, Object.entries(ACTIONS), record.action, save);
  return [choice, fault];
}

/** `without` names a column that the view makes needless. `onChanged` follows a change of action. */
export function logbookTable({ fleet, canWrite }, records, { without, first, onChanged } = {}) {
  const stopped = (record) => hoursBetween(record.occurred_at, record.restored_at);
  const component = (record) => [
    componentLink(record.component, partName(record)),
    record.planned && [" ", badge("Planned", "good")],
  ];
  const action = (record) => (canWrite ? actionChoice(fleet, record, onChanged) : ACTIONS[record.action]);
  const editButton = (record) => button("Edit", () => editRecord(fleet, record), ".link", `Edit ${recordName(record)}`);
  const columns = [
    ["Date", (record) => day(record.occurred_at), "short", (record) => record.occurred_at],
    without !== "turbine" && ["Turbine", (record) => turbineLink(record.turbine), "", (record) => record.turbine],
    ["Component", component, "", (record) => record.component],
    ["What was done", action],
    records.some(stopped) && ["Stopped", (record) => duration(stopped(record)), "number", stopped],
    figureIfAny(records, "Cost", "cost", number),
    records.some((record) => record.description) && ["Remark", (record) => record.description, "prose"],
    canWrite && ["", editButton, "number"],
  ];
  return table("Logbook", records, columns, first);
}
