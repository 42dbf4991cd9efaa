// The packaged experiments: a choice, then one with its worksheet.

import { get } from "./api.js";
import { field, h } from "./dom.js";
import { t } from "./i18n.js";
import { typeset } from "./result.js";
import { editAsFile } from "./start-file.js";
import { box, countBox, fields, form, located, refusal, start, startButton, whole } from "./start-form.js";
import { withUnit } from "./start-meter.js";

const drafts = {};

export async function showExperiments(experiments, id) {
  // A teacher may have left the class only one.
  const chosen = experiments.length === 1 ? experiments[0] : experiments.find((one) => one.id === id);
  if (!chosen) return h("div", { class: "grid experiments" }, experiments.map(card));
  const bench = await get(`/api/benches/${chosen.id}`);
  const back = experiments.length > 1 && h("p", {}, h("a", { href: "#/?with=experiment" }, "← ", t("All the experiments")));
  return h("div", { class: "stack" }, back, experimentForm(bench), worksheet(bench));
}

function card({ id, title, summary }) {
  return h("a", { class: "card stack", href: `#/?with=experiment&id=${id}` }, h("h2", {}, title), h("p", { class: "muted" }, summary));
}

/** The questions beside the figures that answer them, if the run is one of the experiments. */
export async function worksheetOf({ simulated, title }) {
  const chosen = simulated && (await get("/api/benches")).benches.find((one) => one.id !== "file" && one.title === title);
  return chosen && h("details", { class: "card" }, h("summary", {}, t("Worksheet")), worksheet(await get(`/api/benches/${chosen.id}`), ""));
}

function worksheet({ worksheet: html }, frame = "card") {
  const blocks = [...typeset(html, String).childNodes].filter((node) => node.nodeName !== "H1"); // its title is just above
  return h("article", { class: `${frame} worksheet`, "aria-label": t("Worksheet") }, blocks);
}

function experimentForm({ id, title, summary, text, defaults }) {
  // Only what is typed is sent: an empty box keeps the experiment's own value, which it shows.
  const draft = (drafts[id] ??= {});
  const { sweep } = defaults;
  const counted = (label, key, usual, path) => field(label, countBox(draft, key, { placeholder: usual, "data-key": path }));
  const end = (label, key) => field(label, box(draft, key, { placeholder: withUnit(sweep[key], sweep.unit), "data-key": `sweep.${key}` }));
  const settings = fields(
    sweep
      ? [
          end(t("From"), "from"),
          end(t("To"), "to"),
          counted(t("Number of points"), "points", sweep.points, "sweep.points"),
          counted(t("Readings at each point"), "count", sweep.count, "sweep.count"),
        ]
      : counted(t("Number of readings"), "count", defaults.count, "schedule.count"),
    counted(t("Times faster than the clock"), "speed", defaults.speed),
  );
  const open = Object.values(draft).some(Boolean);
  const children = [
    h("div", {}, h("h2", {}, title), h("p", { class: "muted" }, summary)),
    h("details", { open }, h("summary", {}, t("Change the settings")), settings),
  ];
  const asFile = text && h("button", { type: "button", onclick: () => editAsFile(`${id}.toml`, text) }, t("Edit as a bench file"));
  return form({ class: "card stack sweep experiment" }, children, [startButton(), asFile], () => {
    const count = whole(draft.count);
    const span = { from: draft.from || undefined, to: draft.to || undefined, points: whole(draft.points) };
    return start({ bench: id, speed: whole(draft.speed), ...(sweep ? { sweep: { ...span, count } } : { count }) }).catch((error) => {
      // A student never saw the file that holds the limits.
      const { key, rest } = located(error.message);
      throw key === "sweep.limits" ? refusal(rest) : error;
    });
  });
}
