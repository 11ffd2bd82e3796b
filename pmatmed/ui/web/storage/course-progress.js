// How far the reader has come in the course. It is kept in this browser, and never sent anywhere.
import { PrefixedStorage } from "./prefixed-storage.js";

/** @import { Progress } from "../../../player/web/lessons/course.js" */

// Each task has its own entry, so that two tabs never overwrite each other's.
const storage = new PrefixedStorage("localStorage", "pmatmed/course/");
/** Tasks that the browser refused to store. They count as done until the page is left. */
const unsaved = new Set();

/** @type {Progress} */
export const progress = {
  has: (task) => unsaved.has(task) || storage.get(task) !== null,
  // pmatmed 0.2 stored "done".
  hadBefore: (task) => storage.get(task) === "done",
  add(task) {
    if (!this.has(task) && !storage.set(task, "passed")) unsaved.add(task);
  },
  clear() {
    unsaved.clear();
    for (const task of storage.keys()) storage.remove(task);
  },
  get lasts() {
    return !unsaved.size;
  },
};
