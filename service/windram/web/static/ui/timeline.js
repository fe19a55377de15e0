// A turbine's history: a lane for each component with its failures and work, and the hours stopped in each month.

import { day } from "../core/calendar.js";
import { element, styled } from "../core/dom.js";
import { amount, inNameOrder, partName } from "../core/format.js";
import { ACTIONS } from "../core/terms.js";

const MOST_TICKS = 10;
const MONTHS_BETWEEN_TICKS = [1, 3, 6, 12, 24, 60, 120, 600];
const MONTH_MS = 2_629_800_000;
const LEGEND = [
  [".replacement", "Failed and replaced"],
  ["", "Failed and repaired"],
  [".planned.replacement", "Replaced as planned"],
  [".planned", "Other planned work"],
];

function ticks(start, end) {
  const step = MONTHS_BETWEEN_TICKS.find((months) => (end - start) / MONTH_MS / months <= MOST_TICKS) ?? 1200;
  const found = [];
  for (let month = 0, time = start; time < end; month += step) {
    time = Date.UTC(new Date(start).getUTCFullYear(), month);
    // A label at the very end would stick out.
    if (time >= start && time < end - (end - start) / 20)
      found.push([time, new Date(time).toISOString().slice(0, step < 12 ? 7 : 4)]);
  }
  return found;
}

/** `months` are rows of the availability report by month. `onPick` gets the record whose mark was pressed. */
export function timeline({ records, components, months, from, until, onPick }) {
  const logged = months.filter((row) => row.availability !== null);
  const times = [...records.map((record) => record.occurred_at), logged[0]?.month, from, until]
    .filter(Boolean)
    .map(Date.parse);
  const [start, end] = [Math.min(...times), Math.max(...times) + MONTH_MS];
  const share = (length) => `${(100 * length) / (end - start)}%`;
  const at = (node, time, more) => styled(node, { left: share(time - start), ...more });

  function mark(record) {
    const title = `${day(record.occurred_at)}: ${ACTIONS[record.action]}. ${record.description ?? ""}`;
    const node = element(`span.mark.${record.action}${record.planned ? ".planned" : ""}`, {
      title,
      onclick: onPick && (() => onPick(record)),
    });
    return at(node, Date.parse(record.occurred_at));
  }

  const worst = Math.max(...logged.map((row) => row.stopped_hours));
  const column = ({ month, stopped_hours: hours }) =>
    at(element("span.column", { title: `${month}: ${amount(hours)} h` }), Date.parse(month), {
      width: share(0.8 * MONTH_MS),
      height: `${(100 * hours) / (worst || 1)}%`,
    });

  const spared = components.filter((name) => !records.some((record) => record.component === name));
  const lanes = [...Map.groupBy(records, partName), ...spared.map((name) => [name, []])].sort(([one], [other]) =>
    inNameOrder(one, other),
  );
  return [
    element(
      "div.timeline",
      { role: "img", ariaLabel: "The turbine's history. The logbook below lists the same records." },
      lanes.map(([name, own]) => [element("span", name), element("div.lane", own.map(mark))]),
      logged.length > 0 && [
        element("span", "Hours stopped", element("small", `at most ${amount(worst)} a month`)),
        element("div.lane.columns", logged.map(column)),
      ],
      element("span"),
      element(
        "div.axis",
        ticks(start, end).map(([time, label]) => at(element("span", label), time)),
      ),
    ),
    records.length > 0 &&
      element(
        "p.legend",
        LEGEND.map(([kind, text]) => element("span", element(`span.mark${kind}`), text)),
      ),
  ];
}
