// Messages are written in English and looked up in the server's catalogue.

export let lang = "en";
let messages = {};

export function setLanguage(code, catalogue) {
  lang = document.documentElement.lang = code;
  messages = catalogue;
}

export function t(text, fields = {}) {
  const message = Object.hasOwn(messages, text) ? messages[text] : text;
  return message.replace(/\{(\w+)\}/g, (whole, name) => fields[name] ?? whole);
}

/** A count or a rough figure. A result is never rounded here: the server writes it. */
export function number(x, digits) {
  if (x === null || x === undefined) return "–";
  const whole = digits === undefined && Number.isSafeInteger(x);
  const extreme = !whole && x !== 0 && (Math.abs(x) < 1e-4 || Math.abs(x) >= 1e9);
  const written = x.toLocaleString(lang, {
    ...(whole ? {} : { maximumSignificantDigits: digits ?? 6, minimumSignificantDigits: digits }),
    notation: extreme ? "scientific" : "standard",
  });
  // "2,000" would be read as two by half of a bilingual room.
  const spaced = lang === "en" ? written.replaceAll(",", "\u202f") : written;
  return spaced.replace("E", "e").replaceAll("-", "−");
}

export function fixed(x, decimals) {
  return x.toFixed(decimals).replace(".", lang === "fr" ? "," : ".").replace("-", "−");
}

const PREFIXES = { "-12": "p", "-9": "n", "-6": "µ", "-3": "m", 0: "", 3: "k", 6: "M", 9: "G" };
const PREFIXED = ["V", "A", "Ω", "Hz", "s", "F", "H", "W", "m"];

/** The multiple of a unit that suits a size: multiple(2e-4, "V") is {factor: 1e-6, unit: "µV"}. */
export function multiple(size, unit) {
  const power = 3 * Math.floor(Math.log10(Math.abs(size)) / 3);
  if (!PREFIXED.includes(unit) || !(power in PREFIXES)) return { factor: 1, unit };
  return { factor: 10 ** power, unit: PREFIXES[power] + unit };
}

/** An uncertainty with its unit, to two figures. */
export function amount(x, unit, digits = 2) {
  const suited = multiple(Number(x.toPrecision(digits)), unit);
  return `${x ? number(x / suited.factor, digits) : 0}\u00a0${suited.unit}`.trim();
}

export function percent(share) {
  return share.toLocaleString(lang, { style: "percent" }).replace("-", "−");
}

/** A date and time, from ISO text or seconds since 1970. */
export function moment(when) {
  const date = new Date(typeof when === "number" ? when * 1000 : when);
  return date.toLocaleString(lang === "en" ? "en-GB" : lang, {
    dateStyle: "medium",
    timeStyle: "medium",
  });
}
