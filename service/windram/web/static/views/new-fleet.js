// Creates a fleet, and leads on to its first import.

import { address, go } from "../core/address.js";
import { Problem, call, fleetPath, getAll } from "../core/api.js";
import { element, quiet } from "../core/dom.js";
import { Fields, form } from "../ui/form.js";

function freeId(fleets, number = 1) {
  const id = number > 1 ? `my-farm-${number}` : "my-farm";
  return fleets.some((fleet) => fleet.id === id) ? freeId(fleets, number + 1) : id;
}

export function showNewFleet(fleets) {
  const fields = new Fields({ id: freeId(fleets), time_zone: "UTC" });
  const content = [
    fields.input("text", "id", "Id", {
      hint: "Letters, digits and dashes. It is part of the fleet's address.",
      pattern: "[A-Za-z0-9][A-Za-z0-9._\\-]*",
      maxLength: 100,
      required: true,
      autofocus: true,
    }),
    fields.input("text", "label", "Name", { maxLength: 200, placeholder: "optional" }),
    fields.input("text", "time_zone", "Time zone", {
      hint: "Of the farm's clocks, such as Europe/Berlin. Times in files that name no zone are read in it.",
      list: "time-zones",
      required: true,
    }),
  ];
  return element(
    "section.card.narrow",
    element("h1", "New fleet"),
    quiet("A fleet holds the turbines of one farm, with their status logs, failure records and production."),
    form(fields, content, "Create fleet", create),
  );
}

async function create({ id, ...json }) {
  // The same call would overwrite the settings of a fleet that exists.
  if ((await getAll("fleets")).some((fleet) => fleet.id === id)) {
    throw new Problem({ code: "id_taken", detail: `The id ${id} is taken. Choose another.` });
  }
  await call("PUT", fleetPath(id), { json });
  go(address([id, "import"]));
}
