// Keeps up with a run. A view holds all that the page shows, so catching up is asking for one.

import { get, url } from "./api.js";

const RETRY_MS = 1500;
const SLOW_MS = 5000;
// A network that drops without a word leaves the stream open and silent.
const SILENCE_MS = 15000;

/** `on` has view(view), readings(list) and trouble(error or null). Status 0 is being retried. */
export function follow(run, on) {
  let stream, timer;
  let attempt = 0;
  let quiet = false;

  // A mere check on the connection must not swap a long run's result for a sample of its readings.
  const check = () => refresh({ quietly: true });
  function deliver(view) {
    if (!(quiet && view.partial)) on.view(view);
  }

  function pause() {
    attempt += 1;
    stream?.close();
    clearTimeout(timer);
  }

  function after(delay, action) {
    clearTimeout(timer);
    timer = setTimeout(action, delay);
  }

  async function refresh({ quietly = false } = {}) {
    pause();
    quiet = quietly;
    const mine = attempt;
    after(SLOW_MS, () => {
      on.trouble({ status: 0 });
      after(SILENCE_MS, refresh);
    });
    const answer = await get(`/api/runs/${run}`).catch((error) => error);
    if (mine !== attempt) return;
    clearTimeout(timer);
    if (answer instanceof Error) {
      on.trouble(answer);
      if (!answer.status || answer.status >= 500) after(RETRY_MS, refresh);
      return;
    }
    on.trouble(null);
    deliver(answer);
    if (["running", "unknown"].includes(answer.state) || answer.partial) listen(answer.cursor);
  }

  function listen(cursor) {
    stream = new EventSource(url(`/api/runs/${run}/events?after=${cursor}`));
    const hear = (kind, action) =>
      stream.addEventListener(kind, ({ data }) => {
        after(SILENCE_MS, check);
        action(JSON.parse(data));
      });
    hear("view", deliver);
    hear("reading", ({ readings }) => on.readings(readings));
    hear("end", pause);
    stream.onerror = () => {
      pause();
      after(RETRY_MS, refresh);
    };
    after(SILENCE_MS, check);
  }

  // A browser allows six connections to a server: hidden tabs must not hold them all.
  const wake = () => (document.hidden ? pause() : refresh());
  const listening = new AbortController();
  document.addEventListener("visibilitychange", wake, listening);
  for (const change of ["online", "offline"]) addEventListener(change, wake, listening);
  refresh();
  return {
    refresh,
    close() {
      listening.abort();
      pause();
    },
  };
}
