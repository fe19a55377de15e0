// Labelled fields that give their values as the service takes them, and the form around them.

import { day, endOf, instant, lastDay, moment } from "../core/calendar.js";
import { actions, element, fill } from "../core/dom.js";
import { attempt, plainly, problemNote } from "./notes.js";

const DATES = { min: "1900-01-01", max: "2200-12-31" };
const tidy = (value) => Number(value.toPrecision(12));

// For each kind of field: its input's properties, how a value is shown, and how what was typed is read.
const KINDS = {
  text: [{}, String, (text) => text.trim()],
  number: [{ type: "number", step: "any", min: 0 }, (value) => tidy(Number(value)), Number],
  whole: [{ type: "number", step: 1, min: 1 }, String, Number],
  percent: [
    { type: "number", step: "any", min: 0, max: 100 },
    (share) => tidy(100 * share),
    (text) => tidy(text / 100),
  ],
  date: [{ type: "date", ...DATES }, String, String],
  firstDay: [{ type: "date", ...DATES }, day, instant],
  lastDay: [{ type: "date", ...DATES }, lastDay, endOf],
  moment: [{ type: "datetime-local", step: 1 }, (time) => moment(time).replace(" ", "T"), instant],
};

let ids = 0;
const newId = () => `field-${++ids}`;

export class Fields {
  #fields = new Map();

  /** `start` holds the values to begin with, by name. */
  constructor(start = {}) {
    // With no prototype, since a name may be the user's own.
    this.start = Object.assign(Object.create(null), start);
  }

  /** An input with no visible label, for a table's cell. */
  bare(kind, name, label, properties) {
    const [own, show, read] = KINDS[kind];
    const first = this.start[name] ?? null;
    const input = element("input", { name, ariaLabel: label, ...own, ...properties });
    if (first !== null) input.value = show(first);
    const shown = input.value;
    // A time that was left alone keeps the hour and the seconds that its field cannot show.
    const untouched = () => input.value === shown && ["firstDay", "lastDay", "moment"].includes(kind);
    this.#fields.set(name, {
      label,
      input,
      read: () => (!input.value ? null : untouched() ? first : read(input.value)),
    });
    return input;
  }

  input(kind, name, label, { hint, suggestions, ...properties } = {}) {
    const list =
      suggestions &&
      element(
        "datalist",
        { id: newId() },
        suggestions.map((text) => new Option(text)),
      );
    return [labelled(label, this.bare(kind, name, label, { list: list?.id, ...properties }), hint), list];
  }

  /** Each option is `[value, text]`. */
  bareChoice(name, label, options, properties) {
    const choices = options.map(([value, text]) => new Option(text, value, false, value === this.start[name]));
    const input = element("select", { name, ariaLabel: label, ...properties }, choices);
    this.#fields.set(name, { label, input, read: () => input.value || null });
    return input;
  }

  choice(name, label, options, { hint, ...properties } = {}) {
    return labelled(label, this.bareChoice(name, label, options, properties), hint);
  }

  tick(name, label, hint) {
    const input = element("input", { name, type: "checkbox", checked: [true, "true"].includes(this.start[name]) });
    this.#fields.set(name, { label, input, read: () => input.checked });
    return element("div.field.tick", element("label", input, label), describing(input, hint));
  }

  /** An empty field gives null. */
  values() {
    return Object.fromEntries([...this.#fields].map(([name, { read }]) => [name, read()]));
  }

  /** The field that a refusal points at, if it is one of these. */
  at(pointer = "") {
    return this.#fields.get(pointer.slice(1)) ?? this.#fields.get(pointer.split("/").at(-1));
  }
}

function describing(input, hint) {
  if (!hint) return null;
  const id = newId();
  input.setAttribute("aria-describedby", id);
  return element("small", { id }, hint);
}

const labelled = (label, input, hint) => element("div.field", element("label", label, input), describing(input, hint));

export const grid = (...fields) => element("div.fields", fields);
export const group = (title, ...fields) => element("fieldset", element("legend", title), fields);
export const withoutEmpty = (values) => Object.fromEntries(Object.entries(values).filter(([, value]) => value != null));

/** `submit` gets the fields' values. If the service refuses one, the form names that field and moves to it. */
export function form(fields, content, submitLabel, submit, ...moreButtons) {
  const status = element("div");
  const go = submitLabel && element("button.primary", { name: "submit" }, submitLabel);
  let busy = false;

  async function send(submitter) {
    try {
      await submit(fields.values(), submitter);
    } catch (error) {
      const [fault] = error.errors ?? [];
      const field = fields.at(fault?.pointer);
      if (!field) throw error;
      fill(status, problemNote({ message: `${field.label}: ${plainly(fault.detail)}` }));
      field.input.closest("details")?.setAttribute("open", "");
      field.input.focus();
    }
  }

  async function onsubmit(event) {
    event.preventDefault();
    if (busy || !go) return;
    busy = true;
    go.ariaDisabled = "true";
    fill(status);
    await attempt(status, () => send(event.submitter));
    busy = false;
    go.ariaDisabled = null;
  }

  const node = element("form", { onsubmit }, content, status, actions(go, moreButtons));
  // A browser cannot point at a field that is folded away.
  node.addEventListener("invalid", ({ target }) => target.closest("details")?.setAttribute("open", ""), true);
  return node;
}

/** A form on one line, for the filters of a view. */
export function inlineForm(...parts) {
  const node = form(...parts);
  node.classList.add("inline");
  node.querySelector("button").classList.remove("primary");
  return node;
}
