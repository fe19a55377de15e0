// Shows how a file was understood.

import { minute } from "../core/calendar.js";
import { element, folded, quiet } from "../core/dom.js";
import { NONE, count, number, words } from "../core/format.js";
import { ACTIONS, CATEGORIES, CONDITIONS } from "../core/terms.js";
import { tiles } from "../ui/layout.js";
import { plainly } from "../ui/notes.js";
import { table } from "../ui/table.js";
import { CHOICES } from "./options.js";

const FIRST_ROWS = 5;
const SOURCES = {
  greenbyte: "A Greenbyte export",
  sap_pm: "An SAP PM export",
  maximo: "A Maximo export",
  windram: "A windram export",
};
const LAYOUTS = {
  intervals: "Each row is an event with its own end",
  state_changes: "Each row holds until the turbine's next",
};
const TERMS = { condition: CONDITIONS, category: CATEGORIES, action: ACTIONS };
const FIELD_NAMES = {
  started_at: "Start",
  ended_at: "End",
  occurred_at: "Time of failure",
  restored_at: "Back in service",
  commissioned_at: "Commissioned",
  decommissioned_at: "Retires",
  condition: "Status",
  category: "IEC category",
  action: "What was done",
  description: "Remark",
  external_id: "Order number",
  duration_hours: "Duration in hours",
  duration_minutes: "Duration in minutes",
  duration_seconds: "Duration in seconds",
  rating_mw: "Rating in MW",
  rating_kw: "Rating in kW",
};

export const fieldName = (field) => FIELD_NAMES[field] ?? words(field);

function cell(field, value) {
  if (value == null) return NONE;
  if (field.endsWith("_at")) return minute(value);
  if (typeof value === "boolean") return value ? "Yes" : "No";
  return TERMS[field]?.[value] ?? String(value);
}

function preview(records) {
  const columns = Object.keys(records[0] ?? {})
    .filter((field) => field !== "state_change" && records.some((record) => record[field] != null))
    .map((field) => [
      fieldName(field),
      (record) => cell(field, record[field]),
      ["message", "description"].includes(field) ? "prose" : "short",
    ]);
  return (
    records.length > 0 && [
      element("h3", "The first rows, as they will be stored"),
      table("First records", records, columns, FIRST_ROWS),
    ]
  );
}

function form(reading) {
  const sentences = [
    SOURCES[reading.source],
    LAYOUTS[reading.layout],
    reading.sheet && `Sheet ${reading.sheet}`,
    `Times without a zone are read in ${reading.time_zone}`,
    reading.date_order && `Dates are ${words(reading.date_order).toLowerCase()}`,
    reading.decimal_mark && `Decimal ${reading.decimal_mark}`,
    reading.power_unit &&
      `Power is in ${CHOICES.power_unit[reading.power_unit]}, every ${reading.interval_minutes} minutes`,
    reading.start && `Taken as complete from ${minute(reading.start)} until ${minute(reading.end)}`,
    reading.unused_headings.length > 0 && `Not read: ${reading.unused_headings.join(", ")}`,
  ];
  return quiet(`${sentences.filter(Boolean).join(". ")}.`);
}

function remarks(rows) {
  const columns = [
    ["Line", (row) => number(row.line), "short"],
    ["Component", (row) => row.component],
    ["What was done", (row) => ACTIONS[row.action], "short"],
    ["Remark", (row) => row.remark, "prose"],
  ];
  const replaced = rows.filter((row) => row.action === "replacement").length;
  return (
    rows.length > 0 && [
      element("h3", `Read from the remarks: ${count(replaced, "replacement")}`),
      quiet("You can correct any row in the logbook afterwards."),
      table("Read from the remarks", rows, columns, Math.min(replaced, 10) || FIRST_ROWS),
    ]
  );
}

function archive(files) {
  const columns = [
    ["File", (file) => file.name],
    ["Rows", (file) => number(file.rows_read), "number"],
    ["Left out because", (file) => file.left_because && plainly(file.left_because), "prose"],
  ];
  return files.length > 0 && folded(`${count(files.length, "file")} in the archive`, table("Files", files, columns));
}

function problemTable(title, problems) {
  const columns = [
    ["Line", (problem) => [problem.file && `${problem.file}: `, number(problem.line)], "short"],
    ["Column", (problem) => problem.column ?? NONE],
    ["Value", (problem) => problem.value ?? NONE],
    ["Cause", (problem) => plainly(problem.message), "prose"],
  ];
  return problems.length > 0 && [element("h3", title), table(title, problems, columns, FIRST_ROWS)];
}

export const rowProblems = (result) => [
  problemTable("Rejected rows", result.problems),
  problemTable("Cells left unread", result.unread_cells),
];

export function rowCounts(result) {
  const ifAny = (label, rows) => rows > 0 && [label, number(rows)];
  return tiles(
    ["Rows", number(result.rows_read)],
    ["New", number(result.rows_added)],
    ifAny("Changed", result.rows_updated),
    ifAny("Already known", result.rows_unchanged),
    ["Rejected", number(result.rows_rejected)],
    ifAny("Left out", result.rows_ignored),
  );
}

export const describeReading = ({ reading, ...result }) => [
  remarks(reading.remarks),
  preview(reading.preview),
  form(reading),
  archive(reading.files),
  rowProblems(result),
];
