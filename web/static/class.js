// The teacher's view, made to be projected: how to join, then the class's results.

import { get, post } from "./api.js";
import { groupsPanel } from "./class-groups.js";
import { resultsPanel } from "./class-results.js";
import { fill, h, problem } from "./dom.js";
import { t } from "./i18n.js";

const PERIOD = 2000;

export async function show(root, params) {
  const wanted = {}; // the experiment and the result on the board, where the teacher picked them
  const refusal = h("div");
  const silence = h("div");
  const load = () => get(`/api/class?${new URLSearchParams(wanted)}`);
  const [first, { benches }] = await Promise.all([load(), get("/api/benches")]);
  const experiments = benches.filter(({ id }) => first.experiments.includes(id));
  let asked = 0;
  let timer;

  async function refresh() {
    clearTimeout(timer);
    const turn = ++asked;
    try {
      const view = await load();
      // An answer that was overtaken may still hold a true value that is now hidden.
      if (turn !== asked) return;
      fill(silence);
      await render(view);
    } catch (error) {
      if (turn === asked && !silence.firstChild) fill(silence, problem(error));
    }
    if (turn === asked) timer = setTimeout(refresh, PERIOD);
  }

  async function act(path, body) {
    try {
      await post(`/api/class${path}`, body);
      fill(refusal);
    } catch (error) {
      fill(refusal, problem(error));
    }
    if (root.isConnected) await refresh();
  }

  function look(choice) {
    Object.assign(wanted, choice);
    return refresh();
  }

  function assign(experiment) {
    delete wanted.experiment;
    delete wanted.result;
    act("", { experiment });
  }

  const panels = { groups: groupsPanel(experiments, act, assign), results: resultsPanel(experiments, act, look) };
  const tabs = {
    groups: h("button", { onclick: () => turnTo("groups") }),
    results: h("button", { onclick: () => turnTo("results") }, t("Results")),
  };
  let tab, current;

  function turnTo(name) {
    tab = name;
    history.replaceState(null, "", `#/class?tab=${name}`);
    for (const [key, panel] of Object.entries(panels)) {
      panel.element.hidden = panel.tools.hidden = key !== name;
      tabs[key].setAttribute("aria-pressed", key === name);
    }
    return render(current ?? first);
  }

  function render(view) {
    current = view;
    tabs.groups.textContent = t("Groups: {count}", { count: view.groups.filter((one) => !one.removed).length });
    return panels[tab].render(view);
  }

  fill(
    root,
    h(
      "div",
      { class: "spread class-bar" },
      h("h1", { class: "visually-hidden" }, t("Class")),
      h("div", { class: "tabs" }, Object.values(tabs)),
      Object.values(panels).map((panel) => panel.tools),
    ),
    silence,
    refusal,
    Object.values(panels).map((panel) => panel.element),
  );
  await turnTo(Object.hasOwn(panels, params.tab) ? params.tab : first.pooled ? "results" : "groups");
  timer = setTimeout(refresh, PERIOD);
  return () => {
    asked++;
    clearTimeout(timer);
  };
}
