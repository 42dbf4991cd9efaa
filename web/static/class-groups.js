// The invitation to join, and the groups that have.

import { field, h, update } from "./dom.js";
import { t } from "./i18n.js";

export function groupsPanel(experiments, act, assign) {
  const assigned = h(
    "select",
    { onchange: () => assign(assigned.value || null) },
    h("option", { value: "" }, t("Each group chooses")),
    experiments.map(({ id, title }) => h("option", { value: id }, title)),
  );
  const invitation = h("div", { class: "invitation" });
  const reach = h("div");
  const list = h("ul", { class: "class-groups" });
  const count = h("p", { class: "muted", role: "status" });
  const open = h("input", { type: "checkbox", onchange: () => act("", { open: open.checked }) });
  const networks = h("select", { onchange: () => render(current) });
  const network = field(t("Address of this computer"), networks, t("If phones cannot open the link, try another."));
  let current;

  function render(view) {
    current = view;
    const chosen = networks.value;
    update(networks, view.links.map(({ url }) => h("option", { value: url }, new URL(url).hostname)));
    const link = view.links.find(({ url }) => url === chosen) ?? view.links[0];
    networks.value = link.url;
    network.hidden = view.links.length < 2;
    open.checked = view.open;
    if (document.activeElement !== assigned) assigned.value = view.experiment ?? "";
    update(reach, unreachable(view.reach));
    update(invitation, invite(link, view));
    const present = view.groups.filter((group) => !group.removed).length;
    update(count, t("{count} of at most {limit}", { count: present, limit: view.limits.groups }));
    const focused = list.contains(document.activeElement) && document.activeElement.id;
    update(list, view.groups.map((group) => item(group, view.pooled, act)));
    if (focused) document.getElementById(focused)?.focus();
  }

  const element = h(
    "div",
    { class: "class-joining" },
    h("section", { class: "card stack" }, h("h2", {}, t("Join the class")), reach, invitation, network),
    h(
      "section",
      { class: "card stack" },
      h(
        "div",
        { class: "spread" },
        h("div", { class: "row" }, h("h2", {}, t("Groups")), count),
        h("label", {}, open, " ", t("Open to new groups")),
      ),
      list,
      h("p", { class: "empty" }, t("Groups appear here as they join.")),
    ),
  );
  return { element, tools: field(t("Experiment"), assigned), render };
}

function invite({ url, qr }, view) {
  const cut = url.indexOf("/#/");
  return [
    // A QR code that no phone can follow would only waste the class's time.
    view.reach === "network" && h("img", { src: qr, alt: t("QR code of the link") }),
    h("a", { href: url, target: "_blank", rel: "noopener" }, h("span", {}, url.slice(0, cut)), h("span", {}, url.slice(cut))),
    h("p", {}, h("span", { class: "muted" }, t("Class code")), " ", h("strong", { class: "class-code" }, view.code)),
  ];
}

function unreachable(reach) {
  if (reach === "network") return null;
  if (reach === "offline") {
    return h("p", { class: "notice" }, t("This computer is on no network, so no phone can reach it. Connect it to the room's network."));
  }
  return h(
    "div",
    { class: "notice stack" },
    h("p", {}, t("Mesurage listens on this computer only, so no phone can open this link. To let the class in, stop it and start it again with:")),
    h("code", {}, "mesurage serve --simulate --host 0.0.0.0"),
  );
}

function item(group, pooled, act) {
  const button = (key, path, text, label) => {
    const onclick = () => act(`/groups/${group.id}/${path}`);
    return h("button", { id: `group-${group.id}-${key}`, class: "quiet", "aria-label": label, onclick }, text);
  };
  const { name } = group;
  const device = button("device", "admit", t("Add a device"), t("Add a device to {name}", { name }));
  return h(
    "li",
    { class: group.removed ? "removed" : null },
    h("div", {}, h("span", { class: "class-number" }, group.id), h("bdi", {}, name)),
    status(group, pooled),
    h(
      "div",
      {},
      group.removed
        ? button("door", "admit", t("Let back in"), t("Let back in: {name}", { name }))
        : [device, button("door", "remove", t("Remove"), t("Remove {name}", { name }))],
    ),
  );
}

function status(group, pooled) {
  const mark = (tone, text) => h("small", { class: tone }, text);
  const result = pooled?.results.find((one) => one.group === group.id);
  if (group.removed) return mark("", t("removed"));
  if (group.expected) return mark("warn", t("may join again under this name"));
  if (result?.state === "running") return mark("info", t("measuring"));
  return result ? mark("good", t("has a result")) : mark("", t("no result yet"));
}
