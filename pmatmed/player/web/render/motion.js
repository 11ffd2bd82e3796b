// Marks that move into place at their step, as circles do when they shrink.
/** @import { Mark } from "pmatmed/contract" */

/**
 * Whether the mark grows out of other shapes at this step.
 * @param {Mark} mark
 * @param {number} step
 */
export const movesAt = (mark, step) => Boolean(mark.was) && mark.born === step;

/**
 * The mark's shapes, `done` of the way from what they were.
 * @param {Mark} mark
 * @param {number} step
 * @param {number} done
 * @returns {(string | number)[][]}
 */
export function shapesOf(mark, step, done) {
  const was = done < 1 && movesAt(mark, step) && mark.was;
  if (!was) return mark.shapes;
  const left = (1 + Math.cos(Math.PI * done)) / 2;
  return mark.shapes.map((shape, at) =>
    shape.map((value, place) =>
      typeof value === "number" ? value + (Number(was[at][place]) - value) * left : value,
    ),
  );
}
