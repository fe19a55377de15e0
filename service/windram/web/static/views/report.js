// The report for a manager, to read here, print or pass on.

import { to } from "../core/address.js";
import { fleetPath, url } from "../core/api.js";
import { download, element, link } from "../core/dom.js";
import { card, empty, heading } from "../ui/layout.js";
import { periodForm, periodOf } from "../ui/period.js";

export function showReport(view) {
  const { fleet, canWrite } = view;
  if (!fleet.has_plan) {
    const advice = "The report says what was lost, what to do, and what that costs and saves.";
    return [heading("Report"), card(null, empty("It needs a plan", advice, canWrite && link("Make a plan", to("costs"), ".button.primary")))];
  }
  const href = url(fleetPath(fleet.id, "/report"), periodOf(view));
  return [
    heading(
      "Report",
      "One file that needs nothing else, to print or pass on.",
      element("a.button", { href, target: "_blank" }, "Open to print"),
      download("Download the report", href, `${fleet.id}-report.html`, ".button.primary"),
    ),
    periodForm(view),
    element("iframe", { title: "The report", src: href }),
  ];
}
