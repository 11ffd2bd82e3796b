// The list of lessons with the reader's progress, for the course's dialog and the exported index.
import { button, h } from "../dom.js";

/** @import { CourseLesson, Progress } from "./progress.js" */

/** @param {CourseLesson[]} lessons @param {Progress} progress */
export const nextLesson = (lessons, progress) =>
  lessons.find((lesson) => progress.remaining(lesson).length);

/** "2 of 3 right at the first try", once a question has been tried.
 * @param {CourseLesson[]} lessons @param {Progress} progress */
export function firstTries(lessons, progress) {
  const { questions, tried, first, unrecorded } = progress.score(lessons);
  return tried ? `${first} of ${questions - unrecorded} right at the first try` : "";
}

/**
 * @param {CourseLesson[]} lessons @param {Progress} progress
 * @param {(lesson: CourseLesson) => void} open @param {() => void} cleared
 */
export function syllabusView(lessons, progress, open, cleared) {
  const next = nextLesson(lessons, progress);
  const rows = lessons.map((lesson, at) => {
    const [left, all] = [progress.remaining(lesson).length, lesson.tasks.length];
    const begun = left < all && `${all - left} of ${all} done`;
    const state = left ? begun || (lesson === next && "next") : "✓ done";
    return h(
      `li.${left ? "due" : "good"}`,
      {},
      h(
        lesson === next ? "button.upcoming" : "button",
        { type: "button", autofocus: lesson === next, onclick: () => open(lesson) },
        h("span.quiet", {}, lesson.number ?? String(at + 1)),
        h("bdi", {}, lesson.title),
        h("span.quiet.first-tries", {}, firstTries([lesson], progress)),
        h("span.sign", {}, state),
      ),
    );
  });
  const forget = () => {
    if (!confirm("Forget your progress in this browser?")) return;
    progress.store.clear?.();
    cleared();
  };
  const total = firstTries(lessons, progress);
  const { questions, tried, unrecorded } = progress.score(lessons);
  const untried = questions - tried - unrecorded;
  return [
    h("ol.syllabus", {}, rows),
    (total || unrecorded > 0) &&
      h(
        "p.score",
        {},
        total && h("strong", {}, `Questions: ${total}. `),
        untried > 0 && `Not tried yet: ${untried}. `,
        unrecorded > 0 && `Answered before first tries were counted: ${unrecorded}.`,
      ),
    h(
      ".foot",
      {},
      h("span.quiet", {}, progress.store.note),
      progress.store.clear && button("Start afresh", forget),
    ),
  ];
}

export const WHEN_DONE =
  "A lesson is done once its questions are answered rightly and its goals are reached.";
