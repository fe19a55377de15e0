// A table that sorts, holds back its long tail, and stacks its cells on a phone.

import { button, element, fill, moveFocus } from "../core/dom.js";
import { count, inNameOrder, number } from "../core/format.js";

const ROWS_AT_ONCE = 500;
const MOST_COLUMNS_ON_A_PHONE = 3;

// One that scrolls sideways must be within the keyboard's reach.
const scrolling = new ResizeObserver((entries) => {
  for (const { target } of entries) if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
});

/**
 * Each column is `[heading, cellOf, kind, sortKeyOf]`, where `kind` is a class such as "number" or "prose".
 * Rows past `first` wait behind a button.
 */
export function table(label, rows, allColumns, first = ROWS_AT_ONCE) {
  const columns = allColumns.filter(Boolean);
  const body = element("tbody");
  const more = element("div.more");
  let shown = first;

  function line(row) {
    const cell = ([title, cellOf, kind = ""]) => element(`td.${kind}`, { "data-label": title }, cellOf(row));
    return element("tr", columns.map(cell));
  }

  function draw() {
    const rest = rows.length - shown;
    const text = rest > ROWS_AT_ONCE ? `Show ${number(ROWS_AT_ONCE)} more` : `Show all ${count(rows.length, "row")}`;
    fill(body, rows.slice(0, shown).map(line));
    fill(more, rest > 0 && button(text, showMore, ".link"));
  }

  function showMore() {
    const next = shown;
    shown += ROWS_AT_ONCE;
    draw();
    moveFocus(body.rows[next]);
  }

  function sortBy(header, keyOf) {
    const numeric = rows.some((row) => typeof keyOf(row) === "number");
    const falling = header.ariaSort ? header.ariaSort === "ascending" : numeric;
    for (const other of header.parentNode.children) other.ariaSort = null;
    header.ariaSort = falling ? "descending" : "ascending";
    const compare = numeric ? (one, other) => one - other : inNameOrder;
    const known = rows.filter((row) => keyOf(row) != null);
    known.sort((one, other) => (falling ? -1 : 1) * compare(keyOf(one), keyOf(other)));
    rows = [...known, ...rows.filter((row) => keyOf(row) == null)];
    draw();
  }

  function headerOf([title, , kind = "", keyOf]) {
    const header = element(title ? `th.${kind}` : "td");
    header.append(keyOf ? button(title, () => sortBy(header, keyOf), ".sort") : title);
    return header;
  }

  const head = element("thead", element("tr", columns.map(headerOf)));
  const stacks = columns.length > MOST_COLUMNS_ON_A_PHONE;
  const frame = element("div.scroll", element(stacks ? "table.stacks" : "table", { ariaLabel: label }, head, body));
  scrolling.observe(frame);
  draw();
  return [frame, more];
}

/** A column of one numeric field, which sorts by it. */
export const figure = (title, field, format) => [title, (row) => format(row[field]), "number", (row) => row[field]];

/** The same column, left out where no row has the field. */
export const figureIfAny = (rows, title, field, format) =>
  rows.some((row) => row[field] != null) && figure(title, field, format);
