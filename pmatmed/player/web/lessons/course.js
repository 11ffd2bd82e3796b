// The overview of the course: what is done, what is next, and its end.
import { button, fill, h, iconButton } from "../dom.js";

/**
 * @typedef {object} Progress The tasks that are done, as "lesson/task".
 * @property {(task: string) => boolean} has Whether it is done.
 * @property {(task: string) => void} add Marks it as done.
 * @property {() => void} clear Forgets them all.
 * @property {boolean} lasts False if the browser would not store it.
 */
/** @typedef {{name: string, title: string, tasks: string[]}} Listed */
/** @typedef {{lesson: string, lessons: Listed[], changed: boolean}} Syllabus */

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

  /** @returns {Listed | undefined} A lecturer's own lesson is no part of the course. */
  get current() {
    return this.syllabus?.lessons.find(({ name }) => name === this.syllabus?.lesson);
  }

  /** @param {string} task Of the open lesson. */
  record(task) {
    if (this.current?.tasks.includes(task)) this.progress.add(`${this.current.name}/${task}`);
  }

  /** @param {Listed} lesson @returns {string[]} */
  left({ name, tasks }) {
    return tasks.filter((task) => !this.progress.has(`${name}/${task}`));
  }

  opener() {
    const lessons = this.syllabus?.lessons;
    if (!lessons) return null;
    const done = lessons.filter((lesson) => !this.left(lesson).length).length;
    const label = `Course: ${done} of ${lessons.length} done`;
    return button(label, () => this.open(), { "data-key": "course" });
  }

  /** The way on from a lesson's last stop. */
  onward() {
    const { current, syllabus } = this;
    if (!current || !syllabus) return null;
    const next = syllabus.lessons[syllabus.lessons.indexOf(current) + 1];
    const go = () => (next ? this.begin(next) : this.open());
    const look = this.left(current).length ? "pm-aside" : "pm-primary";
    return button(next ? "Next lesson" : "Finish the course", go, { class: look });
  }

  /** @param {Listed} lesson */
  begin({ name }) {
    this.element.close();
    if (name !== this.syllabus?.lesson) this.player.act({ type: "lesson", value: name });
  }

  open() {
    const lessons = this.syllabus?.lessons ?? [];
    const next = lessons.find((lesson) => this.left(lesson).length);
    const forget = () => {
      if (!confirm("Forget your progress in this browser?")) return;
      this.progress.clear();
      this.player.answers.clear();
      this.player.render();
      this.open();
    };
    const kept = this.progress.lasts
      ? "Your progress is kept in this browser, and nowhere else."
      : "This browser refuses to store your progress, so it ends with this page.";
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
          : this.ending(),
        h(
          "ol.syllabus",
          {},
          lessons.map((lesson, at) => this.row(lesson, at + 1, lesson === next)),
        ),
        h(".foot", {}, h("span.quiet", {}, kept), button("Start afresh", forget)),
      ),
    );
    if (!this.element.open) this.element.showModal();
  }

  /** @param {Listed} lesson @param {number} number @param {boolean} isNext */
  row(lesson, number, isNext) {
    const [left, all] = [this.left(lesson).length, lesson.tasks.length];
    const begun = left < all && `${all - left} of ${all}`;
    const state = left ? begun || (isNext && "next") : "✓ done";
    const attributes = { type: "button", autofocus: isNext, onclick: () => this.begin(lesson) };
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

  ending() {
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
