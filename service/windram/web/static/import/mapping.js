// The controls that say what a file's columns and codes mean. Only what the user changes is sent, and remembered.

import { element, fill, part, select, table } from "./dom.js";
import { number } from "./format.js";
import { CONDITIONS, fieldName } from "./reading.js";

// No heading starts with a space.
const UNREAD = " unread";
const LEFT_OUT = "ignore";
const SECOND_COLUMNS = {
  turbine: "site",
  name: "site",
  started_at: "time of day",
  ended_at: "time of day",
  occurred_at: "time of day",
  restored_at: "time of day",
};
const MEANINGS = {
  condition: CONDITIONS,
  action: { replacement: "Replacement", repair: "Repair" },
  planned: { planned: "Planned work", unplanned: "Failure" },
};

export class Mapping {
  #columns = new Map();
  #codes = new Map();

  constructor(form, kind, fields) {
    Object.assign(this, { kind, fields, columnsPart: part(form, "columns"), codesPart: part(form, "codes") });
    this.columnsPart.hidden = this.codesPart.hidden = true;
  }

  toJSON() {
    const columns = [...this.#columns].map(([field, [first, second]]) => {
      const headings = SECOND_COLUMNS[field] === "site" ? [second, first] : [first, second];
      return [field, first === UNREAD ? [] : headings.filter(Boolean)];
    });
    const codes = [...this.#codes.values()].map(({ heading, value, effect, meaning }) => {
      const says =
        meaning === LEFT_OUT ? { ignore: true } : { [effect]: effect === "planned" ? meaning === effect : meaning };
      return { column: heading, value, ...says };
    });
    return { columns: Object.fromEntries(columns), codes };
  }

  show(reading) {
    this.#showColumns(reading.headings, reading.columns);
    this.#showCodes(reading);
  }

  /** After a refusal, when only the headings are known. */
  ask(headings, field) {
    this.#showColumns(headings, []);
    this.columnsPart.open = true;
    this.columnsPart.querySelectorAll(".fields > *")[this.fields.indexOf(field)]?.querySelector("select").focus();
  }

  #showColumns(headings, found) {
    const named = headings.map((heading) => [heading, heading]);
    const control = (field) => {
      const chosen = this.#columns.get(field) ?? ["", ""];
      const read = found.find((column) => column.field === field && column.source !== "mapping");
      const choose = (place) => (heading) => {
        chosen[place] = heading;
        if (chosen[0]) this.#columns.set(field, chosen);
        else this.#columns.delete(field);
        if (second) second.hidden = [UNREAD, ""].includes(chosen[0]);
      };
      const automatic = read ? `Found: ${read.headings.join(" + ")}` : found.length ? "None" : "Find by its heading";
      const first = select(
        fieldName(field),
        [["", automatic], ...named, [UNREAD, "Leave unread"]],
        chosen[0],
        choose(0),
      );
      const what = SECOND_COLUMNS[field];
      const second =
        what &&
        select(`${fieldName(field)}: ${what}`, [["", `No column for the ${what}`], ...named], chosen[1], choose(1));
      choose(0)(chosen[0]);
      return element("div", element("label", fieldName(field), first), second);
    };
    fill(this.columnsPart.lastElementChild, this.fields.map(control));
    this.columnsPart.hidden = false;
  }

  #showCodes({ codes, columns }) {
    const key = ({ column, value }) => JSON.stringify([column, value]);
    // Rows that are left out are no longer among the file's codes.
    const leftOut = [...this.#codes.values()].filter(({ meaning }) => meaning === LEFT_OUT);
    const read = codes.map((code) => {
      const { field, headings } = columns.find((column) => column.headings.join(" + ") === code.column);
      const effect = this.kind === "events" ? "condition" : field;
      return { ...code, effect, heading: headings.length === 1 ? headings[0] : null };
    });
    const control = (code) => {
      const meanings = { ...MEANINGS[code.effect], [LEFT_OUT]: "Leave these rows out" };
      if (!code.value) return meanings[code.meaning] ?? "Not known";
      const options = [...(code.meaning ? [] : [["", "Not known: choose"]]), ...Object.entries(meanings)];
      const choose = (meaning) =>
        meaning ? this.#codes.set(key(code), { ...code, meaning }) : this.#codes.delete(key(code));
      return select(`Meaning of ${code.value}`, options, code.meaning ?? "", choose);
    };
    const rows = [...read, ...leftOut];
    const layout = [
      ["Column", (code) => code.column],
      ["Value", (code) => code.value || "(empty)"],
      ["Rows", (code) => number(code.rows), "number"],
      ["Meaning", control],
    ];
    fill(this.codesPart.lastElementChild, table("Codes", rows, layout, 12));
    this.codesPart.hidden = !rows.length;
    this.codesPart.open ||= codes.some(({ meaning }) => meaning === null);
  }
}
