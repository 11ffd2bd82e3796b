// Colours clients' areas by a distance, and draws the colour key. picture.js colours the dots.
import { visiblePath } from "./map/backdrop.js";
import { textWidth } from "./labels.js";
import { box } from "./paths.js";
/** @import { Shading } from "pmatmed/contract" */
/** @import { Drawing } from "./drawing.js" */

const TRANSPARENT = "rgba(0,0,0,0)";
const KEY_DEPTH = 96;

/**
 * @param {Drawing} picture @param {Shading | undefined} shading @param {number} client
 * @returns {string | undefined}
 */
export const shadeOf = (picture, shading, client) =>
  shading?.bands[shading.band[client]]?.colour[Number(picture.dark)];

/** @param {Drawing} picture @param {Shading} shading @param {string} alpha Two hex digits. */
export function shadeAreas(picture, shading, alpha) {
  const { clients, marks } = picture.scene;
  const shapes = marks.find((mark) => mark.layer === "area")?.shapes ?? [];
  let next = 0;
  clients.outlines?.forEach((count, client) => {
    const shade = shadeOf(picture, shading, client);
    for (const shape of shapes.slice(next, (next += count))) {
      const path = shade && visiblePath(picture.view, /** @type {number[]} */ (shape), 1);
      if (path) picture.add(-2, path, TRANSPARENT, 0, shade + alpha);
    }
  });
}

/**
 * Draws the colour key in the emptiest free corner of the picture, no lower than `floor`.
 * @param {Drawing} picture @param {Shading} shading @param {number} floor
 */
export function drawKey(picture, { title, bands, band }, floor) {
  const { view, type, scene } = picture;
  const used = new Set(band);
  const rows = bands.filter((_, at) => used.has(at));
  const [size, line, pad] = [12 * type, 15 * type, 6];
  const widths = rows.map(({ label }) => line + 3 + textWidth(label, size));
  const width = Math.max(textWidth(title, size, true), ...widths) + 2 * pad;
  const height = (rows.length + 1) * line + 2 * pad;
  const pixels = scene.clients.x.map((x, at) => view.toScreen(x, scene.clients.y[at]));
  const opened = [...picture.opening.keys()].filter((at) => picture.opening[at]);
  const sites = opened.map((at) => view.toScreen(scene.facilities.x[at], scene.facilities.y[at]));
  /** @param {number[]} corner @returns {number} What the key would hide there, counted in clients. */
  const hidden = ([left, top]) => {
    const covers = (/** @type {number[]} */ [x, y, u = x, v = y]) =>
      u > left && x < left + width && v > top && y < top + height;
    const margins = sites.map(([x, y]) => [x - 12, y - 12, x + 12, y + 12]);
    const vital = 2 * margins.filter(covers).length + Number(picture.taken.some(covers));
    return vital * (pixels.length + 1) + pixels.filter(covers).length;
  };
  const [left, top] = [
    [view.width - width - 8, floor - height],
    [8, floor - height],
    [8, 8],
    [view.width - width - 8, 48],
  ].reduce((best, corner) => (hidden(corner) < hidden(best) ? corner : best));
  const frame = [left, top, left + width, top + height];
  const paper = `${picture.colour("paper")}eb`;
  picture.add(KEY_DEPTH, box(left, top, frame[2], frame[3]), picture.colour("coast"), 0.8, paper);
  picture.taken.push(frame);
  /** @param {string} text @param {number} x @param {number} row @param {boolean} bold */
  const write = (text, x, row, bold) => {
    const at = [x + textWidth(text, size, bold) / 2, top + pad + (row + 0.5) * line];
    const colour = picture.colour("ink");
    picture.labels.push({ at, text, bold, size, colour, kind: "fixed", rank: 11 });
  };
  write(title, left + pad, 0, true);
  rows.forEach(({ label, colour }, row) => {
    const [x, y] = [left + pad, top + pad + (row + 1) * line + 2];
    const swatch = box(x, y, x + line - 2, y + line - 3);
    picture.add(KEY_DEPTH + 1, swatch, picture.colour("grey"), 0.5, colour[Number(picture.dark)]);
    write(label, x + line + 3, row + 1, false);
  });
}
