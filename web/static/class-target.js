// The target: a group's distance from the centre is its bias, and its disc is its spread.

import { fill, h } from "./dom.js";
import { amount, t } from "./i18n.js";

const RADIUS = 100;
const FAN = (130 * Math.PI) / 180; // over which the groups are laid out, only to be told apart

function svg(tag, attrs, ...children) {
  const element = fill(document.createElementNS("http://www.w3.org/2000/svg", tag), ...children);
  for (const [name, value] of Object.entries(attrs)) element.setAttribute(name, value);
  return element;
}

export function target() {
  const rings = svg("g", { class: "rings" });
  const discs = svg("g", { class: "discs" });
  const dots = svg("g", { class: "dots" });
  const caption = h("small");
  const title = t("Bias and spread");
  const centre = svg("path", { class: "centre", d: "M-5 0H5M0-5V5" });
  const picture = svg("svg", { viewBox: "-106 -106 212 212", role: "img", "aria-label": title }, rings, discs, centre, dots);
  // Kept from one drawing to the next, so that the groups glide when the true value is revealed.
  const marks = new Map();

  function render({ results, truth, spread_from, unit }) {
    const bias = (one) => one.comparison?.bias ?? 0;
    const far = 1.02 * Math.max(...results.map((one) => Math.abs(bias(one)) + (one.spread ?? 0))) || results[0].u;
    const step = roundUp(far / 7);
    const count = Math.ceil(far / step);
    const scale = RADIUS / (count * step);
    fill(rings, drawRings(count), sides());
    picture.classList.toggle("revealed", Boolean(truth));
    for (const [group, parts] of marks) {
      if (results.some((one) => one.group === group)) continue;
      parts.forEach((part) => part.remove());
      marks.delete(group);
    }
    results.forEach((one, line) => {
      const angle = FAN * ((line + 0.5) / results.length - 0.5);
      const [x, y] = [bias(one) * Math.cos(angle), Math.abs(bias(one)) * Math.sin(angle)];
      if (!marks.has(one.group)) marks.set(one.group, [discs.appendChild(svg("circle", {})), dots.appendChild(svg("g", {}))]);
      const [disc, dot] = marks.get(one.group);
      disc.setAttribute("r", (one.spread ?? 0) * scale);
      // The number stands beside the dot, which is small so as to hide no disc.
      const label = { x: x < 0 ? -4 : 4, "text-anchor": x < 0 ? "end" : "start", "font-size": results.length > 20 ? 5.5 : 8 };
      fill(dot, svg("title", {}, one.name), svg("circle", { r: 2 }), svg("text", label, one.group));
      for (const part of [disc, dot]) {
        part.style.transform = `translate(${x * scale}px, ${y * scale}px)`;
        part.classList.toggle("off", one.comparison?.compatible === false);
      }
    });
    const ring = amount(step, unit, 1);
    caption.textContent = [
      truth
        ? t("Distance from the true value, {ring} a ring: trueness.", { ring })
        : t("Distance from the class's mean, {ring} a ring.", { ring }),
      {
        s: t("Radius of a disc: the readings' standard deviation, precision."),
        u_a: t("Radius of a disc: the type A uncertainty, precision."),
        residuals: t("Radius of a disc: u from the fit's residuals, precision."),
      }[spread_from],
    ].join(" ");
  }

  return { element: h("section", { class: "card stack class-target" }, h("h2", {}, title), h("div", {}, picture), caption), render };
}

function drawRings(count) {
  const ring = (_, index) => svg("circle", { r: (RADIUS * (count - index)) / count });
  return Array.from({ length: count }, ring);
}

function sides() {
  return [
    svg("text", { x: -105, y: -98 }, `← ${t("too low")}`),
    svg("text", { x: 105, y: -98, "text-anchor": "end" }, `${t("too high")} →`),
  ];
}

/** To 1, 2 or 5 times a power of ten. */
function roundUp(x) {
  const power = 10 ** Math.floor(Math.log10(x));
  return power * [1, 2, 5, 10].find((digit) => digit * power >= x);
}
