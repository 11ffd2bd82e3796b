// How far the reader has come in the course, and which questions were right at the first try.
import { PrefixedStorage } from "../prefixed-storage.js";

/**
 * What became of a task. A goal is "passed". A question is right at the "first" try, or "missed"
 * until it is "corrected". pmatmed 0.1 stored "done" for a goal, and for any answer.
 * @typedef {"passed" | "first" | "missed" | "corrected" | "done"} TaskState
 */
/**
 * Where the states are kept, by "lesson/task".
 * @typedef {object} ProgressStore
 * @property {(task: string) => string | null} get A task's state, if it has one.
 * @property {(task: string, state: TaskState) => void} set Stores it.
 * @property {() => void} [clear] Absent if the reader may not start afresh.
 * @property {string} note Tells the reader where the progress is kept.
 */
/**
 * @typedef {object} CourseLesson
 * @property {string} name Such as "4-filter".
 * @property {string} title As the reader sees it.
 * @property {string[]} tasks Each starts with the id of its part: "3 question", "5 goal".
 * @property {string} [number] By default, its position.
 * @property {string[] | null} [earlier] Its tasks in pmatmed 0.1, if it has gained some since.
 */

/** Keeps progress in this browser. It is never sent anywhere. */
export class BrowserStore {
  // Each task has its own entry, so that two tabs never overwrite each other's.
  #storage = new PrefixedStorage("localStorage", "pmatmed/course/");
  /** @type {Map<string, string>} What the browser refused to store. It lasts as long as the page. */
  #unsaved = new Map();

  /** @param {string} task */
  get(task) {
    return this.#unsaved.get(task) ?? this.#storage.get(task);
  }

  /** @param {string} task @param {TaskState} state */
  set(task, state) {
    if (!this.#storage.set(task, state)) this.#unsaved.set(task, state);
  }

  clear() {
    this.#unsaved.clear();
    for (const task of this.#storage.keys()) this.#storage.remove(task);
  }

  get note() {
    return this.#unsaved.size
      ? "This browser refuses to store your progress, so it ends with this page."
      : "Your progress is kept in this browser, and nowhere else.";
  }
}

export class Progress {
  /** @param {ProgressStore} store */
  constructor(store) {
    this.store = store;
  }

  /** @param {CourseLesson} lesson @param {string} task */
  stateOf({ name }, task) {
    return this.store.get(`${name}/${task}`);
  }

  /**
   * Records a goal that is reached, or a try at a question. A task that is done stays as it is.
   * @param {CourseLesson} lesson @param {string} task @param {boolean} succeeded
   */
  record(lesson, task, succeeded) {
    const before = this.stateOf(lesson, task);
    if (before && (before !== "missed" || !succeeded)) return;
    const whenRight = before ? "corrected" : isQuestion(task) ? "first" : "passed";
    this.store.set(`${lesson.name}/${task}`, succeeded ? whenRight : "missed");
  }

  /** @param {CourseLesson} lesson The tasks that are not done yet. */
  remaining(lesson) {
    if (lesson.earlier?.every((task) => this.stateOf(lesson, task) === "done")) return [];
    return lesson.tasks.filter((task) => (this.stateOf(lesson, task) ?? "missed") === "missed");
  }

  /**
   * Counts the lessons' questions: all, those tried, those right at the first try, and those
   * answered before first tries were recorded.
   * @param {CourseLesson[]} lessons
   */
  score(lessons) {
    const states = lessons.flatMap((lesson) =>
      lesson.tasks.filter(isQuestion).map((task) => this.stateOf(lesson, task)),
    );
    const count = (/** @type {string[]} */ ...wanted) =>
      states.filter((state) => state && wanted.includes(state)).length;
    return {
      questions: states.length,
      tried: count("first", "missed", "corrected"),
      first: count("first"),
      unrecorded: count("done", "passed"),
    };
  }
}

/** @param {string} task */
const isQuestion = (task) => task.includes("question");
