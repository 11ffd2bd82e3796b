// The map behind the points: water, land, borders, the instance's own lines, and towns' names.
/** @import { Backdrop, FeatureKind } from "pmatmed/contract" */
/** @import { Drawing } from "../drawing.js" */
/** @import { View } from "../view.js" */

/** @type {Record<FeatureKind, {fill?: string, stroke: string, width: number, dash?: string}>} */
const STYLES = {
  sea: { fill: "sea", stroke: "coast", width: 0 },
  land: { fill: "land", stroke: "coast", width: 0.8 },
  lake: { fill: "sea", stroke: "coast", width: 0.6 },
  region: { stroke: "border", width: 0.7, dash: "4px,2px" },
  border: { stroke: "border", width: 1.2 },
  area: { fill: "block", stroke: "border", width: 0.8 },
  line: { stroke: "street", width: 3 },
};
const MANY_LINES = 400;
const PIXELS_PER_TOWN = 26_000;
const TOWN_SPACING = 75;

/**
 * Converts x, y, x, y... to an SVG path in pixels, dropping vertices that would not be seen.
 * @param {View} view @param {ArrayLike<number>} numbers @param {number} [start]
 */
export function visiblePath(view, numbers, start = 0) {
  const { width, height, scale } = view;
  const [left, top] = view.toScreen(0, 0);
  let [path, deferred, count] = ["", "", 0];
  let [lastX, lastY, lastOutcode, shared] = [NaN, NaN, 0, 0b1111];
  for (let k = start; k < numbers.length; k += 2) {
    const [x, y] = [left + numbers[k] * scale, top - numbers[k + 1] * scale];
    // A Cohen–Sutherland outcode: one bit for each edge of the canvas that the vertex is beyond.
    const outcode = (x < -9 ? 1 : x > width + 9 ? 2 : 0) | (y < -9 ? 4 : y > height + 9 ? 8 : 0);
    shared &= outcode;
    if (k < numbers.length - 2 && Math.abs(x - lastX) + Math.abs(y - lastY) < 1.5) continue;
    const text = `${count++ ? "L" : "M"}${Math.round(x * 10) / 10},${Math.round(y * 10) / 10}`;
    // Of a run of vertices beyond one edge of the canvas, only the first and the last matter.
    if (outcode && outcode === lastOutcode) deferred = text;
    else [path, deferred] = [path + deferred + text, ""];
    [lastX, lastY, lastOutcode] = [x, y, outcode];
  }
  return shared ? "" : path + deferred;
}

/** @type {WeakMap<Backdrop, {key: string, paths: string[]}>} */
const cache = new WeakMap();

/** The features' paths, cached for each view. @param {Backdrop} backdrop @param {View} view */
function pathsOf(backdrop, view) {
  const key = `${view.width} ${view.height} ${view.scale} ${view.middle}`;
  let cached = cache.get(backdrop);
  if (cached?.key !== key) {
    const paths = backdrop.features.map((feature) =>
      feature.paths.map((numbers) => visiblePath(view, numbers)).join(""),
    );
    cache.set(backdrop, (cached = { key, paths }));
  }
  return cached.paths;
}

/**
 * The features as Plotly shapes. Over street tiles, only the instance's own features are drawn.
 * @param {Drawing} picture
 */
export function backdropShapes(picture) {
  const { scene: { backdrop }, view, tiled } = picture;
  if (!backdrop) return [];
  const texts = pathsOf(backdrop, view);
  return backdrop.features.flatMap(({ kind, paths }, at) => {
    if (!texts[at] || (tiled && kind !== "line" && kind !== "area")) return [];
    const { fill, stroke, width, dash = "solid" } = STYLES[kind];
    const thin = kind === "line" && paths.length > MANY_LINES;
    return {
      ...{ type: "path", layer: "below", fillrule: "evenodd", path: texts[at] },
      fillcolor: fill && !tiled ? picture.colour(fill) : "rgba(0,0,0,0)",
      line: { color: picture.colour(stroke), width: thin ? 1 : width, dash },
    };
  });
}

/**
 * Labels for the largest towns in view, kept well apart, except towns that other labels name.
 * @param {Drawing} picture @param {string[]} written The texts of the other labels.
 */
export function townLabels(picture, written) {
  const { scene, view } = picture;
  const most = (view.width * view.height) / PIXELS_PER_TOWN / picture.type ** 2;
  /** @type {{at: number[]}[]} */
  const labels = [];
  for (const { name, x, y } of scene.backdrop?.places ?? []) {
    const at = view.toScreen(x, y);
    if (labels.length >= most) break;
    if (at[0] < 0 || at[1] < 0 || at[0] > view.width || at[1] > view.height) continue;
    const near = labels.some(({ at: [u, v] }) => Math.hypot(u - at[0], v - at[1]) < TOWN_SPACING);
    if (near || written.some((text) => text.includes(name))) continue;
    const look = { colour: picture.colour("town"), size: 12 * picture.type, italic: true };
    labels.push({ at, ...{ text: name, kind: "town", gap: 1, rank: 0 }, ...look });
  }
  return labels;
}
