// Elements are built, never parsed from strings, so that a user's text stays text.

let lastId = 0;

/** h("button", {class: "primary", onclick: go, disabled: false}, "Text", child, [more], null) */
export function h(tag, attrs, ...children) {
  const element = fill(document.createElement(tag), ...children);
  for (const [name, value] of Object.entries(attrs ?? {})) {
    if (value === null || value === undefined) continue;
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name.startsWith("aria-")) element.setAttribute(name, value);
    else if (name === "style" && typeof value === "object") Object.assign(element.style, value);
    else if (name === "value" && ["textarea", "select"].includes(tag)) element.value = value;
    else if (value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  return element;
}

/** Replace an element's children. Lists are flattened; null, false and "" are dropped. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

/** As fill, but leaves alone what has not changed: a selection stays, and no alert is repeated. */
export function update(element, ...children) {
  const next = fill(element.cloneNode(), ...children);
  if (!next.isEqualNode(element)) element.replaceChildren(...next.childNodes);
}

export function field(label, input, hint) {
  input.id ||= `field-${++lastId}`;
  if (hint) input.setAttribute("aria-describedby", `${input.id}-hint`);
  return h(
    "div",
    { class: "field" },
    h("label", { for: input.id }, label),
    input,
    hint && h("small", { id: `${input.id}-hint` }, hint),
  );
}

/** An error or a message, announced to a screen reader. */
export function problem(error) {
  return h("p", { class: "notice error", role: "alert" }, error.message ?? error);
}

/** HTML that the server wrote and escaped: the working, a worksheet. Nothing else comes here. */
export function served(html) {
  return [...new DOMParser().parseFromString(html, "text/html").body.childNodes];
}

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
