// Plotly in the page's colours. It is large, so it loads with the first plot.

import { lang, t } from "./i18n.js";

// Plotly reads the strings under these keys as HTML.
const LABELS = ["name", "text", "hovertext", "ticktext", "title", "x", "y", "customdata", "ticksuffix"];
const CONFIG = { displayModeBar: false, showTips: false, doubleClick: "autosize" };
const drawn = new Map();
let loading;

const resizing = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (target.isConnected && target.offsetWidth && target.layout) Plotly.Plots.resize(target);
  }
});

// Redrawing in place, colour for colour, keeps what a person has typed in the view.
addEventListener("theme", () => {
  const now = Object.values(colours()).flat();
  for (const [element, { traces, layout, palette }] of drawn) {
    const pairs = Object.values(palette).flat().map((colour, index) => [colour, now[index]]);
    draw(element, recoloured(traces, pairs), recoloured(layout, pairs));
  }
});

export function colours() {
  const style = getComputedStyle(document.documentElement);
  const read = (name) => style.getPropertyValue(`--${name}`).trim();
  const names = ["ink", "soft", "rule", "surface", "accent", "second", "good", "warn", "bad"];
  const named = Object.fromEntries(names.map((name) => [name, read(name)]));
  return { ...named, series: [named.accent, named.second, named.good, read("fourth"), named.soft] };
}

/** A see-through version of one of colours(), for a band. */
export function faded(colour, opacity) {
  return colour + Math.round(255 * opacity).toString(16).padStart(2, "0");
}

/** A logarithmic axis, ruled as semi-log paper is, so that a value can be read off it. */
export function decades(values) {
  const wide = Math.max(...values) > 30 * Math.min(...values);
  return { type: "log", ...(wide ? { dtick: 1 } : { dtick: "D2", tickformat: "~g" }), minor: { dtick: "D1", showgrid: true, gridcolor: faded(colours().rule, 0.5) } };
}

/** Draw or redraw in an element of class "plot". Give labels as plain text: they are escaped here. */
export async function draw(element, traces, layout = {}) {
  await (loading ??= load());
  if (!element.isConnected) return;
  await Plotly.react(element, escaped(traces), themed(escaped(layout)), CONFIG);
  drawn.set(element, { traces, layout, palette: colours() });
  resizing.observe(element);
  release();
}

/** Free the plots that have left the page. */
export function release() {
  for (const element of drawn.keys()) {
    if (element.isConnected) continue;
    drawn.delete(element);
    resizing.unobserve(element);
    Plotly.purge(element);
  }
}

function load() {
  return new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: "/vendor/plotly.min.js" });
    script.onload = resolve;
    script.onerror = () => {
      loading = undefined;
      reject(new Error(t("The plots could not be loaded. Reload the page.")));
    };
    document.head.append(script);
  });
}

function withStrings(value, change, key) {
  if (typeof value === "string") return change(value, key);
  if (Array.isArray(value)) return value.map((item) => withStrings(item, change, key));
  if (value?.constructor !== Object) return value;
  const entries = Object.entries(value).map(([name, item]) => [name, withStrings(item, change, name)]);
  return Object.fromEntries(entries);
}

function escaped(value) {
  const escape = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  return withStrings(value, (text, key) => (LABELS.includes(key) ? escape(text) : text));
}

function recoloured(value, pairs) {
  return withStrings(value, (text, key) => {
    const pair = key?.endsWith("color") && pairs.find(([old]) => text.startsWith(old));
    return pair ? text.replace(...pair) : text;
  });
}

function themed(layout) {
  const { ink, soft, rule, surface, series } = colours();
  const { fontFamily, fontSize } = getComputedStyle(document.body);
  const size = 0.85 * parseFloat(fontSize);
  const axis = {
    automargin: true,
    gridcolor: rule,
    linecolor: rule,
    zeroline: false,
    exponentformat: "power",
    title: { standoff: 10, font: { size } },
    ticklabelstandoff: 4,
    // A finger on a plot must scroll the page.
    fixedrange: matchMedia("(pointer: coarse)").matches,
  };
  const defaults = {
    font: { family: fontFamily, size, color: soft },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    colorway: series,
    margin: { l: 10, r: 14, t: 10, b: 10 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    hoverlabel: { bgcolor: surface, bordercolor: rule, font: { color: ink, size } },
    hovermode: "closest",
    xaxis: axis,
    yaxis: axis,
  };
  const separators = lang === "fr" ? ",\u202f" : ".\u202f";
  return { template: { layout: defaults }, separators, showlegend: false, uirevision: 1, ...layout };
}
