// One file's way in: dry runs until the user is content with how it is read, and then the import.

import { call, fleetPath, url } from "../core/api.js";
import { actions, button, element, fill, folded, moveFocus, select } from "../core/dom.js";
import { number } from "../core/format.js";
import { FILE_KINDS } from "../core/terms.js";
import { Fields, withoutEmpty } from "../ui/form.js";
import { doneNote, problemNote, warningList } from "../ui/notes.js";
import { watch } from "../ui/progress.js";
import { Answers } from "./answers.js";
import { Codes } from "./codes.js";
import { Columns } from "./columns.js";
import { CHOICES, optionFields } from "./options.js";
import { describeReading, fieldName, rowCounts, rowProblems } from "./reading.js";

const UNKNOWN_KIND = "auto";
// A suggested answer may bring up a further question.
const MOST_ROUNDS = 3;
// The questions say the same, and offer the answers.
const ASKED = ["open_questions", "repairs_assumed", "unmapped_codes"];

export class FileCard {
  /** One of reading, ready, refused, storing, stored and closed. */
  state = "reading";
  #run = new AbortController();
  #status = element("div");
  #questions = element("div");
  #reading = element("div");
  #steering = element("div");
  #buttons = element("div.buttons");
  #kindChoice = element("div");

  /** `onChange` is called whenever `state` has changed. */
  constructor(fleetId, file, onChange) {
    Object.assign(this, { fleetId, file, onChange });
    const title = element("div.heading", element("h2", file.name), this.#kindChoice);
    this.form = element("div", this.#questions, this.#reading, this.#steering);
    this.node = element("section.card.file", { ariaLabel: file.name }, title, this.#status, this.form, this.#buttons);
    this.#begin(UNKNOWN_KIND);
  }

  #begin(kind) {
    Object.assign(this, {
      kind,
      answers: new Answers(),
      columns: new Columns(),
      codes: new Codes(),
      options: new Fields(),
    });
    for (const part of this.form.children) fill(part);
    this.#read();
  }

  #enter(state) {
    this.state = state;
    const isOpen = ["reading", "ready", "refused"].includes(state);
    const kinds = [
      ...(this.kind === UNKNOWN_KIND ? [[UNKNOWN_KIND, "Choose its kind…"]] : []),
      ...Object.entries(FILE_KINDS),
    ];
    fill(
      this.#kindChoice,
      isOpen && select(`Kind of ${this.file.name}`, kinds, this.kind, (kind) => this.#begin(kind)),
    );
    this.form.hidden = !isOpen;
    this.#reading.classList.toggle("stale", state === "reading");
    const close = button(isOpen ? "Discard" : "Close", () => this.#close());
    fill(
      this.#buttons,
      state !== "storing" && actions(state === "ready" && button("Import", () => this.store(), ".primary"), close),
    );
    this.onChange(this);
  }

  #close() {
    this.#run.abort();
    moveFocus(this.node.parentNode);
    this.node.remove();
    this.#enter("closed");
  }

  async #send(dryRun, signal) {
    const { choices } = this.answers;
    const mapping = {
      columns: Object.assign({}, ...choices.map((choice) => choice.mapping.columns), this.columns.mapping),
      codes: [...this.codes.rules, ...choices.flatMap((choice) => choice.mapping.codes)],
    };
    const options = Object.assign({}, ...choices.map((choice) => choice.options), withoutEmpty(this.options.values()));
    const body = new FormData();
    body.append("file", this.file);
    body.append("mapping", JSON.stringify(mapping));
    fill(this.#status, element("div.progress", "Sending", element("progress", { ariaLabel: "Sending" })));
    const path = url(fleetPath(this.fleetId, "/imports"), { ...options, kind: this.kind, dry_run: dryRun });
    return watch(this.#status, dryRun ? "Reading" : "Importing", await call("POST", path, { body, signal }), signal);
  }

  /** Only what has been shown can be imported, so every change reads the file again. */
  async #read(round = 1) {
    this.#run.abort();
    const { signal } = (this.#run = new AbortController());
    this.#enter("reading");
    try {
      const result = await this.#send(true, signal);
      if (signal.aborted) return;
      this.kind = result.kind;
      if (this.answers.take(result.reading.questions) && round < MOST_ROUNDS) return this.#read(round + 1);
      this.#showReading(result);
    } catch (error) {
      if (signal.aborted) return;
      if (!error.code) reportError(error);
      this.kind = error.more?.reading?.kind ?? this.kind;
      if (this.answers.take(error.more?.reading?.questions) && round < MOST_ROUNDS) return this.#read(round + 1);
      this.#showRefusal(error);
    }
  }

  /** Draws the controls afresh. Those that were unfolded stay so, and the keyboard stays where it was. */
  #showControls(headings, reading) {
    const again = () => this.#read();
    const controls = () => [...this.form.querySelectorAll("input, select")];
    const inUse = controls().indexOf(document.activeElement);
    const unfolded = [...this.#steering.querySelectorAll("details[open] > summary")].map((node) => node.textContent);
    const isKnown = this.kind !== UNKNOWN_KIND;
    const codes = reading && this.codes.show(this.kind, reading, again);
    this.options = new Fields(this.options.values());
    fill(this.#questions, this.answers.show(again));
    fill(
      this.#steering,
      isKnown &&
        headings.length > 0 &&
        folded("Which column holds what", this.columns.show(this.kind, headings, reading?.columns ?? [], again)),
      codes && folded("What the codes mean", codes),
      folded(
        "Dates, zone and other options",
        element("div", { onchange: again }, optionFields(this.options, this.kind)),
      ),
    );
    for (const summary of this.#steering.querySelectorAll("summary"))
      summary.parentNode.open = unfolded.includes(summary.textContent);
    controls()[inUse]?.focus({ preventScroll: true });
  }

  #showReading(result) {
    const { reading } = result;
    fill(this.#status, rowCounts(result));
    fill(
      this.#reading,
      describeReading(result),
      warningList(result.warnings.filter(({ code }) => !ASKED.includes(code))),
    );
    this.#showControls(reading.headings, reading);
    this.#enter(result.rows_read > result.rows_rejected || reading.start ? "ready" : "refused");
  }

  /** Leads from a refusal to the control that settles it. */
  #showRefusal(error) {
    const { pointer = "", choices = [] } = error.errors?.[0] ?? {};
    const [, option, , column] = pointer.split("/");
    fill(this.#reading);
    this.#showControls(error.more?.reading?.headings ?? (option === "mapping" ? choices : []));
    // The column of turbines is not the option of the same name.
    const field = option === "mapping" ? null : this.options.at(pointer)?.input;
    const settle = (choice) => () => {
      field.value = choice;
      this.#read();
    };
    const offered = field ? choices.map((choice) => button(CHOICES[option]?.[choice] ?? choice, settle(choice))) : [];
    const cause = error.code === "missing_columns" ? { message: this.#columnAdvice(column) } : error;
    fill(this.#status, problemNote(cause, actions(offered, !error.status && button("Try again", () => this.#read()))));
    this.#enter("refused");
    const control = offered.length ? null : (field ?? this.form.querySelector(`[name="column-${column}"]`));
    control?.closest("details").setAttribute("open", "");
    if (!this.form.contains(document.activeElement)) control?.focus();
  }

  #columnAdvice(field) {
    if (this.kind === UNKNOWN_KIND || !field)
      return "The headings do not tell what this file holds. Choose its kind above.";
    const forAllRows = this.options.at(`/${field}`)
      ? ` If all rows are of one ${field}, name it under the options.`
      : "";
    return `No column was found for “${fieldName(field)}”. Choose it below, or choose another kind of file above.${forAllRows}`;
  }

  async store() {
    this.#enter("storing");
    moveFocus(this.#status);
    try {
      const result = await this.#send(false, this.#run.signal);
      const counts = ["added", "updated", "unchanged", "rejected"].map(
        (how) => `${number(result[`rows_${how}`])} ${how}`,
      );
      fill(this.#status, doneNote(`Imported ${this.file.name}: ${counts.join(", ")}.`), rowProblems(result));
      this.form.remove();
      this.#enter("stored");
    } catch (error) {
      fill(this.#status, problemNote(error));
      this.#enter("ready");
    }
  }
}
