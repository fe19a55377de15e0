// The controls that correct what a file's status or work codes were taken to mean.

import { select } from "../core/dom.js";
import { number } from "../core/format.js";
import { ACTIONS, CONDITIONS, OCCASIONS } from "../core/terms.js";
import { table } from "../ui/table.js";

const LEFT_OUT = "ignore";
const MEANINGS = { condition: CONDITIONS, action: ACTIONS, planned: OCCASIONS };

export class Codes {
  #changed = new Map();

  /** As a mapping's `codes`. */
  get rules() {
    return [...this.#changed.values()].map(({ heading, value, effect, meaning }) => {
      const says =
        meaning === LEFT_OUT ? { ignore: true } : { [effect]: effect === "planned" ? meaning === effect : meaning };
      return { column: heading, value, ...says };
    });
  }

  /** Null if the file has no codes. */
  show(kind, { codes, columns }, onChange) {
    const key = ({ column, value }) => JSON.stringify([column, value]);
    const read = codes.map((code) => {
      const { field, headings = [] } = columns.find((column) => column.headings.join(" + ") === code.column) ?? {};
      const effect = kind === "events" ? "condition" : field === "planned" ? field : "action";
      return { ...code, effect, heading: headings.length === 1 ? headings[0] : null };
    });
    // Rows that are left out are no longer among the file's codes.
    const rows = [...read, ...[...this.#changed.values()].filter(({ meaning }) => meaning === LEFT_OUT)];
    const control = (code) => {
      const meanings = { ...MEANINGS[code.effect], [LEFT_OUT]: "Leave these rows out" };
      if (!code.value) return meanings[code.meaning] ?? "Not known";
      const options = [...(code.meaning ? [] : [["", "Not known"]]), ...Object.entries(meanings)];
      return select(`Read ${code.value} as`, options, code.meaning ?? "", (meaning) => {
        if (meaning) this.#changed.set(key(code), { ...code, meaning });
        else this.#changed.delete(key(code));
        onChange();
      });
    };
    const layout = [
      ["Column", (code) => code.column],
      ["Value", (code) => code.value || "(empty)"],
      ["Rows", (code) => number(code.rows), "number"],
      ["Read as", control],
    ];
    return rows.length ? table("Codes", rows, layout, 12) : null;
  }
}
