// Redraws laid-out HTML as plain SVG shapes and text. A <foreignObject> would be simpler, but
// converters to PDF cannot read one.
import { svg } from "../dom.js";

const MARGIN = 12;
// Converters to PDF set the text in a system font, and Arial is this much wider than the page's font.
const WIDER_FONT = 1.09;
const BLOCK = /^(?!inline$|contents$)/;
const PAINT = ["fill", "stroke", "stroke-width", "stroke-dasharray", "stroke-linecap", "stroke-linejoin", "paint-order"];
const pen = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d", { willReadFrequently: true })
);

/** Any CSS colour in the form that SVG 1.1 knows; "none" if it is clear. @param {string} colour */
function plainColour(colour) {
  pen.clearRect(0, 0, 1, 1);
  pen.fillStyle = colour;
  pen.fillRect(0, 0, 1, 1);
  const [red, green, blue, alpha] = pen.getImageData(0, 0, 1, 1).data;
  return alpha ? `rgba(${red},${green},${blue},${(alpha / 255).toFixed(2)})` : "none";
}

/** The background, borders and outline of a box. @param {DOMRect} box @param {CSSStyleDeclaration} style */
function frameOf({ x, y, width, height }, style) {
  const rx = Math.min(height / 2, parseFloat(style.borderTopLeftRadius) || 0);
  /** @param {number} inset @param {Record<string, unknown>} paint */
  const rect = (inset, paint) =>
    svg("rect", { x: x + inset, y: y + inset, width: Math.max(0, width - 2 * inset), height: Math.max(0, height - 2 * inset), rx, ...paint });
  /** @param {string} line A prefix of CSS properties, such as "border-top". */
  const strokeOf = (line) => {
    const [size, kind, colour] = ["width", "style", "color"].map((part) => style.getPropertyValue(`${line}-${part}`));
    const dashes = { dashed: "6 4", dotted: "2 3" }[kind] ?? "none";
    const stroke = kind === "none" || !parseFloat(size) ? "none" : plainColour(colour);
    return { fill: "none", stroke, "stroke-width": parseFloat(size), "stroke-dasharray": dashes };
  };
  const fill = plainColour(style.backgroundColor);
  const shapes = fill === "none" ? [] : [rect(0, { fill })];
  const edges = { top: `M${x} ${y}h${width}`, bottom: `M${x} ${y + height}h${width}`, left: `M${x} ${y}v${height}`, right: `M${x + width} ${y}v${height}` };
  const borders = Object.entries(edges)
    .map(([side, d]) => ({ d, paint: strokeOf(`border-${side}`) }))
    .filter(({ paint }) => paint.stroke !== "none");
  if (borders.length === 4) shapes.push(rect(borders[0].paint["stroke-width"] / 2, borders[0].paint));
  else shapes.push(...borders.map(({ d, paint }) => svg("path", { d, ...paint })));
  const outline = strokeOf("outline");
  return outline.stroke === "none" ? shapes : [...shapes, rect(-outline["stroke-width"] / 2, outline)];
}

/** A copy of an inner SVG that needs no style sheet. @param {SVGSVGElement} source */
function copyOf(source) {
  const { x, y, width, height } = source.getBoundingClientRect();
  const copy = /** @type {SVGSVGElement} */ (source.cloneNode(true));
  const [originals, copies] = [source, copy].map((root) => [...root.querySelectorAll("*")]);
  const stretched = source.getAttribute("preserveAspectRatio") === "none";
  const grid = source.viewBox.baseVal;
  originals.forEach((original, at) => {
    const style = getComputedStyle(original);
    for (const name of PAINT) copies[at].setAttribute(name, style.getPropertyValue(name));
    // Converters ignore `vector-effect`, so a stretched line is traced again in pixels.
    if (!stretched || !(original instanceof SVGGeometryElement)) return;
    const points = Array.from({ length: 41 }, (_, k) => original.getPointAtLength((k / 40) * original.getTotalLength()));
    const pixels = points.map((point) => [((point.x - grid.x) / grid.width) * width, ((point.y - grid.y) / grid.height) * height]);
    const paint = Object.fromEntries(PAINT.map((name) => [name, style.getPropertyValue(name)]));
    copies[at].replaceWith(svg("polyline", { points: pixels.join(" "), ...paint }));
  });
  if (stretched) return svg("g", { transform: `translate(${x} ${y})` }, ...copy.children);
  for (const [name, value] of Object.entries({ x, y, width, height })) copy.setAttribute(name, String(value));
  return copy;
}

