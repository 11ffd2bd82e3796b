// The course as the player sees it: the tasks of the open lesson, and the dialog that lists all.
import { button, fill, h, iconButton } from "../dom.js";
import { WHEN_DONE, nextLesson, syllabusView } from "./syllabus.js";

/** @import { Stop } from "pmatmed/contract" */
/** @import { CourseLesson, Progress } from "./progress.js" */

/**
 * @typedef {object} Syllabus
 * @property {string} lesson The open lesson's name.
 * @property {CourseLesson[]} lessons All of the course, in order.
 * @property {boolean} changed Whether the reader has changed the lesson's example.
 * @property {() => unknown} [closing] What the dialog says at the end, in place of the app's words.
 */

/** The app's pages to go on to after the course, by their paths. */
export const FURTHER_PAGES = {
  challenge: "Make it do badly: the challenge",
  "": "Step through your own instance",
  tradeoffs: "See what fairness costs",
};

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

  /**
   * The name of the question or goal at a stop. A part with several stops asks at each of them,
   * and its later questions are numbered: "3 question", "3 question 2".
   * @param {number} position @param {"question" | "goal"} kind
   */
  taskAt(position, kind) {
    /** @type {Stop[]} */
    const route = this.player.route;
    const { part } = route[position];
    const turn = route.slice(0, position + 1).filter((stop) => stop.part === part).length;
    return kind === "question" && turn > 1 ? `${part} ${kind} ${turn}` : `${part} ${kind}`;
  }

  /** Records a try at the current stop's task. @param {"question" | "goal"} kind */
  record(kind, succeeded = true) {
    if (!this.current) return;
    const task = this.taskAt(this.player.position, kind);
    if (this.current.tasks.includes(task)) this.progress.record(this.current, task, succeeded);
  }

  /** @returns {"due" | "done" | null} The current stop's question, if the course counts it. */
  get questionState() {
    const task = this.current && this.taskAt(this.player.position, "question");
    if (!this.current || !task || !this.current.tasks.includes(task)) return null;
    return this.progress.remaining(this.current).includes(task) ? "due" : "done";
  }

  /** The stops of the open lesson whose question or goal is not done. @returns {number[]} */
  get unfinishedStops() {
    const left = this.current ? this.progress.remaining(this.current) : [];
    return [...this.player.route.keys()].filter(
      (at) => left.includes(this.taskAt(at, "question")) || left.includes(this.taskAt(at, "goal")),
    );
  }

  overviewButton() {
    const lessons = this.syllabus?.lessons;
    if (!lessons) return null;
    const done = lessons.filter((lesson) => !this.progress.remaining(lesson).length).length;
    const label = `Course: ${done} of ${lessons.length} done`;
    return button(label, () => this.open(), { "data-key": "course" });
  }

  /** The button at a lesson's last stop, which leads to the next lesson or the overview. */
  nextLessonButton() {
    const { current, syllabus } = this;
    if (!current || !syllabus) return null;
    const next = syllabus.lessons[syllabus.lessons.indexOf(current) + 1];
    const go = () => (next ? this.openLesson(next) : this.open());
    const style = this.progress.remaining(current).length ? "pm-aside" : "pm-primary";
    return button(next ? "Next lesson" : "Finish the course", go, { class: style });
  }

  /** @param {CourseLesson} lesson */
  openLesson({ name }) {
    this.element.close();
    if (name !== this.syllabus?.lesson) this.player.act({ type: "lesson", value: name });
  }

  open() {
    const lessons = this.syllabus?.lessons ?? [];
    const next = nextLesson(lessons, this.progress);
    const cleared = () => {
      this.player.answers.clear();
      this.player.render();
      this.open();
    };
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
        next ? h("p", {}, WHEN_DONE) : (this.syllabus?.closing?.() ?? this.closingMessage()),
        syllabusView(lessons, this.progress, (lesson) => this.openLesson(lesson), cleared),
      ),
    );
    if (!this.element.open) this.element.showModal();
  }

  closingMessage() {
    /** @param {string[]} page */
    const visit = ([to, label]) =>
      button(label, () => (this.element.close(), this.player.act({ type: "page", to })));
    return [
      h(
        "p",
        {},
        "You have followed a fractional solution to a real plan: filtered to centres, rounded to " +
          "halves and then to wholes, with every detour accounted for. Now put it to work.",
      ),
      h(".options", {}, Object.entries(FURTHER_PAGES).map(visit)),
    ];
  }
}
