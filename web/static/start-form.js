// What the forms share: controls that remember, and errors shown beside what caused them.

import { post } from "./api.js";
import { fill, h, problem } from "./dom.js";
import { t } from "./i18n.js";

/** A text box kept in `draft[key]`, so that going back or changing language loses nothing. */
export function box(draft, key, attrs) {
  const oninput = (event) => (draft[key] = event.target.value.trim());
  const plain = { autocomplete: "off", autocapitalize: "off", spellcheck: "false" };
  return h("input", { type: "text", ...plain, ...attrs, value: draft[key] ?? "", oninput });
}

export function countBox(draft, key, attrs) {
  const pattern = "\\s*0*[1-9](\\s?\\d){0,11}\\s*";
  return box(draft, key, { inputmode: "numeric", pattern, "data-rule": t("Type a whole number, from 1 up."), ...attrs });
}

/** What a countBox holds: "2 000" is 2000. */
export const whole = (text) => (text ? Number(text.replace(/\s/g, "")) : undefined);

/** `options` are [value, text], or [group's title, options]. A value that is gone gives the first. */
export function menu(draft, key, options, changed) {
  const entry = ([value, text]) =>
    Array.isArray(text) ? h("optgroup", { label: value }, text.map(entry)) : h("option", { value }, text);
  const onchange = () => {
    draft[key] = select.value;
    changed?.();
  };
  const select = h("select", { onchange, "data-menu": key }, options.map(entry));
  select.value = draft[key];
  if (select.selectedIndex < 0) select.selectedIndex = 0;
  draft[key] = select.value;
  return select;
}

/** Fields that depend on their own menus: `build(redraw)` runs again, and the focus stays. */
export function dependent(element, build) {
  const redraw = () => {
    const menus = (key) => [...element.querySelectorAll(`[data-menu="${key}"]`)];
    const key = document.activeElement?.dataset.menu;
    const place = menus(key).indexOf(document.activeElement);
    fill(element, build(redraw));
    menus(key)[place]?.focus();
  };
  redraw();
  return element;
}

export const fields = (...children) => h("div", { class: "fields" }, children);

/** A form that is sent once at a time. What `act(button)` throws is shown by its cause, or the buttons. */
export function form(attrs, children, buttons, act) {
  const outcome = h("div");
  const onsubmit = async (event) => {
    event.preventDefault();
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    fill(outcome);
    for (const control of element.querySelectorAll("[aria-invalid]")) control.ariaInvalid = null;
    try {
      check(element);
      await act(event.submitter);
    } catch (error) {
      if (error.status === undefined) console.error(error);
      fill(outcome, problem(pointedAt(element, error.message)));
      const beside = element.querySelector("[aria-invalid]")?.closest(".fields");
      if (beside) beside.after(outcome);
      else row.before(outcome);
      outcome.scrollIntoView({ block: "nearest" });
    }
    element.ariaBusy = null;
  };
  const row = h("div", { class: "row" }, buttons);
  const element = h("form", { class: "stack", novalidate: true, ...attrs, onsubmit }, children, outcome, row);
  return element;
}

// The browser's own bubbles speak its language, not the page's, and vanish.
function check(element) {
  const blank = (control) => control.required && !control.value.trim();
  const wrong = [...element.elements].find((control) => blank(control) || !control.validity.valid);
  if (wrong) throw refusal(marked(wrong, blank(wrong) ? t("Fill this in.") : wrong.dataset.rule));
}

/** A message that begins "bench.toml, sweep.to: " as {key, rest}. */
export function located(message) {
  const [, key, rest = message] = /^[^,:]+, ([^\s:]+)\s?: (.*)$/s.exec(message) ?? [];
  return { key, rest };
}

/** The server names the key of a bench file, or quotes what was typed; the person saw a label. */
function pointedAt(element, message) {
  const { key, rest } = located(message);
  const boxes = [...element.querySelectorAll("input[type=text]")];
  const keyed = key && boxes.find(({ dataset }) => `${dataset.key}.`.startsWith(`${key}.`));
  const quoted = /^["«]\s?(.+?)\s?["»]/.exec(rest)?.[1];
  const typed = boxes.filter(({ value }) => value.trim() === quoted);
  const control = keyed || (typed.length === 1 && typed[0]);
  return control ? marked(control, rest) : message;
}

function marked(control, message) {
  control.closest("details")?.setAttribute("open", "");
  control.ariaInvalid = "true";
  control.focus();
  return t("{where}: {problem}", { where: control.labels[0].textContent, problem: message });
}

export const refusal = (message) => Object.assign(new Error(message), { status: 400 });

export const startButton = () => h("button", { class: "primary large" }, t("Start"));

export async function start(request) {
  const { run } = await post("/api/runs", request);
  location.hash = `#/runs/${run}`;
}
