// The fields that choose an instrument and what it reads.

import { get } from "./api.js";
import { field, h } from "./dom.js";
import { multiple, number, t } from "./i18n.js";
import { box, menu } from "./start-form.js";

const functionNames = () => ({
  dcv: t("DC voltage"),
  acv: t("AC voltage"),
  dci: t("Direct current"),
  aci: t("Alternating current"),
  ohm: t("Resistance"),
  ohm4: t("Resistance, four wires"),
  freq: t("Frequency"),
  period: t("Period"),
  cap: t("Capacitance"),
  temp: t("Temperature"),
  vpp: t("Peak-to-peak voltage"),
  vrms: t("RMS voltage"),
  vmean: t("Mean voltage"),
  phase: t("Phase shift"),
  delay: t("Delay"),
  other: t("Another quantity"),
});

export const catalogue = async () => (await get("/api/instruments")).instruments;
export const modelOf = (models, draft) => models.find(({ model }) => model === draft.model);

export function modelOptions(models, kinds) {
  const titles = {
    multimeter: t("Meters"),
    oscilloscope: t("Oscilloscopes"),
    supply: t("Power supplies"),
    generator: t("Generators"),
  };
  const ofKind = (kind) => models.filter((one) => one.kind === kind).map(({ model, name }) => [model, name]);
  return kinds.map((kind) => [titles[kind], ofKind(kind).sort((a, b) => a[1].localeCompare(b[1]))]);
}

export function realityMenu(draft, changed) {
  const options = [
    ["simulated", t("A simulator")],
    ["connected", t("Connected hardware")],
    ["typed", t("Hardware, read by eye")],
  ];
  return field(t("Measure with"), menu(draft, "reality", options, changed));
}

export function addressField(draft, key) {
  const input = box(draft, "address", { required: true, "data-key": key });
  return field(t("Address"), input, t("As in COM3, /dev/ttyUSB0 or TCPIP::192.0.2.10::5025::SOCKET"));
}

/** Model, address, function, range and channel. `keys` are its tables in a bench file. */
export function meterFields(models, draft, { reality, redraw, instrumentKey, quantityKey }) {
  // A range or an accuracy that outlived its function would give a wrong result.
  const forget = (...keys) => () => {
    for (const key of keys) delete draft[key];
    redraw();
  };
  const options = modelOptions(models, reality === "typed" ? ["multimeter"] : ["multimeter", "oscilloscope"]);
  const wanted = draft.model;
  const instrument = menu(draft, "model", options, forget("range", "accuracy", "address"));
  if (draft.model !== wanted) draft.range = draft.accuracy = "";
  const model = modelOf(models, draft);
  const names = functionNames();
  const functions = Object.keys(model.functions).map((key) => [key, names[key] ?? key]);
  const reads = menu(draft, "function", functions, forget("range", "accuracy", "unit"));
  const { unit, ranges } = model.functions[draft.function];
  const scope = model.kind === "oscilloscope";
  const keyed = (key) => ({ "data-key": `${quantityKey}.${key}` });
  const channels = Array.from({ length: model.channels }, (_, i) => [i + 1, i + 1]);
  const listed = [["", t("Automatic")], ...ranges.map((range) => [range, withUnit(range, unit)])];
  return [
    field(t("Instrument"), instrument),
    reality === "connected" && model.protocol !== "manual" && addressField(draft, `${instrumentKey}.address`),
    field(t("Function"), reads),
    draft.function === "other" && field(t("Unit"), box(draft, "unit", { placeholder: "cm", ...keyed("unit") })),
    ranges.length > 0 && field(t("Range"), menu(draft, "range", listed, forget("accuracy"))),
    !ranges.length &&
      (!scope || unit === "V") &&
      field(t("Range"), box(draft, "range", { placeholder: t("Automatic"), ...keyed("range") }), scope && t("The height of the screen’s eight divisions")),
    scope && field(t("Channel"), menu(draft, "channel", channels)),
  ];
}

export const knowsAccuracy = (models, draft) => modelOf(models, draft).functions[draft.function].accuracy;

export function accuracyField(models, draft, quantityKey) {
  const known = knowsAccuracy(models, draft);
  const input = box(draft, "accuracy", { placeholder: known && t("From the catalogue"), "data-key": `${quantityKey}.accuracy` });
  const hint = known ? t("Or your manual’s, as in 0.5 % + 2 digits") : t("Not in the catalogue. Copy your manual’s, as in 0.5 % + 2 digits");
  return field(t("Accuracy"), input, hint);
}

export function connectionAdvice({ connection }) {
  return connection && h("p", { class: "notice info" }, connection);
}

/** The keys of an instrument's table, and those of its quantity. */
export function meterKeys(models, draft, reality) {
  const model = modelOf(models, draft);
  const { unit, ranges } = model.functions[draft.function];
  const scope = model.kind === "oscilloscope";
  const address = reality === "typed" || model.protocol === "manual" ? "manual" : draft.address;
  return [
    reality === "simulated" ? { address: `sim:${draft.model}` } : { address, model: draft.model },
    {
      function: draft.function,
      unit: (draft.function === "other" && draft.unit) || undefined,
      range: (draft.range && (ranges.length ? `${draft.range} ${unit}` : draft.range)) || undefined,
      channel: scope ? Number(draft.channel) : undefined,
      accuracy: draft.accuracy || undefined,
    },
  ];
}

export function withUnit(value, unit) {
  const suited = multiple(value, unit);
  return `${number(value / suited.factor)}\u00a0${suited.unit}`;
}
