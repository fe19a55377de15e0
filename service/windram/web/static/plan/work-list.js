// A plan's parts and jobs, as tables.

import { day } from "../core/calendar.js";
import { actions, button, element } from "../core/dom.js";
import { NONE, age, count, money, number, partName, percent } from "../core/format.js";
import { GIVEN } from "../core/terms.js";
import { componentLink, meter, turbineLink } from "../ui/layout.js";
import { plainly } from "../ui/notes.js";
import { figureIfAny, table } from "../ui/table.js";
import { STATUSES, editJobs, jobName, statusColumn } from "./job-status.js";

const FIRST_JOBS = 12;

const risk = (item) => item.failure_probability;

export const allParts = (plan) => [...plan.work_list, ...plan.other_parts];
export const riskiestFirst = (parts) => parts.toSorted((one, other) => risk(other) - risk(one));

export const PART_COLUMNS = {
  turbine: ["Turbine", (item) => turbineLink(item.turbine), "", (item) => item.turbine],
  part: ["Part", (item) => componentLink(item.component, partName(item)), "", partName],
  age: ["Age", (item) => age(item.age_days), "number", (item) => item.age_days],
  risk: [
    "Risk",
    (item) => (risk(item) == null ? NONE : meter(risk(item), percent(risk(item)), "risk")),
    "number",
    risk,
  ],
};

const actionOf = (item) => (item.in_backlog ? "Waits for room" : GIVEN.work_actions[item.action]);

/** For any part of the plan, in a few words. Work that falls due after the horizon is none for now. */
export function whatToDo(plan, item) {
  if (item.status !== "proposed") return STATUSES[item.status];
  if (item.in_backlog || !item.due_from || item.due_from === plan.as_of) return actionOf(item);
  const isLater = Date.parse(item.due_from) >= Date.parse(plan.horizon_end);
  return isLater ? `Nothing until ${day(item.due_from)}` : `${actionOf(item)}, from ${day(item.due_from)}`;
}

/** The first column, whose boxes pick jobs, and the button that changes all that are picked. */
function picking(fleet, items) {
  const picked = new Set();
  const edit = button("", () => editJobs(fleet, [...picked]), ".primary");
  const bar = element("div.picked", { hidden: true }, actions(edit));
  const box = (item) => {
    const onchange = ({ target }) => {
      picked[target.checked ? "add" : "delete"](item);
      edit.textContent = `Set the status of ${count(picked.size, "job")}`;
      bar.hidden = !picked.size;
    };
    const input = element("input", {
      type: "checkbox",
      checked: picked.has(item),
      onchange,
      ariaLabel: `Pick ${jobName(item)}`,
    });
    return element("label", item.status !== "done" && input, item.rank && number(item.rank));
  };
  return [[items.some((item) => item.rank) ? "Rank" : "Pick", box, "rank"], bar];
}

/** By worth where the plan ranks them, and otherwise as it lists them. */
export function jobTable(view, label, plan, items, shown = FIRST_JOBS) {
  const action = (item) =>
    element("details", element("summary", actionOf(item)), element("small", plainly(item.reason)));
  const due = (item) => (item.due_from === plan.as_of ? "At once" : day(item.due_from));
  const rank = items.some((item) => item.rank) && ["Rank", (item) => number(item.rank), "rank"];
  const [first, bar] = view.canWrite ? picking(view.fleet, items) : [rank];
  const columns = [
    first,
    ...Object.values(PART_COLUMNS),
    ["Action", action, "action", actionOf],
    items.some((item) => item.due_from) && ["Due from", due, "short", (item) => item.due_from],
    figureIfAny(items, "Cost", "preventive_cost", money),
    figureIfAny(items, "Worth", "worth", money),
    statusColumn(view),
  ];
  const ranked = items.toSorted((one, other) => (one.rank ?? Infinity) - (other.rank ?? Infinity) || 0);
  return [table(label, ranked, columns, shown), bar];
}
