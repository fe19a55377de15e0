// Shows the view that the address names.
//
// A view is a function from `{fleet, name, query, canWrite, signal, read}` to what it shows. `read(path, query)` gets
// one of the fleet's routes. Each visit has nodes and a signal of its own, so a late answer cannot show in another view.

import { address, currentAddress } from "./core/address.js";
import { call, fleetPath, get, getAll } from "./core/api.js";
import { useZone } from "./core/calendar.js";
import { actions, button, fill, moveFocus } from "./core/dom.js";
import { menuEntry } from "./menu.js";
import { foldMenu, showShell, wireShell } from "./shell.js";
import { closeDialogs } from "./ui/dialog.js";
import { card, empty, heading } from "./ui/layout.js";
import { attempt, problemNote } from "./ui/notes.js";
import { showNewFleet } from "./views/new-fleet.js";
import { showSignIn } from "./views/sign-in.js";

const main = document.querySelector("main");
let visit = new AbortController();
let shownPath = null;

const notice = (title, advice) => [heading(title), card(null, empty("Nothing to show", advice))];

async function build(signal) {
  const [session, fleets] = await Promise.all([get("session", {}, signal), getAll("fleets", {}, signal)]);
  const canWrite = !session.read_only;
  if (!currentAddress().path) history.replaceState(null, "", address(fleets.length ? [fleets[0].id] : ["", "new"]));
  const { fleet: id, view, name, query } = currentAddress();
  if (!fleets.some((listed) => listed.id === id)) {
    showShell({ session, fleets });
    if (!id && view === "new" && canWrite) return showNewFleet(fleets);
    if (fleets.length) return notice("There is no such fleet", "Choose one in the menu.");
    return notice("There is no fleet to show yet", "Someone with a key that may write must create one.");
  }
  const read = (path, more) => get(fleetPath(id, path), more, signal);
  const fleet = await read("");
  showShell({ session, fleets, fleet, view, zone: useZone(fleet.time_zone) });
  const entry = menuEntry(view);
  const show = name ? entry?.showOne : entry?.show;
  if (!show) return notice("There is no such view", "Choose one in the menu.");
  if (entry.writes && !canWrite) return notice(entry.label, "This view changes the fleet, and your key only reads.");
  return show({ fleet, name, query, canWrite, signal, read });
}

/** What tells the control in use from the others, so that its successor can be found. */
const identity = (node) => [node.tagName, node.name, node.ariaLabel ?? node.textContent].join("|");

function present(content) {
  const { path, fleet, query } = currentAddress();
  const [wasIn, wasAt] = [identity(document.activeElement), scrollY];
  const isFirst = shownPath === null;
  const stays = path === shownPath;
  shownPath = path;
  // Parts that load later would otherwise shorten the view, and move it under the user's eyes.
  main.style.minHeight = stays ? `${wasAt + innerHeight - main.offsetTop}px` : "";
  fill(main, content);
  main.ariaBusy = null;
  const title = main.querySelector("h1");
  document.title = [title?.textContent, fleet, "windram"].filter(Boolean).join(" · ");
  scrollTo(0, stays ? wasAt : 0);

  const controls = [...main.querySelectorAll("a, button, input, select")];
  const asked = controls.find((node) => node.autofocus || (query.focus && node.name === query.focus));
  const successor = stays && controls.find((node) => identity(node) === wasIn);
  if (successor) successor.focus({ preventScroll: true });
  else if (asked) {
    asked.closest("details")?.setAttribute("open", "");
    asked.focus();
  } else if (title && !isFirst) moveFocus(title, { preventScroll: true });
}

async function route() {
  visit.abort();
  const { signal } = (visit = new AbortController());
  main.ariaBusy = "true";
  foldMenu();
  closeDialogs();
  try {
    const content = await build(signal);
    if (!signal.aborted) present(content);
  } catch (error) {
    if (signal.aborted) return;
    if (!error.code) reportError(error);
    present([heading("This view cannot be shown"), problemNote(error, actions(button("Try again", route)))]);
  }
}

function askForKey() {
  visit.abort();
  closeDialogs();
  showShell();
  shownPath = null;
  present(showSignIn(route));
  document.title = "Sign in · windram";
}

wireShell(() => attempt(main, () => call("DELETE", "session").then(() => dispatchEvent(new Event("signed-out")))));
addEventListener("hashchange", route);
addEventListener("refresh", route);
addEventListener("signed-out", askForKey);
route();
