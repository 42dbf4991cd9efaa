// One quantity or result at a time: its plots, its budget and its working.

import { fill, h, update } from "./dom.js";
import { amount, t } from "./i18n.js";
import { drawConvergence, drawHistogram, drawPoints, drawTime } from "./live-plots.js";
import { budget, typeset, warnings } from "./result.js";
import { withoutCommands } from "./wording.js";

export function detail(onchoice) {
  const tabs = h("div", { class: "tabs", role: "group", "aria-label": t("Quantity") });
  const time = plotPanel("time", t("Readings"));
  const points = plotPanel("points", t("Points (bars: ± u)"));
  const histogram = plotPanel("histogram", t("Histogram"));
  const falling = plotPanel("falling", t("Uncertainty"));
  const shares = h("div", { class: "stack" });
  const sharesCard = h("section", { class: "card stack shares" }, h("h2", {}, t("Uncertainty budget")), shares);
  const cautions = h("div");
  const working = h("div", { class: "working", tabindex: 0 });
  const workingCard = h("details", { class: "card", ontoggle: onchoice }, h("summary", {}, t("Working")), working);
  const panels = h("div", { class: "panels" }, points.element, time.element, histogram.element, falling.element);
  const words = h("div", { class: "grid" }, sharesCard, cautions);
  let chosen;

  function choose(view) {
    const lists = [view.quantities, view.results, view.points?.[0]?.results ?? []];
    const [measured, found, swept] = lists.map((list) => list.map(({ name }) => name));
    // A sweep's first quantity is the one that is set, which has the least to show.
    if (view.sweep) measured.push(measured.shift());
    const names = [...new Set([...(view.fit ? found : []), ...measured, ...found, ...swept])];
    const shown = names.includes(chosen) ? chosen : names[0];
    if (names.join() !== [...tabs.children].map((tab) => tab.textContent).join()) {
      const pick = (name) => {
        chosen = name;
        onchoice();
      };
      fill(tabs, names.map((name) => h("button", { onclick: () => pick(name) }, name)));
    }
    names.forEach((name, i) => tabs.children[i].setAttribute("aria-pressed", name === shown));
    tabs.hidden = names.length < 2;
    return shown;
  }

  function show(view) {
    const name = choose(view);
    const [quantity, result] = [view.quantities, view.results].map((list) => list.find((one) => one.name === name));
    const table = result && budget(result);
    const html = result?.working_html ?? view.working_html;
    sharesCard.hidden = !table;
    update(shares, table);
    update(cautions, warnings(cautionsOf(view.results)));
    cautions.hidden = !cautions.firstChild;
    words.hidden = sharesCard.hidden && cautions.hidden;
    workingCard.hidden = !html;
    if (html && workingCard.open) update(working, typeset(html));
    const converges = quantity?.convergence && result.u > 0;
    const pairs = pairsOf(view, name);
    const painters = [
      points.offer(pairs.length && ((plot) => drawPoints(plot, pairs, view.log_x))),
      time.offer(quantity?.latest && drawTime, result && key("result", t("result"))),
      histogram.offer(quantity?.histogram && drawHistogram),
      falling.offer(converges && drawConvergence, converges && [uKey("A", result.u_a, result.unit), uKey("B", result.u_b, result.unit)]),
    ];
    panels.hidden = [...panels.children].every((panel) => panel.hidden);
    return Promise.all(painters.map((paint) => paint(quantity, result, view.planned)));
  }

  return { element: h("div", { class: "stack" }, tabs, panels, words, workingCard), show };
}

/** Those of every result, whichever is chosen, each once. */
function cautionsOf(results) {
  const about = new Map();
  for (const { name, warnings } of results) {
    for (const { message } of warnings) about.set(message, [...(about.get(message) ?? []), name]);
  }
  return [...about].map(([message, names]) => [results.length > 1 && [h("strong", {}, names.join(", ")), " · "], withoutCommands(message)]);
}

/** For each point of a sweep, the results of the quantity that is set and of the one named. */
function pairsOf({ points, quantities: [set] }, name) {
  if (!points || name === set.name) return [];
  const pairs = points.map(({ results }) => [set.name, name].map((wanted) => results.find((one) => one.name === wanted)));
  return pairs.filter((pair) => pair.every(Boolean));
}

const key = (kind, ...text) => h("span", { class: `key ${kind}` }, text);
const uKey = (type, u, unit) => key(`type-${type}`, h("i", {}, "u"), h("sub", {}, type), ` = ${amount(u, unit)}`);

function plotPanel(kind, title) {
  const plot = h("div", { class: "plot", role: "img", "aria-label": title });
  const keys = h("div", { class: "row" });
  const top = h("div", { class: "spread" }, h("h2", {}, title), keys);
  const element = h("section", { class: `card ${kind}`, hidden: true }, top, plot);
  // Drawing comes later: a plot's size is only known once every panel is shown or hidden.
  function offer(paint, legend) {
    element.hidden = !paint;
    update(keys, legend);
    return (...data) => paint && paint(plot, ...data);
  }
  return { element, offer };
}
