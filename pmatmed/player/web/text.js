// Shows the markup of explain/steps/markup.py.
import { h } from "./dom.js";

const TOKENS =
  /\ue000([^\ue000-\ue002]*)\ue002|\ue001([^\ue000-\ue002]*)\ue002|\*\*(.+?)\*\*|_\{([^{}]*)\}|_(\w)/gs;

const unbroken = (text) => text.replaceAll(" = ", "\u00a0=\u00a0");

export function rich(text) {
  const nodes = [];
  let from = 0;
  for (const match of text.matchAll(TOKENS)) {
    const [whole, name, verbatim, bold, longScript, script] = match;
    nodes.push(unbroken(text.slice(from, match.index)));
    if (name !== undefined) nodes.push(h("bdi.name", {}, name));
    else if (verbatim !== undefined) nodes.push(h("bdi", {}, verbatim));
    else if (bold) nodes.push(h("strong", {}, rich(bold)));
    else nodes.push(h("sub", {}, longScript ?? script));
    from = match.index + whole.length;
  }
  return [...nodes, unbroken(text.slice(from))];
}

export const verbatim = (text) => `\ue001${text.replace(/[\ue000-\ue002]/g, "\ufffd")}\ue002`;

export const plain = (text) => h("p", {}, rich(text)).textContent;

// A blank line ends a paragraph, unless it is inside a user's text.
export function paragraphs(text) {
  const parts = [""];
  for (const piece of text.split(/([\ue000\ue001][^\ue000-\ue002]*\ue002)/)) {
    const [first, ...rest] = piece.endsWith("\ue002") ? [piece] : piece.split(/\n\s*\n/);
    parts.push(parts.pop() + first);
    for (const part of rest) parts.push(part);
  }
  return parts.map((part) => h("p", {}, rich(part)));
}
