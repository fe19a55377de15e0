// A file's way in: a dry run, any answers that the reader needs, then the import.

import { call, fleetPath, get, url } from "./api.js";
import { attempt, button, doubts, element, fill, folded, moveFocus, onSubmit, part } from "./dom.js";
import { problemNote, quiet, table, watch } from "./dom.js";
import { count, midnight, moment, number } from "./format.js";
import { Mapping } from "./mapping.js";
import { describeReading, fieldName, rejectedRows } from "./reading.js";

const KINDS = { events: "Status log", failures: "Failure logbook", turbines: "Turbine list" };

export function offerImport(section, fleetId, onChanged, viewSignal) {
  const [picker, steering, status] = ["file", "steering", "status"].map((name) => part(section, name));
  const path = fleetPath(fleetId, "/imports");
  const kind = () => picker.elements.kind.value;
  let file, mapping;
  let run = new AbortController();

  /** Stops following the last run, whose answer no longer fits the form. */
  function startOver() {
    run.abort();
    run = new AbortController();
    return AbortSignal.any([run.signal, viewSignal]);
  }

  /** Only what has been shown can be imported. */
  function offer(next) {
    for (const name of ["again", "store"]) part(steering, name).hidden = name !== next;
  }

  async function send(dryRun, signal) {
    const options = Object.fromEntries(new FormData(steering));
    const query = { ...options, start: midnight(options.start), end: midnight(options.end) };
    const body = new FormData();
    body.append("file", file);
    body.append("mapping", JSON.stringify(mapping));
    fill(status, quiet(`Sending ${file.name}…`));
    const job = await call("POST", url(path, { ...query, kind: kind(), dry_run: dryRun }), { body, signal });
    return watch(status, `${dryRun ? "Reading" : "Importing"} ${file.name}`, job, signal);
  }

  function choose(chosen) {
    if (!(file = chosen)) return;
    mapping = new Mapping(steering, kind(), JSON.parse(section.dataset.fields)[kind()]);
    steering.reset();
    for (const field of steering.querySelectorAll("[data-kinds]")) field.hidden = !field.dataset.kinds.includes(kind());
    for (const details of steering.querySelectorAll("details")) details.open = false;
    // So that the same file can be chosen again once it has been mended.
    picker.elements.file.value = "";
    tryOut();
  }

  async function tryOut() {
    const signal = startOver();
    fill(part(steering, "reading"));
    steering.hidden = true;
    try {
      const result = await send(true, signal);
      const unsure = result.warnings.some(({ code }) => code === "repairs_assumed");
      fill(status, element("h3", `How ${file.name} is read`));
      fill(part(steering, "reading"), describeReading(result), unsure && askForAction());
      mapping.show(result.reading);
      offer(result.rows_read > result.rows_rejected || result.reading.start ? "store" : "again");
      steering.hidden = false;
      moveFocus(status);
    } catch (error) {
      if (!signal.aborted) ask(error);
    }
  }

  function answers(field, choices) {
    const label = (choice) => [...(field.options ?? [])].find((option) => option.value === choice)?.text ?? choice;
    const settle = (choice) => {
      field.value = choice;
      tryOut();
    };
    return element(
      "p.actions",
      choices.map((choice) => button(label(choice), () => settle(choice))),
    );
  }

  function askForAction() {
    const question = "What was done in the rows that do not say? Lives are fitted from replacements only.";
    return element("div.note", element("p", question), answers(steering.elements.action, ["replacement", "repair"]));
  }

  function columnAdvice(field) {
    const forAllRows = field in steering.elements ? ` If all rows are of one ${field}, name it under the options.` : "";
    return (
      `No column was found for “${fieldName(field)}”. If the file is no ${KINDS[kind()].toLowerCase()}, choose its ` +
      `kind above. Otherwise say below which column holds what, and read it again.${forAllRows}`
    );
  }

  /** Leads from a refusal to the control that settles it. */
  function ask(error) {
    const { pointer = "", choices = [] } = error.errors?.[0] ?? {};
    const [, option, , column] = pointer.split("/");
    const field = option && steering.elements[option];
    const cause = error.code === "missing_columns" ? { message: columnAdvice(column) } : error;
    const note = problemNote(cause, field && choices.length > 0 && answers(field, choices));
    fill(status, element("h3", `${file.name} cannot be read yet`), note);
    offer("again");
    steering.hidden = false;
    moveFocus(status);
    if (option === "mapping" && choices.length) mapping.ask(choices, column);
    else if (field && !choices.length) {
      part(steering, "options").open = true;
      field.focus();
    }
  }

  async function store() {
    const signal = startOver();
    steering.hidden = true;
    // Another file would hide how this import ends.
    picker.inert = true;
    try {
      const result = await send(false, signal);
      const counts = ["added", "updated", "unchanged", "rejected"].map(
        (how) => `${number(result[`rows_${how}`])} ${how}`,
      );
      const note = element("div.note", `Imported ${file.name}: ${counts.join(", ")}.`);
      fill(status, note, doubts(result.warnings), rejectedRows(result));
      file = null;
    } catch (error) {
      fill(status, problemNote(error));
      steering.hidden = false;
    }
    picker.inert = false;
    moveFocus(status);
    await attempt(status, refresh);
  }

  async function undo(entry) {
    if (!confirm(`Undo the import of ${entry.file_name ?? "this file"}? The records that only it brought are removed.`))
      return;
    const { records_removed: removed, records_restored: restored } = await call("DELETE", `${path}/${entry.id}`);
    fill(status, element("div.note", `Undone: ${count(removed, "record")} removed, ${number(restored)} restored.`));
    moveFocus(status);
    await refresh();
  }

  async function showHistory() {
    const { items, next_cursor: more } = await get(path, { limit: 50 }, viewSignal);
    const columns = [
      ["File", (entry) => entry.file_name ?? "–"],
      ["Kind", (entry) => KINDS[entry.kind], "short"],
      ["Imported", (entry) => moment(entry.imported_at), "short"],
      ["Rows added", (entry) => number(entry.rows_added), "number"],
      ["Rejected", (entry) => number(entry.rows_rejected), "number"],
      ["", (entry) => button("Undo", () => attempt(status, () => undo(entry)), ".link"), "number"],
    ];
    const summary = `${more ? "The last " : ""}${count(items.length, "stored import")}`;
    fill(part(section, "history"), items.length > 0 && folded(summary, table("Stored imports", items, columns)));
  }

  const refresh = () => Promise.all([showHistory(), onChanged()]);

  picker.onchange = () => choose(picker.elements.file.files[0] ?? file);
  const zone = picker.querySelector(".drop");
  zone.ondragover = () => zone.classList.add("over");
  zone.ondragleave = () => zone.classList.remove("over");
  zone.ondrop = (event) => {
    zone.classList.remove("over");
    const { files } = event.dataTransfer;
    if (files.length === 1) choose(files[0]);
    else fill(status, problemNote({ message: "Drop one file at a time." }));
  };
  steering.oninput = () => offer("again");
  onSubmit(steering, tryOut);
  part(steering, "store").onclick = store;
  part(steering, "discard").onclick = () => {
    [file, steering.hidden] = [null, true];
    fill(status);
    picker.elements.file.focus();
  };
  attempt(status, showHistory);
}
