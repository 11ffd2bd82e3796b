// The ruler: a scale bar in the picture's bottom right corner.
import { polyline } from "./paths.js";

const MIN_PIXELS = 45;

/**
 * Draws a bar whose length is 1, 2 or 5 times a power of ten, if the picture has a true scale.
 * @param {import("./drawing.js").Drawing} picture
 * @returns {number} The x of the bar's left end, or the picture's width if there is no bar.
 */
export function drawRuler(picture) {
  const { scene, view } = picture;
  if (scene.ruler === null) return view.width;
  const length = view.roundLength(MIN_PIXELS / scene.rulerScale);
  const [right, y, colour] = [view.width - 14, view.height - 10, picture.colour("grey")];
  const left = right - length * scene.rulerScale * view.scale;
  picture.add(95, polyline([[left, y - 5], [left, y], [right, y], [right, y - 5]]), colour, 1.5);
  const text = `${length.toLocaleString("en", { maximumSignificantDigits: 1 })} ${scene.ruler}`;
  const at = [(left + right) / 2, y - 11];
  picture.labels.push({ at, text, kind: "fixed", colour, size: 12 * picture.type, rank: 11 });
  picture.taken.push([left, y - 20, right, y]);
  return left;
}
