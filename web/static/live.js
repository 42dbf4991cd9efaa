// A run, as it goes on or afterwards.

import { fill, h, problem, update } from "./dom.js";
import { fitPanel } from "./fit-plot.js";
import { t } from "./i18n.js";
import { detail } from "./live-detail.js";
import { derived, displays } from "./live-display.js";
import { follow } from "./live-follow.js";
import { header, journal, prompt, titleOf, troubles } from "./live-status.js";
import { warnings } from "./result.js";
import { runActions } from "./run-actions.js";
import { worksheetOf } from "./start-experiments.js";
import { withoutCommands } from "./wording.js";

const DISPLAY_MS = 150; // faster figures cannot be read
const PLOT_MS = 500;
const MOST_FRESH = 2000;

export async function show(root, { id }) {
  const [top, asking, fit] = [header(id), prompt(id), fitPanel()];
  const connection = h("div", { class: "connection" });
  const alerts = h("div", { class: "stack", role: "alert" });
  const screens = h("div", { class: "displays" });
  const results = h("div", { class: "grid results" });
  const cautions = h("div", { class: "stack" });
  const log = h("div", { class: "stack journal" });
  const actions = h("div");
  const questions = h("div", { hidden: true });
  let view;
  let fresh = [];

  const showDisplays = paced(DISPLAY_MS, () => update(screens, displays(withReadings(view, fresh))));
  const showPlots = paced(PLOT_MS, async () => {
    fit.element.hidden = !view.fit;
    try {
      await Promise.all([chosen.show(withReadings(view, fresh)), view.fit && fit.show(view.fit)]);
    } catch (error) {
      update(cautions, problem(error));
    }
  });
  const chosen = detail(() => showPlots(true));
  const body = h(
    "div",
    { class: "stack live", hidden: true },
    [top.element, alerts, asking.element, questions, screens],
    h("div", { class: "outcome" }, h("div", { class: "stack" }, results, cautions), fit.element),
    chosen.element,
    h("details", { class: "card" }, h("summary", {}, t("Instruments and last events")), log),
    actions,
  );

  function onView(next) {
    // A run is worth following even if its worksheet cannot be had.
    if (!view) worksheetOf(next).then((sheet) => (fill(questions, sheet).hidden = !sheet), () => {});
    view = next;
    fresh = fresh.filter((reading) => isNew(view, reading));
    document.title = `${titleOf(view)} · Mesurage`;
    body.hidden = false;
    body.dataset.state = view.state;
    top.show(view);
    asking.show(view);
    update(alerts, troubles(view));
    update(results, derived(view));
    const sampled = t("This is a sample of a long run. The result is being worked out.");
    // Each result already says "so far", and an interruption has its own notice.
    const doubts = view.warnings.filter(({ code }) => !["run-running", "run-interrupted", "run-unknown"].includes(code));
    update(cautions, view.partial && h("p", { class: "notice info" }, sampled), warnings(doubts.map(({ message }) => withoutCommands(message))));
    update(log, journal(view));
    // Only once, or a form would lose the keyboard as it is being filled in.
    if (!actions.firstChild) fill(actions, runActions(view, following.refresh));
    showDisplays(view.state !== "running");
    showPlots();
  }

  function onReadings(readings) {
    fresh = fresh.concat(readings);
    showDisplays();
    showPlots();
  }

  function onTrouble(error) {
    const lost = t("The page has lost touch with Mesurage, and keeps trying. These figures may be out of date.");
    body.classList.toggle("stale", Boolean(error));
    update(connection, error && problem(error.message && (error.status || !view) ? error : lost));
  }

  fill(root, connection, body);
  const following = follow(id, { view: onView, readings: onReadings, trouble: onTrouble });
  return following.close;
}

function isNew(view, { quantity, number }) {
  return number > (view.quantities.find(({ name }) => name === quantity)?.latest?.number ?? 0);
}

/** Readings come sooner than the views that count them. */
function withReadings(view, fresh) {
  const quantities = view.quantities.map((quantity) => {
    const own = fresh.filter((reading) => reading.quantity === quantity.name && isNew(view, reading));
    if (!own.length) return quantity;
    const [latest, trace] = [own.at(-1), { ...quantity.trace }];
    if (trace.value && own.length <= MOST_FRESH) {
      for (const key of ["t", "value", "number", "status"]) trace[key] = trace[key].concat(own.map((one) => one[key]));
    }
    const gaps = (quantity.latest?.number ?? 0) - quantity.n + own.filter(({ status }) => status === "gap").length;
    return { ...quantity, latest, trace, n: latest.number - gaps };
  });
  return { ...view, quantities };
}

/** Runs `work` at once, then rests: for `least` ms, or longer on a slow phone. */
function paced(least, work) {
  let timer, wanted;
  return async function ask(now = false) {
    wanted = Boolean(timer) && !now;
    if (wanted) return;
    const began = performance.now();
    clearTimeout(timer);
    timer = Infinity;
    await work();
    const rest = Math.min(5 * least, Math.max(least, 3 * (performance.now() - began)));
    clearTimeout(timer);
    timer = setTimeout(() => {
      timer = null;
      if (wanted) ask();
    }, rest);
  };
}
