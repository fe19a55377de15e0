// Shows how a file was understood.

import { doubts, element, prose, quiet, table, tiles } from "./dom.js";
import { moment, number, words } from "./format.js";

const SOURCES = { greenbyte: "Greenbyte", sap_pm: "SAP PM", maximo: "Maximo", windram: "windram", plain: "Plain" };
const LAYOUTS = {
  intervals: "each row is an event with its own end",
  state_changes: "each row holds until the turbine's next",
  logbook: "each row is a failure or a piece of work",
  turbine_list: "each row is a turbine",
};
const FIELD_NAMES = {
  started_at: "Start",
  ended_at: "End",
  occurred_at: "Time of failure",
  restored_at: "Back in service",
  commissioned_at: "Commissioned",
  decommissioned_at: "Decommissioned",
  condition: "Status",
  category: "IEC category",
  external_id: "Order number",
  duration_hours: "Duration in hours",
  duration_minutes: "Duration in minutes",
  duration_seconds: "Duration in seconds",
  rating_mw: "Rating in MW",
  rating_kw: "Rating in kW",
};

export const CONDITIONS = { down: "Stopped", up: "Not stopped", degraded: "Reduced output", unknown: "No information" };
export const fieldName = (field) => FIELD_NAMES[field] ?? words(field);

function cell(field, value) {
  if (value == null) return "–";
  if (field.endsWith("_at")) return moment(value);
  if (field === "condition") return CONDITIONS[value];
  if (field === "category" || field === "action") return words(value);
  return typeof value === "boolean" ? (value ? "Yes" : "No") : String(value);
}

function preview(records) {
  const fields = Object.keys(records[0] ?? {}).filter((field) => field !== "state_change");
  const columns = fields
    .filter((field) => records.some((record) => record[field] != null))
    .map((field) => [
      fieldName(field) + (field.endsWith("_at") ? " (UTC)" : ""),
      (record) => cell(field, record[field]),
      ["message", "description"].includes(field) ? "prose" : "short",
    ]);
  return records.length > 0 && table("First records", records.slice(0, 5), columns);
}

function form(reading) {
  const sentences = [
    `${SOURCES[reading.source]} headings on line ${reading.header_line}; ${LAYOUTS[reading.layout]}`,
    reading.sheet
      ? `Sheet ${reading.sheet}`
      : `${reading.encoding.toUpperCase()} text, split at each ${reading.delimiter}`,
    `Times in ${reading.time_zone}`,
    reading.date_order && `Dates ${words(reading.date_order).toLowerCase()}`,
    reading.decimal_mark && `Decimal ${reading.decimal_mark}`,
    reading.start && `Taken as complete from ${moment(reading.start)} until ${moment(reading.end)}`,
    reading.unused_headings.length > 0 && `Not read: ${reading.unused_headings.join(", ")}`,
  ];
  return quiet(`${sentences.filter(Boolean).join(". ")}.`);
}

export function rejectedRows({ problems }) {
  const columns = [
    ["Line", (problem) => number(problem.line), "short"],
    ["Column", (problem) => problem.column ?? "–"],
    ["Value", (problem) => problem.value ?? "–"],
    ["Cause", (problem) => prose(problem.message), "prose"],
  ];
  return problems.length > 0 && [element("h3", "Rejected rows"), table("Rejected rows", problems, columns, 5)];
}

export function describeReading(result) {
  return [
    tiles(
      ["Rows", number(result.rows_read)],
      ["New", number(result.rows_added)],
      ["Changed", number(result.rows_updated)],
      ["Already known", number(result.rows_unchanged)],
      ["Rejected", number(result.rows_rejected)],
      result.rows_ignored > 0 && ["Left out", number(result.rows_ignored)],
    ),
    form(result.reading),
    preview(result.reading.preview),
    rejectedRows(result),
    doubts(result.warnings),
  ];
}
