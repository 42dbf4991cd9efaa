// A result of the API, as `--json` gives it: the written result, its warnings, budget and working.

import { h, served } from "./dom.js";
import { amount, number, percent, t } from "./i18n.js";
import { withoutOptions } from "./wording.js";

/** The result, and under it what its ± means, with any other `remarks`. */
export function written(result, ...remarks) {
  // A narrow screen breaks the line between the value and its uncertainty.
  const pieces = result.text.split(/ (?=± |\S+ [uU]\()/).map((piece) => [h("span", {}, piece), " "]);
  const notes = [...meaning(result), ...remarks].filter(Boolean);
  return h(
    "div",
    {},
    h("p", { class: "result-text" }, pieces),
    h("p", { class: "muted" }, notes.map((note, index) => [index > 0 && " · ", note])),
  );
}

function meaning({ u, k, n, excluded, simulated }) {
  const expanded = t("expanded uncertainty") + `, k\u00a0=\u00a0${number(Number(k?.toPrecision(3)))}`;
  return [
    u === 0 ? t("no uncertainty") : u && (k === 1 ? t("standard uncertainty") : expanded),
    n && `n\u00a0=\u00a0${number(n)}`,
    excluded && t("left out: {count}", { count: number(excluded) }),
    simulated && t("simulated"),
  ];
}

export function verdicts(result) {
  const tones = { true: "good", false: "bad", null: "warn" };
  return (result.verdicts ?? []).map(({ text, good }) => h("p", { class: `notice verdict ${tones[good]}` }, subscripted(text)));
}

export function warnings(list) {
  if (!list?.length) return null;
  const pieces = (warning) => [warning.message ?? warning].flat().map((piece) => (typeof piece === "string" ? subscripted(piece) : piece));
  const lines = list.map((warning) => h("li", { class: "notice" }, pieces(warning)));
  return h("ul", { class: "warnings" }, lines);
}

export function budget(result) {
  if (!result.budget?.length || !result.u) return null;
  const titles = [t("Source"), t("Type"), t("Contribution"), t("Share of u²")];
  return h(
    "table",
    { class: "budget", "aria-label": t("Uncertainty budget") },
    h("thead", {}, h("tr", {}, titles.map((title) => h("th", { scope: "col" }, title)))),
    h("tbody", {}, result.budget.map((line) => budgetRow(line, result.unit))),
  );
}

function budgetRow(line, unit) {
  // A covariance adds to u² or takes from it, but is not an uncertainty.
  const covariance = line.source === "correlation" && line.sensitivity === undefined;
  const width = `${100 * Math.min(1, Math.abs(line.share))}%`;
  const bar = h("span", { class: "bar" }, h("span", { "data-type": line.type, style: { width } }));
  return h(
    "tr",
    {},
    h("th", { scope: "row" }, line.label ?? line.source),
    h("td", {}, line.type),
    h("td", {}, covariance ? "" : amount(line.u, unit)),
    h("td", {}, h("span", { class: "share" }, bar, h("span", {}, share(line.share)))),
  );
}

/** Never rounded to nothing, nor to everything. */
function share(part) {
  if (part > 0 && part < 0.005) return `< ${percent(0.01)}`;
  return part >= 0.995 && part < 1 - 1e-12 ? `> ${percent(0.99)}` : percent(part);
}

export function working(result) {
  return h("div", { class: "working", tabindex: 0 }, typeset(result.working_html));
}

/** The server's working, with u_A, u_B and E_N written as in a book. */
export function typeset(html, reword = withoutOptions) {
  const holder = h("div", {}, served(html));
  const texts = [...holder.querySelectorAll("*")].flatMap((element) => [...element.childNodes]);
  for (const text of texts.filter((node) => node instanceof Text)) text.replaceWith(...subscripted(reword(text.data)));
  return holder;
}

function subscripted(text) {
  const [first, ...rest] = text.split(/\b(u_A|u_B|E_N)\b/);
  return [first, ...rest.flatMap((piece, index) => (index % 2 ? piece : [piece[0], h("sub", {}, piece[2])]))];
}
