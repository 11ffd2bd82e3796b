// Draws the rings, lines and labels that point out a question's givens or an answer's reasons.
import { SHAPES, circle, polyline } from "./paths.js";

/** @import { Sign } from "pmatmed/contract" */
/** @typedef {{signs: Sign[], tone: "given" | "right" | "wrong"}} SignGroup */

const STYLES = {
  given: { colour: "violet", dash: "solid", prefix: "" },
  right: { colour: "green", dash: "solid", prefix: "✓ " },
  wrong: { colour: "red", dash: "7px,4px", prefix: "✗ " },
};

/**
 * @param {import("./drawing.js").Drawing} picture @param {SignGroup} group
 * @param {boolean} ticked Whether the first label gets ✓ or ✗, for readers who cannot see colour.
 */
export function drawSigns(picture, { signs, tone }, ticked) {
  const { dash, prefix } = STYLES[tone];
  const colour = picture.colour(STYLES[tone].colour);
  const [width, radius] = [2.6 * picture.type, 17 * Math.max(0.6, picture.size)];
  const first = signs.find(({ text }) => text);
  for (const sign of signs) {
    const start = picture.pixel(...sign.at);
    const end = sign.to && picture.pixel(...sign.to);
    const outline = end ? polyline([start, end]) : circle(start[0], start[1], radius);
    picture.add(65, outline, colour, width, undefined, end ? dash : "solid");
    if (sign.ball) {
      const [kind, ...numbers] = sign.ball;
      const path = /** @type {any} */ (SHAPES)[kind](picture.view, picture.size, ...numbers);
      picture.add(64, path, colour, 0.7 * width, `${colour}12`, dash);
    }
    if (!sign.text) continue;
    picture.labels.push({
      at: end ? [(start[0] + end[0]) / 2, (start[1] + end[1]) / 2] : start,
      text: (ticked && sign === first ? prefix : "") + sign.text,
      kind: end ? "label" : "value",
      colour,
      size: 15 * picture.type,
      gap: end ? 4 : radius + 2,
      bold: true,
      must: true,
      rank: 9.5,
    });
  }
}
