// A sheet that is filled in on screen. It keeps the answers in this browser, and saves them as the
// file that ../marking/submissions.py reads.
import { PrefixedStorage } from "../../player/web/prefixed-storage.js";

/** @typedef {string | string[]} Entry What is in a cell: text, or the names in a set. */
/** @typedef {{name?: string, reason?: string, answers?: Record<string, Record<string, Entry>>}} Work */

/** @param {string} id */
const element = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @type {{heading: {student: string, exercise: string}, file: string, number: string}} */
const settings = JSON.parse(element("settings").textContent ?? "");
const NUMBER = new RegExp(`^(?:${settings.number})$`, "u");
const storage = new PrefixedStorage("localStorage", "pmatmed/worksheet/");
const storageKey = `${settings.heading.exercise}/${settings.heading.student}`;
const cells = [.../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("td[data-row]"))];
/** The student's own words. Only a numbered sheet has a field for the name. */
const ownWords = /** @type {const} */ (["name", "reason"]).filter((id) => element(id));

/** Whether something has been entered that neither the browser nor a file holds. */
let atRisk = false;
/** Whether the saved file has all that is entered. */
let saved = false;

/** @param {HTMLElement} cell */
const fieldsOf = (cell) => [
  .../** @type {NodeListOf<HTMLInputElement>} */ (cell.querySelectorAll("input, select")),
];

/** @param {HTMLElement} cell @returns {Entry} */
function entryOf(cell) {
  const fields = fieldsOf(cell);
  if (fields[0].type !== "checkbox") return fields[0].value.trim();
  return fields.filter(({ checked }) => checked).map(({ value }) => value);
}

/** @returns {Work} */
function read() {
  /** @type {Required<Work>["answers"]} */
  const answers = {};
  for (const cell of cells) {
    const [{ row = "", column = "" }, entry] = [cell.dataset, entryOf(cell)];
    if (entry.length) (answers[row] ??= {})[column] = entry;
  }
  return { ...Object.fromEntries(ownWords.map((id) => [id, element(id).value])), answers };
}

/** Shows what this browser has kept. */
function restore() {
  /** @type {Work} */
  const work = storage.parsed(storageKey) ?? {};
  for (const id of ownWords) element(id).value = work[id] ?? "";
  for (const cell of cells) {
    const entry = work.answers?.[cell.dataset.row ?? ""]?.[cell.dataset.column ?? ""] ?? "";
    for (const field of fieldsOf(cell)) {
      if (field.type === "checkbox") field.checked = entry.includes(field.value);
      else field.value = String(entry);
    }
  }
  refresh();
}

/** Shows each set's members, marks what is not a number, and writes the status line. */
function refresh() {
  let unreadable = 0;
  for (const cell of cells) {
    const [entry, [field], summary] = [entryOf(cell), fieldsOf(cell), cell.querySelector("summary")];
    if (summary) summary.textContent = [...entry].map((name) => name[0]).join(" ");
    if (field.type !== "text") continue;
    // A number that is still being typed, such as "7/", is not yet a mistake.
    const bad = entry !== "" && field !== document.activeElement && !NUMBER.test(String(entry));
    field.ariaInvalid = String(bad);
    unreadable += Number(bad);
  }
  const usual = atRisk
    ? "This browser refuses to keep your answers, so save them before you leave."
    : unreadable
      ? ""
      : "Your answers stay in this browser. Hand in the saved file.";
  const count = unreadable === 1 ? "1 cell, in red, is not a number." : `${unreadable} cells, in red, are not numbers.`;
  const news = saved ? `Saved. Hand in ${settings.file}, from your downloads.` : usual;
  element("status").textContent = [news, unreadable && count].filter(Boolean).join(" ");
}

function save() {
  const text = JSON.stringify({ ...settings.heading, ...read() }, null, 1);
  const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  Object.assign(document.createElement("a"), { href, download: settings.file }).click();
  [atRisk, saved] = [false, true];
  refresh();
}

/** Closes the lists of facilities, except one that holds `target`. @param {EventTarget | null} target */
function closeLists(target) {
  for (const list of document.querySelectorAll("details"))
    if (!(target instanceof Node && list.contains(target))) list.open = false;
}

addEventListener("input", () => {
  [atRisk, saved] = [!storage.set(storageKey, JSON.stringify(read())), false];
  refresh();
});
addEventListener("change", () => setTimeout(refresh));
// The same sheet may be open in another tab, whose changes this one must not overwrite.
addEventListener("storage", ({ key }) => key === storage.prefix + storageKey && restore());
addEventListener("beforeunload", (event) => atRisk && event.preventDefault());
for (const type of ["click", "focusin"]) addEventListener(type, ({ target }) => closeLists(target));
addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  /** @type {HTMLElement | null} */ (document.querySelector("details[open] summary"))?.focus();
  closeLists(null);
});
for (const list of document.querySelectorAll("details"))
  list.addEventListener("toggle", () => list.open && list.lastElementChild?.scrollIntoView({ block: "nearest" }));
element("save").addEventListener("click", save);
element("save").hidden = false;
restore();
