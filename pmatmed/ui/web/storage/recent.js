// The user's recent drawings and uploads. They stay in this browser, for all of its tabs.
import { PrefixedStorage } from "../../../player/web/prefixed-storage.js";

/** @typedef {{id: string, title: string, time: number, token: string | null}} Recent */

const MAX_ENTRIES = 12;
const MAX_CHARACTERS = 2_500_000;
// The key of an entry is its document id.
const storage = new PrefixedStorage("localStorage", "pmatmed/recent/");

/** Reports this tab's changes. The window's "storage" event reports those of other tabs. */
export const recentChanges = new EventTarget();

/** @returns {Recent[]} The newest first. One that was too large to keep has no token. */
export function recent() {
  const entries = storage.keys().map((id) => ({ ...storage.parsed(id), id }));
  return entries.filter(({ title }) => typeof title === "string").sort((a, b) => b.time - a.time);
}

/** @param {string} id @param {string} title @param {string | null} token */
export function saveRecent(id, title, token) {
  const kept = token && token.length <= MAX_CHARACTERS ? token : null;
  const others = [];
  let room = MAX_CHARACTERS - (kept?.length ?? 0);
  for (const other of recent()) {
    const same = other.id === id || (kept && other.token === kept);
    const size = other.token?.length ?? 0;
    if (same || others.length === MAX_ENTRIES - 1 || size > room) storage.remove(other.id);
    else {
      others.push(other);
      room -= size;
    }
  }
  const entry = { title, time: Math.max(Date.now(), (others[0]?.time ?? 0) + 1) };
  if (!storage.set(id, JSON.stringify({ ...entry, token: kept })))
    storage.set(id, JSON.stringify({ ...entry, token: null }));
  recentChanges.dispatchEvent(new Event("change"));
}

export function clearRecent() {
  for (const id of storage.keys()) storage.remove(id);
  recentChanges.dispatchEvent(new Event("change"));
}
