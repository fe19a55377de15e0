// A fleet's views, as the menu lists them. `showOne` is the view of one named thing, as in `#demo/turbines/T07`.

import { showComponent } from "./views/component.js";
import { showComponents } from "./views/components.js";
import { showCosts } from "./views/costs.js";
import { showDecision } from "./views/decision.js";
import { showEvents } from "./views/events.js";
import { showImport } from "./views/import.js";
import { showOverview } from "./views/overview.js";
import { showPlan } from "./views/plan.js";
import { showRecords } from "./views/records.js";
import { showReport } from "./views/report.js";
import { showRisk } from "./views/risk.js";
import { showSettings } from "./views/settings.js";
import { showStates } from "./views/states.js";
import { showStopCodes } from "./views/stop-codes.js";
import { showTurbine } from "./views/turbine.js";
import { showTurbines } from "./views/turbines.js";
import { showWhatIf } from "./views/what-if.js";

export const MENU = [
  [
    "Fleet",
    [
      { view: "", label: "Overview", show: showOverview },
      { view: "turbines", label: "Turbines", show: showTurbines, showOne: showTurbine },
      { view: "components", label: "Components", show: showComponents, showOne: showComponent },
    ],
  ],
  [
    "Planning",
    [
      { view: "costs", label: "Costs and limits", show: showCosts, writes: true },
      { view: "plan", label: "Plan", show: showPlan },
      { view: "what-if", label: "What if", show: showWhatIf, writes: true },
      { view: "report", label: "Report", show: showReport },
    ],
  ],
  [
    "Studies",
    [
      { view: "states", label: "Markov states", show: showStates },
      { view: "risk", label: "Next year's risk", show: showRisk },
      { view: "decision", label: "Maintain now?", show: showDecision },
    ],
  ],
  [
    "Data",
    [
      { view: "import", label: "Import", show: showImport, writes: true },
      { view: "records", label: "Logbook", show: showRecords },
      { view: "events", label: "Status log", show: showEvents },
      { view: "codes", label: "Stop codes", show: showStopCodes, writes: true },
      { view: "settings", label: "Settings", show: showSettings, writes: true },
    ],
  ],
];

export const menuEntry = (view) => MENU.flatMap(([, entries]) => entries).find((entry) => entry.view === view);
