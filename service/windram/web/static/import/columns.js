// The controls that say which of a file's columns holds what. Only what the user changes is sent, and remembered.

import { element, select } from "../core/dom.js";
import { GIVEN } from "../core/terms.js";
import { grid } from "../ui/form.js";
import { fieldName } from "./reading.js";

// No heading starts with a space.
const UNREAD = " unread";
const SECOND_COLUMNS = {
  turbine: "site",
  name: "site",
  started_at: "time of day",
  ended_at: "time of day",
  occurred_at: "time of day",
  restored_at: "time of day",
};

export class Columns {
  #chosen = new Map();

  /** As a mapping's `columns`. */
  get mapping() {
    const headingsOf = (field, [first, second]) =>
      first === UNREAD ? [] : (SECOND_COLUMNS[field] === "site" ? [second, first] : [first, second]).filter(Boolean);
    return Object.fromEntries([...this.#chosen].map(([field, chosen]) => [field, headingsOf(field, chosen)]));
  }

  /** `found` lists the columns that were read; it is empty after a refusal. */
  show(kind, headings, found, onChange) {
    const named = headings.map((heading) => [heading, heading]);
    const control = (field) => {
      const chosen = this.#chosen.get(field) ?? ["", ""];
      const choose = (place) => (heading) => {
        chosen[place] = heading;
        if (chosen[0]) this.#chosen.set(field, chosen);
        else this.#chosen.delete(field);
        if (second) second.hidden = [UNREAD, ""].includes(chosen[0]);
        onChange();
      };
      const read = !chosen[0] && found.find((column) => column.field === field);
      const automatic = read ? `Found: ${read.headings.join(" + ")}` : "Find by its heading";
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
      if (second) second.hidden = [UNREAD, ""].includes(chosen[0]);
      first.name = `column-${field}`;
      return element("div.field", element("label", fieldName(field), first), second);
    };
    return grid(GIVEN.import_fields[kind].map(control));
  }
}
