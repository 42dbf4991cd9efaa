// The large figures: each quantity's last reading, and the results so far.

import { h } from "./dom.js";
import { amount, fixed, multiple, number, t } from "./i18n.js";
import { verdicts, written } from "./result.js";

export function statusName(status) {
  const names = {
    overload: t("overload"),
    invalid: t("invalid"),
    held: t("display on hold"),
    relative: t("relative display"),
    "wrong-function": t("wrong function"),
    clipped: t("clipped"),
    stale: t("not refreshed"),
    gap: t("No reading"),
    unconfirmed: t("source not confirmed"),
    limited: t("supply at its limit"),
    excluded: t("excluded"),
  };
  return names[status] ?? status;
}

export function displays(view) {
  // The last readings of a finished sweep would only push its fit down.
  if (view.fit && view.state !== "running") return [];
  return view.quantities.map((quantity) => {
    const result = view.results.find(({ name }) => name === quantity.name);
    const link = view.links.find(({ instrument }) => instrument === quantity.instrument);
    const source = [link?.model, quantity.latest?.range && t("range {range}", { range: range(quantity) })];
    return h(
      "section",
      { class: "card display" },
      h(
        "div",
        { class: "display-title" },
        h("h2", {}, quantity.name),
        h("span", { class: "muted source" }, source.filter(Boolean).join(" · ")),
        h("span", { class: "muted rank" }, caption(view, quantity)),
      ),
      h("div", { class: "screen" }, reading(quantity.latest)),
      result && h("div", { class: "so-far" }, summary(view, result)),
    );
  });
}

/** Results that no instrument displays: formulas, and a fit's parameters. */
export function derived(view) {
  return view.results
    .filter((result) => !view.quantities.some(({ name }) => name === result.name))
    .map((result) => h("section", { class: "card derived" }, summary(view, result)));
}

function summary({ state }, result) {
  const count = result.warnings.length;
  const caution = count > 0 && h("span", { class: "caution" }, t("warnings: {count}", { count }));
  return [written(result, state === "running" && t("so far"), caution), verdicts(result)];
}

function range({ latest, unit }) {
  const digits = latest.range.toExponential(3).replace(/\.?0*e.*|\./g, "").length;
  return amount(latest.range, unit, digits);
}

function reading(latest) {
  if (!latest) return h("p", { class: "reading muted" }, "–");
  if (latest.status !== "ok") return h("p", { class: "reading" }, h("span", { class: "flag" }, statusName(latest.status)));
  const text = withLastZeros(latest);
  const [, figures, unit] = /^(.*?)(\s[^\d\s×]\S*)?$/s.exec(text);
  // The size follows the length, so that nine figures fit where four fill the screen.
  const style = `--length: ${Math.max(8, text.length)}`;
  return h("p", { class: "reading", style }, figures, unit && h("span", { class: "unit" }, unit));
}

/** A meter's last zeros are figures too, and without them the display would jump. */
function withLastZeros({ value, unit, resolution, range, text }) {
  if (!resolution) return text;
  const suited = multiple(Math.max(Math.abs(value), (range ?? 0) / 10, resolution), unit);
  const [shown, decimals] = [value / suited.factor, Math.round(Math.log10(suited.factor / resolution))];
  const faithful = decimals >= 0 && decimals <= 9 && Number(shown.toFixed(decimals)) === Number(shown.toPrecision(12));
  return faithful ? `${fixed(shown, decimals)} ${suited.unit}`.trim() : text;
}

function caption({ state, sweep, planned }, { latest, n }) {
  if (!latest) return state === "running" ? t("Waiting for the first reading…") : t("No reading");
  if (sweep) return t("Point {number}", { number: latest.part });
  const count = planned ? `${number(n)} / ${number(planned)}` : number(n);
  return state === "running" ? t("Reading {count}", { count }) : t("Last reading ({count})", { count });
}
