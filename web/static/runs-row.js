// A run in a list.

import { h } from "./dom.js";
import { moment, number, t } from "./i18n.js";

export const runTitle = (run) => run.title || run.quantities.join(", ");
export const simulatedBadge = (run) => run.simulated && h("span", { class: "badge simulated" }, t("simulated"));

export function runRow(run, tick) {
  const [state, tone] = {
    running: [t("running"), "good"],
    complete: [t("complete"), ""],
    stopped: [t("stopped"), ""],
    interrupted: [t("interrupted"), "warn"],
    unknown: [t("unknown"), "warn"],
    failed: [t("failed"), "bad"],
  }[run.state];
  const facts = [
    t("Run {run}", { run: run.run }),
    run.bench && `${run.bench} (${run.bench_run})`,
    moment(run.started),
    run.title && run.quantities.join(", "),
    t("readings: {count}", { count: number(run.readings) }),
  ];
  return h(
    "li",
    {},
    h("label", {}, tick),
    h("div", {}, h("a", { href: `#/runs/${run.run}` }, runTitle(run)), h("p", { class: "muted" }, facts.filter(Boolean).join(" · "))),
    h("div", { class: "row" }, run.group && h("span", { class: "badge info" }, run.group), simulatedBadge(run), h("span", { class: `badge ${tone}` }, state)),
  );
}