/** Each line of a text node, with its place. @param {Text} node */
function linesOf(node) {
  const range = document.createRange();
  /** @type {{text: string, box: DOMRect}[]} */
  const lines = [];
  for (const { 0: word, index } of node.data.matchAll(/\s*\S+|\s+/g)) {
    range.setStart(node, index);
    range.setEnd(node, index + word.length);
    const [box, last] = [[...range.getClientRects()].at(-1), lines.at(-1)];
    if (box && last && Math.abs(box.y - last.box.y) < 2) last.text += word;
    else if (box) lines.push({ text: last ? word.trimStart() : word, box });
  }
  return lines;
}

class Tracer {
  /** @type {Element[]} */
  shapes = [];
  /** @type {Element[]} Text is drawn over all shapes. */
  texts = [];
  /** @type {{element: Element, baseline: number} | null} The last piece of text. */
  #last = null;

  /** @param {Element} element */
  trace(element) {
    const style = getComputedStyle(element);
    if (style.display === "none" || style.visibility === "hidden") return;
    if (element instanceof SVGSVGElement) return void this.shapes.push(copyOf(element));
    if (element instanceof HTMLSelectElement) return this.#write(` ${element.value}`, element.getBoundingClientRect(), style);
    if (style.display !== "contents") this.shapes.push(...frameOf(element.getBoundingClientRect(), style));
    if (BLOCK.test(style.display)) this.#last = null;
    for (const child of element.childNodes) {
      if (child instanceof Element) this.trace(child);
      else if (child instanceof Text) for (const { text, box } of linesOf(child)) this.#write(text, box, style);
    }
    if (BLOCK.test(style.display)) this.#last = null;
  }

  // The pieces of one line flow on in one <text>, so that they cannot overlap in another font.
  /** @param {string} text @param {DOMRect} box @param {CSSStyleDeclaration} style */
  #write(text, box, style) {
    const size = parseFloat(style.fontSize);
    const baseline = box.y + box.height / 2 + 0.32 * size;
    const last = this.#last && Math.abs(baseline - this.#last.baseline) < size / 2 ? this.#last : null;
    const element = last?.element ?? svg("text", { x: box.x, y: baseline, style: "white-space: pre" });
    element.setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve");
    const font = { "font-size": size / WIDER_FONT, "font-weight": style.fontWeight, "font-style": style.fontStyle };
    const dy = baseline - (last?.baseline ?? baseline);
    element.append(svg("tspan", { ...font, dy, fill: plainColour(style.color) }, text));
    if (!last) this.texts.push(element);
    this.#last = { element, baseline };
  }
}

/**
 * @param {HTMLElement} element Its class `pm-tracing` unrolls what scrolls, and hides the controls.
 * @param {import("./buttons.js").Choices} choices
 */
export function elementAsSvg(element, choices) {
  const classes = ["pm-tracing", ...(choices.caption ? [] : ["pm-uncaptioned"])];
  element.classList.add(...classes);
  const [tracer, box, style] = [new Tracer(), element.getBoundingClientRect(), getComputedStyle(element)];
  tracer.trace(element);
  element.classList.remove(...classes);
  const [width, height] = [box.width, box.height].map((length) => Math.ceil(length) + 2 * MARGIN);
  const background = svg("rect", { width, height, fill: style.getPropertyValue("--pm-paper").trim() });
  const place = { transform: `translate(${MARGIN - box.x} ${MARGIN - box.y})` };
  const font = `"Source Sans", "Source Sans 3", "Source Sans Pro", Carlito, Calibri, Arial, sans-serif`;
  const content = svg("g", place, ...tracer.shapes, ...tracer.texts);
  return { width, height, root: svg("svg", { width, height, "font-family": font }, background, content) };
}
