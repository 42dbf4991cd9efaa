// Two stored results, compared. An error that they share does not count.

import { get, post } from "./api.js";
import { present } from "./calculators-answer.js";
import { field, fill, h, problem } from "./dom.js";
import { t } from "./i18n.js";
import { fields, menu } from "./start-form.js";

export async function comparison(element, runs, close) {
  const views = await Promise.all(runs.map((run) => get(`/api/runs/${run}`)));
  const head = h(
    "div",
    { class: "spread" },
    h("h2", {}, t("Runs {first} and {second}", { first: runs[0], second: runs[1] })),
    h("button", { class: "quiet", onclick: close }, t("Close")),
  );
  // A very long run answers before its results are known.
  const lists = views.map((view) => (view.partial ? view.quantities : view.results));
  const bare = lists.findIndex((list) => !list.length);
  if (bare >= 0) {
    fill(element, h("div", { class: "card stack" }, head, problem(t("Run {run} has no result to compare.", { run: runs[bare] }))));
    return;
  }

  const names = likeliest(views[0].sweep ? lists[0] : [...lists[0]].reverse(), lists[1]);
  const outcome = h("div", { class: "stack compared" });
  let asked = 0;
  async function compare() {
    const turn = ++asked;
    const [a, b] = runs.map((run, side) => ({ run, name: names[side] }));
    const answer = await post("/api/runs/compare", { a, b }).catch((error) => error);
    if (turn !== asked) return;
    if (answer instanceof Error) return fill(outcome, problem(answer));
    // Two results of one name come back as U_1 and U_2, in either order if one is exact.
    const renamed = answer.results.map(({ name }) => name);
    runs.forEach((run, side) => {
      const alias = renamed.find((name) => name === `${names[side]}_${side + 1}`);
      fill(menus[side].firstChild, t("Run {run}", { run }), alias && [" → ", alias]);
    });
    const { cards, paint } = present(answer, (message) => message);
    fill(outcome, cards);
    await paint();
  }
  const menus = lists.map((list, side) =>
    field(t("Run {run}", { run: runs[side] }), menu(names, side, list.map(({ name, text }) => [name, text ?? name]), compare)),
  );
  fill(element, h("div", { class: "card stack" }, head, fields(menus)), outcome);
  await compare();
}

/** The same name, else the same unit. A bench is usually for its last result; a fit, for its first. */
function likeliest(first, second) {
  const pairs = first.flatMap((a) => second.map((b) => [a, b]));
  const alike = pairs.filter(([a, b]) => a.unit === b.unit);
  return (alike.find(([a, b]) => a.name === b.name) ?? alike[0] ?? pairs[0]).map(({ name }) => name);
}
