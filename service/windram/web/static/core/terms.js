// The page's words for the values that the service takes and gives.

export const CONDITIONS = { down: "Stopped", up: "Not stopped", degraded: "Reduced output", unknown: "No information" };
export const ACTIONS = { replacement: "Replacement", repair: "Repair" };
export const OCCASIONS = { unplanned: "Failure", planned: "Planned work" };
export const CATEGORIES = {
  forced_outage: "Forced outage",
  scheduled_maintenance: "Scheduled maintenance",
  planned_corrective_action: "Planned corrective work",
  suspended: "Suspended work",
  technical_standby: "Technical standby",
  out_of_environmental_specification: "Weather",
  out_of_electrical_specification: "Grid",
  requested_shutdown: "Requested shutdown",
  force_majeure: "Force majeure",
  full_performance: "Full performance",
  partial_performance: "Partial performance",
  ready_standby: "Ready standby",
  information_unavailable: "No information",
};
export const FILE_KINDS = {
  turbines: "Turbine list",
  failures: "Failure logbook",
  events: "Status log",
  production: "Production",
};

/** What the server put into the page: the fields of each kind of file, and the wording that the report shares. */
export const GIVEN = JSON.parse(document.getElementById("given").textContent);
