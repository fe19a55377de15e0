// Builds what the page shows. Text only ever becomes a text node, so no name in a file can become markup.

import { call, get, resultOf } from "./api.js";
import { count, number, percent } from "./format.js";

const SMALLEST_CHART = { width: 480, height: 320 };

const shown = (children) => children.flat(Infinity).filter((child) => child != null && child !== false);

/** `element("p.quiet", {properties}, ...children)`; the properties may be left out. */
export function element(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  if (children[0]?.constructor === Object) Object.assign(node, children.shift());
  node.append(...shown(children));
  return node;
}

export const fill = (node, ...children) => node.replaceChildren(...shown(children));
export const part = (root, name) => root.querySelector(`[data-part="${name}"]`);
export const quiet = (...text) => element("p.quiet", text);
export const button = (label, onclick, kind = "") => element(`button${kind}`, { type: "button", onclick }, label);
export const folded = (summary, ...content) => element("details", element("summary", summary), content);

export function select(label, options, value, onchange) {
  const choices = options.map(([choice, text]) => new Option(text, choice, false, choice === value));
  return element("select", { ariaLabel: label, onchange: (event) => onchange(event.target.value) }, choices);
}

export function onSubmit(form, action) {
  form.onsubmit = (event) => {
    event.preventDefault();
    action();
  };
}

/** For the keyboard, where the control in use has just gone. */
export function moveFocus(node) {
  node.tabIndex = -1;
  node.focus();
}

/** A message of the service, which puts the names of fields between backticks. */
export function prose(message) {
  return message.split(/`([a-z_.]+)`/).map((text, index) => (index % 2 ? element("code", text) : text));
}

export function problemNote(error, ...more) {
  if (error.code === "cancelled") return element("div.note", error.message);
  return element("div.note.error", { role: "alert" }, element("p", prose(error.message)), more);
}

export function doubts(warnings) {
  const messages = [...new Set(warnings.map((warning) => warning.message))];
  const lines = messages.map((message) => element("p", prose(message)));
  return lines.length > 0 && element("div.note.doubt", lines);
}

/** Runs `action`; if it fails, `place` says why. */
export async function attempt(place, action) {
  try {
    await action();
  } catch (error) {
    if (error.name !== "AbortError") fill(place, problemNote(error));
  }
}

/** Shows a job's progress in `place`, and gives its result. */
export function watch(place, doing, job, signal) {
  const [label, bar] = [element("span"), element("progress", { ariaLabel: doing })];
  const left = element("span.quiet", { ariaHidden: "true" });
  const cancel = () => attempt(place, () => call("POST", `/jobs/${job.id}/cancel`));
  fill(place, element("p.actions", label, bar, left, button("Cancel", cancel)));
  const show = ({ status, progress, estimated_seconds_left: seconds }, reached) => {
    const text = !reached
      ? "Waiting for the service to come back"
      : status === "queued"
        ? "Waiting for a worker"
        : doing;
    if (label.textContent !== text) fill(label, text);
    bar.value = progress;
    fill(left, percent(progress), seconds != null && `, about ${number(Math.ceil(seconds))} s left`);
  };
  return resultOf(job, show, signal);
}

/** Each tile is `[label, figure, remark]`. */
export function tiles(...figures) {
  const tile = ([label, figure, remark]) =>
    element("div", element("dt", label), element("dd", figure, remark && element("small", remark)));
  return element("dl.tiles", figures.filter(Boolean).map(tile));
}

/** Each column is `[heading, cellOf, kind]`. Rows past `first` wait behind a button. */
export function table(label, rows, columns, first = Infinity) {
  const cells = (tag, content) =>
    columns.map((column) => element(column[2] ? `${tag}.${column[2]}` : tag, content(column)));
  const line = (row) =>
    element(
      "tr",
      cells("td", ([, cellOf]) => cellOf(row)),
    );
  const body = element("tbody", rows.slice(0, first).map(line));
  const head = element(
    "thead",
    element(
      "tr",
      cells("th", ([heading]) => heading),
    ),
  );
  const frame = element("div.scroll", element("table", { ariaLabel: label }, head, body));
  const showAll = () => {
    for (const row of rows.slice(first)) body.append(line(row));
    more.remove();
    moveFocus(frame);
  };
  const more = rows.length > first && element("p", button(`Show all ${count(rows.length, "row")}`, showAll, ".link"));
  return [frame, more];
}

export function bar(share) {
  const node = element("div.bar");
  node.style.width = `${100 * share}%`;
  return node;
}

/** The service draws it at the size at which it is shown, so that its text stays legible. */
export function chart(description, path, query) {
  const frame = element("div");
  const draw = async (size) => {
    // Fetched, since a browser would show its earlier image of the same address after an import.
    const src = `data:image/svg+xml,${encodeURIComponent(await get(path, { ...query, ...size }))}`;
    fill(frame, element("img.chart", { alt: description, src, ...size }));
  };
  const observer = new ResizeObserver(([{ contentRect }]) => {
    if (!contentRect.width) return;
    observer.disconnect();
    attempt(frame, () =>
      draw({ ...SMALLEST_CHART, width: Math.max(SMALLEST_CHART.width, Math.round(contentRect.width)) }),
    );
  });
  observer.observe(frame);
  return frame;
}
