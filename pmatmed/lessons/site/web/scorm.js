// Keeps a student's progress in a learning platform, through the SCORM 1.2 run-time API.
import { Progress } from "../../../player/web/lessons/progress.js";

/** @import { TaskState } from "../../../player/web/lessons/progress.js" */
/** @import { LessonPage } from "./main.js" */

/** @typedef {Record<string, (...parameters: string[]) => unknown>} Api */

/** Begins the suspend data. Then each lesson has ",KEY:" and one of `LETTERS` for each task. */
const VERSION = "1";
/** @type {Record<string, string>} */
const LETTERS = { passed: "p", first: "f", missed: "m", corrected: "c" };
const COMMIT_MILLISECONDS = 3000;

/** The platform's API is in a window that holds this one, or that holds its opener. */
function findApi() {
  for (const start of [window, window.top?.opener]) {
    for (let place = start; place; place = place.parent === place ? null : place.parent) {
      try {
        if (typeof place.API?.LMSInitialize === "function") return /** @type {Api} */ (place.API);
      } catch {
        // This window is of another origin, and one above it may not be.
      }
    }
  }
  return null;
}

/** A CMITimespan, such as 0000:04:09. @param {number} milliseconds */
function timespan(milliseconds) {
  const seconds = Math.round(milliseconds / 1000);
  const parts = [Math.min(9999, seconds / 3600), (seconds / 60) % 60, seconds % 60];
  return parts.map((part, at) => String(Math.floor(part)).padStart(at ? 2 : 4, "0")).join(":");
}

/** A `ProgressStore` that cannot be cleared, since the first tries are what is reported.
 * It fires "change" when `failed` changes. */
export class ScormStore extends EventTarget {
  /** @type {Map<string, string>} */
  #states = new Map();
  #running = false;
  /** Whether the platform has refused something since the last report that it took whole. */
  failed = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #commitTimer;

  /** @param {LessonPage[]} lessons @returns {ScormStore | null} Null outside a platform. */
  static connect(lessons) {
    const api = findApi();
    return api && new ScormStore(api, lessons);
  }

  /** @param {Api} api @param {LessonPage[]} lessons */
  constructor(api, lessons) {
    super();
    this.api = api;
    this.lessons = lessons;
    this.#running = this.#call("LMSInitialize", "");
    this.place = this.#read("cmi.core.lesson_location");
    this.#restore(this.#read("cmi.suspend_data"));
    this.#report();
    // A browser may forbid the platform's request once the page unloads, so each task is committed.
    addEventListener("pagehide", () => this.#finish());
    // A page that comes back from the browser's cache has finished its session.
    addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  }

  /** @param {string} task */
  get(task) {
    return this.#states.get(task) ?? null;
  }

  /** @param {string} task @param {TaskState} state */
  set(task, state) {
    this.#states.set(task, state);
    this.#report();
  }

  /** Remembers where the student is. @param {string} place */
  setPlace(place) {
    this.place = place;
    this.#write("cmi.core.lesson_location", place);
    clearTimeout(this.#commitTimer);
    this.#commitTimer = setTimeout(() => this.#report(), COMMIT_MILLISECONDS);
  }

  get note() {
    return this.failed
      ? "Your course site is not saving your progress. Open the course from it again."
      : "Your progress, and your score at the first try, go to your course site.";
  }

  /** @param {string} data */
  #restore(data) {
    const [version, ...entries] = data.split(",");
    const stored = Object.fromEntries(version === VERSION ? entries.map((one) => one.split(":")) : []);
    for (const { name, key, tasks } of this.lessons)
      tasks.forEach((task, at) => {
        const state = Object.keys(LETTERS).find((known) => LETTERS[known] === stored[key]?.[at]);
        if (state) this.#states.set(`${name}/${task}`, state);
      });
  }

  #report() {
    const { lessons } = this;
    const progress = new Progress(this);
    const entries = lessons.map((lesson) => {
      const letters = lesson.tasks.map((task) => LETTERS[progress.stateOf(lesson, task) ?? ""] ?? "-");
      return `${lesson.key}:${letters.join("")}`;
    });
    const done = lessons.every((lesson) => !progress.remaining(lesson).length);
    const { questions, tried, first } = progress.score(lessons);
    const values = {
      "cmi.suspend_data": [VERSION, ...entries].join(","),
      "cmi.core.lesson_status": done ? "completed" : "incomplete",
      "cmi.core.exit": "suspend",
      "cmi.core.session_time": timespan(performance.now()),
      ...(tried > 0 && {
        "cmi.core.score.min": "0",
        "cmi.core.score.max": "100",
        "cmi.core.score.raw": String(Math.round((10000 * first) / questions) / 100),
      }),
    };
    clearTimeout(this.#commitTimer);
    const written = Object.entries(values).map(([name, value]) => this.#write(name, value));
    const failed = !(this.#running && this.#call("LMSCommit", "") && written.every(Boolean));
    if (failed === this.failed) return;
    this.failed = failed;
    this.dispatchEvent(new Event("change"));
  }

  #finish() {
    if (!this.#running) return;
    this.#report();
    this.#call("LMSFinish", "");
    this.#running = false;
  }

  /** @param {string} name */
  #read(name) {
    return this.#running ? String(this.api.LMSGetValue(name) ?? "") : "";
  }

  /** @param {string} name @param {string} value */
  #write(name, value) {
    return this.#running && this.#call("LMSSetValue", name, value);
  }

  /** @param {string} method @param {string[]} parameters @returns {boolean} Whether it worked. */
  #call(method, ...parameters) {
    try {
      return String(this.api[method](...parameters)) === "true";
    } catch {
      return false;
    }
  }
}
