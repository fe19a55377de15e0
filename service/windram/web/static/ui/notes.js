// Shows the service's warnings and refusals in plain words, each with a link to where it is put right.

import { element, fill, folded, link } from "../core/dom.js";
import { count } from "../core/format.js";
import { GIVEN } from "../core/terms.js";
import { remedyFor } from "./remedies.js";

const WARNINGS_SHOWN = 2;
const terms = new Map(Object.entries(GIVEN.terms));
const routeAdvice = new RegExp(GIVEN.route_advice, "g");

/** A sentence of the service, without the names of fields and routes. `wording.py` does the same for the report. */
export function plainly(message) {
  const reworded = Object.entries(GIVEN.rewordings).reduce((text, pair) => text.replaceAll(...pair), message);
  const kept = reworded.replace(routeAdvice, "").trim() || reworded;
  return kept.replace(/`(?:[a-z_[\]]+\.)*([a-z_]+)`/g, (_, name) => terms.get(name) ?? name.replaceAll("_", " "));
}

function withRemedy({ code, message }) {
  const remedy = remedyFor(code);
  return [plainly(message), remedy && [" ", link(remedy.label, remedy.href, ".remedy")]];
}

export function problemNote(error, ...more) {
  if (error.code === "cancelled") return element("div.note", error.message);
  return element("div.note.error", { role: "alert" }, element("p", withRemedy(error)), more);
}

export const doneNote = (...text) => element("div.note.done", text);

/** Those that the user can act on come first. */
export function warningList(warnings) {
  const distinct = [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
  distinct.sort((one, other) => !remedyFor(one.code) - !remedyFor(other.code));
  if (!distinct.length) return null;
  const list = (some) =>
    element(
      "ul",
      some.map((warning) => element("li", withRemedy(warning))),
    );
  const shown = distinct.length > WARNINGS_SHOWN + 1 ? WARNINGS_SHOWN : distinct.length;
  const rest = distinct.slice(shown);
  return element(
    "div.note.warning",
    element("strong", `${count(distinct.length, "thing")} to check`),
    list(distinct.slice(0, shown)),
    rest.length > 0 && folded(`${rest.length} more`, list(rest)),
  );
}

/** Runs `action`; if it fails, `place` says why. */
export async function attempt(place, action) {
  try {
    return await action();
  } catch (error) {
    if (error.name === "AbortError") return;
    // A fault of the page's own belongs in the console too.
    if (!error.code) reportError(error);
    fill(place, problemNote(error));
  }
}

/** A place that shows what `load` gives, once it does. */
export function later(load) {
  const place = element("div.later", { ariaBusy: "true" });
  attempt(place, async () => fill(place, await load())).then(() => (place.ariaBusy = null));
  return place;
}

let toastTimer;

/** Confirms a change, also to a screen reader. */
export function toast(text) {
  const place = document.getElementById("toast");
  fill(place, element("p", text));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => fill(place), 6000);
}
