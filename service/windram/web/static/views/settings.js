// A fleet's own settings: when its records are complete, what energy is worth, and how many parts a turbine has.

import { refresh } from "../core/address.js";
import { call, fleetPath, url } from "../core/api.js";
import { actions, button, download, quiet } from "../core/dom.js";
import { FILE_KINDS } from "../core/terms.js";
import { observedPeriodFields, saveSettings } from "../records/editors.js";
import { confirmFirst } from "../ui/dialog.js";
import { Fields, form, grid, group, withoutEmpty } from "../ui/form.js";
import { card, heading } from "../ui/layout.js";
import { toast, warningList } from "../ui/notes.js";

function removal(fleet) {
  const remove = async () => {
    await call("DELETE", fleetPath(fleet.id));
    history.replaceState(null, "", "#");
    return `${fleet.id} is deleted.`;
  };
  const consequence = "Its turbines, records, costs and plan go with it. This cannot be undone.";
  return button(
    "Delete the fleet",
    () => confirmFirst(`Delete ${fleet.id}?`, consequence, "Delete", remove),
    ".danger",
  );
}

const exports = (fleet) =>
  ["turbines", "failures", "events"].map((kind) =>
    download(FILE_KINDS[kind], url(fleetPath(fleet.id, "/export"), { kind }), `${fleet.id}-${kind}.csv`, ".button"),
  );

export function showSettings({ fleet }) {
  const fields = new Fields(fleet);
  const counts = new Fields(fleet.component_counts);
  const content = [
    grid(
      fields.input("text", "label", "Name", { maxLength: 200 }),
      fields.input("text", "time_zone", "Time zone", {
        list: "time-zones",
        required: true,
        hint: "Of the farm's clocks.",
      }),
      fields.input("number", "price_per_mwh", "Price of energy per MWh", { hint: "In the currency of your costs." }),
    ),
    group(
      "Observed period",
      quiet(
        "Within it, time with no record counts as time without a failure. Too long a period makes parts look better than they are.",
      ),
      grid(observedPeriodFields(fields)),
    ),
    fleet.components.length > 0 &&
      group(
        "Parts in one turbine",
        quiet("Such as 3 blades. Empty means one."),
        grid(fleet.components.map((name) => counts.input("whole", name, name, { placeholder: 1 }))),
      ),
  ];
  async function save(values) {
    await saveSettings(fleet, {
      ...values,
      label: values.label ?? "",
      component_counts: withoutEmpty(counts.values()),
    });
    toast("The settings are saved.");
    refresh();
  }
  return [
    heading("Settings"),
    warningList(fleet.warnings),
    card(null, form(fields, content, "Save settings", save)),
    card(
      ["The whole fleet", removal(fleet)],
      quiet("These files can be imported again, here or on another service."),
      actions(exports(fleet)),
    ),
  ];
}
