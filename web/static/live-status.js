// How a run is doing: its state and links, what is wrong, and what it asks of a person.

import { post } from "./api.js";
import { field, fill, h, problem, update } from "./dom.js";
import { moment, t } from "./i18n.js";
import { withoutCommands } from "./wording.js";
import { simulatedBadge } from "./runs-row.js";

const TONES = { running: "good", interrupted: "warn", unknown: "warn", failed: "bad" };

export const titleOf = (view) => view.title || view.quantities.map(({ name }) => name).join(", ");

export function header(run) {
  const names = h("div", { class: "names" });
  const badges = h("div", { class: "row", role: "status" });
  const outcome = h("div");
  const progress = h("progress", { "aria-label": t("Progress") });
  const stop = h("button", { class: "danger", onclick: stopRun }, t("Stop"));

  async function stopRun() {
    stop.disabled = true;
    fill(outcome);
    await post(`/api/runs/${run}/stop`).catch((error) => fill(outcome, problem(error)));
    stop.disabled = false;
  }

  function show(view) {
    const running = view.state === "running";
    const facts = [t("Run {run}", { run }), moment(view.started)];
    if (running && !view.stoppable) facts.push(t("driven by another program"));
    update(names, h("h1", {}, titleOf(view)), h("p", { class: "muted" }, facts.join(" · ")));
    const state = h("span", { class: `badge ${TONES[view.state] ?? ""}` }, t(view.state));
    update(badges, running && view.links.map(linkLight), simulatedBadge(view), state);
    stop.hidden = !(running && view.stoppable);
    progress.hidden = !running || view.progress === null;
    progress.value = view.progress ?? 0;
  }

  const top = h("div", { class: "row" }, names, badges, stop);
  return { element: h("header", { class: "stack run-header" }, top, progress, outcome), show };
}

function linkState({ state }) {
  return { connected: t("link up"), closed: t("link closed"), unknown: t("unknown"), lost: t("link lost"), "gave-up": t("link given up") }[state];
}

function linkLight(link) {
  const up = link.state === "connected";
  const state = h("span", { class: up ? "visually-hidden" : null }, ` · ${linkState(link)}`);
  return h("span", { class: `link ${up ? "good" : "bad"}`, title: linkState(link) }, link.instrument, state);
}

export function troubles({ state, alarms, links, events }) {
  const endings = {
    interrupted: t("This run was interrupted. The readings stored until then are kept."),
    unknown: t("The bench has not sent the end of this run: these are its results so far."),
    failed: [t("This run failed. The readings stored until then are kept."), events.at(-1)?.message].join(" "),
  };
  const messages = [...[...alarms, ...links].map(({ message }) => message), endings[state]];
  return messages.filter(Boolean).map((message) => h("p", { class: "notice bad" }, withoutCommands(message)));
}

export function journal({ links, events }) {
  const row = (first, ...cells) => h("tr", {}, h("th", { scope: "row" }, first), cells.map((cell) => h("td", {}, cell)));
  const table = (rows) => rows.length > 0 && h("table", {}, h("tbody", {}, rows));
  return [
    table(links.map((link) => row(link.instrument, link.model, linkState(link)))),
    table(events.filter((event) => event.message).map((event) => row(moment(event.time), event.message))),
  ];
}

/** It stays between two questions, so that the keyboard keeps its place. */
export function prompt(run) {
  const question = h("span", { "aria-live": "assertive" });
  const input = h("input", { autocomplete: "off", autocapitalize: "off", spellcheck: "false" });
  const button = h("button", { class: "primary" }, t("Continue"));
  const outcome = h("div");
  let asked = null;

  async function onsubmit(event) {
    event.preventDefault();
    const text = input.value;
    button.disabled = true;
    input.value = "";
    try {
      await post(`/api/runs/${run}/answer`, { text });
      fill(outcome);
    } catch (error) {
      input.value ||= text;
      fill(outcome, problem(error));
    }
    button.disabled = !asked;
  }

  // A key held down would confirm points that nobody has set.
  input.addEventListener("keydown", (event) => {
    if (event.repeat && event.key === "Enter") event.preventDefault();
  });
  const controls = h("div", { class: "row" }, field(question, input), button);
  const element = h("form", { class: "card stack prompt", hidden: true, onsubmit }, controls, outcome);

  function show(view) {
    const first = element.hidden;
    asked = view.question;
    element.hidden = view.state !== "running" || (first && !asked);
    element.classList.toggle("asking", Boolean(asked));
    update(question, asked ?? t("Measuring…"));
    button.disabled = !asked;
    if (first && !element.hidden) input.focus();
  }

  return { element, show };
}
