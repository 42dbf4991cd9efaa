// Past runs, the newest first, a page at a time. Two that are ticked are compared.

import { get } from "./api.js";
import { fill, h, problem } from "./dom.js";
import { t } from "./i18n.js";
import { comparison } from "./runs-compare.js";
import { runRow } from "./runs-row.js";

const PAGE = 20;
let ticked = [];

export async function show(root, params) {
  const before = /^\d+$/.test(params.before) ? `&before=${params.before}` : "";
  const { runs, more } = await get(`/api/runs?limit=${PAGE}${before}`);
  const title = h("h1", {}, t("Runs"));
  root.classList.add("past");
  if (!runs.length && !before) {
    const go = h("a", { class: "button primary", href: "#/" }, t("Start measuring"));
    fill(root, title, h("div", { class: "card stack empty" }, h("p", {}, t("There is no run yet.")), h("p", {}, go)));
    return;
  }

  const compared = h("div", { class: "stack" });
  const hint = h("p", { class: "muted", role: "status" });
  const ticks = new Map(runs.map(({ run }) => [run, h("input", { type: "checkbox", "aria-label": t("Compare run {run}", { run }), onchange: () => toggle(run) })]));
  const toggle = (run) => choose(ticked.includes(run) ? ticked.filter((other) => other !== run) : [...ticked, run].slice(-2), true);

  async function choose(chosen, reveal) {
    ticked = chosen;
    for (const [run, tick] of ticks) tick.checked = chosen.includes(run);
    fill(hint, chosen.length === 1 ? t("Run {run} is ticked. Tick another to compare them.", { run: chosen[0] }) : !chosen.length && t("Tick two runs to compare them."));
    fill(compared);
    if (chosen.length < 2) return;
    const place = h("div", { class: "stack" }, h("p", { class: "card muted" }, t("Comparing…")));
    fill(compared, place);
    await comparison(place, [...chosen].sort((a, b) => a - b), () => choose([])).catch((error) => fill(place, problem(error)));
    if (reveal) place.scrollIntoView({ block: "nearest" });
  }

  const page = (query, text) => h("a", { class: "button", href: `#/runs${query}` }, text);
  fill(
    root,
    h("div", { class: "spread" }, title, hint),
    compared,
    h("ul", { class: "card runs" }, runs.map((run) => runRow(run, ticks.get(run.run)))),
    h("div", { class: "row" }, before && page("", t("Newest runs")), more && page(`?before=${runs.at(-1).run}`, t("Older runs"))),
  );
  choose(ticked);
}
