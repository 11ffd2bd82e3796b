// A small stand-in for plotly.js's `react` and `toImage`, for where size or speed matters.
// It draws only what picture.js asks for: paths and centred text, on axes that are pixels.
import { svg } from "../dom.js";

/**
 * @typedef {object} Path
 * @property {string} path SVG's own path text.
 * @property {string} fillrule As in SVG.
 * @property {string} fillcolor A CSS colour.
 * @property {{color: string, width: number, dash: string}} line `dash` is "solid", or lengths.
 *
 * @typedef {{color: string[], size: number[], weight: number[], style: string[]}} Fonts
 * @typedef {{x: number[], y: number[], text: string[], textfont: Fonts}} Labels
 *
 * @typedef {object} Layout
 * @property {number} width In pixels.
 * @property {number} height In pixels.
 * @property {Path[]} shapes In drawing order.
 * @property {string} paper_bgcolor The background colour.
 * @property {{family: string}} font The font of all labels.
 */

// How far below a label's middle Plotly puts its baseline, as a share of its size.
const BASELINE = 0.25;

/** Undoes the escaping that labels.js does for Plotly. @param {string} text */
const unescaped = (text) => text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));

/** @typedef {[tag: string, attributes: Record<string, unknown>, content: Node[] | string]} Node */

/** @param {Path} shape @returns {Node} */
const pathOf = ({ path, fillrule, fillcolor, line }) => [
  "path",
  {
    d: path,
    fill: fillcolor,
    "fill-rule": fillrule,
    stroke: line.color,
    "stroke-width": line.width,
    "stroke-dasharray": line.dash === "solid" ? "none" : line.dash,
  },
  [],
];

/** @param {Labels} labels @returns {Node[]} */
const textsOf = ({ x, y, text, textfont: { color, size, weight, style } }) =>
  text.map((words, k) => {
    const font = { "font-size": size[k], "font-weight": weight[k], "font-style": style[k] };
    const at = { x: x[k], y: y[k] + BASELINE * size[k] };
    return ["text", { ...at, ...font, fill: color[k] }, unescaped(words)];
  });

/** @param {Labels[]} data @param {Layout} layout @returns {Node} */
function pictureOf(data, { width, height, shapes, paper_bgcolor: fill, font }) {
  const words = { "font-family": font.family, "text-anchor": "middle", style: "white-space: pre" };
  /** @type {Node[]} */
  const layers = [
    ["rect", { width, height, fill }, []],
    ["g", {}, shapes.map(pathOf)],
    ["g", words, data.flatMap(textsOf)],
  ];
  return ["svg", { width, height }, layers];
}

/** @type {WeakMap<Element, Node>} What each element was last made to show. */
const shown = new WeakMap();

/**
 * Changes only what differs, so that the browser lays out and paints little in a drag.
 * @param {Element} parent @param {Node[]} nodes A place in the tree always has the same tag.
 */
function update(parent, nodes) {
  while (parent.children.length > nodes.length) parent.lastElementChild?.remove();
  nodes.forEach((node, at) => {
    const [tag, attributes, content] = node;
    const element = parent.children[at] ?? parent.appendChild(svg(tag, {}));
    const [, before, oldContent] = shown.get(element) ?? [];
    for (const [name, value] of Object.entries(attributes))
      if (value !== before?.[name]) element.setAttribute(name, String(value));
    if (typeof content !== "string") update(element, content);
    else if (content !== oldContent) element.textContent = content;
    shown.set(element, node);
  });
}

/** @param {Element} element @param {Labels[]} data @param {Layout} layout */
export function react(element, data, layout) {
  update(element, [pictureOf(data, layout)]);
}

/** Serialises SVG, replacing the control characters that XML forbids. @param {Element} root */
export const toXml = (root) =>
  new XMLSerializer().serializeToString(root).replace(/[^\P{Cc}\t\n]/gu, "\ufffd");

/** @param {{data: Labels[], layout: Layout}} figure @returns {string} A data URL of SVG. */
export function toImage({ data, layout }) {
  const holder = document.createElement("div");
  react(holder, data, layout);
  return `data:image/svg+xml,${encodeURIComponent(toXml(holder.children[0]))}`;
}
