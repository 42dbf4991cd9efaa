// One quantity on one instrument, as `mesurage measure` reads it.

import { session } from "./api.js";
import { field, h } from "./dom.js";
import { t } from "./i18n.js";
import { box, countBox, dependent, fields, form, start, startButton, whole } from "./start-form.js";
import { accuracyField, catalogue, connectionAdvice, knowsAccuracy, meterFields, meterKeys, modelOf, realityMenu } from "./start-meter.js";

const draft = { model: "34461a", count: "100" };

export async function showInstrument() {
  const models = await catalogue();
  const owner = session.role === "owner";
  const isReal = () => owner && draft.reality === "real";
  const more = h("details", {}, h("summary", {}, t("More settings")), fields());
  draft.every ??= t("0.5 s");

  const body = dependent(h("div", { class: "stack" }), (redraw) => {
    const meter = meterFields(models, draft, { real: isReal(), redraw });
    const known = knowsAccuracy(models, draft);
    const accuracy = accuracyField(models, draft);
    const name = field(t("Name of the quantity"), box(draft, "name", { maxlength: 64, placeholder: t("Automatic") }));
    more.lastChild.replaceWith(fields(name, known && accuracy));
    return [
      owner ? fields(realityMenu(draft, redraw)) : h("p", { class: "muted" }, t("Your group has its own simulated instruments, each with its hidden error.")),
      fields(meter, !known && accuracy),
      isReal() && connectionAdvice(modelOf(models, draft)),
      fields(
        field(t("Number of readings"), countBox(draft, "count", { required: true }), t("You can stop sooner")),
        field(t("Time between readings"), box(draft, "every"), t("Empty: as fast as it can")),
      ),
      more,
    ];
  });

  return form({ class: "card stack" }, body, startButton(), () => {
    const [instrument, quantity] = meterKeys(models, draft, isReal());
    const where = isReal() ? instrument : { model: draft.model };
    const schedule = { count: whole(draft.count), every: draft.every || undefined };
    return start({ measure: { ...where, ...quantity, name: draft.name || undefined, ...schedule } });
  });
}
