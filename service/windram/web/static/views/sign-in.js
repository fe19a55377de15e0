// Asks for a key.

import { post } from "../core/api.js";
import { element, quiet } from "../core/dom.js";
import { Fields, form } from "../ui/form.js";

export function showSignIn(onSignedIn) {
  const fields = new Fields();
  const key = { type: "password", autocomplete: "current-password", required: true, autofocus: true };
  return element(
    "section.card.narrow",
    element("h1", "Sign in"),
    quiet("This service needs a key. Whoever runs it makes one with ", element("code", "windram keys create"), "."),
    form(fields, fields.input("text", "key", "Key", key), "Sign in", (json) => post("session", json).then(onSignedIn)),
  );
}
