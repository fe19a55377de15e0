// The logbook: every failure and piece of work, to look through and correct.

import { button } from "../core/dom.js";
import { count } from "../core/format.js";
import { ACTIONS } from "../core/terms.js";
import { editRecord } from "../records/editors.js";
import { anyOf, csvLink, filterForm, filtersOf, pageLinks, readPage } from "../records/filters.js";
import { logbookTable } from "../records/logbook.js";
import { Fields } from "../ui/form.js";
import { card, empty, heading, noLogbook } from "../ui/layout.js";

export async function showRecords(view) {
  const { fleet, query, canWrite } = view;
  const add = canWrite && button("Add a record", () => editRecord(fleet, { turbine: query.turbine }));
  if (!fleet.failure_record_count) return [heading("Logbook", null, add), noLogbook(view)];
  const filters = filtersOf(query, ["turbine", "component", "action"]);
  const page = await readPage(view, "/failure-records", filters);
  const fields = new Fields(query);
  const controls = [
    fields.input("text", "turbine", "Turbine", { size: 10 }),
    fields.choice("component", "Component", anyOf(fleet.components.map((name) => [name, name]))),
    fields.choice("action", "What was done", anyOf(Object.entries(ACTIONS))),
  ];
  const remark = `${count(fleet.failure_record_count, "record")}. A replacement ends a part's life; a repair does not.`;
  return [
    heading("Logbook", remark, csvLink(fleet, "/failure-records", filters), add),
    card(
      null,
      filterForm(fields, controls),
      page.items.length ? logbookTable(view, page.items) : empty("No record fits", "Clear a filter to see more."),
      pageLinks(view, page),
    ),
  ];
}
