// What picture.js shares with the modules that draw its parts.
/** @import { PointKind, Scene } from "pmatmed/contract" */
/** @import { View } from "./view.js" */

/**
 * A picture under construction, as those modules see it. Positions are in pixels.
 * @typedef {object} Drawing
 * @property {Scene} scene What is drawn.
 * @property {View} view The part of the plane that is on screen.
 * @property {number[]} opening How far each facility is open.
 * @property {boolean} dark Whether the theme is dark.
 * @property {boolean} tiled Whether street tiles replace the offline map.
 * @property {number} type The scale factor of text.
 * @property {number} size The scale factor of points.
 * @property {object[]} labels The labels that labels.js will place.
 * @property {number[][]} taken Boxes that labels avoid, as [left, top, right, bottom].
 * @property {(name: string) => string} colour Looks up one of the scene's colours in the theme.
 * @property {(kind: PointKind, point: number) => number[]} pixel Locates a point.
 * @property {(depth: number, path: string, stroke: string, width: number, fill?: string,
 *   dash?: string) => void} add Draws a path, over those of a lower depth.
 */

/** @param {string} hex A colour as #rrggbb. @param {number} opacity */
export function tint(hex, opacity) {
  const [r, g, b] = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  return `rgba(${r},${g},${b},${opacity})`;
}
