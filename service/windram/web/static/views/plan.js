// Takes the costs, starts a plan and follows it.

import { call, find, fleetPath, get, isRunning } from "./api.js";
import { attempt, element, fill, moveFocus, onSubmit, part, problemNote, quiet, table, watch } from "./dom.js";
import { describePlan } from "./work-list.js";

const DAYS_PER_YEAR = 365;
const FARM_COSTS = ["mobilisation_cost", "access_cost"];
const PART_FIELDS = { failure_cost: "Failure cost", preventive_cost: "Preventive cost", fixed_shape: "Known shape" };

const numberIn = (input) => (input.value === "" ? undefined : input.valueAsNumber);

/** Gives the function to call with the fleet, at first and whenever its records change. */
export function openPlan(section, fleet, signal) {
  const [costs, status, result] = ["costs", "status", "result"].map((name) => part(section, name));
  // A read-only key has no form.
  const form = costs?.querySelector("form");
  const path = fleetPath(fleet.id, "/plan");
  const inputs = new Map();
  let plan = null;
  let usedCosts = { components: [] };

  function inputsOf(name) {
    const used = usedCosts.components.find((component) => component.name.toLowerCase() === name.toLowerCase());
    const input = ([field, label]) => {
      const value = used?.[field] ?? "";
      return [field, element("input", { type: "number", min: 0, step: "any", value, ariaLabel: `${label}: ${name}` })];
    };
    if (!inputs.has(name)) inputs.set(name, Object.fromEntries(Object.entries(PART_FIELDS).map(input)));
    return inputs.get(name);
  }

  function request() {
    const entered = (name) => Object.entries(inputsOf(name)).map(([field, input]) => [field, numberIn(input)]);
    const components = fleet.components.map((name) => ({ name, ...Object.fromEntries(entered(name)) }));
    return {
      time_unit: "days",
      horizon: DAYS_PER_YEAR * form.elements.years.valueAsNumber,
      components: components.filter((component) => component.failure_cost !== undefined),
      ...Object.fromEntries(FARM_COSTS.map((name) => [name, numberIn(form.elements[name])])),
    };
  }

  function show() {
    const empty = fleet.components.length
      ? "No plan yet."
      : "No failure records yet. A plan needs a logbook of replaced parts, and a turbine list with commissioning dates.";
    fill(result, plan ? describePlan(plan) : quiet(empty));
    if (!form) return;
    const cells = Object.entries(PART_FIELDS).map(([field, label]) => [
      label,
      (name) => inputsOf(name)[field],
      "number",
    ]);
    fill(part(form, "components"), table("Costs", fleet.components, [["Component", (name) => name], ...cells]));
    costs.hidden = !fleet.components.length;
    costs.open = !plan;
  }

  async function follow(start) {
    const submit = form.querySelector("button");
    submit.disabled = true;
    await attempt(status, async () => {
      plan = await watch(status, "Planning", await start(), signal);
      fill(status);
      show();
    });
    submit.disabled = false;
  }

  async function submit() {
    const json = request();
    if (!json.components.length)
      return fill(status, problemNote({ message: "Enter the failure cost of at least one part." }));
    await follow(() => call("POST", path, { json, signal }));
    moveFocus(status);
  }

  /** Starts from the costs last used, and picks up a plan that is still being made. */
  async function resume() {
    const [last] = (await get("/jobs", { fleet: fleet.id, kind: "plan", limit: 1 }, signal)).items;
    if (last) usedCosts = (await get(`/jobs/${last.id}`, {}, signal)).request;
    else if (fleet.synthetic) usedCosts = JSON.parse(section.dataset.exampleCosts);
    for (const name of FARM_COSTS) form.elements[name].value = usedCosts[name] || "";
    if (usedCosts.horizon && usedCosts.time_unit === "days")
      form.elements.years.value = usedCosts.horizon / DAYS_PER_YEAR;
    onSubmit(form, submit);
    if (last && isRunning(last)) follow(() => last);
  }

  const resumed = form && attempt(status, resume);
  return async (current) => {
    fleet = current;
    await resumed;
    await attempt(result, async () => {
      plan = await find(path);
      show();
    });
  };
}
