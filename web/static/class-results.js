// The class's results together: the mean, each group against it, and the true value on request.

import { url } from "./api.js";
import { drawResults } from "./class-plot.js";
import { table } from "./class-table.js";
import { target } from "./class-target.js";
import { field, h, update } from "./dom.js";
import { t } from "./i18n.js";

export function resultsPanel(experiments, act, look) {
  const options = experiments.map(({ id, title }) => h("option", { value: id }, title));
  const shown = h("select", { onchange: () => look({ experiment: shown.value }) }, options);
  const shownField = field(t("On the board"), shown);
  const names = h("select", { onchange: () => look({ result: names.value }) });
  const namesField = field(t("Quantity"), names);
  const reveal = h("button", {
    class: "primary",
    onclick: () => act("/reveal", { experiment: current.shown, revealed: !current.revealed }),
  });
  const download = h("a", { class: "button", download: true }, t("Download the table"));
  const renew = () => confirm(t("Change the hidden values and empty the board? The runs stay in the database.")) && act("/circuit");
  const headline = h("section", { class: "card class-headline" });
  const plot = h("div", { class: "plot", role: "img", "aria-label": t("Results and normalised errors") });
  const caption = h("small");
  const darts = target();
  const rows = h("div", { class: "stack" });
  const empty = h("p", { class: "card empty" }, t("Results appear here as the groups measure."));
  const board = h(
    "div",
    { class: "stack" },
    headline,
    h(
      "div",
      { class: "class-plots" },
      h("section", { class: "card stack" }, h("h2", {}, t("Results and normalised errors")), plot, caption),
      darts.element,
    ),
    h(
      "section",
      { class: "card stack" },
      rows,
      h("div", { class: "row" }, download, h("button", { onclick: renew }, t("New circuit"))),
    ),
  );
  const tools = h("div", { class: "row" }, shownField, namesField, reveal);
  let current, drawn;

  async function render(view) {
    current = view;
    const { pooled } = view;
    shownField.hidden = !view.shown;
    namesField.hidden = !pooled || pooled.names.length < 2;
    if (document.activeElement !== shown) shown.value = view.shown;
    empty.hidden = Boolean(pooled);
    board.hidden = reveal.hidden = !pooled;
    if (!pooled || drawn === (drawn = JSON.stringify([view.shown, view.revealed, pooled]))) return;
    update(names, pooled.names.map((name) => h("option", { value: name }, name)));
    names.value = pooled.name;
    reveal.textContent = view.revealed ? t("Hide the true value") : t("Reveal the true value");
    reveal.classList.toggle("primary", !view.revealed);
    download.href = url(`/api/class/table?${new URLSearchParams({ experiment: view.shown, result: pooled.name })}`);
    update(headline, summary(pooled, view.revealed));
    update(rows, table(pooled));
    caption.textContent = pooled.truth
      ? t("Thick bars: ± u. Thin bars: ± 2u. Each group is judged against the true value.")
      : t("Thick bars: ± u. Thin bars: ± 2u. Each group is judged against the class's mean, shaded to ± u.");
    darts.render(pooled);
    await drawResults(plot, pooled);
  }

  return { element: h("div", { class: "stack" }, empty, board), tools, render };
}

function summary({ mean, truth, results, name }, revealed) {
  const figure = (kind, label, text, note) =>
    h("div", { class: kind }, h("h2", { class: "muted" }, label), h("p", { class: "class-figure" }, unbroken(text)), note);
  const judged = results.filter((one) => one.comparison);
  const count = judged.filter((one) => one.comparison.compatible).length;
  const ofMean = () => {
    const fields = { score: mean.comparison.score_text };
    return mean.comparison.compatible
      ? t("The class's mean is compatible: z = {score}.", fields)
      : t("The class's mean is not compatible: z = {score}.", fields);
  };
  return [
    mean
      ? figure("", t("Weighted mean of {count} groups", { count: results.length }), mean.text, h("p", {}, mean.verdict))
      : figure("", t("One group so far"), results[0].text),
    truth &&
      figure(
        "truth",
        t("True value"),
        truth.text,
        h("p", {}, h("span", {}, t("Compatible groups: {count} of {all}.", { count, all: judged.length })), " ", mean && h("span", {}, ofMean())),
      ),
    revealed && !truth && h("p", { class: "notice" }, t("{name} has no single true value.", { name })),
  ];
}

/** A line breaks before "with u = …", and nowhere else while it can be helped. */
function unbroken(text) {
  return text.split(/ (?=\p{L}+ [uU]\()/u).flatMap((part) => [h("span", {}, part), " "]);
}
