// Step a source, read meters at each point, and fit. The form writes a bench file.

import { field, h } from "./dom.js";
import { t } from "./i18n.js";
import { editAsFile } from "./start-file.js";
import { box, countBox, dependent, fields, form, menu, start, startButton } from "./start-form.js";
import { accuracyField, addressField, catalogue, knowsAccuracy, meterFields, modelOf, modelOptions, realityMenu } from "./start-meter.js";
import { benchText, heldOf, instrumentName, settingsOf, usualSweep } from "./start-sweep-bench.js";

const MOST_METERS = 6;
const SIMULATED_SPEED = 5;
const SPANS = {
  voltage: { name: "E", from: "1 V", to: "5 V" },
  current: { name: "Is", from: "1 mA", to: "10 mA" },
  frequency: { name: "f", from: "200 Hz", to: "10 kHz" },
  amplitude: { name: "A", from: "1 V", to: "3 V" },
  offset: { name: "E", from: "0 V", to: "1 V" },
  other: { name: "d", from: "10 cm", to: "50 cm", unit: "cm" },
};
const settingNames = () => ({
  voltage: t("Voltage"),
  current: t("Current"),
  frequency: t("Frequency"),
  amplitude: t("Peak-to-peak amplitude"),
  offset: t("DC offset"),
  other: t("Another quantity"),
});
const choice = {};
const sweeps = {}; // by kind of source, so that trying another loses nothing

const current = () => (sweeps[choice.kind] ??= usualSweep(choice.kind));
const isReal = () => choice.reality !== "simulated";
const part = (title, ...children) => h("section", { class: "card stack" }, h("h2", {}, title), children);
const keyed = (key, attrs) => ({ "data-key": key, required: true, ...attrs });
const optional = (key) => keyed(key, { required: false });

export async function showSweep() {
  const models = await catalogue();
  const body = dependent(h("div", { class: "stack" }), (redraw) => [
    sourcePart(models, redraw),
    pointsPart(redraw),
    metersPart(models, redraw),
    fitPart(),
  ]);
  const asFile = h("button", {}, t("Edit as a bench file"));
  return form({ class: "stack sweep" }, body, [startButton(), asFile], (button) => {
    const text = benchText(models, current(), choice.reality);
    return button === asFile ? editAsFile("sweep.toml", text) : start(isReal() ? { text } : { text, simulate: true, speed: SIMULATED_SPEED });
  });
}

function sourcePart(models, redraw) {
  const kinds = [["supply", t("A power supply")], ["generator", t("A generator")], ["manual", t("A person, asked at each step")]];
  const head = fields(realityMenu(choice, redraw), field(t("What sets the value"), menu(choice, "kind", kinds, redraw)));
  const sweep = current();
  if (sweep.kind === "manual") return part(t("Source"), head);
  const model = menu(sweep, "model", modelOptions(models, [sweep.kind])[0][1], redraw);
  const channels = Array.from({ length: modelOf(models, sweep).channels }, (_, i) => [i + 1, i + 1]);
  const limit = (label, key) => field(label, box(sweep.limits, key, keyed(`sweep.limits.${key}`)), t("Never exceeded"));
  return part(
    t("Source"),
    head,
    fields(
      field(t("Model"), model),
      isReal() && addressField(sweep, "instruments.source.address"),
      field(t("Output"), menu(sweep, "channel", channels)),
      sweep.kind === "supply"
        ? [limit(t("Voltage limit"), "voltage"), limit(t("Current limit"), "current")]
        : limit(t("Peak voltage limit"), "voltage"),
    ),
    isReal() && h("p", { class: "notice" }, t("The output is switched on at the start, and off at the end. Check that your circuit can take these limits.")),
  );
}

function pointsPart(redraw) {
  const sweep = current();
  const names = settingNames();
  const settings = settingsOf(sweep.kind).map((key) => [key, names[key]]);
  const changed = () => {
    // The usual equation belongs to the usual setting: with another, it would still give numbers.
    const usual = usualSweep(sweep.kind);
    const line = { x: SPANS[sweep.set].name, y: sweep.meters.at(-1).name, equation: "a*x + b" };
    sweep.fit = sweep.set === usual.set ? usual.fit : line;
    Object.assign(sweep, { spacing: sweep.set === "frequency" ? "log" : "linear", accuracy: "" }, SPANS[sweep.set]);
    redraw();
  };
  const typed = (label, key, hint) => field(label, box(sweep, key, keyed(`sweep.${key}`)), hint);
  const counted = (label, key) => field(label, countBox(sweep, key, keyed(`sweep.${key}`)));
  return part(
    t("Points"),
    fields(
      field(t("What varies"), menu(sweep, "set", settings, changed)),
      typed(t("Its name"), "name"),
      sweep.set === "other" && field(t("Unit"), box(sweep, "unit", optional("sweep.unit"))),
      typed(t("From"), "from"),
      typed(t("To"), "to"),
      heldOf(sweep).map((key) => field(names[key], box(sweep.fixed, key, keyed(`sweep.fixed.${key}`)))),
      sweep.kind === "manual" && field(t("Accuracy of the setting"), box(sweep, "accuracy", optional("sweep.accuracy"))),
    ),
    fields(
      counted(t("Number of points"), "points"),
      field(t("Spacing"), menu(sweep, "spacing", [["linear", t("Even")], ["log", t("Logarithmic")]])),
      typed(t("Settling time"), "settle"),
      counted(t("Readings at each point"), "count"),
    ),
  );
}

function metersPart(models, redraw) {
  const { meters } = current();
  const change = (edit) => (event) => {
    const sheet = event.target.closest("form");
    edit();
    redraw();
    [...sheet.querySelectorAll(".meter")].at(-1).querySelector("input").focus();
  };
  const meter = (draft, index) => {
    const quantityKey = `quantities.${draft.name}`;
    const where = { reality: choice.reality, redraw, quantityKey, instrumentKey: `instruments.${instrumentName(index)}` };
    const chosen = meterFields(models, draft, where);
    const name = field(t("Name"), box(draft, "name", { required: true, maxlength: 64 }));
    const title = t("Meter {number}", { number: index + 1 });
    const remove = h("button", { type: "button", class: "quiet", onclick: change(() => meters.splice(index, 1)) }, t("Remove"));
    return h(
      "div",
      { class: "meter", role: "group", "aria-label": title },
      h("div", { class: "spread" }, h("h3", { class: "muted" }, title), meters.length > 1 && remove),
      fields(name, chosen, (isReal() || draft.accuracy || !knowsAccuracy(models, draft)) && accuracyField(models, draft, quantityKey)),
    );
  };
  const add = change(() => meters.push({ name: `U${meters.length + 1}`, model: "34461a" }));
  return part(t("What is read"), meters.map(meter), meters.length < MOST_METERS && h("button", { type: "button", onclick: add }, t("Add a meter")));
}

function fitPart() {
  const { fit, derived } = current();
  const typed = (label, key, hint) => field(label, box(fit, key, optional(`fit.${key}`)), hint);
  return part(
    t("Fit"),
    fields(
      typed(t("On the x axis"), "x", t("A quantity’s name")),
      typed(t("On the y axis"), "y"),
      typed(t("Equation"), "equation", t("As in a*x + b. Empty: no fit")),
    ),
    h(
      "details",
      { open: Boolean(derived.formula) },
      h("summary", {}, t("A quantity computed at each point")),
      fields(field(t("Its name"), box(derived, "name", { placeholder: "y" })), field(t("Formula"), box(derived, "formula"), t("As in U * I"))),
    ),
  );
}
