// A group of students gives its name, and gets a bench.

import { post, session, setToken } from "./api.js";
import { field, fill, h, problem } from "./dom.js";
import { t } from "./i18n.js";

export async function show(root, { code }) {
  if (session.role !== "group") return ask(root, code);
  // The QR code was scanned again: a second name would leave the first group's runs behind.
  fill(
    root,
    h(
      "section",
      { class: "card stack narrow join" },
      h("h1", {}, t("You are in the group {name}", { name: session.group })),
      h("a", { class: "button primary", href: "#/" }, t("Go to your bench")),
      h("button", { class: "quiet", onclick: () => ask(root, code) }, t("Join as another group")),
    ),
  );
}

function ask(root, given) {
  const plain = { required: true, autocomplete: "off", spellcheck: "false" };
  const code = h("input", { ...plain, value: given, autocapitalize: "characters" });
  const name = h("input", { ...plain, maxlength: 30 });
  const button = h("button", { class: "primary" }, t("Join"));
  const outcome = h("div");
  const onsubmit = async (event) => {
    event.preventDefault();
    button.disabled = true;
    try {
      const { token } = await post("/api/class/join", { code: code.value, name: name.value });
      await setToken(token);
      location.replace("#/");
    } catch (error) {
      fill(outcome, problem(error));
      button.disabled = false;
      name.focus();
    }
  };
  fill(
    root,
    h(
      "form",
      { class: "card stack narrow join", onsubmit },
      h("h1", {}, t("Join the class")),
      h("p", { class: "muted" }, t("Your group gets its own instruments. The whole class measures the same circuit.")),
      field(t("Class code"), code),
      field(t("Group name"), name, t("Everyone will see it on the board.")),
      outcome,
      button,
    ),
  );
  (given ? name : code).focus();
}
