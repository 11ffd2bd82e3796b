// The browser's copy of the session. ui/state/snapshot.py makes it, and restores a session from it.
import { PrefixedStorage } from "../../../player/web/prefixed-storage.js";
import { saveRecent } from "./recent.js";
import { fromStored, toStored } from "./stored-names.js";

/** @import { Event } from "../bridge/channel.js" */
/**
 * @typedef {object} SessionCopy
 * @property {string} space The name of the workspace that the page shows.
 * @property {string} document_id The document that is open in that workspace.
 * @property {string} step That workspace's step.
 * @property {Record<string, string>} query The query of the page's URL, without the step.
 * @property {{spaces: Record<string, {history: [string][], at: number}>}} snapshot The session.
 * @property {string[]} versions The names of all versions, the most needed first.
 * @property {Record<string, string | null>} tokens The packed instances that the tab may lack.
 * @property {{name: string, document_id: string, title: string}[]} recent Versions to list as recent.
 * @property {Record<string, string>} stored The values that all tabs share, such as best scores.
 */

// Browsers allow about five million characters, and the rest of the copy needs some.
const ROOM_FOR_TOKENS = 4_000_000;
const REMEMBERED_URLS = 4;

// Frames of one course page share the tab's storage, so each takes a part of its own.
const frame = Array.from({ length: parent.length }).findIndex((_, at) => parent[at] === window);
const tabStorage = new PrefixedStorage("sessionStorage", `pmatmed/${frame}/`);
const tokenStorage = new PrefixedStorage("sessionStorage", `pmatmed/${frame}/version/`);
export const sharedStorage = new PrefixedStorage("localStorage", "pmatmed/stored/");

export class SessionStore {
  /** @type {SessionCopy["snapshot"] | null} */
  #snapshot = fromStored(tabStorage.parsed("session")).snapshot ?? null;
  /** @type {Record<string, string | null>} */
  #tokens = tokenStorage.all();
  #stored = sharedStorage.all();
  /** The versions already added to the recent list, so that a cleared list is not filled again. */
  #listed = new Set();
  #written = true;

  /** @returns {Event[]} The events that were still unacknowledged when the page was left. */
  get unanswered() {
    const events = tabStorage.parsed("session")?.pending;
    return Array.isArray(events) ? events.map(fromStored).filter(({ type }) => type !== "stored") : [];
  }

  /** The last few URLs that the tab wrote or followed, latest first. They tell a reload from a link. */
  get ownUrls() {
    return tabStorage.get("address")?.split(" ") ?? [];
  }

  /** @param {string} url */
  addOwnUrl(url) {
    tabStorage.set("address", [...new Set([url, ...this.ownUrls])].slice(0, REMEMBERED_URLS).join(" "));
  }

  /** Everything that the server needs to start a session where this tab left off. */
  handshake() {
    const tokens = Object.fromEntries(Object.entries(this.#tokens).filter(([, token]) => token));
    return { snapshot: this.#snapshot, tokens, stored: (this.#stored = sharedStorage.all()) };
  }

  /** Whether a reload would bring back every instance that is shown. */
  get isSafe() {
    const held = new Set(tokenStorage.keys());
    const spaces = Object.values(this.#snapshot?.spaces ?? {});
    return this.#written && spaces.every(({ history, at }) => held.has(history[at][0]));
  }

  /** @param {string} key @param {string | null} value What the shared storage now holds there. */
  noteShared(key, value) {
    if (value === null) delete this.#stored[key];
    else this.#stored[key] = value;
  }

  /** @param {SessionCopy} copy @param {Event[]} pending */
  update(copy, pending) {
    this.#snapshot = copy.snapshot;
    this.#tokens = Object.fromEntries(
      copy.versions.map((name) => [name, copy.tokens[name] ?? this.#tokens[name] ?? null]),
    );
    this.#storeTokens(copy.versions);
    for (const { name, document_id, title } of copy.recent) {
      if (!this.#listed.has(name)) saveRecent(document_id, title, this.#tokens[name]);
      this.#listed.add(name);
    }
    // Only what this tab changed is written, so that it never undoes what another tab stored.
    const stale = new Set(pending.filter(({ type }) => type === "stored").map(({ key }) => key));
    for (const key of Object.keys({ ...this.#stored, ...copy.stored })) {
      if (stale.has(key) || copy.stored[key] === this.#stored[key]) continue;
      if (key in copy.stored) sharedStorage.set(key, copy.stored[key]);
      else sharedStorage.remove(key);
      this.noteShared(key, copy.stored[key] ?? null);
    }
  }

  /** @param {Event[]} pending The events that the snapshot lacks, which are stored with it. */
  write(pending) {
    const record = toStored({ snapshot: this.#snapshot, pending: pending.map(toStored) });
    this.#written = tabStorage.set("session", JSON.stringify(record));
  }

  /** @param {string[]} names Versions, the most needed first. As many as fit are stored. */
  #storeTokens(names) {
    let room = ROOM_FOR_TOKENS;
    const wanted = names.filter((name) => {
      const size = this.#tokens[name]?.length ?? Infinity;
      return size <= room && (room -= size) >= 0;
    });
    const held = new Set(tokenStorage.keys());
    for (const name of held) if (!wanted.includes(name)) tokenStorage.remove(name);
    for (const name of wanted.filter((each) => !held.has(each))) {
      const lessNeeded = wanted.slice(wanted.indexOf(name) + 1).filter((each) => held.has(each));
      while (!tokenStorage.set(name, this.#tokens[name] ?? "") && lessNeeded.length)
        tokenStorage.remove(lessNeeded.pop() ?? "");
    }
  }
}
