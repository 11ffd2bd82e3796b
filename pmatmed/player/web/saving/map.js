// The map as a saved picture: the canvas as it is now, with its legend and a caption below.
import { svg } from "../dom.js";
import { FONT, textWidth } from "../render/labels.js";
import { View } from "../render/view.js";
import { plain } from "../text.js";

const MARGIN = 14;
const LINE_HEIGHT = 20;
const SWATCH_WIDTH = 28;
const FIT_MARGIN = 46;

/** @param {string} text @param {(line: string) => boolean} fits */
function wrapLines(text, fits) {
  const lines = [""];
  for (const word of text.match(/\S{1,40}\s*/gu) ?? []) {
    if (lines.at(-1) && !fits(lines.at(-1) + word)) lines.push("");
    lines[lines.length - 1] += word;
  }
  return lines.filter(Boolean);
}

/** A view that holds every point, and every ball and set on show. @param {any} player */
function fittedView({ view, scene, moment }) {
  const [xs, ys] = ["x", "y"].map((axis) => [...scene.clients[axis], ...scene.facilities[axis]]);
  // A cell has no outer edge of its own: it reaches as far as the picture does.
  const shapes = [
    ...moment.marks.flatMap((/** @type {any} */ mark) => (mark.layer === "cell" ? [] : mark.shapes)),
    ...moment.pointings.flatMap((/** @type {any} */ { signs }) => signs.map((/** @type {any} */ sign) => sign.ball ?? [])),
  ];
  for (const [kind, ...numbers] of shapes) {
    if (kind === "circle" || kind === "diamond") {
      const [x, y, radius] = numbers;
      xs.push(x - radius, x + radius);
      ys.push(y - radius, y + radius);
    } else if (kind === "polygon") numbers.forEach((/** @type {number} */ value, /** @type {number} */ at) => (at % 2 ? ys : xs).push(value));
  }
  if (!xs.length) return view;
  const [[left, right], [bottom, top]] = [xs, ys].map((all) => [all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b))]);
  const scale = Math.min((view.width - 2 * FIT_MARGIN) / (right - left), (view.height - 2 * FIT_MARGIN) / (top - bottom));
  if (!Number.isFinite(scale)) return view;
  return Object.assign(new View(), view, { scale, fitted: scale, middle: [(left + right) / 2, (bottom + top) / 2] });
}

/**
 * Lays out the picture, the legend's active entries and the caption as one SVG.
 * @param {any} player @param {import("./buttons.js").Choices} choices
 */
export async function mapAsSvg(player, choices) {
  const { scene, moment, options, dark, legend } = player;
  const view = choices.fit ? fittedView(player) : player.view;
  const { width, height } = view;
  const figure = player.figure(false, moment.opening, 1, view);
  const url = await player.plotly.toImage(figure, { format: "svg", width, height });
  const picture = decodeURIComponent(url.slice(url.indexOf(",") + 1));
  const [ink, paper] = ["ink", "paper"].map((name) => scene.colours[name][Number(dark)]);
  /** @type {Element[]} */
  const parts = [new DOMParser().parseFromString(picture, "image/svg+xml").documentElement];
  let [x, y] = [MARGIN, height + LINE_HEIGHT];
  /** @param {string} text @param {number} size @param {number} weight */
  const write = (text, size, weight) =>
    parts.push(svg("text", { x, y, "font-size": size, "font-weight": weight, fill: ink }, text));

  for (const entry of legend.entries.querySelectorAll('[aria-pressed="true"]')) {
    const swatch = entry.querySelector("svg");
    if (!swatch) continue;
    const labelWidth = textWidth(entry.textContent, 13);
    const overflows = x + SWATCH_WIDTH + labelWidth > width - MARGIN;
    if (x > MARGIN && overflows) [x, y] = [MARGIN, y + LINE_HEIGHT];
    const box = { x, y: y - 12, width: 24, height: 14, viewBox: swatch.getAttribute("viewBox") };
    parts.push(svg("svg", box, ...swatch.cloneNode(true).children));
    x += SWATCH_WIDTH;
    write(entry.textContent, 13, 400);
    x += labelWidth + 16;
  }
  [x, y] = [MARGIN, y + 6];
  const { title, text } = scene.steps[moment.known];
  // The note has the data's credit, so it stays even without the caption.
  const words = choices.caption ? [plain(title), options.bare ? plain(text) : "", scene.name] : [""];
  const caption = [...words, scene.note];
  for (const [index, paragraph] of caption.entries()) {
    const isTitle = index === 0;
    const [size, weight] = isTitle ? [15, 700] : [12, 400];
    const room = width - 2 * MARGIN;
    for (const line of wrapLines(paragraph, (tried) => textWidth(tried, size, isTitle) <= room)) {
      y += size + 5;
      write(line, size, weight);
    }
  }
  const size = { width, height: y + MARGIN };
  const halo = `paint-order: stroke; stroke: ${paper}; stroke-width: 3px; stroke-linejoin: round`;
  const style = svg("style", {}, `text { ${halo} }`);
  const background = svg("rect", { ...size, fill: paper });
  return { ...size, root: svg("svg", { ...size, "font-family": FONT }, style, background, ...parts) };
}
