// The whole fleet at a glance: a tile for each turbine, with a cell for each part that darkens with its risk.

import { to } from "../core/address.js";
import { element, quiet } from "../core/dom.js";
import { inNameOrder, partName, percent } from "../core/format.js";
import { horizonOf } from "./latest.js";
import { allParts } from "./work-list.js";

// The risk at which each shade begins.
const SHADES = [0, 0.05, 0.1, 0.2, 0.4];

const shadeOf = (risk) => SHADES.findLastIndex((least) => risk >= least);
const spelt = (part) => `${partName(part)} ${percent(part.failure_probability)}`;

function tile([turbine, parts]) {
  const cell = (part) => element(`span.shade-${shadeOf(part.failure_probability)}`, { title: spelt(part) });
  const ariaLabel = `${turbine}: ${parts.map(spelt).join(", ")}`;
  return element("a", { href: to("turbines", turbine), ariaLabel }, turbine, element("span.cells", parts.map(cell)));
}

/** Null if no part has a risk. */
export function riskMap(plan) {
  const parts = allParts(plan).filter((part) => part.failure_probability !== null);
  parts.sort((one, other) => inNameOrder(one.turbine, other.turbine) || inNameOrder(partName(one), partName(other)));
  if (!parts.length) return null;
  const components = [...new Set(parts.map((part) => part.component))].join(", ");
  const key = (least, shade) =>
    element("span", element(`span.shade-${shade}`), shade ? `from ${percent(least)}` : `under ${percent(SHADES[1])}`);
  return [
    quiet(`The chance of failing within ${horizonOf(plan)} if left alone. From left to right: ${components}.`),
    element("div.risk-map", [...Map.groupBy(parts, (part) => part.turbine)].map(tile)),
    element("p.legend", SHADES.map(key)),
  ];
}
