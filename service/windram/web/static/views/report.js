// The report for a manager, to read here, print or pass on.

import { to } from "../core/address.js";
import { fleetPath, url } from "../core/api.js";
import { download, element, link } from "../core/dom.js";
import { card, empty, heading, importLink } from "../ui/layout.js";
import { metered, periodForm, periodOf } from "../ui/period.js";

export function showReport(view) {
  const { fleet, canWrite } = view;
  if (!fleet.event_count && !fleet.failure_record_count) {
    const advice = "The report says what was lost, what to do, and what that costs and saves.";
    return [heading("Report"), card(null, empty("No records yet", advice, importLink(view, "Import files")))];
  }
  const href = url(fleetPath(fleet.id, "/report"), periodOf(view, metered));
  const paper = element("div.paper", { ariaBusy: "true" });
  const frame = element("iframe", { title: "The report", src: href, onload: () => (paper.ariaBusy = null) });
  paper.append(frame);
  const makePlan = canWrite && [" ", link("Make a plan", to("costs"))];
  return [
    heading(
      "Report",
      "One file that needs nothing else, to print or pass on.",
      element("a.button", { href, target: "_blank" }, "Open to print"),
      download("Download the report", href, `${fleet.id}-report.html`, ".button.primary"),
    ),
    !fleet.has_plan && element("div.note", "With no plan, it says only what was lost.", makePlan),
    periodForm(view, metered),
    paper,
  ];
}
