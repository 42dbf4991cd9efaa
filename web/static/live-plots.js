// A quantity's three plots: against time, as a histogram, and its uncertainty against n.

import { amount, multiple, number, t } from "./i18n.js";
import { statusName } from "./live-display.js";
import { colours, decades, draw, faded } from "./plots.js";

const CROWDED = 120;
const line = (colour, dash) => ({ color: colour, width: 2, dash });
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const title = (name, unit) => ({ text: unit ? `${name} (${unit})` : name });

export function drawTime(element, { name, unit, trace }, result) {
  const { accent, soft, ink, bad, warn } = colours();
  const { values, gaps, marks } = trace.mean ? { ...trace, values: trace.mean } : sorted(trace);
  const up = multiple(largest(values), unit);
  const [step, stepName] = timeUnit(Math.max(trace.t.at(-1) ?? 0, marks.at(-1)?.t ?? 0));
  const height = (value) => (value === null ? null : value / up.factor);
  // Nothing is drawn across a gap.
  const breaks = trace.mean ? gaps.map(([from, to]) => [(from + to) / 2, null]) : [];
  const curve = (column) => {
    const points = [...trace.t.map((time, i) => [time, column[i]]), ...breaks].sort((a, b) => a[0] - b[0]);
    return { x: points.map(([time]) => time / step), y: points.map(([, value]) => height(value)) };
  };
  const marked = (chosen, more) => ({
    x: chosen.map((mark) => mark.t / step),
    mode: "markers",
    hovertext: chosen.map((mark) => [mark.number && readingName(mark.number), statusName(mark.status)].filter(Boolean).join(" · ")),
    hoverinfo: "text",
    ...more,
  });
  const aside = marks.filter((mark) => mark.status === "excluded");
  const flagged = marks.filter((mark) => mark.status !== "excluded");
  const crowded = values.length > CROWDED;
  const traces = [
    trace.mean && {
      x: trace.t.flatMap((time) => [time / step, time / step, null]),
      y: trace.low.flatMap((low, i) => [height(low), height(trace.high[i]), null]),
      mode: "lines",
      line: line(faded(accent, 0.3)),
      name: t("lowest to highest"),
      hoverinfo: "skip",
    },
    {
      ...curve(values),
      mode: crowded ? "lines" : "lines+markers",
      line: { color: faded(accent, crowded ? 0.9 : 0.35), width: 1.2 },
      marker: { color: accent, size: 6 },
      name: t("local mean"),
      showlegend: Boolean(trace.mean),
      hovertext: trace.number?.map(readingName),
      hoverinfo: "y+text",
    },
    marked(aside, { y: aside.map((mark) => height(mark.value)), name: t("excluded"), marker: { symbol: "x", size: 11, color: bad } }),
    marked(flagged, { y: flagged.map(() => 0.97), yaxis: "y2", name: t("flagged by the instrument"), marker: { symbol: "triangle-down", size: 10, color: warn } }),
    gaps.length && { x: [null], y: [null], mode: "markers", name: t("gap"), marker: { symbol: "square", size: 14, color: faded(soft, 0.3) } },
  ];
  const shapes = gaps.map(([from, to]) => ({
    ...{ type: "rect", x0: from / step, x1: to / step, yref: "paper", y0: 0, y1: 1, layer: "below" },
    ...{ fillcolor: faded(soft, 0.18), line: { width: 1, color: faded(soft, 0.18) } },
  }));
  if (result?.unit === unit) {
    const y = height(result.value);
    shapes.push({ type: "line", xref: "paper", x0: 0, x1: 1, y0: y, y1: y, line: line(ink, "dot") });
  }
  element.classList.toggle("tall", Boolean(trace.mean || (marks.length && gaps.length)));
  return draw(element, traces.filter(Boolean), {
    showlegend: true,
    legend: { itemclick: false, itemdoubleclick: false },
    uirevision: `${name} ${up.unit} ${step}`,
    xaxis: { title: { text: t("Time ({unit})", { unit: stepName }) }, showgrid: false, showline: true },
    yaxis: { title: title(name, up.unit), nticks: 6 },
    yaxis2: { overlaying: "y", range: [0, 1], visible: false, fixedrange: true },
    shapes,
  });
}

const readingName = (rank) => t("Reading {count}", { count: number(rank) });

/** A trace of single readings, sorted into the usable ones, gaps and marks. */
function sorted({ t: times, value, status, number: numbers }) {
  const [gaps, marks] = [[], []];
  status.forEach((kind, i) => {
    if (kind === "gap") gaps.push([times[i - 1] ?? times[i], times[i + 1] ?? times[i]]);
    else if (kind !== "ok") marks.push({ t: times[i], status: kind, value: value[i], number: numbers[i] });
  });
  return { values: value.map((one, i) => (status[i] === "ok" ? one : null)), gaps, marks };
}

