// The page's only way to the server.

import { save } from "./dom.js";
import { lang, t } from "./i18n.js";
import { recall, remember } from "./stored.js";

/** What GET /api/session answered. It is filled in before any view is shown. */
export const session = {};
let token = recall("token");

/** Resolves once `session` says who the new token belongs to. */
export async function setToken(value) {
  token = value;
  remember("token", value);
  await loadSession();
}

export async function loadSession() {
  Object.assign(session, await get("/api/session"));
  dispatchEvent(new Event("session"));
}

/** For a link or an event stream, which cannot carry a header. */
export function url(path) {
  return address(path, token ? { lang, token } : { lang });
}

export const get = (path) => json(path);
export const post = (path, body = {}) => json(path, body);

/** Not a plain link: a refusal would be saved as if it were the file. */
export async function download(path, body) {
  const [blob, headers] = await request(path, body, "blob");
  save(blob, /filename="?([^";]+)/.exec(headers.get("Content-Disposition"))[1]);
}

async function json(path, body) {
  const [text] = await request(path, body, "text");
  return text ? JSON.parse(text) : null;
}

function address(path, query) {
  return `${path}${path.includes("?") ? "&" : "?"}${new URLSearchParams(query)}`;
}

/** With a `body`, a POST. Fails with the server's own sentence as `message`, and its `status` (0 if it is silent). */
async function request(path, body, kind) {
  const options = body ? { method: "POST", body: JSON.stringify(body) } : {};
  const headers = { "Content-Type": "application/json" };
  if (token) headers.Authorization = `Bearer ${token}`;
  let response, content;
  try {
    response = await fetch(address(path, { lang }), { ...options, headers });
    content = await (response.ok ? response[kind]() : response.text());
  } catch {
    throw failure(0, t("Mesurage does not answer. Check that it is still running, and the network."));
  }
  if (response.ok) return [content, response.headers];
  const { status } = response;
  const explained = response.headers.get("Content-Type")?.includes("json") && JSON.parse(content).error;
  throw failure(status, explained || t("The server could not do this (error {status}).", { status }));
}

function failure(status, message) {
  return Object.assign(new Error(message), { status });
}
