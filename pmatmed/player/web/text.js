// Shows the markup of explain/steps/markup.py.
import { h } from "./dom.js";

const TOKENS =
  /\ue000([^\ue002]*)\ue002|\ue001([^\ue002]*)\ue002|\*\*(.+?)\*\*|_\{([^}]*)\}|_(\w)/gs;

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

export const plain = (text) => h("p", {}, rich(text)).textContent;

export const paragraphs = (text) =>
  text.split(/\n\s*\n(?![^\ue000\ue001]*\ue002)/).map((part) => h("p", {}, rich(part)));
