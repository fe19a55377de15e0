// What the two lists of records share: filters that stand in the address, and one page of rows at a time.

import { go, withQuery } from "../core/address.js";
import { fleetPath, url } from "../core/api.js";
import { endOf, instant } from "../core/calendar.js";
import { actions, download, link } from "../core/dom.js";
import { inlineForm } from "../ui/form.js";

const ROWS_IN_A_PAGE = 200;

export const anyOf = (terms) => [["", "Any"], ...terms];

/** The filters as the service takes them. `names` are those that it takes as they stand. */
export function filtersOf(query, names) {
  const named = Object.fromEntries(names.map((name) => [name, query[name]]));
  return { ...named, start: instant(query.from), end: endOf(query.to) };
}

export const readPage = ({ read, query }, list, filters) =>
  read(list, { ...filters, cursor: query.cursor, limit: ROWS_IN_A_PAGE });

export function filterForm(fields, content) {
  const days = [fields.input("date", "from", "From"), fields.input("date", "to", "To")];
  return inlineForm(fields, [content, days], "Filter", (values) => go(withQuery({ ...values, cursor: null })));
}

export function pageLinks({ query }, { next_cursor: cursor }) {
  return actions(
    query.cursor && link("Back to the first rows", withQuery({ cursor: null }), ".button"),
    cursor && link("Later rows", withQuery({ cursor }), ".button"),
  );
}

/** A report or a list of the fleet, as a spreadsheet. */
export const csvLink = (fleet, path, query, label = "Download as CSV") =>
  download(
    label,
    url(fleetPath(fleet.id, path), { ...query, format: "csv" }),
    `${fleet.id}${path.replaceAll("/", "-")}.csv`,
  );
