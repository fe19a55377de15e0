// Builds elements. Text only ever becomes a text node, so no name in a file can become markup.

const shown = (children) => children.flat(Infinity).filter((child) => child != null && child !== false);

/** `element("p.quiet", {properties}, ...children)`. The properties may be left out; one with a dash is an attribute. */
export function element(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes.filter(Boolean));
  for (const [name, value] of Object.entries(children[0]?.constructor === Object ? children.shift() : {})) {
    if (value == null) continue;
    if (name.includes("-") || name === "list") node.setAttribute(name, value);
    else node[name] = value;
  }
  node.append(...shown(children));
  return node;
}

export const fill = (node, ...children) => node.replaceChildren(...shown(children));
export const quiet = (...text) => element("p.quiet", text);
export const link = (label, href, kind = "") => element(`a${kind}`, { href }, label);
export const download = (label, href, name, kind = "") => element(`a${kind}`, { href, download: name }, label);
export const actions = (...controls) => element("div.actions", controls);
export const folded = (summary, ...content) => element("details", element("summary", summary), content);

/** `ariaLabel` tells apart the like buttons of a table's rows. */
export const button = (label, onclick, kind = "", ariaLabel = null) =>
  element(`button${kind}`, { type: "button", onclick, ariaLabel }, label);

/** Each option is `[value, text]`. */
export function select(label, options, value, onchange) {
  const choices = options.map(([choice, text]) => new Option(text, choice, false, choice === value));
  return element("select", { ariaLabel: label, onchange: (event) => onchange(event.target.value) }, choices);
}

/** Sets styles from a script, since the content policy allows none in markup. */
export function styled(node, styles) {
  Object.assign(node.style, styles);
  return node;
}

/** For the keyboard, where the control in use has just gone. */
export function moveFocus(node, options) {
  node.tabIndex = -1;
  node.focus(options);
}
