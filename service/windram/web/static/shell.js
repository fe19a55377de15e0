// What surrounds a view: the choice of fleet, the menu of views, and the footer.

import { address, to } from "./core/address.js";
import { element, fill } from "./core/dom.js";
import { MENU } from "./menu.js";

const byId = (id) => document.getElementById(id);

export function foldMenu(folded = true) {
  byId("menu-button").ariaExpanded = String(!folded);
}

export function showShell({ session, fleets = [], fleet, view, zone } = {}) {
  const options = fleets.map(({ id }) => new Option(id, id, false, id === fleet?.id));
  fill(byId("fleets"), !fleet && fleets.length > 0 && new Option("Choose a fleet", ""), options);
  byId("fleets").hidden = !fleets.length;
  byId("new-fleet").hidden = !session || session.read_only || !fleets.length;
  byId("read-only").hidden = !session?.read_only;
  byId("sign-out").hidden = !session?.signed_in;
  byId("synthetic").hidden = !fleet?.synthetic;
  document.body.classList.toggle("read-only", Boolean(session?.read_only));
  fill(byId("zone"), fleet && `Dates and times are in ${zone}.`);
  fill(byId("views"), fleet && MENU.map((section) => menuSection(section, view, session)));
}

function menuSection([title, entries], current, session) {
  const item = ({ view, label }) =>
    element("li", element("a", { href: to(view), ariaCurrent: view === current ? "page" : null }, label));
  const offered = entries.filter(({ writes }) => !(writes && session.read_only));
  return [element("p", { ariaHidden: "true" }, title), element("ul", { ariaLabel: title }, offered.map(item))];
}

export function wireShell(signOut) {
  byId("fleets").onchange = ({ target }) => target.value && (location.hash = address([target.value]));
  byId("sign-out").onclick = signOut;
  byId("menu-button").onclick = ({ target }) => foldMenu(target.ariaExpanded === "true");
  byId("skip").onclick = () => document.querySelector("main").focus();
  fill(
    byId("time-zones"),
    ["UTC", ...Intl.supportedValuesOf("timeZone")].map((zone) => new Option(zone)),
  );
  // A file dropped beside its place would make the browser leave the page.
  for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
}
