// From a field's description to its control, and from what was typed to the request.

import { field, h } from "./dom.js";
import { t } from "./i18n.js";

const PLAIN = { spellcheck: "false", autocapitalize: "off", autocomplete: "off", autocorrect: "off" };

export function control({ key, kind, label, hint, half, rows, required, placeholder, choices, suggestions }) {
  if (kind === "note") return h("small", { class: "wide" }, hint);
  if (kind === "check") {
    return h("label", { class: "check wide" }, h("input", { type: "checkbox", name: key }), label);
  }
  const attrs = { name: key, required, placeholder, ...PLAIN };
  let input = h("input", { ...attrs, maxlength: 2000, list: suggestions && `${key}-words` });
  if (rows) input = h("textarea", { ...attrs, rows, wrap: "off" });
  if (choices) input = h("select", { name: key }, choices.map(([value, text]) => h("option", { value }, text)));
  const made = field(label, input, hint);
  made.classList.toggle("wide", !half);
  if (suggestions) made.append(h("datalist", { id: `${key}-words` }, suggestions.map((value) => h("option", { value }))));
  return made;
}

const controls = (form) => [...form.querySelectorAll("[name]")];
const property = (input) => (input.type === "checkbox" ? "checked" : "value");

export function typedIn(form) {
  return Object.fromEntries(controls(form).map((input) => [input.name, input[property(input)]]));
}

export function typeInto(form, typed) {
  for (const input of controls(form)) input[property(input)] = typed[input.name] ?? "";
}

export function requestOf(fields, typed) {
  const body = {};
  for (const { key, into = key, kind, label } of fields) {
    const given = typed[key];
    if (!(given === true || given?.trim?.())) continue;
    const pieces = (separator) => given.split(separator).map((piece) => piece.trim()).filter(Boolean);
    if (kind === "lines" || kind === "list") body[into] = [...(body[into] ?? []), ...pieces(kind === "list" ? ";" : "\n")];
    else if (kind === "numbers") body[into] = pieces(/[\s,;]+/).map((piece) => numberIn(piece, label));
    else if (kind === "number") body[into] = numberIn(given, label);
    // A table's leading tab is an empty cell.
    else body[into] = kind === "area" || kind === "check" ? given : given.trim();
  }
  return body;
}

function numberIn(text, label) {
  const value = Number(text.replace(/\s/g, "").replace(",", "."));
  if (!Number.isFinite(value)) throw new Error(t("{label}: type a number.", { label }));
  return value;
}

/** The engine's messages name the commands' options. Here they are fields. */
export function rewording(fields) {
  const labels = new Map(fields.map(({ key, flag = key, label }) => [flag, label]));
  const named = (whole, flag, place) => {
    if (!labels.has(flag)) return whole;
    const words = t("the field “{label}”", { label: labels.get(flag) });
    return place ? words : words[0].toUpperCase() + words.slice(1);
  };
  return (message) => message.replace(/(?<![\w"(-])--([a-z]+)/g, named);
}
