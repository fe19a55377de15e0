// The status log: every stop and change of state, to look through and correct.

import { minute } from "../core/calendar.js";
import { button, element } from "../core/dom.js";
import { NONE, count, duration } from "../core/format.js";
import { CATEGORIES, CONDITIONS } from "../core/terms.js";
import { editEvent } from "../records/editors.js";
import { anyOf, csvLink, filterForm, filtersOf, pageLinks, readPage } from "../records/filters.js";
import { hoursBetween } from "../records/logbook.js";
import { Fields } from "../ui/form.js";
import { badge, card, heading, empty, noStatusLog, turbineLink } from "../ui/layout.js";
import { table } from "../ui/table.js";

const TONES = { down: "bad", degraded: "warn", up: "good" };

function eventTable({ fleet, canWrite }, events) {
  const lasted = ({ started_at: start, ended_at: end, state_change: isState }) =>
    end ? duration(hoursBetween(start, end)) : isState ? "until the next" : "no end";
  const cause = ({ code, message }) => [message, code != null && [" ", element("span.quiet", `(${code})`)]];
  const editButton = (event) =>
    button("Edit", () => editEvent(fleet, event), ".link", `Edit ${event.turbine}, ${minute(event.started_at)}`);
  return table("Status log", events, [
    ["Start", (event) => minute(event.started_at), "short"],
    ["Turbine", (event) => turbineLink(event.turbine)],
    ["Status", (event) => badge(CONDITIONS[event.condition], TONES[event.condition])],
    ["Lasted", lasted, "number"],
    ["Message and code", cause],
    ["Category", (event) => CATEGORIES[event.category] ?? NONE],
    canWrite && ["", editButton, "number"],
  ]);
}

export async function showEvents(view) {
  const { fleet, query, canWrite } = view;
  const add = canWrite && button("Add an event", () => editEvent(fleet, { turbine: query.turbine }));
  if (!fleet.event_count) return [heading("Status log", null, add), noStatusLog(view)];
  const filters = filtersOf(query, ["turbine", "condition", "category", "code", "open"]);
  const page = await readPage(view, "/events", filters);
  const fields = new Fields(query);
  const controls = [
    fields.input("text", "turbine", "Turbine", { size: 8 }),
    fields.choice("condition", "Status", anyOf(Object.entries(CONDITIONS))),
    fields.choice("category", "Category", anyOf(Object.entries(CATEGORIES))),
    fields.input("text", "code", "Code", { size: 6 }),
    fields.choice("open", "End", anyOf([["true", "Missing"]])),
  ];
  return [
    heading("Status log", `${count(fleet.event_count, "event")}.`, csvLink(fleet, "/events", filters), add),
    card(
      null,
      filterForm(fields, controls),
      page.items.length ? eventTable(view, page.items) : empty("No event fits", "Clear a filter to see more."),
      pageLinks(view, page),
    ),
  ];
}
