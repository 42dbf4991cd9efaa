// A run worked out another way: with a course's formulas, or with another fit. Nothing is stored.

import { post } from "./api.js";
import { present } from "./calculators-answer.js";
import { rewording } from "./calculators-fields.js";
import { field, fill, h } from "./dom.js";
import { t } from "./i18n.js";
import { box, fields, form, menu, refusal } from "./start-form.js";
import { withoutCommands } from "./wording.js";

let draft = {};

export function recalculation(view) {
  const measured = view.quantities.map(({ name }) => name);
  const names = [...new Set([...measured, ...view.formulas])];
  if (draft.run !== view.run) draft = { run: view.run, x: view.sweep ? measured[0] : "time", y: measured.at(-1) };
  const choices = names.map((name) => [name, name]);
  const labels = { x: "x", y: "y", equation: t("Equation"), start: t("Starting values") };
  const named = rewording(Object.entries(labels).map(([key, label]) => ({ key, label })));
  const course = h("input", { type: "checkbox", checked: Boolean(draft.independent), onchange: () => (draft.independent = course.checked) });
  const answer = h("div", { class: "stack recalculated" });
  const fitting = fields(
    field("x", menu(draft, "x", [...choices, ["time", t("Time")]])),
    field("y", menu(draft, "y", choices)),
    field(labels.equation, box(draft, "equation", { placeholder: "a*x + b" })),
    field(labels.start, box(draft, "start", { placeholder: "a=1; b=0" })),
  );

  async function ask(fit) {
    fill(answer);
    const found = await post(`/api/runs/${view.run}/recalculate`, { independent: course.checked, fit }).catch((error) => {
      throw refusal(named(error.message));
    });
    const { cards, paint } = present(found, withoutCommands, (html) => html);
    fill(answer, cards).scrollIntoView();
    await paint();
  }

  const fit = () => {
    const start = (draft.start ?? "").split(";").filter((piece) => piece.trim());
    return ask({ x: draft.x, y: draft.y, equation: draft.equation || "line", start });
  };
  // An answer must not stand under a form that no longer gives it.
  const card = h(
    "details",
    { class: "card", oninput: () => fill(answer) },
    h("summary", {}, t("Calculate another way")),
    h(
      "div",
      { class: "stack" },
      h("p", { class: "muted" }, t("This changes neither the run's result nor its reports.")),
      h("label", { class: "check" }, course, t("Course formulas: all errors independent, and s/√n")),
      form({}, [], h("button", {}, t("Calculate")), () => ask(null)),
      h("h2", {}, t("Fit")),
      form({}, fitting, h("button", {}, t("Fit these points")), fit),
    ),
  );
  return [card, answer];
}
