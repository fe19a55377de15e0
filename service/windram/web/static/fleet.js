// What a fleet holds, and the forms that create and change one.

import { Problem, call, find, fleetPath } from "./api.js";
import { attempt, doubts, element, fill, onSubmit, part } from "./dom.js";
import { count, day, midnight } from "./format.js";

const WINDOW = ["observed_from", "observed_until"];

export function showFacts(view, fleet) {
  const { observed_from: from, observed_until: until } = fleet;
  const facts = [
    count(fleet.turbine_count, "turbine"),
    count(fleet.event_count, "event"),
    count(fleet.failure_record_count, "failure record"),
    (from || until) && `observed ${from ? `from ${day(from)} ` : ""}until ${until ? day(until) : "now"}`,
  ];
  document.title = `${fleet.label || fleet.id} · windram`;
  fill(part(view, "name"), fleet.label || fleet.id);
  fill(part(view, "facts"), facts.filter(Boolean).join(" · "));
  fill(part(view, "doubts"), doubts(fleet.warnings));
  part(view, "synthetic").hidden = !fleet.synthetic;
}

/** A date that was left alone keeps the time of day that is stored with it. */
function settingsIn({ elements }, fleet = {}) {
  const settings = { label: elements.label.value, time_zone: elements.time_zone.value.trim() };
  for (const name of WINDOW) {
    settings[name] = elements[name].value === day(fleet[name]) ? fleet[name] : midnight(elements[name].value);
  }
  return settings;
}

export function offerNewFleet(form) {
  form.elements.id.focus();
  onSubmit(form, () =>
    attempt(part(form, "status"), async () => {
      const id = form.elements.id.value;
      // The same call would overwrite the settings of a fleet that exists.
      if (await find(fleetPath(id))) throw new Problem({ detail: `The id ${id} is taken. Choose another.` });
      await call("PUT", fleetPath(id), { json: settingsIn(form) });
      location.hash = id;
    }),
  );
}

export function offerSettings(form, fleet, onSaved) {
  form.elements.label.value = fleet.label ?? "";
  form.elements.time_zone.value = fleet.time_zone;
  for (const name of WINDOW) form.elements[name].value = fleet[name] ? day(fleet[name]) : "";
  const declared = new Map(Object.entries(fleet.component_counts));
  const counts = fleet.components.map((name) => [
    name,
    element("input", { type: "number", min: 1, value: declared.get(name) ?? "", placeholder: 1 }),
  ]);
  fill(
    part(form, "counts"),
    counts.map(([name, input]) => element("label", `${name}: parts in a turbine`, input)),
  );
  onSubmit(form, () =>
    attempt(part(form, "status"), async () => {
      const given = counts.filter(([, input]) => input.value).map(([name, input]) => [name, input.valueAsNumber]);
      const json = { ...settingsIn(form, fleet), component_counts: Object.fromEntries(given) };
      await call("PUT", fleetPath(fleet.id), { json });
      await onSaved();
    }),
  );
}
