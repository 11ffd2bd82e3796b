// Saving the picture as SVG or PNG: the canvas as it is now, with its legend and a caption below.
import { button, svg } from "../dom.js";
import { FONT, textWidth } from "../render/labels.js";
import { toXml } from "../render/svg-renderer.js";
import { plain } from "../text.js";

const MARGIN = 14;
const LINE_HEIGHT = 20;
const SWATCH_WIDTH = 28;
const PNG_SCALE = 2;

/** The page's font as a CSS rule with the font file embedded, since its widths placed the labels. */
async function embeddedFont() {
  const rules = [...document.styleSheets]
    .filter(({ href }) => href?.startsWith(location.origin))
    .flatMap((sheet) => [...sheet.cssRules].map((rule) => ({ rule, base: sheet.href ?? "" })));
  for (const { rule, base } of rules) {
    const upright = /^@font-face(?!.*italic).*"Source Sans"/s.test(rule.cssText);
    const file = upright && rule.cssText.match(/url\("(.*?)"\)/)?.[1];
    const response = file && (await fetch(new URL(file, base)).catch(() => null));
    if (!file || !response || !response.ok) continue;
    const bytes = new Uint8Array(await response.arrayBuffer());
    const data = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    return rule.cssText.replace(file, `data:font/woff2;base64,${data}`);
  }
  return "";
}

/** @param {string} text @param {(line: string) => boolean} fits */
function wrapLines(text, fits) {
  const lines = [""];
  for (const word of text.match(/\S{1,40}\s*/gu) ?? []) {
    if (lines.at(-1) && !fits(lines.at(-1) + word)) lines.push("");
    lines[lines.length - 1] += word;
  }
  return lines.filter(Boolean);
}

/** Lays out the picture, the legend's active entries and the caption as one SVG. @param {any} player */
async function compose(player) {
  const { view, scene, moment, options, dark, legend } = player;
  const { width, height } = view;
  const url = await player.plotly.toImage(player.figure(false), { format: "svg", width, height });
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
  const caption = [plain(title), options.bare ? plain(text) : "", scene.name, scene.note];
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
  const style = svg("style", {}, `${await embeddedFont()} text { ${halo} }`);
  const background = svg("rect", { ...size, fill: paper });
  return { ...size, root: svg("svg", { ...size, "font-family": FONT }, style, background, ...parts) };
}

/** @param {any} player @param {string} format "svg" or "png". */
async function savePicture(player, format) {
  const download = `pmatmed-${player.options.bare ? "map" : player.wanted}.${format}`;
  const { root, width, height } = await compose(player);
  let href = URL.createObjectURL(new Blob([toXml(root)], { type: "image/svg+xml" }));
  if (format === "png") {
    const image = Object.assign(new Image(), { src: href });
    await image.decode();
    const size = { width: width * PNG_SCALE, height: height * PNG_SCALE };
    const canvas = Object.assign(document.createElement("canvas"), size);
    canvas.getContext("2d")?.drawImage(image, 0, 0, size.width, size.height);
    URL.revokeObjectURL(href);
    href = canvas.toDataURL("image/png");
  }
  Object.assign(document.createElement("a"), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {any} player */
export const saveButtons = (player) =>
  ["SVG", "PNG"].map((name) => {
    const attributes = { class: "pm-save", title: `Save the picture as ${name}` };
    return button(name, () => savePicture(player, name.toLowerCase()), attributes);
  });
