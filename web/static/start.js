// The start view: the runs under way, and each way to begin another.

import { get, session } from "./api.js";
import { fill, h, update } from "./dom.js";
import { number, t } from "./i18n.js";
import { runTitle, simulatedBadge } from "./runs-row.js";
import { showExperiments } from "./start-experiments.js";
import { showFile } from "./start-file.js";
import { showInstrument } from "./start-instrument.js";
import { showSweep } from "./start-sweep.js";

const REFRESH_MS = 5000;
let lastWay;

export async function show(root, params) {
  const running = h("div", { class: "stack" });
  const waiting = h("p", { class: "empty" }, t("Loading…"));
  root.classList.add("start");
  if (session.central) return showCentral(root, running);
  fill(root, running, h("h1", {}, t("What shall we measure?")), waiting);
  const listed = listRunning(running);
  const { benches } = await get("/api/benches");
  const owner = session.role === "owner";
  const servedFile = benches.find(({ id }) => id === "file");
  const experiments = benches.filter((bench) => bench !== servedFile);
  const ways = [
    ["instrument", t("Instrument"), showInstrument],
    ["experiment", t("Experiments"), () => showExperiments(experiments, params.id)],
    owner && ["sweep", t("Sweep"), showSweep],
    owner && ["file", t("Bench file"), () => showFile(servedFile)],
  ].filter(Boolean);
  const usual = servedFile ? "file" : session.class ? "experiment" : "instrument";
  const [way, , build] = [params.with, lastWay, usual].map((id) => ways.find(([key]) => key === id)).find(Boolean);
  lastWay = way;

  const tab = ([key, text]) => h("a", { href: `#/?with=${key}`, "aria-current": key === way ? "true" : null }, text);
  waiting.before(h("nav", { class: "tabs", "aria-label": t("Ways to measure") }, ways.map(tab)));
  const [content] = await Promise.all([build(), listed]);
  waiting.replaceWith(content);
  const offered = (list) => list.map(({ id }) => id).join();
  let shown = { content, offer: offered(benches) };

  // The teacher may choose another experiment at any time.
  async function followTeacher() {
    const now = (await get("/api/benches")).benches;
    if (offered(now) === shown.offer) return;
    const next = await showExperiments(now, params.id);
    shown.content.replaceWith(next);
    shown = { content: next, offer: offered(now) };
  }

  const timer = setInterval(() => {
    if (document.hidden) return;
    listRunning(running);
    if (!owner && way === "experiment") followTeacher().catch(() => {}); // it tries again
  }, REFRESH_MS);
  return () => clearInterval(timer);
}

function showCentral(root, running) {
  const said = t("This is a central database, which can only be read. Measure, import and exclude on the bench itself.");
  const link = h("a", { class: "button primary", href: "#/runs" }, t("See the runs"));
  fill(root, running, h("h1", {}, t("Central database")), h("div", { class: "card stack" }, h("p", {}, said), h("p", {}, link)));
  listRunning(running);
  const timer = setInterval(() => document.hidden || listRunning(running), REFRESH_MS);
  return () => clearInterval(timer);
}

async function listRunning(element) {
  // If the server is away, the forms say so when they are sent.
  const { runs } = await get("/api/runs?running=true&limit=100").catch(() => ({ runs: [] }));
  // A teacher follows the groups in the class view.
  const own = runs.filter((run) => session.role !== "owner" || !run.group);
  update(element, own.map(runningLink));
}

function runningLink(run) {
  return h(
    "a",
    { class: "card spread under-way", href: `#/runs/${run.run}` },
    h("span", { class: "row" }, h("span", { class: "badge good" }, t("running")), h("strong", {}, runTitle(run)), run.bench, simulatedBadge(run)),
    h("span", { class: "follow" }, t("Follow run {run}", { run: number(run.run) }), " →"),
  );
}
