// Follows a job.

import { call, resultOf } from "../core/api.js";
import { button, element, fill } from "../core/dom.js";
import { number, percent } from "../core/format.js";
import { attempt } from "./notes.js";

/** Shows a job's progress in `place`, and gives its result. */
export function watch(place, doing, job, signal) {
  const [label, bar] = [element("span", { role: "status" }), element("progress", { ariaLabel: doing })];
  const left = element("span.quiet", { ariaHidden: "true" });
  const cancel = () => attempt(place, () => call("POST", `jobs/${job.id}/cancel`));
  fill(place, element("div.progress", label, bar, left, button("Cancel", cancel)));
  const show = ({ status, progress, stall, estimated_seconds_left: seconds }, reached) => {
    const working = stall ? "Waiting for the database" : status === "queued" ? "Waiting for a worker" : doing;
    const text = reached ? working : "Waiting for the service to come back";
    if (label.textContent !== text) fill(label, text);
    bar.value = progress;
    fill(left, percent(progress), seconds != null && `, about ${number(Math.ceil(seconds))} s left`);
  };
  return resultOf(job, show, signal);
}