function timeUnit(seconds) {
  const units = [[86400, t("days")], [3600, "h"], [60, "min"]];
  return units.find(([step]) => seconds >= 3 * step) ?? [1, "s"];
}

/** A sweep's points before there is a fit, or without one: a quantity against the value set. */
export function drawPoints(element, pairs, logarithmic) {
  const { accent } = colours();
  const [x, y] = [0, 1].map((side) => {
    const results = pairs.map((pair) => pair[side]);
    const values = results.map(({ value }) => value);
    const { factor, unit } = multiple(logarithmic && !side ? Math.min(...values) : largest(values), results[0].unit);
    const bars = { array: results.map(({ u }) => u / factor), color: accent, thickness: 1.2, width: 3 };
    return { values: results.map(({ value }) => value / factor), bars, axis: { title: title(results[0].name, unit) } };
  });
  const hovertext = pairs.map(([, measured]) => measured.text);
  const dots = { x: x.values, y: y.values, error_x: x.bars, error_y: y.bars, mode: "markers", marker: { size: 8 }, hovertext, hoverinfo: "text" };
  return draw(element, [dots], { xaxis: { ...x.axis, ...(logarithmic && decades(x.values)) }, yaxis: y.axis, uirevision: x.axis.title.text + y.axis.title.text });
}

export function drawHistogram(element, { name, histogram }, result) {
  const { accent, surface, ink } = colours();
  const across = multiple(largest(histogram.edges), result.unit);
  const edges = histogram.edges.map((edge) => edge / across.factor);
  const width = edges[1] - edges[0];
  const x = result.value / across.factor;
  const bars = {
    type: "bar",
    x: histogram.counts.map((_, i) => (edges[i] + edges[i + 1]) / 2),
    y: histogram.counts,
    width,
    marker: { color: faded(accent, 0.75), line: { color: surface, width: 1 } },
    hoverinfo: "x+y",
  };
  const spare = histogram.counts.length < 3 ? 2 * width : width / 2;
  return draw(element, [bars], {
    xaxis: { title: title(name, across.unit), range: [edges[0] - spare, edges.at(-1) + spare], nticks: 4, tickangle: 0, fixedrange: true },
    yaxis: { title: { text: t("Readings") }, nticks: 5, dtick: largest(histogram.counts) < 4 ? 1 : undefined, fixedrange: true },
    shapes: [{ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: line(ink, "dot") }],
  });
}

/** Both axes are logarithmic, so that 1/√n is a straight line. */
export function drawConvergence(element, { convergence: { n, u_a, u_b } }, { unit }, planned) {
  const { accent, second } = colours();
  const last = 1.15 * Math.max(10, planned ?? 0, n.at(-1));
  const sizes = [...u_a, u_b].filter((u) => u > 0);
  const [low, high] = [Math.min(...sizes) / 1.8, Math.max(...sizes) * 1.8];
  const traces = [
    u_b && { x: [1, last], y: [u_b, u_b], mode: "lines", line: { ...line(second), width: 3 }, fill: "tozeroy", fillcolor: faded(second, 0.09), hoverinfo: "skip" },
    {
      x: n,
      y: u_a.map((u) => u || null),
      mode: "lines+markers",
      line: { ...line(accent), width: 3 },
      marker: { size: n.map((_, i) => (i === n.length - 1 ? 11 : 4)), color: accent, opacity: 1, line: { width: 0 } },
      hovertext: u_a.map((u, i) => `n = ${number(n[i])} · ${amount(u, unit)}`),
      hoverinfo: "text",
    },
  ];
  return draw(element, traces.filter(Boolean), {
    xaxis: { ...logAxis(1.8, last, number), title: { text: t("Readings averaged") }, showgrid: false, showline: true },
    yaxis: logAxis(low, high, (u) => amount(u, unit, 1)),
  });
}

function logAxis(low, high, write) {
  const range = [Math.log10(low), Math.log10(high)];
  const decades = Array.from({ length: Math.ceil(range[1] - range[0]) + 1 }, (_, i) => Math.floor(range[0]) + i);
  const steps = range[1] - range[0] > 2 ? [1] : [1, 2, 5];
  const tickvals = decades.flatMap((power) => steps.map((step) => Number(`${step}e${power}`)));
  return { type: "log", range, tickvals, ticktext: tickvals.map((tick) => write(tick)), fixedrange: true };
}
