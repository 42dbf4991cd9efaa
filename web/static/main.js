// The frame of the page: who is there, language, theme, and which view the address names.

import { loadSession, session, setToken } from "./api.js";
import { field, fill, h, problem } from "./dom.js";
import { lang, setLanguage, t } from "./i18n.js";
import { release } from "./plots.js";
import { recall, remember } from "./stored.js";

// A view exports show(root, params), which may return a function that cleans up.
const ROUTES = [
  [/^\/$/, "./start.js"],
  [/^\/runs$/, "./runs.js"],
  [/^\/runs\/(?<id>\d+)$/, "./live.js"],
  [/^\/calculators(?:\/(?<name>\w+))?$/, "./calculators.js"],
  [/^\/class$/, "./class.js"],
  [/^\/join(?:\/(?<code>[\w-]+))?$/, "./join.js"],
];
const main = document.getElementById("main");
const darkSystem = matchMedia("(prefers-color-scheme: dark)");
let theme = recall("theme");
let leave;

const path = () => location.hash.slice(1).split("?")[0] || "/";
const isDark = () => (theme ? theme === "dark" : darkSystem.matches);

async function route() {
  leave?.();
  const root = h("div", { class: "stack view" });
  leave = null;
  fill(main, root);
  release();
  drawTop();
  document.title = "Mesurage";
  try {
    const cleanUp = await showView(root);
    // The person may have gone elsewhere while this view was loading.
    if (root.isConnected) leave = cleanUp;
    else cleanUp?.();
  } catch (error) {
    if (error.status === undefined) console.error(error);
    fill(root, problem(error), h("p", {}, h("a", { href: "#/" }, t("Back to the start"))));
  }
}

async function showView(root) {
  if (!session.role && !path().startsWith("/join")) return askForToken(root);
  const [pattern, file] = ROUTES.find(([pattern]) => pattern.test(path())) ?? [];
  if (!file) throw Object.assign(new Error(t("There is no page at this address.")), { status: 404 });
  const query = Object.fromEntries(new URLSearchParams(location.hash.split("?")[1]));
  return (await import(file)).show(root, { ...query, ...pattern.exec(path())?.groups });
}

function askForToken(root) {
  const input = h("input", { type: "password", required: true, autocomplete: "off" });
  const outcome = h("div");
  const onsubmit = async (event) => {
    event.preventDefault();
    try {
      await setToken(encodeURIComponent(input.value.trim()));
      if (session.role) route();
      else fill(outcome, problem(t("This is not the token. It changes each time Mesurage starts.")));
    } catch (error) {
      fill(outcome, problem(error));
    }
  };
  const form = h(
    "form",
    { class: "card stack narrow", onsubmit },
    h("h1", {}, t("Welcome")),
    session.class && h("p", {}, t("Students: open the link or the QR code that your teacher shows.")),
    session.class && h("a", { class: "button primary", href: "#/join" }, t("Join the class")),
    field(t("Token"), input, t("Mesurage printed it when it started.")),
    outcome,
    h("button", { class: session.class ? null : "primary" }, t("Open")),
  );
  fill(root, form);
}

function drawTop() {
  const links = [
    ["/", t("Measure")],
    ["/runs", t("Runs")],
    ["/calculators", t("Calculators")],
    session.class && session.role === "owner" && ["/class", t("Class")],
  ].filter((link) => link && session.role);
  const section = `/${path().split("/")[1]}`;
  const link = ([to, text]) => h("a", { href: `#${to}`, "aria-current": to === section ? "page" : null }, text);
  const [other, otherName] = lang === "fr" ? ["en", "English"] : ["fr", "Français"];
  const focused = document.activeElement?.closest("#top button")?.id;
  const button = (id, attrs, text) => h("button", { id, class: "quiet", ...attrs }, text);
  fill(
    document.getElementById("top"),
    h("button", { class: "skip", onclick: () => main.focus() }, t("Skip to the content")),
    h("a", { class: "brand", href: "#/" }, h("img", { src: "/icon.svg", alt: "" }), "Mesurage"),
    h("nav", {}, links.map(link)),
    h(
      "div",
      { class: "preferences" },
      session.group && h("span", { class: "badge" }, session.group),
      button("language", { lang: other, onclick: () => changeLanguage(other) }, otherName),
      button("theme", { "aria-label": t("Dark theme"), "aria-pressed": isDark(), onclick: changeTheme }),
    ),
  );
  if (focused) document.getElementById(focused).focus();
}

async function speak(code) {
  const response = code === "en" ? null : await fetch(`/api/messages?lang=${code}`);
  setLanguage(code, response?.ok ? await response.json() : {});
}

async function changeLanguage(code) {
  remember("lang", code);
  await speak(code);
  route();
}

function changeTheme() {
  remember("theme", (theme = isDark() ? "light" : "dark"));
  applyTheme();
}

function applyTheme() {
  document.documentElement.dataset.theme = isDark() ? "dark" : "light";
  document.getElementById("theme")?.setAttribute("aria-pressed", isDark());
  dispatchEvent(new Event("theme"));
}

async function start() {
  applyTheme();
  const query = new URLSearchParams(location.search);
  // The address bar is projected, so the token leaves it at once.
  history.replaceState(null, "", location.pathname + location.hash);
  const wanted = query.get("lang") ?? recall("lang") ?? navigator.language;
  await speak(wanted.startsWith("fr") ? "fr" : "en");
  await (query.has("token") ? setToken(query.get("token")) : loadSession());
  addEventListener("session", drawTop);
  darkSystem.addEventListener("change", applyTheme);
  addEventListener("hashchange", () => {
    main.focus({ preventScroll: true });
    scrollTo(0, 0);
    route();
  });
  await route();
}

start().catch((error) => fill(main, problem(error)));
