// Chooses what to draw over a step: a lesson's plan, a question's givens or an answer's reasons.

/** @import { Exhibit, Option, Question, Sign, Stop } from "pmatmed/contract" */
/** @import { SignGroup } from "./signs.js" */

/** @param {Sign} one @param {Sign} other */
const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/**
 * @param {Partial<Stop>} stop @param {Question | undefined} question @param {boolean} asking
 * @param {Option | null | undefined} chosen The reader's answer. Null ("Show me") counts as right.
 * @returns {{answer: Option | undefined, pointings: SignGroup[], instead: Exhibit | undefined}}
 *   `instead` is the exhibit, if any, whose openings replace the step's.
 */
export function exhibitAt(stop, question, asking, chosen) {
  const right = question?.options.find(({ correct }) => correct);
  const answer = question && chosen !== undefined ? chosen ?? right : undefined;
  const given = asking || answer ? question?.given : undefined;
  const instead = [answer?.why, given, stop.plan?.picture].find((one) => one?.opening);
  /** @type {SignGroup[]} */
  const pointings = asking && given ? [{ signs: given.signs, tone: "given" }] : [];
  // A wrong point is shown beside the right one, and what they have in common is drawn once.
  const shown = answer?.correct ? answer : answer && question?.about ? right : undefined;
  const good = shown?.why.signs ?? [];
  if (answer && !answer.correct) {
    const signs = answer.why.signs.filter((sign) => !good.some((other) => isSame(sign, other)));
    pointings.push({ signs, tone: "wrong" });
  }
  if (shown) pointings.push({ signs: good, tone: "right" });
  return { answer, pointings, instead };
}
