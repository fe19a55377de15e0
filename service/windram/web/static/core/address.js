// A view's address: `#fleet/view/name?query`, as in `#demo/turbines/T07?from=2025-01-01`. `#/new` has no fleet.

import { url } from "./api.js";

export function address(parts, query) {
  return url(`#${parts.map(encodeURIComponent).join("/")}`, query);
}

export function currentAddress() {
  const [path, ...search] = location.hash.slice(1).split("?");
  const [fleet, view = "", name = ""] = path.split("/").map(decoded);
  return { path, fleet, view, name, query: Object.fromEntries(new URLSearchParams(search.join("?"))) };
}

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The address of a view of the fleet that is shown: `to("turbines", name)`, `to("records", {turbine})`. */
export function to(...parts) {
  const query = typeof parts.at(-1) === "object" ? parts.pop() : {};
  return address([currentAddress().fleet, ...parts.filter(Boolean)], query);
}

/** This view's address with some of its query changed. */
export function withQuery(changes) {
  const { path, query } = currentAddress();
  return url(`#${path}`, { ...query, ...changes });
}

/** Shows this view again, from what the service holds now. */
export const refresh = () => dispatchEvent(new Event("refresh"));

export function go(hash) {
  if (hash === location.hash) refresh();
  else location.hash = hash;
}
