// Building elements. Strings become text nodes, so nothing that a user wrote is ever parsed.

export function h(spec, attributes = {}, ...children) {
  const [tag, ...classes] = spec.split(".");
  const element = document.createElement(tag || "div");
  element.classList.add(...classes.map((name) => `pm-${name}`));
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name.startsWith("aria-") && value != null) element.setAttribute(name, value);
    else if (value != null && value !== false)
      element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, ...children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

// Like `fill`, but the keyboard's focus passes to the new element with the same `data-key`.
export function refill(element, ...children) {
  const key = element.contains(document.activeElement) && document.activeElement.dataset.key;
  fill(element, ...children);
  if (key) element.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const ICONS = {
  first: "M5 4v12M15 4l-7 6 7 6z",
  back: "M13 4l-6 6 6 6",
  play: "M6 4l10 6-10 6z",
  pause: "M7 4v12M13 4v12",
  forward: "M7 4l6 6-6 6",
  last: "M15 4v12M5 4l7 6-7 6z",
  select: "M5 3l10 7-5 1-2 5z",
  clients: "M8 8a4 4 0 1 0 .01 0M15 2v6M12 5h6",
  facilities: "M3 8h9v9H3zM15 2v6M12 5h6",
  paint: "M17 3l-8 8M8 12c-3 0-2 4-5 5 5 1 7-2 5-5z",
  pin: "M12 3l5 5-4 2-1 4-6-6 4-1zM9 11l-5 5",
  erase: "M4 6h12M8 6V3h4v3M6 6l1 11h6l1-11",
  snap: "M7 3v14M13 3v14M3 7h14M3 13h14",
  undo: "M7 4L3 8l4 4M3 8h9a4 4 0 0 1 0 8H8",
  redo: "M13 4l4 4-4 4M17 8H8a4 4 0 0 0 0 8h4",
  clear: "M5 3h7l3 3v11H5z",
  in: "M10 4v12M4 10h12",
  out: "M4 10h12",
  fit: "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4",
  streets: "M2 5l5-2 6 2 5-2v12l-5 2-6-2-5 2zM7 3v12M13 5v12",
  close: "M5 5l10 10M15 5L5 15",
  theme: "M10 3a7 7 0 1 0 7 7 5.500 5.500 0 0 1-7-7z",
};

export const icon = (name) =>
  svg(
    "svg",
    { viewBox: "0 0 20 20", class: "pm-icon", "aria-hidden": "true" },
    svg("path", { d: ICONS[name] }),
  );

export function iconButton(name, label, onclick, attributes = {}) {
  const common = { type: "button", title: label, "aria-label": label, "data-key": name, onclick };
  return h("button.square", { ...common, ...attributes }, icon(name));
}

export const button = (label, onclick, attributes = {}) =>
  h("button", { type: "button", "data-key": label, onclick, ...attributes }, label);
