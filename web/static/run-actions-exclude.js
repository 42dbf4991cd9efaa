// The readings of a run, a page at a time, to set some aside with a reason or to restore them.

import { get, post, session } from "./api.js";
import { field, fill, h, problem } from "./dom.js";
import { lang, number, t } from "./i18n.js";
import { box, countBox, form, menu, refusal, whole } from "./start-form.js";

const PAGE = 50;
// What was open, ticked and typed outlives a change of language.
let draft = {};

export function exclusions(view, refresh) {
  const read = view.quantities[view.sweep ? 1 : 0]; // a sweep's first quantity is its setting
  if (draft.run !== view.run) draft = { run: view.run, quantity: read?.name, first: 1, ticked: new Set() };
  const path = `/api/runs/${view.run}`;
  const table = h("div", { class: "readings" });
  const pager = h("div", { class: "row" });
  const said = h("div", { role: "status" });
  let asked = 0;

  async function load(first = draft.first, sought) {
    const turn = ++asked;
    const query = new URLSearchParams({ quantity: draft.quantity, from: first, limit: PAGE });
    const page = await get(`${path}/readings?${query}`).catch((error) => error);
    if (turn !== asked) return;
    if (page instanceof Error) return fill(said, problem(page));
    if (first > page.count && page.count) return load(pageOf(page.count), page.count);
    if (first !== draft.first) table.scrollTop = 0;
    draft.first = first;
    fill(table, readingsTable(page, restore));
    fill(pager, pageButtons(first, page.count, view.state === "running", load));
    table.querySelector(`[data-reading="${sought}"] :is(input, button)`)?.focus();
  }

  async function change(readings, excluded) {
    fill(said);
    const { quantity, reason } = draft;
    await post(`${path}/exclusions`, { quantity, readings, excluded, reason: excluded ? reason : "" });
    for (const reading of readings) draft.ticked.delete(reading);
    const numbers = readings.join(", ");
    const done = excluded ? t("Excluded: {numbers}. The result is up to date.", { numbers }) : t("Restored: {numbers}. The result is up to date.", { numbers });
    await Promise.all([load(draft.first, !excluded && readings[0]), refresh()]);
    fill(said, h("p", { class: "notice good" }, done));
  }

  const restore = (reading) => change([reading], false).catch((error) => fill(said, problem(error)));
  const quantity = menu(draft, "quantity", view.quantities.map(({ name }) => [name, name]), () => {
    draft.ticked.clear();
    fill(said);
    load(1);
  });
  const find = form({}, [], [field(t("Go to reading"), countBox(draft, "sought", { size: 8, required: true })), h("button", {}, t("Go"))], () => {
    const sought = whole(draft.sought);
    return load(pageOf(sought), sought);
  });
  const reason = field(t("Reason"), box(draft, "reason", { required: true, maxlength: 500, placeholder: t("As in: the probe slipped") }));
  const exclude = form({}, [], [reason, h("button", {}, t("Exclude the ticked readings"))], () => {
    if (!draft.ticked.size) throw refusal(t("Tick at least one reading in the table."));
    return change([...draft.ticked].sort((a, b) => a - b), true);
  });
  const ontoggle = (event) => (draft.open = event.target.open) && load();
  return h(
    "details",
    { class: "card", open: Boolean(draft.open), ontoggle },
    h("summary", {}, t("See the readings, or exclude some")),
    h(
      "div",
      { class: "stack" },
      h("p", { class: "muted" }, t("Exclude a reading only for a cause that you know. It stays in the exports, and the report gives your reason.")),
      h("div", { class: "row finder" }, view.quantities.length > 1 && field(t("Quantity"), quantity), find),
      table,
      pager,
      session.central ? h("p", { class: "notice" }, t("This is a central database, which can only be read. Measure, import and exclude on the bench itself.")) : exclude,
      said,
    ),
  );
}

const pageOf = (reading) => reading - ((reading - 1) % PAGE);

function pageButtons(first, count, growing, load) {
  const last = Math.min(count, first + PAGE - 1);
  const button = (text, to, disabled) => h("button", { disabled, onclick: () => load(to, to) }, text);
  return [
    count > PAGE && [button(t("Previous"), first - PAGE, first === 1), button(t("Next"), first + PAGE, last === count)],
    growing && button(t("Update the table"), first),
    count > 0 && h("span", { class: "muted" }, t("{first} to {last} of {count}", { first: number(first), last: number(last), count: number(count) })),
  ];
}

function readingsTable({ readings }, restore) {
  if (!readings.length) return h("p", { class: "empty" }, t("There is no reading yet."));
  const title = (text, attrs) => h("th", { scope: "col", ...attrs }, text);
  const titles = [title(t("No.")), title(t("Time (s)"), { class: "numeric" }), title(t("Reading"), { class: "numeric" }), title(t("Remark"))];
  return h("table", {}, h("thead", {}, h("tr", {}, titles)), h("tbody", {}, readings.map((one) => readingRow(one, restore))));
}

function readingRow(reading, restore) {
  const { number: n, excluded } = reading;
  const usable = reading.status === "ok" && !excluded;
  const onchange = (event) => (event.target.checked ? draft.ticked.add(n) : draft.ticked.delete(n));
  const tick = h("input", { type: "checkbox", "aria-label": t("Reading {number}", { number: n }), disabled: !usable || session.central, checked: draft.ticked.has(n), onchange });
  const back = !session.central && h("button", { class: "quiet", onclick: () => restore(n) }, t("Restore"));
  return h(
    "tr",
    { class: excluded ? "left-out" : null, "data-reading": n },
    h("th", { scope: "row" }, h("label", { class: "check" }, excluded ? h("span", { class: "blank" }) : tick, number(n))),
    h("td", { class: "numeric" }, reading.t.toFixed(2).replace(".", lang === "fr" ? "," : ".")),
    h("td", { class: "numeric" }, reading.text),
    h("td", {}, excluded ? h("span", { class: "spread" }, h("span", {}, reading.reason), back) : !usable && t("Flagged, so not counted")),
  );
}
