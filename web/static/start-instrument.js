// One quantity on one instrument, as `mesurage measure` reads it.

import { session } from "./api.js";
import { field, h } from "./dom.js";
import { t } from "./i18n.js";
import { box, countBox, dependent, fields, form, start, startButton, whole } from "./start-form.js";
import { accuracyField, catalogue, connectionAdvice, knowsAccuracy, meterFields, meterKeys, modelOf, realityMenu } from "./start-meter.js";

const draft = { model: "34461a", count: "50", reality: "simulated" };

export async function showInstrument() {
  const models = await catalogue();
  const owner = session.role === "owner";
  const reality = () => (owner ? draft.reality : "simulated");
  draft.every ??= t("0.5 s");

  const body = dependent(h("div", { class: "stack" }), (redraw) => {
    const who = owner ? fields(realityMenu(draft, redraw)) : h("p", { class: "muted" }, t("Your group has its own simulated instruments, each with its hidden error."));
    const meter = meterFields(models, draft, { reality: reality(), redraw });
    const [known, accuracy] = [knowsAccuracy(models, draft), accuracyField(models, draft)];
    const name = field(t("Name of the quantity"), box(draft, "name", { maxlength: 64, placeholder: t("Automatic") }));
    const open = Boolean(draft.name || (known && draft.accuracy));
    return [
      who,
      fields(meter, !known && accuracy),
      reality() === "connected" && connectionAdvice(modelOf(models, draft)),
      fields(
        field(t("Number of readings"), countBox(draft, "count", { required: true }), t("You can stop sooner")),
        reality() !== "typed" && field(t("Time between readings"), box(draft, "every"), t("Empty: as fast as it can")),
      ),
      h("details", { open }, h("summary", {}, t("More settings")), fields(name, known && accuracy)),
    ];
  });

  return form({ class: "card stack" }, body, startButton(), () => {
    const [instrument, quantity] = meterKeys(models, draft, reality());
    const every = instrument.address === "manual" ? undefined : draft.every;
    return start({ measure: { ...instrument, ...quantity, name: draft.name, count: whole(draft.count), every } });
  });
}
