// How far the reader has come in the course. It is kept in this browser, and never sent anywhere.
import { Shelf } from "./prefixed-storage.js";

/** @import { Progress } from "../../../player/web/lessons/course.js" */

// An entry for each task, so that two tabs never overwrite each other's.
const shelf = new Shelf("localStorage", "pmatmed/course/");
/** What the browser refused to store still counts until the page is left. */
const unsaved = new Set();

/** @type {Progress} */
export const progress = {
  has: (task) => unsaved.has(task) || shelf.get(task) !== null,
  add(task) {
    if (!this.has(task) && !shelf.set(task, "done")) unsaved.add(task);
  },
  clear() {
    unsaved.clear();
    for (const task of shelf.keys()) shelf.remove(task);
  },
  get lasts() {
    return !unsaved.size;
  },
};
