// What a lesson adds to the panel: its words, a plan's figures, a goal, its claims, and its end.
import { button, h } from "../dom.js";
import { paragraphs, rich } from "../text.js";

/** @import { Claim, Goal, LessonPlan, Stop } from "pmatmed/contract" */

/** @param {Stop} stop */
export const lessonWords = ({ title, lesson, table }) =>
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

/** For those who do not use the picture. @param {any} player */
export const siteSwitches = (player) =>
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
export const isReached = (player, goal) => goal.reached && (!goal.corner || player.inside.atCorner);

/** @param {any} player @param {Goal} goal */
export function goalBox(player, goal) {
  const reached = isReached(player, goal);
  const locked = player.presenting && !goal.corner && !player.moment.stop.plan?.byHand;
  return h(
    reached ? ".goal.good" : ".goal",
    {},
    reached
      ? h("p", {}, h("strong.sign", {}, "✓ Goal reached. "), rich(goal.done))
      : [
          h("p", {}, h("strong", {}, "Try it. "), rich(goal.task)),
          locked && h("p.quiet", {}, "Leave the presentation to make changes."),
          goal.hint && player.panel.fold("hint", "A hint", () => h("p", {}, rich(goal.hint))),
        ],
  );
}

/** It does not stand out while there is still something to do here. @param {any} player */
export function proceed(player) {
  const { goal } = player.moment.stop;
  const due = goal && !isReached(player, goal);
  return button(due ? "Skip this" : "Continue", () => player.step(1), {
    class: due ? "pm-aside" : "pm-primary",
    "data-key": "continue",
  });
}

/** The words were written for the lesson's own example. @param {any} player */
export const changedNote = (player) =>
  h(
    "p.edited",
    {},
    h("span.quiet", {}, "You have changed the example."),
    button("Put it back", () => player.act({ type: "restore" })),
  );

/** @param {Claim[]} list */
export const claims = (list) =>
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

/** Whether the lesson is done, or else where its open tasks are. @param {any} player */
export function standing(player) {
  const { course, route, position } = player;
  if (!course.current) return null;
  const left = course.left(course.current);
  if (!left.length) return h("p.good", {}, h("strong.sign", {}, "✓ This lesson is done."));
  const parts = left.map((/** @type {string} */ task) => parseInt(task));
  const stops = [...route.keys()].filter(
    (at) => at !== position && parts.includes(route[at].part),
  );
  const again = (/** @type {number} */ at) => () => {
    // The tasks were set on the lesson's own example.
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
      stops.map((at) => button(`stop ${at + 1}`, again(at))),
    )
  );
}
