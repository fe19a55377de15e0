// Signs in, and shows the view that the address names: `#demo` is a fleet, `#/new` the form for a new one.

import { call, find, fleetPath, get } from "./api.js";
import { showAvailability } from "./availability.js";
import { attempt, button, element, fill, onSubmit, part, problemNote } from "./dom.js";
import { offerNewFleet, offerSettings, showFacts } from "./fleet.js";
import { offerImport } from "./import.js";
import { openPlan } from "./plan.js";

const NEW_FLEET = "/new";
const byId = (id) => document.getElementById(id);
const main = document.querySelector("main");
// Ends when the view does. Each view has nodes of its own, so a late answer cannot show under another fleet.
let visit = new AbortController();

function openView(name) {
  const view = element("div", byId(name).content.cloneNode(true));
  fill(main, view);
  return view;
}

async function listFleets() {
  const fleets = [];
  let cursor = null;
  do {
    const page = await get("/fleets", { cursor });
    fleets.push(...page.items);
    cursor = page.next_cursor;
  } while (cursor);
  return fleets;
}

function showHeader(session, fleets = [], chosen = null) {
  const options = fleets.map(({ id }) => new Option(id, id, false, id === chosen));
  const isListed = fleets.some(({ id }) => id === chosen);
  fill(byId("fleets"), !isListed && new Option("Choose a fleet", ""), options);
  byId("fleets").hidden = !fleets.length;
  byId("new-fleet").hidden = !session || session.read_only || !fleets.length;
  byId("read-only").hidden = !session?.read_only;
  byId("sign-out").hidden = !session?.signed_in;
}

function showSignIn() {
  visit.abort();
  showHeader(null);
  document.title = "Sign in · windram";
  const form = openView("sign-in-view").querySelector("form");
  form.elements.key.focus();
  onSubmit(form, () =>
    attempt(part(form, "status"), async () => {
      await call("POST", "/session", { json: { key: form.elements.key.value } });
      await route();
    }),
  );
}

function showFleet(fleet, session, signal) {
  const view = openView("fleet-view");
  if (session.read_only) view.querySelectorAll("[data-writes]").forEach((node) => node.remove());
  const showPlan = openPlan(part(view, "plan"), fleet, signal);
  const show = (current) => {
    showFacts(view, current);
    showAvailability(part(view, "availability"), current);
    showPlan(current);
    if (!session.read_only) offerSettings(part(view, "settings"), current, route);
  };
  const refresh = async () => show(await get(fleetPath(fleet.id), {}, signal));
  if (!session.read_only) offerImport(part(view, "import"), fleet.id, refresh, signal);
  show(fleet);
}

async function route() {
  visit.abort();
  const { signal } = (visit = new AbortController());
  try {
    const [session, fleets] = [await get("/session"), await listFleets()];
    const wanted = location.hash.slice(1) || fleets[0]?.id || NEW_FLEET;
    const fleet = fleets.some(({ id }) => id === wanted) ? await find(fleetPath(wanted)) : null;
    signal.throwIfAborted();
    showHeader(session, fleets, wanted);
    document.title = "windram";
    if (fleet) {
      history.replaceState(null, "", `#${fleet.id}`);
      showFleet(fleet, session, signal);
    } else if (wanted === NEW_FLEET && !session.read_only) {
      offerNewFleet(openView("new-fleet-view").querySelector("form"));
    } else {
      const text = fleets.length ? "There is no such fleet. Choose one above." : "There is no fleet to show yet.";
      fill(main, element("p.card.narrow", text));
    }
  } catch (error) {
    if (signal.aborted) return;
    if (error.status === 401) showSignIn();
    else fill(main, problemNote(error, element("p.actions", button("Try again", route))));
  }
}

byId("fleets").onchange = (event) => event.target.value && (location.hash = event.target.value);
byId("sign-out").onclick = () => attempt(main, () => call("DELETE", "/session").then(showSignIn));
fill(
  byId("time-zones"),
  ["UTC", ...Intl.supportedValuesOf("timeZone")].map((zone) => new Option(zone)),
);
addEventListener("hashchange", route);
addEventListener("signed-out", showSignIn);
// A file dropped beside its place would make the browser leave the page.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
route();
