// A saved picture: the canvas as it is now, with its legend and a caption under it.
import { svg } from "../dom.js";
import { FONT, textWidth } from "../render/labels.js";

const MARGIN = 14;
const LINE = 20;
const SWATCH = 28;
const PNG_SCALE = 2;

/**
 * @typedef {object} Subject
 * @property {string} picture The canvas, as an SVG document.
 * @property {number} width Of the canvas.
 * @property {number} height Of the canvas.
 * @property {Element} legend The entries that are switched on are copied.
 * @property {string[]} caption Plain paragraphs. The first is the title.
 * @property {string} ink The colour of the words.
 * @property {string} paper The colour behind them.
 */

/** @param {string} text @param {number} size @param {number} weight */
const widthOf = (text, size, weight) => textWidth(text, size, weight > 400);

/** The page's own font, as CSS. Labels were placed by its widths, and a file cannot fetch it. */
async function embeddedFont() {
  const faces = [...document.styleSheets]
    .filter(({ href }) => href?.startsWith(location.origin))
    .flatMap((sheet) => [...sheet.cssRules].map((rule) => ({ rule, base: sheet.href ?? "" })));
  for (const { rule, base } of faces) {
    const upright = /^@font-face(?!.*italic).*"Source Sans"/s.test(rule.cssText);
    const file = upright && rule.cssText.match(/url\("(.*?)"\)/)?.[1];
    const answer = file && (await fetch(new URL(file, base)).catch(() => null));
    if (!file || !answer || !answer.ok) continue;
    const bytes = new Uint8Array(await answer.arrayBuffer());
    const data = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    return rule.cssText.replace(file, `data:font/woff2;base64,${data}`);
  }
  return "";
}

/** @param {string} text @param {(line: string) => boolean} fits */
function wrapped(text, fits) {
  const lines = [""];
  for (const word of text.match(/\S{1,40}\s*/gu) ?? []) {
    if (lines.at(-1) && !fits(lines.at(-1) + word)) lines.push("");
    lines[lines.length - 1] += word;
  }
  return lines.filter(Boolean);
}

/** @param {Subject} subject */
function composed({ picture, width, height, legend, caption, ink, paper }) {
  /** @type {Element[]} */
  const parts = [new DOMParser().parseFromString(picture, "image/svg+xml").documentElement];
  let [x, y] = [MARGIN, height + LINE];
  /** @param {string} words @param {number} size @param {number} weight */
  const write = (words, size, weight) =>
    parts.push(svg("text", { x, y, "font-size": size, "font-weight": weight, fill: ink }, words));

  for (const entry of legend.querySelectorAll('[aria-pressed="true"]')) {
    const [swatch, words] = [entry.querySelector("svg"), entry.textContent ?? ""];
    if (!swatch) continue;
    const needed = SWATCH + widthOf(words, 13, 400);
    if (x > MARGIN && x + needed > width - MARGIN) [x, y] = [MARGIN, y + LINE];
    const box = { x, y: y - 12, width: 24, height: 14, viewBox: swatch.getAttribute("viewBox") };
    parts.push(svg("svg", box, ...[...swatch.children].map((part) => part.cloneNode(true))));
    x += SWATCH;
    write(words, 13, 400);
    x += needed - SWATCH + 16;
  }
  [x, y] = [MARGIN, y + 6];
  caption.forEach((paragraph, place) => {
    const [size, weight] = place ? [12, 400] : [15, 700];
    const fits = (/** @type {string} */ line) => widthOf(line, size, weight) <= width - 2 * MARGIN;
    for (const line of wrapped(paragraph, fits)) {
      y += size + 5;
      write(line, size, weight);
    }
  });
  const size = { width, height: y + MARGIN };
  const sheet = svg("rect", { ...size, fill: paper });
  return { ...size, root: svg("svg", { ...size, "font-family": FONT }, sheet, ...parts) };
}

/** @param {Subject} subject @param {string} format "svg" or "png". @param {string} name */
export async function savePicture(subject, format, name) {
  const { root, width, height } = composed(subject);
  const halo = `paint-order: stroke; stroke: ${subject.paper}; stroke-width: 3px`;
  root.prepend(svg("style", {}, `${await embeddedFont()} text { ${halo}; stroke-linejoin: round }`));
  // XML has no way to write most control characters, which a name may hold.
  const text = new XMLSerializer().serializeToString(root).replace(/[^\P{Cc}\t\n]/gu, "\ufffd");
  let address = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
  if (format === "png") {
    const image = Object.assign(new Image(), { src: address });
    await image.decode();
    const size = { width: width * PNG_SCALE, height: height * PNG_SCALE };
    const canvas = Object.assign(document.createElement("canvas"), size);
    canvas.getContext("2d")?.drawImage(image, 0, 0, size.width, size.height);
    URL.revokeObjectURL(address);
    address = canvas.toDataURL("image/png");
  }
  const link = { href: address, download: `${name}.${format}` };
  Object.assign(document.createElement("a"), link).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
