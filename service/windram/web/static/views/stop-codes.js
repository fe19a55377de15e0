// What each stop code means: its IEC category, and the component at fault. The fleet applies it to logs as they come.

import { refresh, to } from "../core/address.js";
import { call, fleetPath } from "../core/api.js";
import { link, quiet } from "../core/dom.js";
import { amount, number, sameName } from "../core/format.js";
import { CATEGORIES } from "../core/terms.js";
import { causeName } from "../ui/causes.js";
import { Fields, form, withoutEmpty } from "../ui/form.js";
import { card, empty, heading, noStatusLog } from "../ui/layout.js";
import { toast } from "../ui/notes.js";
import { periodOf } from "../ui/period.js";
import { figure, table } from "../ui/table.js";

const TITLE = "Stop codes";
const FIRST_CODES = 25;
const NOT_STOPS = ["full_performance", "partial_performance", "information_unavailable"];
const CHOICES = [["", "As the log says"], ...Object.entries(CATEGORIES).filter(([name]) => !NOT_STOPS.includes(name))];

/** A cause of the Pareto report, with the rule that the fleet has for it and the fields that change that. */
function codeRow(cause, rules) {
  const rule = rules.find(({ column, value }) => !column && sameName(value, cause.cause));
  const fields = new Fields(rule);
  const category = fields.bareChoice("category", `Category of ${cause.cause}`, CHOICES);
  return {
    ...cause,
    rule,
    fields,
    category,
    component: fields.bare("text", "component", `Component of ${cause.cause}`),
  };
}

function rulesOf(rows, before) {
  const shown = new Set(rows.map((row) => row.rule));
  const rules = rows.map(({ rule, cause, fields }) => withoutEmpty({ value: cause, ...rule, ...fields.values() }));
  return [...rules.filter((rule) => Object.keys(rule).length > 1), ...before.filter((rule) => !shown.has(rule))];
}

export async function showStopCodes(view) {
  const { fleet, read } = view;
  if (!fleet.event_count) return [heading(TITLE), noStatusLog(view)];
  const [{ items }, mapping] = await Promise.all([read("/pareto", periodOf(view)), read("/mappings/events")]);
  // A stop with no code is named by its message, which no rule looks at.
  const coded = items.filter(({ cause, message }) => cause !== message && cause !== "unassigned");
  if (!coded.length) {
    const advice = "Import the log again, and choose the column that tells its stops apart as the code.";
    return [
      heading(TITLE),
      card(null, empty("The stops have no codes", advice, link("Import", to("import"), ".button"))),
    ];
  }
  const rows = coded.map((cause) => codeRow(cause, mapping.codes));
  const columns = [
    ["Code", ({ cause, message }) => causeName(cause, message)],
    figure("Outages", "count", number),
    figure("Hours", "hours", amount),
    ["Category", (row) => row.category],
    ["Component", (row) => row.component],
  ];
  async function save() {
    await call("PUT", fleetPath(fleet.id, "/mappings/events"), {
      json: { ...mapping, codes: rulesOf(rows, mapping.codes) },
    });
    toast("Saved. Import the log again to apply it.");
    refresh();
  }
  const content = [
    quiet(
      "What you set here holds for every log imported from now on. For the stops already stored, ",
      link("import their log again", to("import")),
      "; no stop is doubled.",
    ),
    table(TITLE, rows, columns, FIRST_CODES),
  ];
  return [
    heading(TITLE, "A category keeps weather, the grid and service apart from the turbine's own faults."),
    card(null, form(new Fields(), content, "Save the codes", save)),
  ];
}
