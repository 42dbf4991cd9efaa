// A calculator's answer: results, verdicts, plots and working.

import { h } from "./dom.js";
import { fitPanel } from "./fit-plot.js";
import { t } from "./i18n.js";
import { colours, draw, faded } from "./plots.js";
import { budget, warnings, working, written } from "./result.js";

/** The cards, and what draws their plots once they are on the page. */
export function present(answer, reword, rewordWorking = reword) {
  const painters = [];
  const plot = (label, paint, kind = "") => {
    const element = h("div", { class: `plot ${kind}`, role: "img", "aria-label": label });
    painters.push(() => paint(element));
    return element;
  };
  const cautions = (list) => warnings(list.map((warning) => onThePage(warning.code) ?? reword(warning.message)));
  const body = (result) => [
    written(result),
    result.verdicts.map(({ text, good }) => verdict(text, good)),
    cautions(result.warnings),
    result.histogram && plot(t("Histogram"), (element) => drawReadings(element, result)),
    result.monte_carlo_text && [
      h("p", {}, result.monte_carlo_text),
      plot(t("Monte Carlo"), (element) => drawDraws(element, result)),
    ],
  ];
  const card = (...children) => h("section", { class: "card stack result" }, children);
  const details = (owner) => h("details", {}, h("summary", {}, t("Working")), working({ working_html: rewordWorking(owner.working_html) }));
  let cards;
  if (answer.plot) {
    const panel = fitPanel();
    painters.push(() => panel.show(answer.plot));
    cards = [card(answer.results.map(body), cautions(answer.warnings)), panel.element, card(details(answer))];
  } else if (answer.comparison) {
    const { text, compatible } = answer.comparison;
    const both = plot(t("The two values"), (element) => drawPair(element, answer), "intervals");
    cards = card(verdict(text, compatible), answer.results.map((one) => written(one)), cautions(answer.warnings), both, details(answer));
  } else {
    cards = [cautions(answer.warnings), answer.results.map((result) => card(body(result), budget(result), details(result)))];
  }
  return { cards, paint: () => Promise.all(painters.map((paint) => paint())) };
}

function onThePage(code) {
  if (code === "type-a-only") {
    return t("Nothing is known of the instrument, so this is type A alone: only the scatter counts. Fill in its accuracy.");
  }
  if (code === "model-not-valid") {
    return t("The residuals do not support this model, so the parameters and their uncertainties may mean little.");
  }
}

function verdict(text, good) {
  const pieces = text.split(/(?<=\bE)_(N)\b/).map((piece, index) => (index % 2 ? h("sub", {}, piece) : piece));
  return h("p", { class: `notice verdict ${{ true: "good", false: "bad", null: "warn" }[good]}` }, pieces);
}

function drawReadings(element, result) {
  const law = { centre: result.histogram.mean, spread: result.s, count: result.n, name: t("Gaussian") };
  return drawHistogram(element, result.axis, result.histogram, law, t("Readings"), []);
}

function drawDraws(element, { monte_carlo: found, value, u, axis }) {
  const law = { centre: value, spread: u, count: found.draws, name: t("first order") };
  return drawHistogram(element, axis, found.histogram, law, t("Draws"), found.interval_95);
}

function drawHistogram(element, { factor, label }, { edges, counts }, law, counted, interval) {
  const { accent, second, soft, surface } = colours();
  const width = edges[1] - edges[0];
  const scores = Array.from({ length: 141 }, (_, index) => index / 20 - 3.5);
  const peak = (law.count * width) / (law.spread * Math.sqrt(2 * Math.PI));
  const traces = [
    {
      type: "bar",
      name: counted,
      showlegend: false,
      x: counts.map((_, index) => (edges[index] + width / 2) * factor),
      y: counts,
      width: width * factor,
      marker: { color: faded(accent, 0.8), line: { color: surface, width: counts.length > 30 ? 0 : 1 } },
    },
    law.spread > width / 4 && {
      name: law.name,
      x: scores.map((z) => (law.centre + z * law.spread) * factor),
      y: scores.map((z) => peak * Math.exp((-z * z) / 2)),
      mode: "lines",
      line: { color: second, width: 2 },
      hoverinfo: "skip",
    },
  ];
  const shapes = interval.map((end, index) => ({
    type: "line",
    x0: end * factor,
    x1: end * factor,
    yref: "paper",
    y0: 0,
    y1: 1,
    line: { color: soft, width: 1.5, dash: "dash" },
    name: "95\u00a0%",
    showlegend: !index,
  }));
  const yaxis = { title: { text: counted }, rangemode: "tozero", ...(Math.max(...counts) < 6 && { dtick: 1 }) };
  return draw(element, traces.filter(Boolean), { showlegend: true, shapes, xaxis: { title: { text: label } }, yaxis });
}

function drawPair(element, { results: [first, second], comparison }) {
  const { series, rule } = colours();
  const { factor, label } = first.axis;
  // The comparison has the second value in the unit of the first.
  const values = [[first, first.value, first.u], [second, comparison.reference, comparison.u_reference]];
  const traces = values.flatMap(([{ name }, value, u], index) =>
    [2, 1].map((k) => ({
      x: [value * factor],
      y: [name],
      mode: "markers",
      marker: { color: series[index], size: 11 },
      error_x: { array: [k * u * factor], color: series[index], thickness: k === 1 ? 4 : 1.2, width: k === 1 ? 0 : 5 },
      hoverinfo: "x",
    })),
  );
  const unit = label.slice(first.name.length).trim();
  return draw(element, traces, {
    xaxis: { title: { text: `${t("Bars: ± u and ± 2u")} ${unit && `· ${unit.slice(1, -1)}`}` } },
    yaxis: { type: "category", range: [1.6, -0.6], gridcolor: rule },
  });
}
