// A fit, as web/fit_view.py describes it: the points and the curve, above the residuals.

import { h } from "./dom.js";
import { number, t } from "./i18n.js";
import { colours, decades, draw, faded } from "./plots.js";

const CROWDED = 150;

/** Draw or redraw in an element of class "plot fit-plot" that is on the page. */
function drawFit(element, fit, { normalised = false } = {}) {
  const { accent, second, soft, good, bad } = colours();
  const crowded = fit.points.length > CROWDED;
  const bars = (array) => ({
    array: array ?? [],
    visible: Boolean(array),
    color: faded(accent, crowded ? 0.25 : 1),
    thickness: 1.2,
    width: crowded ? 0 : 3,
  });
  const dots = (y, more) => ({
    x: fit.x.values,
    y,
    mode: "markers",
    marker: {
      size: crowded ? 3 : 7,
      color: fit.normalised_residuals.map((score) => (Math.abs(score) >= 2 ? bad : accent)),
    },
    hovertext: fit.points.map((point) => t("Point {number}", { number: point })),
    hoverinfo: "x+y+text",
    showlegend: false,
    ...more,
  });
  const edge = { x: fit.band.x, mode: "lines", line: { width: 0 }, hoverinfo: "skip", showlegend: false };
  const named = { name: fit.y.u || fit.x.u ? t("Points (bars: ± u)") : t("Points") };
  if (fit.points.length < fit.n) {
    named.name = t("{shown} of {n} points", { shown: number(fit.points.length), n: number(fit.n) });
  }
  const traces = [
    { ...edge, y: fit.band.low },
    { ...edge, y: fit.band.high, fill: "tonexty", fillcolor: faded(second, 0.18) },
    { ...fit.curve, mode: "lines", name: fit.equation, line: { color: second, width: 2 }, hoverinfo: "skip" },
    dots(fit.y.values, { error_x: bars(fit.x.u), error_y: bars(fit.y.u) }),
    normalised
      ? dots(fit.normalised_residuals, { yaxis: "y2" })
      : dots(fit.residuals.values, { yaxis: "y2", error_y: bars(fit.residuals.u) }),
    // For the legend, which would take the colour of the first point, perhaps a stray.
    { x: [null], y: [null], mode: "markers", marker: { color: accent, size: 7 }, ...named },
  ];
  const across = { xref: "paper", x0: 0, x1: 1, yref: "y2", layer: "below" };
  const zero = { ...across, type: "line", y0: 0, y1: 0, line: { color: soft, width: 1 } };
  const allowed = { ...across, type: "rect", y0: -2, y1: 2, line: { width: 0 }, fillcolor: faded(good, 0.13) };
  const reach = Math.max(3, ...fit.normalised_residuals.map((score) => 1.15 * Math.abs(score)));
  return draw(element, traces, {
    showlegend: true,
    legend: { itemclick: false, itemdoubleclick: false, traceorder: "normal" },
    uirevision: `${fit.x.label} ${fit.y.label} ${normalised}`,
    xaxis: { title: { text: fit.x.label }, anchor: "y2", ...(fit.log_x ? decades(fit.x.values) : { type: "linear" }) },
    yaxis: { title: { text: fit.y.label }, domain: [0.36, 1] },
    yaxis2: {
      title: { text: normalised ? t("Residual / u") : fit.residuals.label },
      domain: [0, 0.3],
      ...(normalised && { range: [-reach, reach] }),
    },
    shapes: normalised ? [allowed, zero] : [zero],
  });
}

/** The plot, a choice of residuals and the verdict. Once `element` is on the page, call `show(fit)`. */
export function fitPanel() {
  let fit;
  let normalised = false;
  const plot = h("div", { class: "plot fit-plot", role: "img", "aria-label": t("The points, the fitted curve and the residuals") });
  const verdict = h("p");
  const choices = [t("Residuals"), t("Normalised residuals")].map((text, index) =>
    h("button", { type: "button", onclick: () => ((normalised = index === 1), show()) }, text),
  );
  function show(next = fit) {
    fit = next;
    choices.forEach((button, index) => button.setAttribute("aria-pressed", normalised === (index === 1)));
    verdict.textContent = fit.verdict;
    verdict.className = `notice ${{ true: "good", false: "bad", null: "info" }[fit.valid]}`;
    return drawFit(plot, fit, { normalised });
  }
  const element = h("section", { class: "card stack" }, plot, h("div", { class: "tabs" }, choices), verdict);
  return { element, show };
}
