// One line for each group: its result with error bars, and beside it its normalised error.

import { t } from "./i18n.js";
import { colours, draw, faded } from "./plots.js";

export function drawResults(element, { results, mean, truth, axis }) {
  const palette = colours();
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  // It fills what is left of the projector's screen, unless the lines would be too close to read.
  const room = (innerHeight - element.getBoundingClientRect().top - scrollY) / rem - 3.6;
  const height = Math.max(4 + 0.9 * results.length, 18, Math.min(room, 6 + 2.4 * results.length));
  element.style.height = `${height}rem`;
  const size = Math.min(1, (0.8 * (height - 4)) / results.length) * rem;
  const narrow = element.offsetWidth < 30 * rem;
  const lines = results.map((one, line) => ({ ...one, line }));
  const traces = [
    ...points(lines.filter((one) => one.comparison?.compatible !== false), palette.accent, "circle", axis, size),
    ...points(lines.filter((one) => one.comparison?.compatible === false), palette.bad, "diamond", axis, size),
    scores(lines.filter((one) => one.comparison), palette),
  ];
  const at = (value) => value * axis.factor;
  const limit = results[0].comparison?.threshold ?? 2;
  const reach = 1.15 * Math.max(1.5 * limit, ...results.map((one) => one.comparison?.score ?? 0));
  const shapes = [
    mean && band("x", at(mean.value - mean.u), at(mean.value + mean.u), faded(palette.accent, 0.16)),
    mean && rule("x", at(mean.value), { color: palette.accent, width: 1.5, dash: "dot" }),
    truth && rule("x", at(truth.value), { color: palette.second, width: 3 }),
    band("x2", -limit, limit, faded(palette.good, 0.16)),
    rule("x2", 0, { color: palette.soft, width: 1 }),
  ].filter(Boolean);
  const ends = results.flatMap((one) => [one.value - 2 * one.u, one.value + 2 * one.u]).concat(truth?.value ?? []);
  const [low, high] = [at(Math.min(...ends)), at(Math.max(...ends))];
  const margin = 0.05 * (high - low);
  return draw(element, traces, {
    shapes,
    uirevision: false,
    xaxis: { domain: [0, 0.7], range: [low - margin, high + margin], title: { text: axis.label }, nticks: narrow ? 3 : 6 },
    xaxis2: {
      domain: [0.75, 1],
      range: [-reach, reach],
      title: { text: truth ? "z" : narrow ? "Eɴ" : t("Normalised error") },
      ...(reach < 3 * limit ? { tickvals: [-limit, 0, limit], tickangle: 0 } : { nticks: narrow ? 3 : 5 }),
    },
    yaxis: {
      range: [results.length - 0.4, -0.6],
      tickvals: lines.map((one) => one.line),
      ticktext: results.map((one) => `${one.group} · ${shortened(one.name, narrow ? 7 : 20)}`),
      tickfont: { size: narrow ? 0.8 * size : size, color: palette.ink },
      fixedrange: true,
      showgrid: true,
    },
  });
}

function points(lines, color, symbol, { factor }, size) {
  const place = { x: lines.map((one) => one.value * factor), y: lines.map((one) => one.line), mode: "markers" };
  const bars = (k, thickness, width) => ({ array: lines.map((one) => k * one.u * factor), color, thickness, width });
  return [
    { ...place, error_x: bars(2, 1.2, 0.2 * size), marker: { color, size: 1 }, hoverinfo: "skip" },
    {
      ...place,
      error_x: bars(1, 0.22 * size, 0),
      marker: { color, symbol, size: 0.7 * size },
      hovertext: lines.map((one) => one.text),
      hoverinfo: "text",
    },
  ];
}

function scores(lines, palette) {
  return {
    type: "bar",
    orientation: "h",
    xaxis: "x2",
    x: lines.map(({ comparison }) => Math.sign(comparison.bias) * comparison.score),
    y: lines.map((one) => one.line),
    width: 0.5,
    marker: { color: lines.map(({ comparison }) => (comparison.compatible ? palette.accent : palette.bad)) },
    hovertext: lines.map((one) => one.comparison.score_text),
    hoverinfo: "text",
  };
}

const upright = (xref, x0, x1) => ({ xref, x0, x1, yref: "paper", y0: 0, y1: 1, layer: "below" });
const rule = (xref, x, line) => ({ ...upright(xref, x, x), type: "line", line });
const band = (xref, x0, x1, fillcolor) => ({ ...upright(xref, x0, x1), type: "rect", fillcolor, line: { width: 0 } });

function shortened(name, most) {
  const letters = [...name];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : name;
}
