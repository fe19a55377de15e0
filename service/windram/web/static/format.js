// Figures and names as the page shows them. A value that does not exist is a dash.

const NONE = "–";

const orNone =
  (format) =>
  (value, ...rest) =>
    value == null ? NONE : format(value, ...rest);
const inEnglish = (value, options) => value.toLocaleString("en", options);

export const number = orNone((value, digits = 0) =>
  inEnglish(value, { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);

/** Three digits, since a forecast holds no more, and costs may be in any size of unit. */
export const money = orNone((value) => inEnglish(value, { maximumSignificantDigits: 3 }));

/** What is not certain never shows as 0% or 100%. */
export const percent = orNone((share, digits = 0) => {
  const step = 10 ** -digits;
  if (share > 0 && 100 * share < step / 2) return `<${number(step, digits)}%`;
  if (share < 1 && 100 * share >= 100 - step / 2) return `>${number(100 - step, digits)}%`;
  return `${number(100 * share, digits)}%`;
});

export const day = orNone((time) => time.slice(0, 10));
export const moment = orNone((time) => time.slice(0, 19).replace("T", " "));
export const count = (amount, noun) => `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;
export const words = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");

/** The value of a date field, as the API takes it. */
export const midnight = (date) => (date ? `${date}T00:00:00Z` : null);
