// Takes files, shows each as it will be read, and undoes earlier imports.

import { refresh } from "../core/address.js";
import { call, fleetPath } from "../core/api.js";
import { minute } from "../core/calendar.js";
import { actions, button, element, fill, quiet } from "../core/dom.js";
import { NONE, count, number } from "../core/format.js";
import { FILE_KINDS } from "../core/terms.js";
import { FileCard } from "../import/file-card.js";
import { nextSteps } from "../records/next-steps.js";
import { confirmFirst } from "../ui/dialog.js";
import { card, heading } from "../ui/layout.js";
import { later, plainly } from "../ui/notes.js";
import { figure, table } from "../ui/table.js";

// A fleet's files outlast the view, so that a look at the settings loses no answer and hides no import.
const desks = new Map();
addEventListener("signed-out", () => desks.clear());

class Desk {
  #cards = [];
  #all = element("div");
  #list = element("div");
  node = element("div", this.#all, this.#list);

  add(fleetId, files) {
    const added = files.map((file) => new FileCard(fleetId, file, (changed) => this.#update(changed)));
    this.#cards.push(...added);
    this.#list.append(...added.map((one) => one.node));
  }

  #update(changed) {
    this.#cards = this.#cards.filter((one) => one.state !== "closed");
    const ready = this.#cards.filter((one) => one.state === "ready");
    const isBusy = this.#cards.some((one) => ["reading", "storing"].includes(one.state));
    fill(
      this.#all,
      ready.length > 1 &&
        !isBusy &&
        actions(button(`Import all ${ready.length} files`, () => storeInTurn(ready), ".primary")),
    );
    if (changed.state === "stored" && this.node.isConnected) refresh();
  }
}

/** The turbines first, since the other files name them. */
async function storeInTurn(cards) {
  const place = (one) => Object.keys(FILE_KINDS).indexOf(one.kind);
  for (const one of cards.toSorted((first, second) => place(first) - place(second)))
    if (one.state === "ready") await one.store();
}

function dropZone(take) {
  const onchange = ({ target }) => {
    take([...target.files]);
    // So that the same file can be chosen again once it has been mended.
    target.value = "";
  };
  const zone = element(
    "label.drop",
    element("strong", "Drop files here, or ", element("u", "choose them")),
    element("span.quiet", "Logbooks, status logs, turbine lists and production, as CSV, Excel or zip"),
    element("input.unseen", { type: "file", multiple: true, onchange }),
  );
  zone.ondragover = () => zone.classList.add("over");
  zone.ondragleave = () => zone.classList.remove("over");
  zone.ondrop = ({ dataTransfer }) => {
    zone.classList.remove("over");
    take([...dataTransfer.files]);
  };
  return zone;
}

function undo(fleet, entry) {
  const consequence = "The records that only this file brought are removed, and those that it changed go back.";
  confirmFirst(`Undo the import of ${entry.file_name ?? "this file"}?`, consequence, "Undo the import", async () => {
    const { records_removed: removed, records_restored: restored } = await call(
      "DELETE",
      fleetPath(fleet.id, `/imports/${entry.id}`),
    );
    return `Undone: ${count(removed, "record")} removed, ${number(restored)} restored.`;
  });
}

function storedImports(fleet, imports) {
  const name = ({ file_name: file, open_questions: questions }) => [
    file ?? NONE,
    questions.map((question) => element("small.open", `Still open: ${plainly(question.message)}`)),
  ];
  return card(
    "Stored imports",
    imports.some((entry) => entry.open_questions.length) &&
      quiet("To answer an open question, drop that file again. No record is doubled."),
    table(
      "Stored imports",
      imports,
      [
        ["File", name],
        ["Kind", (entry) => FILE_KINDS[entry.kind], "short"],
        ["Imported", (entry) => minute(entry.imported_at), "short"],
        figure("Rows added", "rows_added", number),
        figure("Rejected", "rows_rejected", number),
        [
          "",
          (entry) => button("Undo", () => undo(fleet, entry), ".link", `Undo ${entry.file_name ?? entry.id}`),
          "number",
        ],
      ],
      10,
    ),
  );
}

export async function showImport(view) {
  const { fleet, read } = view;
  const { items: imports } = await read("/imports", { limit: 1000 });
  const key = `${fleet.id} ${fleet.created_at}`;
  if (!desks.has(key)) desks.set(key, new Desk());
  const desk = desks.get(key);
  return [
    heading("Import", "You see how each file is read before anything is stored."),
    dropZone((files) => desk.add(fleet.id, files)),
    desk.node,
    fleet.turbine_count > 0 && later(() => nextSteps(view)),
    imports.length > 0 && storedImports(fleet, imports),
  ];
}
