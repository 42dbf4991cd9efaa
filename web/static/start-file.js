// A bench file: the one given to `mesurage serve`, or one from this computer.

import { get, session } from "./api.js";
import { field, fill, h, problem, save } from "./dom.js";
import { t } from "./i18n.js";
import { form, refusal, start, startButton } from "./start-form.js";
import { decode } from "./start-text.js";

const draft = { name: "", text: "", simulate: false };

/** Go to this view with a bench that another form describes. */
export function editAsFile(name, text) {
  Object.assign(draft, { name, text, simulate: false });
  location.hash = "#/?with=file";
}

export async function showFile(servedFile) {
  return h("div", { class: "stack" }, servedFile && (await servedForm()), ownForm());
}

async function servedForm() {
  const bench = await get("/api/benches/file").catch((error) => error);
  if (bench instanceof Error) return h("div", { class: "card" }, problem(bench));
  const choice = {};
  const children = [
    h("h2", {}, bench.title),
    h("details", {}, h("summary", {}, t("Show the file")), h("pre", { tabindex: 0 }, bench.text)),
    !bench.simulated && simulateBox(choice),
  ];
  return form({ class: "card stack" }, children, startButton(), () => start({ bench: "file", ...choice }));
}

function ownForm() {
  const text = h("textarea", { rows: 14, spellcheck: "false", wrap: "off", required: true, value: draft.text });
  text.oninput = () => (draft.text = text.value);
  const name = h("span", { class: "muted" }, draft.name || t("or drop it here"));
  const outcome = h("div");
  const open = async (file) => {
    try {
      text.value = draft.text = await textOf(file);
      fill(name, (draft.name = file.name));
      fill(outcome);
    } catch (error) {
      fill(outcome, problem(error));
    }
    picker.value = ""; // so that the same file can be opened again once it is corrected
  };
  const picker = h("input", { type: "file", accept: ".toml,.txt", hidden: true, onchange: () => open(picker.files[0]) });
  const ondrop = (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    open(event.dataTransfer.files[0]);
  };
  const children = [
    h("h2", {}, t("A file from this computer")),
    h("div", { class: "row" }, picker, h("button", { type: "button", onclick: () => picker.click() }, t("Open a file…")), name),
    outcome,
    field(t("Text of the bench file"), text, t("You can also paste or change it here. Your own file stays as it is.")),
    simulateBox(draft),
  ];
  const saveCopy = () => save(new Blob([text.value], { type: "application/toml" }), draft.name || "bench.toml");
  const buttons = [startButton(), h("button", { type: "button", onclick: saveCopy }, t("Save a copy"))];
  const attrs = { class: "card stack", ondrop, ondragover: (event) => event.preventDefault() };
  return form(attrs, children, buttons, () => start({ text: text.value, simulate: draft.simulate }));
}

async function textOf(file) {
  const path = file.name;
  if (file.size > session.limits.request_bytes) {
    throw refusal(t("{path} is too large for a bench file. Check that it is the right file.", { path }));
  }
  const bytes = await file.arrayBuffer().catch(() => {
    throw refusal(t("{path} could not be read. Open it again.", { path }));
  });
  const text = decode(new Uint8Array(bytes));
  if (text.includes("\0")) throw refusal(t("{path} is not plain text. Save it with Notepad or another text editor.", { path }));
  return text;
}

function simulateBox(choice) {
  const onchange = (event) => (choice.simulate = event.target.checked);
  const input = h("input", { type: "checkbox", checked: Boolean(choice.simulate), onchange });
  return h("label", { class: "check" }, input, t("Put a simulator in the place of every instrument"));
}
