// The Markov chain of the status log: where the turbines' time goes, and which stop is most worth shortening.

import { go, withQuery } from "../core/address.js";
import { post } from "../core/api.js";
import { quiet } from "../core/dom.js";
import { DAYS_PER_YEAR, NONE, amount, duration, number, percent, rate } from "../core/format.js";
import { causeName } from "../ui/causes.js";
import { chartCard, fleetChart } from "../ui/chart.js";
import { Fields, inlineForm } from "../ui/form.js";
import { badge, card, heading, meter, noStatusLog, pair, tiles } from "../ui/layout.js";
import { later, warningList } from "../ui/notes.js";
import { periodForm, periodOf } from "../ui/period.js";
import { figure, table } from "../ui/table.js";

const HOURS_PER_YEAR = 24 * DAYS_PER_YEAR;
const KINDS_OF_STATE = {
  code: "Status code",
  component: "Component",
  category: "Category",
  condition: "Running or stopped",
};
const CONDITIONS = { up: ["Running", "good"], degraded: ["Reduced", "warn"], down: ["Stopped", "bad"] };

const perYear = (perHour) => (perHour * HOURS_PER_YEAR < 1 ? rate : amount)(perHour * HOURS_PER_YEAR);

function stateTable({ states, estimate }) {
  const messages = new Map(estimate.states.map(({ name, message }) => [name, message]));
  const gainOf = (state) => state.availability_gain_if_halved;
  const rows = states.toSorted((one, other) => gainOf(other) - gainOf(one));
  const gain = (state) =>
    gainOf(state) > 0 ? meter(gainOf(state) / gainOf(rows[0]), `+${number(100 * gainOf(state), 3)} points`) : NONE;
  const columns = [
    ["State", ({ name }) => causeName(name, messages.get(name))],
    ["Turbine is", (state) => badge(...CONDITIONS[state.condition])],
    figure("Share of the time", "probability", (share) => percent(share, 2)),
    figure("Times a turbine-year", "frequency", perYear),
    figure("Mean stay", "mean_duration", duration),
    ["Availability if stays were halved", gain, "number", gainOf],
  ];
  return table("States", rows, columns, 12);
}

async function chain(view, period, { states_by, turbine }) {
  const { fleet, signal } = view;
  const from_fleet = { fleet: fleet.id, ...period, turbines: turbine ? [turbine] : null };
  const result = await post("markov/steady-state", { from_fleet, states_by, time_unit: "hours" }, signal);
  const draw = (description, name) =>
    fleetChart(view, name, description, { ...period, states_by, turbine }, { height: 400 });
  return [
    tiles(
      [
        "Long-run availability",
        percent(result.availability, 2),
        `the log shows ${percent(result.estimate.observed_availability, 2)}`,
      ],
      ["Stops a turbine-year", perYear(result.failure_frequency)],
      ["Mean time between stops", duration(result.mean_up_time)],
      ["Mean length of a stop", duration(result.mean_down_time)],
    ),
    warningList(result.warnings),
    card(
      "What to shorten first",
      quiet("The state at the top gains the most availability if each stay in it takes half as long."),
      stateTable(result),
    ),
    pair(
      chartCard("Time in each state", draw("The share of time in each state", "states")),
      chartCard("From a running start", draw("Availability, and the chance of no stop, as time goes on", "transient")),
    ),
  ];
}

export function showStates(view) {
  const remark = "Rates between states, estimated from the status log.";
  if (!view.fleet.event_count) return [heading("Markov states", remark), noStatusLog(view)];
  const choice = { states_by: "code", ...view.query };
  const fields = new Fields(choice);
  const controls = [
    fields.choice("states_by", "One state for each", Object.entries(KINDS_OF_STATE)),
    fields.input("text", "turbine", "Turbine", { placeholder: "all", size: 10 }),
  ];
  return [
    heading("Markov states", remark, periodForm(view)),
    inlineForm(fields, controls, "Estimate", (values) => go(withQuery(values))),
    later(() => chain(view, periodOf(view), choice)),
  ];
}
