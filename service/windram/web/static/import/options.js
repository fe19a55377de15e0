// What a file may leave open. The service finds each of these by itself where it can.

import { ACTIONS } from "../core/terms.js";
import { grid } from "../ui/form.js";

export const CHOICES = {
  date_order: {
    day_first: "Day first (31/01/2024)",
    month_first: "Month first (01/31/2024)",
    year_first: "Year first (2024/01/31)",
  },
  decimal_mark: { point: "Point (1,250.5)", comma: "Comma (1.250,5)" },
  delimiter: { comma: "Comma", semicolon: "Semicolon", tab: "Tab", pipe: "Pipe" },
  layout: { intervals: "An event with its own end", state_changes: "A state, until the next row" },
  action: ACTIONS,
  power_unit: { kw: "kW", mw: "MW", w: "W", kwh: "kWh in each row", mwh: "MWh in each row" },
  times_mark: { start: "Start of the interval", end: "End of the interval" },
};

export function optionFields(fields, kind) {
  const choice = (name, label) =>
    fields.choice(name, label, [["", "Find from the file"], ...Object.entries(CHOICES[name])]);
  const text = (name, label, more) => fields.input("text", name, label, more);
  return grid(
    kind !== "turbines" && text("turbine", "Turbine of rows that name none"),
    kind === "failures" && [
      text("component", "Component of rows that name none"),
      choice("action", "What was done, where not said"),
    ],
    kind === "events" && [
      fields.input("firstDay", "start", "Log complete from"),
      fields.input("lastDay", "end", "Log complete until"),
      choice("layout", "Each row is"),
    ],
    kind === "production" && [choice("power_unit", "Unit of power"), choice("times_mark", "A row's time is the")],
    text("time_zone", "Time zone", { list: "time-zones" }),
    choice("date_order", "Dates"),
    choice("decimal_mark", "Decimal mark"),
    choice("delimiter", "Separator"),
    text("sheet", "Sheet"),
    fields.input("whole", "header_line", "Line of the headings"),
    text("encoding", "Encoding", { placeholder: "such as cp1252" }),
  );
}
