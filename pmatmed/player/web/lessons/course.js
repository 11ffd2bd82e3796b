// The reader's progress through the course, and the dialog that shows it.
import { button, fill, h, iconButton } from "../dom.js";

/**
 * @typedef {object} Progress The tasks that are done, as "lesson/task".
 * @property {(task: string) => boolean} has Whether a task is done.
 * @property {(task: string) => boolean} hadBefore Whether it was done before lessons gained tasks.
 * @property {(task: string) => void} add Marks a task as done.
 * @property {() => void} clear Forgets all tasks.
 * @property {boolean} lasts False if the browser refused to store the progress.
 */
/** @typedef {{name: string, title: string, tasks: string[], earlier: string[] | null}} CourseLesson */
/** @typedef {{lesson: string, lessons: CourseLesson[], changed: boolean}} Syllabus */

export class Course {
  element = h("dialog.course", { role: "dialog", "aria-label": "The course" });

  /** @param {any} player */
  constructor(player) {
    this.player = player;
    this.element.addEventListener("click", (/** @type {Event} */ { target }) => {
      if (target === this.element) this.element.close();
    });
  }

  /** @returns {Syllabus | undefined} */
  get syllabus() {
    return this.player.options.course;
  }

  /** @returns {Progress} */
  get progress() {
    return this.player.link.progress;
  }

  /** @returns {CourseLesson | undefined} The open lesson, unless it is a lecturer's own. */
  get current() {
    return this.syllabus?.lessons.find(({ name }) => name === this.syllabus?.lesson);
  }

  /** Marks a task of the open lesson as done. @param {string} task */
  record(task) {
    if (this.current?.tasks.includes(task)) this.progress.add(`${this.current.name}/${task}`);
  }

  /** @param {CourseLesson} lesson @returns {string[]} */
  remainingTasks({ name, tasks, earlier }) {
    if (earlier?.every((task) => this.progress.hadBefore(`${name}/${task}`))) return [];
    return tasks.filter((task) => !this.progress.has(`${name}/${task}`));
  }

  overviewButton() {
    const lessons = this.syllabus?.lessons;
    if (!lessons) return null;
    const done = lessons.filter((lesson) => !this.remainingTasks(lesson).length).length;
    const label = `Course: ${done} of ${lessons.length} done`;
    return button(label, () => this.open(), { "data-key": "course" });
  }

  /** The button at a lesson's last stop, which leads to the next lesson or the overview. */
  nextLessonButton() {
    const { current, syllabus } = this;
    if (!current || !syllabus) return null;
    const next = syllabus.lessons[syllabus.lessons.indexOf(current) + 1];
    const go = () => (next ? this.openLesson(next) : this.open());
    const style = this.remainingTasks(current).length ? "pm-aside" : "pm-primary";
    return button(next ? "Next lesson" : "Finish the course", go, { class: style });
  }

  /** @param {CourseLesson} lesson */
  openLesson({ name }) {
    this.element.close();
    if (name !== this.syllabus?.lesson) this.player.act({ type: "lesson", value: name });
  }

  open() {
    const lessons = this.syllabus?.lessons ?? [];
    const next = lessons.find((lesson) => this.remainingTasks(lesson).length);
    const forget = () => {
      if (!confirm("Forget your progress in this browser?")) return;
      this.progress.clear();
      this.player.answers.clear();
      this.player.render();
      this.open();
    };
    const storageNote = this.progress.lasts
      ? "Your progress is kept in this browser, and nowhere else."
      : "This browser refuses to store your progress, so it ends with this page.";
    const rows = lessons.map((lesson, at) => this.row(lesson, at + 1, lesson === next));
    fill(
      this.element,
      h(
        ".sheet",
        {},
        h(
          ".heading",
          {},
          h("h2", {}, next ? "The course" : "You have finished the course"),
          iconButton("close", "Close the overview", () => this.element.close()),
        ),
        next
          ? h("p", {}, "A lesson is done once its questions are answered and its goals reached.")
          : this.closingMessage(),
        h("ol.syllabus", {}, rows),
        h(".foot", {}, h("span.quiet", {}, storageNote), button("Start afresh", forget)),
      ),
    );
    if (!this.element.open) this.element.showModal();
  }

  /** @param {CourseLesson} lesson @param {number} number @param {boolean} isNext */
  row(lesson, number, isNext) {
    const [left, all] = [this.remainingTasks(lesson).length, lesson.tasks.length];
    const begun = left < all && `${all - left} of ${all}`;
    const state = left ? begun || (isNext && "next") : "✓ done";
    const attributes = { type: "button", autofocus: isNext, onclick: () => this.openLesson(lesson) };
    return h(
      `li.${left ? "due" : "good"}`,
      {},
      h(
        isNext ? "button.upcoming" : "button",
        attributes,
        h("span.quiet", {}, String(number)),
        h("span", {}, lesson.title),
        h("span.sign", {}, state),
      ),
    );
  }

  closingMessage() {
    /** @param {string} label @param {string} to */
    const visit = (label, to) =>
      button(label, () => (this.element.close(), this.player.act({ type: "page", to })));
    return [
      h(
        "p",
        {},
        "You have followed a fractional solution to a real plan: filtered to centres, rounded to " +
          "halves and then to wholes, with every detour accounted for. Now put it to work.",
      ),
      h(
        ".options",
        {},
        visit("Make it do badly: the challenge", "challenge"),
        visit("Step through your own instance", ""),
        visit("See what fairness costs", "tradeoffs"),
      ),
    ];
  }
}
