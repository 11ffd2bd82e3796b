// The copy of the session that the browser keeps. ui/keeping.py writes it and reads it back.
import { saveRecent } from "./recent.js";
import { Shelf } from "./prefixed-storage.js";

/**
 * @typedef {object} Copy
 * @property {string} space The workspace that the page shows.
 * @property {string} epoch Of that workspace.
 * @property {string} step Of that workspace.
 * @property {Record<string, string>} query The page's address, but for the step.
 * @property {{spaces: Record<string, {history: [string][], at: number}>}} kept The session.
 * @property {string[]} versions The names of all versions, the most needed first.
 * @property {Record<string, string | null>} tokens Of the versions that the tab may not have yet.
 * @property {{name: string, epoch: string, title: string}[]} own Versions for the recent list.
 * @property {Record<string, string>} stored What is kept for all tabs.
 */

// Browsers allow about five million characters, and the rest of the copy needs some.
const ROOM_FOR_TOKENS = 4_000_000;

// Frames of one course page share the tab's storage, so each takes a part of its own.
const frame = Array.from({ length: parent.length }).findIndex((_, at) => parent[at] === window);
const own = new Shelf("sessionStorage", `pmatmed/${frame}/`);
const versionShelf = new Shelf("sessionStorage", `pmatmed/${frame}/version/`);
export const storedShelf = new Shelf("localStorage", "pmatmed/stored/");

export class Memory {
  /** @type {Copy["kept"] | null} */
  #kept = own.parsed("session")?.kept ?? null;
  /** @type {Record<string, string | null>} */
  #tokens = versionShelf.all();
  #stored = storedShelf.all();
  /** The versions that were put among the recent ones. Clearing that list must not refill it. */
  #listed = new Set();
  #written = true;

  /** @returns {import("../bridge/channel.js").Event[]} The events unanswered when the page was left. */
  get unanswered() {
    const events = own.parsed("session")?.pending;
    return Array.isArray(events) ? events.filter(({ type }) => type !== "stored") : [];
  }

  /** The address that was last written, by which a reload is told from a link. */
  get address() {
    return own.get("address");
  }

  set address(address) {
    own.set("address", address ?? "");
  }

  hello() {
    const tokens = Object.fromEntries(Object.entries(this.#tokens).filter(([, token]) => token));
    return { kept: this.#kept, tokens, stored: (this.#stored = storedShelf.all()) };
  }

  /** Whether a reload would bring back every instance that is shown. */
  get isSafe() {
    const held = new Set(versionShelf.keys());
    const spaces = Object.values(this.#kept?.spaces ?? {});
    return this.#written && spaces.every(({ history, at }) => held.has(history[at][0]));
  }

  /** @param {string} key @param {string | null} value What is now stored. */
  overhear(key, value) {
    if (value === null) delete this.#stored[key];
    else this.#stored[key] = value;
  }

  /** @param {Copy} copy @param {import("../bridge/channel.js").Event[]} pending */
  keep(copy, pending) {
    this.#kept = copy.kept;
    this.#tokens = Object.fromEntries(
      copy.versions.map((name) => [name, copy.tokens[name] ?? this.#tokens[name] ?? null]),
    );
    this.#shelveTokens(copy.versions);
    for (const { name, epoch, title } of copy.own) {
      if (!this.#listed.has(name)) saveRecent(epoch, title, this.#tokens[name]);
      this.#listed.add(name);
    }
    // Only what this tab changed is written, so that it never undoes what another tab stored.
    const stale = new Set(pending.filter(({ type }) => type === "stored").map(({ key }) => key));
    for (const key of Object.keys({ ...this.#stored, ...copy.stored })) {
      if (stale.has(key) || copy.stored[key] === this.#stored[key]) continue;
      if (key in copy.stored) storedShelf.set(key, copy.stored[key]);
      else storedShelf.remove(key);
      this.overhear(key, copy.stored[key] ?? null);
    }
  }

  /** @param {object[]} pending The events that the copy lacks. Together the two lose nothing. */
  write(pending) {
    this.#written = own.set("session", JSON.stringify({ kept: this.#kept, pending }));
  }

  /** @param {string[]} names */
  #shelveTokens(names) {
    let room = ROOM_FOR_TOKENS;
    const wanted = names.filter((name) => {
      const size = this.#tokens[name]?.length ?? Infinity;
      return size <= room && (room -= size) >= 0;
    });
    const held = new Set(versionShelf.keys());
    for (const name of held) if (!wanted.includes(name)) versionShelf.remove(name);
    for (const name of wanted.filter((each) => !held.has(each))) {
      const lessNeeded = wanted.slice(wanted.indexOf(name) + 1).filter((each) => held.has(each));
      while (!versionShelf.set(name, this.#tokens[name] ?? "") && lessNeeded.length)
        versionShelf.remove(lessNeeded.pop() ?? "");
    }
  }
}
