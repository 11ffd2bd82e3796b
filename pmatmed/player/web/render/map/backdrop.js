// The map behind the points: water, land, borders, the instance's own lines, and towns' names.
/** @import { Backdrop, FeatureKind } from "pmatmed/contract" */
/** @import { Drawing } from "../drawing.js" */
/** @import { View } from "../view.js" */

/** @type {Record<FeatureKind, {fill?: string, stroke: string, width: number, dash?: string}>} */
const LOOKS = {
  sea: { fill: "sea", stroke: "coast", width: 0 },
  land: { fill: "land", stroke: "coast", width: 0.8 },
  lake: { fill: "sea", stroke: "coast", width: 0.6 },
  region: { stroke: "border", width: 0.7, dash: "4px,2px" },
  border: { stroke: "border", width: 1.2 },
  area: { fill: "block", stroke: "border", width: 0.8 },
  line: { stroke: "street", width: 3 },
};
const MANY_LINES = 400;
const PIXELS_A_TOWN = 26_000;
const TOWNS_APART = 75;

/**
 * Path text in pixels, without the corners that are too close together or too far out to be seen.
 * @param {View} view @param {ArrayLike<number>} numbers @param {number} [start]
 */
export function visiblePath(view, numbers, start = 0) {
  const { width, height, scale } = view;
  const [left, top] = view.toScreen(0, 0);
  let [path, corners, lastX, lastY, lastSide, shared, held] = ["", 0, NaN, NaN, 0, 15, ""];
  for (let k = start; k < numbers.length; k += 2) {
    const [x, y] = [left + numbers[k] * scale, top - numbers[k + 1] * scale];
    const side = +(x < -9) | (+(x > width + 9) << 1) | (+(y < -9) << 2) | (+(y > height + 9) << 3);
    shared &= side;
    if (k < numbers.length - 2 && Math.abs(x - lastX) + Math.abs(y - lastY) < 1.5) continue;
    const text = `${corners++ ? "L" : "M"}${Math.round(x * 10) / 10},${Math.round(y * 10) / 10}`;
    // Of a run of corners beyond one edge of the canvas, only the first and the last matter.
    if (side && side === lastSide) held = text;
    else [path, held] = [path + held + text, ""];
    [lastX, lastY, lastSide] = [x, y, side];
  }
  return shared ? "" : path + held;
}

/** @type {WeakMap<Backdrop, {key: string, paths: string[]}>} */
const drawn = new WeakMap();

/** Stepping leaves the view as it is, and so the paths. @param {Backdrop} backdrop @param {View} view */
function pathsOf(backdrop, view) {
  const key = `${view.width} ${view.height} ${view.scale} ${view.middle}`;
  let known = drawn.get(backdrop);
  if (known?.key !== key) {
    const paths = backdrop.features.map((feature) =>
      feature.paths.map((numbers) => visiblePath(view, numbers)).join(""),
    );
    drawn.set(backdrop, (known = { key, paths }));
  }
  return known.paths;
}

/**
 * Plotly's shapes for the features. Over street tiles, only the instance's own.
 * @param {Drawing} picture @param {boolean} tiled
 */
export function backdropShapes(picture, tiled) {
  const { backdrop } = picture.scene;
  if (!backdrop) return [];
  const texts = pathsOf(backdrop, picture.view);
  return backdrop.features.flatMap(({ kind, paths }, at) => {
    if (!texts[at] || (tiled && kind !== "line" && kind !== "area")) return [];
    const { fill, stroke, width, dash = "solid" } = LOOKS[kind];
    const thin = kind === "line" && paths.length > MANY_LINES;
    return {
      ...{ type: "path", layer: "below", fillrule: "evenodd", path: texts[at] },
      fillcolor: fill && !tiled ? picture.colour(fill) : "rgba(0,0,0,0)",
      line: { color: picture.colour(stroke), width: thin ? 1 : width, dash },
    };
  });
}

/**
 * The largest towns in view that are well apart, but none that a point's label names already.
 * @param {Drawing} picture @param {string[]} written The texts of the other labels.
 */
export function townLabels(picture, written) {
  const { scene, view } = picture;
  const most = (view.width * view.height) / PIXELS_A_TOWN / picture.type ** 2;
  /** @type {{at: number[]}[]} */
  const labels = [];
  for (const { name, x, y } of scene.backdrop?.places ?? []) {
    const at = view.toScreen(x, y);
    if (labels.length >= most) break;
    if (at[0] < 0 || at[1] < 0 || at[0] > view.width || at[1] > view.height) continue;
    const near = labels.some(({ at: [u, v] }) => Math.hypot(u - at[0], v - at[1]) < TOWNS_APART);
    if (near || written.some((text) => text.includes(name))) continue;
    const look = { colour: picture.colour("town"), size: 12 * picture.type, italic: true };
    labels.push({ at, ...{ text: name, kind: "town", gap: 1, rank: 0 }, ...look });
  }
  return labels;
}
