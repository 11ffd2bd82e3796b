// What a question gives, and why an answer is right or wrong, drawn on the picture.
import { SHAPES, circle, polyline } from "./paths.js";

/** @import { Sign } from "pmatmed/contract" */
/** @typedef {{signs: Sign[], tone: "given" | "right" | "wrong"}} Pointing */

const LOOKS = {
  given: { colour: "violet", dash: "solid", prefix: "" },
  right: { colour: "green", dash: "solid", prefix: "✓ " },
  wrong: { colour: "red", dash: "7px,4px", prefix: "✗ " },
};

/**
 * @param {any} picture
 * @param {Pointing} pointing
 * @param {boolean} ticked Whether the first label says if it is right, for want of colour.
 */
export function drawSigns(picture, { signs, tone }, ticked) {
  const { dash, prefix } = LOOKS[tone];
  const colour = picture.colour(LOOKS[tone].colour);
  const [width, reach] = [2.6 * picture.type, 17 * Math.max(0.6, picture.size)];
  const first = signs.find(({ text }) => text);
  for (const sign of signs) {
    const start = picture.pixel(...sign.at);
    const end = sign.to && picture.pixel(...sign.to);
    const outline = end ? polyline([start, end]) : circle(...pair(start), reach);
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
      gap: end ? 4 : reach + 2,
      bold: true,
      must: true,
      rank: 9.5,
    });
  }
}

/** @param {number[]} pixel @returns {[number, number]} */
const pair = ([x, y]) => [x, y];
