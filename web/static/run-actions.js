// What can be done with a run: work it out again, export it, report on it, and set readings aside.

import { download } from "./api.js";
import { field, h } from "./dom.js";
import { lang, t } from "./i18n.js";
import { exclusions } from "./run-actions-exclude.js";
import { recalculation } from "./run-actions-recalculate.js";
import { form, menu } from "./start-form.js";

const chosen = {};

/** `refresh` asks for the view again, once its results have changed. */
export function runActions(view, refresh) {
  const csv = [["csv", t("CSV, decimal point")], ["csv-fr", t("CSV, decimal comma")]];
  const exports = [["xlsx", t("Spreadsheet (.xlsx)")], ...(lang === "fr" ? csv.reverse() : csv), ["regressi", "Regressi"], ["json", "JSON"]];
  const reports = [["pdf", "PDF"], ["html", t("Web page (HTML)")], ["tex", "LaTeX"], ["md", "Markdown"]];
  const offer = (what, label, formats, action) => {
    const controls = [field(label, menu(chosen, what, formats)), h("button", {}, action)];
    return form({}, [], controls, () => download(`/api/runs/${view.run}/${what}?format=${chosen[what]}`));
  };
  return h(
    "div",
    { class: "stack run-actions" },
    recalculation(view),
    h(
      "section",
      { class: "card stack" },
      h("h2", {}, t("Keep this run")),
      h("div", { class: "grid" }, offer("export", t("Readings"), exports, t("Export")), offer("report", t("Report"), reports, t("Write the report"))),
    ),
    exclusions(view, refresh),
  );
}
