// A form in a window of its own, above the view.

import { refresh } from "../core/address.js";
import { button, element } from "../core/dom.js";
import { Fields, form } from "./form.js";
import { toast } from "./notes.js";

/** `submit` makes the change and gives the words that confirm it. The view is then shown afresh. */
export function dialog(title, fields, content, submitLabel, submit, ...moreButtons) {
  const node = element("dialog", { ariaLabel: title, onclose: () => node.remove() }, element("h2", title));
  const save = async (values) => {
    const done = await submit(values);
    closeDialogs();
    toast(done);
    refresh();
  };
  node.append(
    form(
      fields,
      content,
      submitLabel,
      save,
      button("Cancel", () => node.close()),
      moreButtons,
    ),
  );
  document.body.append(node);
  node.showModal();
}

/** Asks before something that cannot be taken back. */
export function confirmFirst(title, consequence, label, action) {
  dialog(title, new Fields(), element("p", consequence), label, action);
}

export function closeDialogs() {
  for (const node of [...document.querySelectorAll("dialog")].reverse()) node.close();
}
