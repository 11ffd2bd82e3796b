// The grid that edits snap to.
import { tint } from "./drawing.js";
import { polyline } from "./paths.js";

/** @param {import("./drawing.js").Drawing} picture */
export function drawGrid(picture) {
  const { view } = picture;
  const spacing = view.grid * view.scale;
  const [firstX, firstY] = view.pointAt([0, 0], true);
  const [left, top] = view.toScreen(firstX, firstY);
  let path = "";
  for (let x = left; x < view.width; x += spacing) path += polyline([[x, 0], [x, view.height]]);
  for (let y = top; y < view.height; y += spacing) path += polyline([[0, y], [view.width, y]]);
  picture.add(-1, path, tint(picture.colour("grey"), 0.18), 1);
}
