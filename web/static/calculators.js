// The calculators: a form, and beside it the answer that the command of the same name gives.

import { download, post } from "./api.js";
import { present } from "./calculators-answer.js";
import { control, requestOf, rewording, typedIn, typeInto } from "./calculators-fields.js";
import { calculators, writing } from "./calculators-forms.js";
import { fill, h, problem } from "./dom.js";
import { lang, t } from "./i18n.js";

const FORMATS = { pdf: "PDF", html: "HTML", tex: "LaTeX", md: "Markdown" };
// What was typed outlives a change of calculator or of language.
const drafts = {};

export async function show(root, params) {
  const all = calculators();
  const name = Object.hasOwn(all, params.name) ? params.name : "series";
  const { title, summary, fields, more, example } = all[name];
  const draft = (drafts[name] ??= { typed: {}, answered: false });
  const reword = rewording([...fields, ...more]);
  const answer = h("div", { class: "stack answer" }, h("p", { class: "card empty" }, t("Fill in the form, or load the example.")));
  const announcement = h("p", { class: "visually-hidden", role: "status" });
  const trouble = h("div");
  const options = h("details", {}, h("summary", {}, t("More options")), h("div", { class: "fields" }, [...more, ...writing()].map(control)));
  const submit = h("button", { class: "primary" }, t("Calculate"));
  const form = h(
    "form",
    { class: "card stack", onsubmit: (event) => (event.preventDefault(), calculate()), oninput, onkeydown },
    h("p", { class: "muted" }, summary),
    h("div", { class: "fields" }, fields.map(control)),
    options,
    trouble,
    h(
      "div",
      { class: "row" },
      submit,
      h("button", { type: "button", onclick: loadExample }, t("Example")),
      h("button", { type: "button", class: "quiet", onclick: clear }, t("Clear")),
    ),
  );
  let paint;
  let pending = Promise.resolve();

  function oninput() {
    draft.typed = typedIn(form);
    draft.answered = false;
    answer.classList.toggle("outdated", Boolean(paint));
  }

  function onkeydown(event) {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  }

  function restore(typed) {
    typeInto(form, typed);
    // An option that changes the answer is never hidden.
    options.open = [...more, ...writing()].some(({ key }) => typed[key]);
    draft.typed = typedIn(form);
  }

  function loadExample() {
    const local = (text) => (lang === "fr" ? text.replace(/(?<=\d)\.(?=\d)/g, ",") : text);
    restore(Object.fromEntries(Object.entries(example).map(([key, text]) => [key, local(text)])));
    calculate();
  }

  function clear() {
    restore({});
    [paint, draft.answered] = [null, false];
    fill(answer).classList.remove("outdated");
    fill(trouble);
    form.querySelector("[name]").focus();
  }

  /** One request at a time, so that the last answer shown is that of the last question. */
  function calculate() {
    const typed = draft.typed = typedIn(form);
    pending = pending.then(() => typed === draft.typed && ask(typed));
  }

  async function ask(typed) {
    answer.setAttribute("aria-busy", true);
    submit.textContent = t("Calculating…");
    try {
      const style = [typed.convention && `convention=${typed.convention}`, typed.expansion].filter(Boolean);
      const path = (...rest) => `/api/${name}?${[...style, ...rest].join("&")}`;
      const body = requestOf([...fields, ...more], typed);
      const found = await post(path(), body);
      const shown = present(found, reword);
      const note = h("p", { class: "notice info outdated-note" }, t("The form has changed since this result. Calculate again."));
      fill(trouble);
      fill(answer, note, shown.cards, reports(path, body));
      draft.answered = typed === draft.typed;
      answer.classList.toggle("outdated", !draft.answered);
      announcement.textContent = found.comparison?.text ?? found.results.map(({ text }) => text).join(" ; ");
      const { top } = answer.getBoundingClientRect();
      if (top < 0 || top > innerHeight / 2) answer.scrollIntoView();
      await (paint = shown.paint)();
    } catch (error) {
      fill(trouble, problem(reword(error.message))).scrollIntoView({ block: "nearest" });
      answer.classList.toggle("outdated", Boolean(paint));
    } finally {
      answer.removeAttribute("aria-busy");
      submit.textContent = t("Calculate");
    }
  }

  const tab = ([key, one]) => h("a", { href: `#/calculators/${key}`, "aria-current": key === name ? "page" : null }, one.title);
  document.title = `${title} · Mesurage`;
  fill(
    root,
    h("div", { class: "spread" }, h("h1", {}, t("Calculators")), h("nav", { class: "tabs calculator-tabs", "aria-label": t("Calculators") }, Object.entries(all).map(tab))),
    h("div", { class: "calculator" }, form, answer),
    announcement,
  );
  restore(draft.typed);
  if (draft.answered) calculate();
  const repaint = () => paint?.();
  addEventListener("theme", repaint);
  return () => removeEventListener("theme", repaint);
}

function reports(path, body) {
  const trouble = h("div");
  const button = ([format, text]) => {
    const onclick = async ({ currentTarget }) => {
      currentTarget.disabled = true;
      try {
        fill(trouble);
        await download(path(`report=${format}`), body);
      } catch (error) {
        fill(trouble, problem(error));
      } finally {
        currentTarget.disabled = false;
        currentTarget.focus();
      }
    };
    return h("button", { onclick }, text);
  };
  return h("section", { class: "card stack" }, h("div", { class: "row" }, h("h2", {}, t("Download a report")), Object.entries(FORMATS).map(button)), trouble);
}
