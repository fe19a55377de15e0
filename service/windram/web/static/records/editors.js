// The windows in which turbines, logbook records and status events are added, corrected or deleted.

import { call, fleetPath, getAll, post } from "../core/api.js";
import { minute } from "../core/calendar.js";
import { button, quiet } from "../core/dom.js";
import { count } from "../core/format.js";
import { ACTIONS, CATEGORIES, CONDITIONS, OCCASIONS } from "../core/terms.js";
import { confirmFirst, dialog } from "../ui/dialog.js";
import { Fields, grid, withoutEmpty } from "../ui/form.js";

/** A stored record without the fields that the service gives and does not take. */
export const entryOf = ({ id, import_id, ...entry }) => entry;

export const recordName = (record) => `${record.turbine}, ${record.component}, ${minute(record.occurred_at)}`;

function deleteButton(noun, consequence, path, then) {
  const remove = async () => {
    await call("DELETE", path);
    then?.();
    return `The ${noun} is deleted.`;
  };
  return button("Delete", () => confirmFirst(`Delete this ${noun}?`, consequence, "Delete", remove), ".danger");
}

/** Corrects `record`, or adds one if it has no id. `key` names it in its route. */
function edit({ list, noun, record, key = record.id, fields, content, toEntry = (values) => values, onDelete }) {
  const path = `${list}/${encodeURIComponent(key)}`;
  const save = async (values) => {
    const entry = toEntry(values);
    if (record.id) await call("PUT", path, { json: { ...entryOf(record), ...entry } });
    else await post(list, [withoutEmpty(entry)]);
    return `The ${noun} is saved.`;
  };
  const { consequence = "This cannot be undone.", query = "", then } = onDelete ?? {};
  const remove = record.id && deleteButton(noun, consequence, path + query, then);
  dialog(`${record.id ? "Edit" : "Add"} a ${noun}`, fields, grid(content), "Save", save, remove);
}

function turbineFields(fields) {
  return [
    fields.input("firstDay", "commissioned_at", "Commissioned", {
      hint: "The age of its first parts counts from then.",
    }),
    fields.input("firstDay", "decommissioned_at", "Retires", { hint: "Past or planned; empty if unknown." }),
    fields.input("number", "rating_mw", "Rating in MW"),
    fields.input("text", "model", "Model", { hint: "Lives are compared between models." }),
  ];
}

/** `leave` is called if the turbine's name is no longer valid. */
export function editTurbine(fleet, turbine = {}, leave = null) {
  const fields = new Fields(turbine);
  const name = fields.input("text", "name", "Name", { required: true, readOnly: Boolean(leave) });
  edit({
    list: fleetPath(fleet.id, "/turbines"),
    noun: "turbine",
    record: turbine,
    key: turbine.name,
    fields,
    content: [name, turbineFields(fields)],
    onDelete: {
      consequence: "All its records go with it. This cannot be undone.",
      query: "?with_records=true",
      then: leave,
    },
  });
}

export function editRecord(fleet, record) {
  const fields = new Fields({ ...record, planned: record.planned ? "planned" : "unplanned" });
  const content = [
    fields.input("text", "turbine", "Turbine", { required: true }),
    fields.input("text", "component", "Component", { required: true, suggestions: fleet.components }),
    fields.choice("action", "What was done", Object.entries(ACTIONS), {
      hint: "Only a replacement ends a part's life.",
    }),
    fields.choice("planned", "Occasion", Object.entries(OCCASIONS)),
    fields.input("moment", "occurred_at", "Time", { required: true }),
    fields.input("moment", "restored_at", "Back in service"),
    fields.input("text", "position", "Position", { hint: "Which of several, such as blade B." }),
    fields.input("number", "cost", "Cost"),
    fields.input("text", "external_id", "Order number"),
    fields.input("text", "description", "Remark"),
  ];
  const toEntry = (values) => ({ ...values, planned: values.planned === "planned" });
  edit({ list: fleetPath(fleet.id, "/failure-records"), noun: "record", record, fields, content, toEntry });
}

export function editEvent(fleet, event) {
  const fields = new Fields(event);
  const content = [
    fields.input("text", "turbine", "Turbine", { required: true }),
    fields.choice("condition", "Status", Object.entries(CONDITIONS)),
    fields.input("moment", "started_at", "Start", { required: true }),
    !event.state_change && fields.input("moment", "ended_at", "End", { hint: "Empty if it still goes on." }),
    fields.choice("category", "Category", [["", "None"], ...Object.entries(CATEGORIES)]),
    fields.input("text", "component", "Component", { suggestions: fleet.components }),
    fields.input("text", "code", "Code"),
    fields.input("text", "message", "Message"),
  ];
  edit({ list: fleetPath(fleet.id, "/events"), noun: "status event", record: event, fields, content });
}

export const allTurbines = ({ fleet, signal }) => getAll(fleetPath(fleet.id, "/turbines"), {}, signal);

/** Gives each turbine those of the values that it lacks, or with `overwrite` all of them. */
function fillTurbines(fleet, turbines, values, overwrite = false) {
  const filled = (turbine) => (overwrite ? { ...turbine, ...values } : { ...values, ...turbine });
  return post(
    fleetPath(fleet.id, "/turbines"),
    turbines.map((turbine) => filled(withoutEmpty(entryOf(turbine)))),
  );
}

export function editAllTurbines(fleet, turbines) {
  const fields = new Fields();
  const content = [
    quiet("A field that you leave empty changes nothing."),
    grid(turbineFields(fields), fields.tick("overwrite", "Also change turbines that have a value already")),
  ];
  dialog(
    `Set for all ${count(turbines.length, "turbine")}`,
    fields,
    content,
    "Save",
    async ({ overwrite, ...values }) => {
      const { rows_updated: changed } = await fillTurbines(fleet, turbines, withoutEmpty(values), overwrite);
      return `${count(changed, "turbine")} changed.`;
    },
  );
}

/** Changes some settings. The route would reset the observed period and the zone if they were left out. */
export function saveSettings(fleet, changes) {
  const { observed_from, observed_until, time_zone } = fleet;
  return call("PUT", fleetPath(fleet.id), { json: { observed_from, observed_until, time_zone, ...changes } });
}

export function observedPeriodFields(fields) {
  return [
    fields.input("firstDay", "observed_from", "Logbook complete from", { hint: "Empty means since commissioning." }),
    fields.input("lastDay", "observed_until", "Logbook complete until", { hint: "Empty means up to today." }),
  ];
}
