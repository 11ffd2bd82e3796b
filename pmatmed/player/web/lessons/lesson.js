// What a lesson adds to the panel: its text, a plan's figures, a goal, its claims and its status.
import { button, h } from "../dom.js";
import { firstTries } from "./syllabus.js";
import { paragraphs, rich } from "../text.js";

/** @import { ClaimResult, Goal, LessonPlan, Stop } from "pmatmed/contract" */

/** @param {Stop} stop */
export const lessonText = ({ title, lesson, table }) =>
  h(
    title ? ".lesson.titled" : ".lesson",
    {},
    title && h("h2", {}, rich(title)),
    paragraphs(lesson),
    table.length > 0 &&
      h(
        "dl.rows",
        {},
        table.map(([left, right]) => [h("dt", {}, rich(left)), h("dd", {}, rich(right))]),
      ),
  );

/** @param {Stop} stop */
export const newSymbols = ({ introduces }) =>
  introduces.length > 0 &&
  h(
    "p.introduced",
    {},
    h("span.quiet", {}, "New:"),
    introduces.map(([symbol, name]) => h("span", {}, h("strong", {}, rich(symbol)), ` ${name}`)),
  );

/** @param {LessonPlan} plan */
export const tally = ({ tally: rows }) =>
  rows.length > 0 &&
  h(
    "dl.tally",
    {},
    rows.map(([label, value]) =>
      h(label.startsWith("✗") ? ".bad" : "div", {}, h("dt", {}, label), h("dd", {}, rich(value))),
    ),
  );

/** A button for each site, for readers who cannot click on the picture. @param {any} player */
export const siteToggles = (player) =>
  h(
    ".options",
    {},
    player.scene.facilities.id.map((/** @type {string} */ id, /** @type {number} */ point) =>
      button(id, () => player.link.send({ type: "hand", id }), {
        "aria-pressed": player.moment.opening[point] > 0,
        "data-key": `site${point}`,
      }),
    ),
  );

/** @param {any} player @param {Goal} goal */
export const isReached = (player, goal) => goal.reached && (!goal.corner || player.inside.isFinished);

/** @param {any} player @param {Goal} goal */
export function goalBox(player, goal) {
  const reached = isReached(player, goal);
  const success = reached && h("p", {}, h("strong.sign", {}, "✓ Goal reached. "), rich(goal.done));
  // An exported course has no solver, and gives its own controls for a goal that needs one.
  const controls = player.link.goalControls?.(success);
  if (controls) return h(reached ? ".goal.good" : ".goal", {}, controls);
  const locked = player.presenting && !goal.corner && !player.moment.stop.plan?.byHand;
  return h(
    reached ? ".goal.good" : ".goal",
    {},
    success || [
      h("p", {}, h("strong", {}, "Try it. "), rich(goal.task)),
      locked && h("p.quiet", {}, "Leave the presentation to make changes."),
      goal.hint && player.panel.fold("hint", "A hint", () => h("p", {}, rich(goal.hint))),
    ],
  );
}

/** The button to the next stop. It is subdued until the goal is reached. @param {any} player */
export function continueButton(player) {
  const { goal } = player.moment.stop;
  const due = goal && !isReached(player, goal);
  return button(due ? "Skip this" : "Continue", () => player.step(1), {
    class: due ? "pm-aside" : "pm-primary",
    "data-key": "continue",
  });
}

/** Offers to restore the example that the lesson's text describes. @param {any} player */
export const changedNote = (player) =>
  h(
    "p.edited",
    {},
    h("span.quiet", {}, "You have changed the example."),
    button("Put it back", () => player.act({ type: "restore" })),
  );

/** @param {ClaimResult[]} list */
export const claimList = (list) =>
  h(
    ".claims",
    {},
    h("p.quiet", {}, "On the instance as it is now:"),
    list.map(({ words, holds }) =>
      h(
        `p.${holds ? "good" : "bad"}`,
        {},
        h("span.sign", {}, holds ? "✓ " : "✗ Not now: "),
        rich(words),
      ),
    ),
  );

/** Says that the lesson is done, or links to the stops with unfinished tasks. @param {any} player */
export function lessonStatus(player) {
  const { course, position } = player;
  if (!course.current) return null;
  if (!course.progress.remaining(course.current).length) {
    const score = firstTries([course.current], course.progress);
    return h("p.good", {}, h("strong.sign", {}, "✓ This lesson is done."), score && ` ${score}.`);
  }
  /** @type {number[]} */
  const stops = course.unfinishedStops.filter((/** @type {number} */ at) => at !== position);
  const revisit = (/** @type {number} */ at) => () => {
    // The tasks refer to the lesson's original example, so it is restored first.
    if (course.syllabus.changed) player.act({ type: "restore" });
    player.answers.delete(at);
    player.go(at);
  };
  return (
    stops.length > 0 &&
    h(
      "p.options",
      {},
      h("span.quiet", {}, "Still to do:"),
      stops.map((at) => button(`stop ${at + 1}`, revisit(at))),
    )
  );
}
