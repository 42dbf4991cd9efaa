// The class's results in figures, one row for each group.

import { h } from "./dom.js";
import { multiple, number, t } from "./i18n.js";

export function table({ results, mean, truth, spread_from, unit }) {
  // What every group is told, such as the origin of a meter's accuracy, is said once.
  const common = results[0].warnings.filter((text) => results.every((one) => one.warnings.includes(text)));
  const spreads = column(results.map((one) => one.spread ?? undefined), unit);
  const biases = column(results.map((one) => one.comparison?.bias), unit);
  const line = ({ comparison, ...one }, index) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, h("span", { class: "class-number" }, one.group), h("bdi", {}, one.name)),
      h("td", { class: "written" }, h("a", { href: `#/runs/${one.run}` }, one.text), " ", marks(one, common)),
      h("td", { class: "numeric detail" }, spreads[index]),
      h("td", { class: "numeric detail" }, biases[index]),
      h("td", { class: "numeric" }, comparison ? score(comparison) : "–"),
      h("td", {}, comparison && verdict(comparison)),
    );
  const numeric = (text) => h("th", { class: "numeric" }, text);
  const head = [
    h("th", {}, t("Group")),
    h("th", {}, t("Result")),
    numeric({ s: "s", u_a: t("Type A"), residuals: t("u from the residuals") }[spread_from]),
    numeric(truth ? t("Deviation from the true value") : t("Deviation from the weighted mean")),
    numeric(truth ? "z" : t("Normalised error")),
    h("td"),
  ];
  const rows = h("table", { class: "class-table" }, h("thead", {}, h("tr", {}, head)), h("tbody", {}, results.map(line)));
  const plain = mean && { result: mean.plain.text, s: mean.s_text };
  return [
    h("div", { class: "scroll" }, rows),
    mean && h("p", {}, t("Plain mean, with s/√N: {result}. Standard deviation between groups: {s}.", plain)),
    common.map((text) => h("small", {}, text)),
  ];
}

/** Rough figures in one unit, so that they can be compared down the column. */
function column(values, unit) {
  const suited = multiple(Math.max(...values.map((x) => Math.abs(x ?? 0))), unit);
  return values.map((x) => (x === undefined ? "–" : `${number(x / suited.factor, 2)}\u00a0${suited.unit}`));
}

/** Near the threshold, the server's figures tell on which side it is. */
function score({ score, threshold, score_text }) {
  if (score >= 100 || Math.abs(score - threshold) < 0.01) return score_text;
  return score.toLocaleString(document.documentElement.lang, { minimumFractionDigits: 2, maximumFractionDigits: 2 });
}

function marks({ state, warnings }, common) {
  const own = warnings.filter((text) => !common.includes(text));
  return [
    state === "running" && h("span", { class: "badge info" }, t("measuring")),
    own.length > 0 && h("span", { class: "badge warn", title: own.join("\n") }, t("Warnings: {count}", { count: own.length })),
  ];
}

function verdict({ compatible }) {
  return h("span", { class: `badge ${compatible ? "good" : "bad"}` }, compatible ? t("compatible") : t("not compatible"));
}
