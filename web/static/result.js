// A result of the API, as `--json` gives it: the written result, its warnings, budget and working.

import { h, served } from "./dom.js";
import { amount, number, percent, t } from "./i18n.js";

export function resultCard(result) {
  return h(
    "section",
    { class: "card stack result" },
    written(result),
    verdicts(result),
    warnings(result.warnings),
    budget(result),
    result.working_html &&
      h("details", {}, h("summary", {}, t("Working")), working(result)),
  );
}

/** The result, what its ± means, and any verdict on it. */
export function written(result) {
  // A narrow screen breaks the line after "=", then before "±", never inside a number.
  const pieces = result.text.split(/(?<= =) | (?=± )/).map((piece) => [h("span", {}, piece), " "]);
  return h(
    "div",
    {},
    h("p", { class: "result-text" }, pieces),
    h("p", { class: "muted" }, meaning(result)),
  );
}

function meaning({ u, k, n, excluded, simulated }) {
  const expanded = t("expanded uncertainty") + `, k\u00a0=\u00a0${number(Number(k?.toPrecision(3)))}`;
  return [
    u === 0 ? t("no uncertainty") : u && (k === 1 ? t("standard uncertainty") : expanded),
    n && `n\u00a0=\u00a0${number(n)}`,
    excluded && t("left out: {count}", { count: number(excluded) }),
    simulated && t("simulated"),
  ]
    .filter(Boolean)
    .join(" · ");
}

export function verdicts(result) {
  const tones = { true: "good", false: "bad", null: "warn" };
  return (result.verdicts ?? []).map(({ text, good }) => h("p", { class: `notice verdict ${tones[good]}` }, text));
}

export function warnings(list) {
  if (!list?.length) return null;
  const lines = list.map((warning) => h("li", { class: "notice" }, warning.message ?? warning));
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
  const share = line.share > 0 && line.share < 0.005 ? `< ${percent(0.01)}` : percent(line.share);
  return h(
    "tr",
    {},
    h("th", { scope: "row" }, line.label ?? line.source),
    h("td", {}, line.type),
    h("td", {}, covariance ? "" : amount(line.u, unit)),
    h("td", {}, h("span", { class: "share" }, bar, h("span", {}, share))),
  );
}

export function working(result) {
  return h("div", { class: "working", tabindex: 0 }, served(result.working_html));
}
