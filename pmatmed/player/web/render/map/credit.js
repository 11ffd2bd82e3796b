// The credit for the offline map. It is drawn into the picture, so that a saved picture has it.
import { textWidth } from "../labels.js";

/**
 * Writes the credit left of the ruler or, if a toolbar is in the way, above both of them.
 * @param {import("../drawing.js").Drawing} picture @param {number} rulerLeft
 * @returns {number} The y above which the picture is clear of the ruler and the credit.
 */
export function drawCredit(picture, rulerLeft) {
  const { width, height } = picture.view;
  const credit = !picture.tiled && picture.scene.backdrop?.credit;
  const rulerTop = height - 36 * picture.type;
  if (!credit) return rulerTop;
  const text = `Map: ${credit}`;
  const size = Math.min(10, (10 * (width - 16)) / textWidth(text, 10));
  const length = textWidth(text, size);
  const toolbars = picture.taken.filter((box) => box[3] > height - 15 && box[2] < rulerLeft);
  const fits = rulerLeft - 10 - length > Math.max(4, ...toolbars.map((box) => box[2]));
  const right = fits ? rulerLeft - 10 : width - 8;
  const y = fits ? height - 9 : Math.min(rulerTop, ...toolbars.map((box) => box[1])) - 7;
  const colour = picture.colour("town");
  picture.labels.push({ at: [right - length / 2, y], text, kind: "fixed", colour, size, rank: 11 });
  picture.taken.push([right - length, y - 6, right, y + 6]);
  return Math.min(rulerTop, y - 9);
}
