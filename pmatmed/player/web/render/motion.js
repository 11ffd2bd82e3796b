// Animates marks into place at their step, such as circles that shrink.
/** @import { Mark } from "pmatmed/contract" */

/** Whether the mark is animated at this step. @param {Mark} mark @param {number} step */
export const movesAt = (mark, step) => Boolean(mark.was) && mark.born === step;

/**
 * Interpolates from the mark's earlier shapes to its own, as `done` runs from 0 to 1.
 * @param {Mark} mark @param {number} step @param {number} done @returns {(string | number)[][]}
 */
export function shapesOf(mark, step, done) {
  const was = done < 1 && movesAt(mark, step) && mark.was;
  if (!was) return mark.shapes;
  const remaining = (1 + Math.cos(Math.PI * done)) / 2;
  return mark.shapes.map((shape, at) =>
    shape.map((value, index) =>
      typeof value === "number" ? value + (Number(was[at][index]) - value) * remaining : value,
    ),
  );
}
