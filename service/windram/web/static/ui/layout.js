// The building blocks of a view: its heading, cards, key figures, bars and empty states.

import { actions, element, link, quiet, styled } from "../core/dom.js";
import { to } from "../core/address.js";

export function heading(title, remark, ...controls) {
  return element("div.heading", element("div", element("h1", title), remark && quiet(remark)), actions(controls));
}

/** `title` is text, or `[text, ...controls]` for controls beside it. */
export function card(title, ...content) {
  const [text, ...controls] = [title].flat();
  return element("section.card", text && element("div.heading", element("h2", text), actions(controls)), content);
}

export const pair = (...cards) => element("div.pair", cards);
export const badge = (text, tone = "") => element(`span.badge.${tone}`, text);
export const lead = (...text) => element("p.lead", text);

/** Several sentences: the first stands out, and the rest follow as a list. */
export function summary(text) {
  const [first, ...rest] = text.split(/(?<=\.) (?=[A-Z])/);
  return [
    lead(first),
    rest.length > 0 &&
      element(
        "ul.points",
        rest.map((sentence) => element("li", sentence)),
      ),
  ];
}

/** Says why there is nothing to show, and offers the next step. */
export function empty(title, advice, ...controls) {
  return element("div.empty", element("p", element("strong", title)), quiet(advice), actions(controls));
}

/** Each tile is `[label, figure, remark]`. */
export function tiles(...figures) {
  const tile = ([label, figure, remark]) =>
    element("div", element("dt", label), element("dd", figure, remark && element("small", remark)));
  return element("dl.tiles", figures.filter(Boolean).map(tile));
}

/** A figure with a bar of its share. */
export function meter(share, text, tone = "") {
  const bar = styled(element("span"), { width: `${100 * Math.max(0, Math.min(1, share || 0))}%` });
  return element(`span.meter.${tone}`, element("span", text), element("span.track", bar));
}

export const turbineLink = (name) => link(name, to("turbines", name));
export const componentLink = (name, label = name) => link(label, to("components", name));
export const importLink = (view, label) => view.canWrite && link(label, to("import"), ".button.primary");

export function noStatusLog(view) {
  const advice = "Import the SCADA system's list of stops or state changes, with a turbine and a start in each row.";
  return card(null, empty("No status log yet", advice, importLink(view, "Import a status log")));
}

export function noLogbook(view) {
  const advice = "Import an export of your CMMS, or any table with a turbine, a component and a date in each row.";
  return card(null, empty("No failure records yet", advice, importLink(view, "Import a logbook")));
}
