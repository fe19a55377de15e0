// Figures and names as the page shows them. A value that does not exist is a dash.

export const NONE = "–";
export const DAYS_PER_YEAR = 365;
export const DAYS_IN = { minutes: 1 / 1440, hours: 1 / 24, days: 1, years: DAYS_PER_YEAR };

export const orNone =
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

/** A decimal where the figure is small. */
export const amount = orNone((value) => number(value, Math.abs(value) < 100 ? 1 : 0));
export const rate = orNone((value) => inEnglish(value, { maximumSignificantDigits: 2 }));

/** In the unit that a person would choose. */
export const duration = orNone((hours) => {
  if (hours < 1) return `${amount(60 * hours)} min`;
  if (hours < 72) return `${amount(hours)} h`;
  return hours < 24 * DAYS_PER_YEAR ? `${number(hours / 24)} days` : `${amount(hours / 24 / DAYS_PER_YEAR)} years`;
});
export const age = orNone((days) => duration(24 * days));

/** Null where the two bounds would read the same. */
export function range({ lower, upper }, format) {
  if (upper == null) return lower == null ? null : `at least ${format(lower)}`;
  return format(lower ?? 0) === format(upper) ? null : `${format(lower ?? 0)} to ${format(upper)}`;
}

export const count = (size, noun) => `${number(size)} ${noun}${size === 1 ? "" : "s"}`;
export const words = orNone((name) => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " "));
export const partName = ({ component, position }) => (position ? `${component} ${position}` : component);

/** Sorts T2 before T10. */
export const inNameOrder = new Intl.Collator("en", { numeric: true }).compare;
export const sameName = (one, other) => plain(one) === plain(other);
const plain = (name) => name.toLowerCase().replaceAll(/[\s_]+/g, " ");
