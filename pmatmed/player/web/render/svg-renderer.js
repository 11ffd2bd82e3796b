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

/** @param {Path} shape */
const pathOf = ({ path, fillrule, fillcolor, line }) =>
  svg("path", {
    d: path,
    fill: fillcolor,
    "fill-rule": fillrule,
    stroke: line.color,
    "stroke-width": line.width,
    "stroke-dasharray": line.dash === "solid" ? "none" : line.dash,
  });

/** @param {Labels} labels */
const textsOf = ({ x, y, text, textfont: { color, size, weight, style } }) =>
  text.map((words, k) => {
    const font = { "font-size": size[k], "font-weight": weight[k], "font-style": style[k] };
    const at = { x: x[k], y: y[k] + BASELINE * size[k] };
    return svg("text", { ...at, ...font, fill: color[k] }, unescaped(words));
  });

/** @param {Labels[]} data @param {Layout} layout @returns {SVGElement} */
function toSvg(data, { width, height, shapes, paper_bgcolor: fill, font }) {
  const words = { "font-family": font.family, "text-anchor": "middle", style: "white-space: pre" };
  return svg(
    "svg",
    { width, height },
    svg("rect", { width, height, fill }),
    ...shapes.map(pathOf),
    svg("g", words, ...data.flatMap(textsOf)),
  );
}

/** @param {Element} element @param {Labels[]} data @param {Layout} layout */
export function react(element, data, layout) {
  element.replaceChildren(toSvg(data, layout));
}

/** Serialises SVG, replacing the control characters that XML forbids. @param {Element} root */
export const toXml = (root) =>
  new XMLSerializer().serializeToString(root).replace(/[^\P{Cc}\t\n]/gu, "\ufffd");

/** @param {{data: Labels[], layout: Layout}} figure @returns {string} A data URL of SVG. */
export const toImage = ({ data, layout }) =>
  `data:image/svg+xml,${encodeURIComponent(toXml(toSvg(data, layout)))}`;
