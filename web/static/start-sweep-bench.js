// What the sweep form holds, and the bench file that it stands for.

import { t } from "./i18n.js";
import { refusal, whole } from "./start-form.js";
import { meterKeys, modelOf } from "./start-meter.js";
import { toml } from "./start-text.js";

/** A sweep that works as it is, and is gentle with a real circuit, for each kind of source. */
export function usualSweep(kind) {
  const common = { kind, points: "10", count: "5", settle: t("0.5 s"), spacing: "linear" };
  if (kind === "generator") {
    const channel = (name, channel) => ({ name, model: "ds1054z", function: "vpp", range: "4 V", channel });
    return {
      ...common,
      ...{ model: "dg1000z", set: "frequency", name: "f", from: "200 Hz", to: "10 kHz", spacing: "log", count: "3" },
      fixed: { frequency: "1 kHz", amplitude: "3 V", offset: "0 V" },
      limits: { voltage: "5 V" },
      meters: [channel("Ue", 1), channel("Us", 2)],
      derived: { name: "G", formula: "Us / Ue" },
      fit: { x: "f", y: "G", equation: "G0/sqrt(1 + (x/fc)^2)" },
    };
  }
  return {
    ...common,
    ...{ model: kind === "manual" ? "manual" : "dp832", set: "voltage", name: "E", from: "1 V", to: "5 V", points: "9" },
    fixed: {},
    limits: kind === "manual" ? {} : { voltage: "5 V", current: "20 mA" },
    meters: [
      { name: "U", model: "34461a", function: "dcv", range: 10 },
      { name: "I", model: "34461a", function: "dci", range: 0.1 },
    ],
    derived: {},
    fit: { x: "I", y: "U", equation: "R*x + U0" },
  };
}

export const settingsOf = (kind) =>
  ({ supply: ["voltage"], generator: ["frequency", "amplitude", "offset"] })[kind] ?? ["voltage", "current", "frequency", "other"];

/** What is held while the rest is swept. A supply's current is held at its limit. */
export const heldOf = ({ kind, set }) => (kind === "generator" ? settingsOf(kind).filter((name) => name !== set) : []);

export const instrumentName = (index) => `meter${index + 1}`;

export function benchText(models, sweep, reality) {
  const real = reality !== "simulated";
  const byHand = sweep.kind === "manual";
  const driven = real ? { address: sweep.address, model: sweep.model } : { address: `sim:${sweep.model}` };
  const instruments = { source: byHand ? { address: "manual" } : driven };
  const quantities = new Map();
  const add = (name, keys) => {
    if (quantities.has(name)) throw refusal(t("Two quantities are named {name}. Rename one.", { name }));
    quantities.set(name, keys);
  };
  const places = sweep.meters.map((meter, index) => {
    const [{ address, model }] = meterKeys(models, meter, reality);
    // Two channels are on one oscilloscope; two simulated meters are two meters.
    const shared = real ? address !== "manual" : modelOf(models, meter).kind === "oscilloscope";
    return shared ? `${model} ${address}` : index;
  });
  sweep.meters.forEach((meter, index) => {
    const [keys, quantity] = meterKeys(models, meter, reality);
    const instrument = instrumentName(places.indexOf(places[index]));
    instruments[instrument] = keys;
    add(meter.name, { instrument, ...quantity });
  });
  if (sweep.derived.formula) add(sweep.derived.name || "y", { formula: sweep.derived.formula });
  const { name, from, to, spacing, settle, limits, fit } = sweep;
  const own = sweep.set === "other";
  return toml({
    title: sweep.title || t("Sweep of {name}", { name }),
    instruments,
    quantities: Object.fromEntries(quantities),
    sweep: {
      ...{ source: "source", name, set: own ? name : sweep.set, unit: own && (sweep.unit || "1") },
      ...{ accuracy: byHand && sweep.accuracy, channel: !byHand && Number(sweep.channel) },
      ...{ from, to, points: whole(sweep.points), spacing, settle, count: whole(sweep.count) },
      fixed: Object.fromEntries(heldOf(sweep).map((setting) => [setting, sweep.fixed[setting]])),
      limits,
    },
    fit: fit.equation && fit,
  });
}
