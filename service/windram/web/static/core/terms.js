// The page's words for the values that the service takes and gives.

/** What the server put into the page: the fields of each kind of file, and the wording that the report shares. */
export const GIVEN = JSON.parse(document.getElementById("given").textContent);

export const CONDITIONS = { down: "Stopped", up: "Not stopped", degraded: "Reduced output", unknown: "No information" };
export const ACTIONS = { replacement: "Replacement", repair: "Repair" };
export const OCCASIONS = { unplanned: "Failure", planned: "Planned work" };
export const CATEGORIES = Object.fromEntries(GIVEN.categories);
export const FILE_KINDS = {
  turbines: "Turbine list",
  failures: "Failure logbook",
  events: "Status log",
  production: "Production",
};
