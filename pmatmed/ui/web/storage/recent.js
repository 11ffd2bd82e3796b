// The user's recent drawings and uploads. They stay in this browser, for all of its tabs.
import { Shelf } from "./prefixed-storage.js";

/** @typedef {{epoch: string, title: string, time: number, token: string | null}} Recent */

const MOST = 12;
const ROOM = 2_500_000;
const shelf = new Shelf("localStorage", "pmatmed/recent/");

/** Tells of each change that this tab makes. The window's "storage" event tells of the others'. */
export const recentChanges = new EventTarget();

/** @returns {Recent[]} The newest first. One that was too large to keep has no token. */
export function recent() {
  const entries = shelf.keys().map((epoch) => ({ ...shelf.parsed(epoch), epoch }));
  return entries.filter(({ title }) => typeof title === "string").sort((a, b) => b.time - a.time);
}

/** @param {string} epoch @param {string} title @param {string | null} token */
export function saveRecent(epoch, title, token) {
  const kept = token && token.length <= ROOM ? token : null;
  const others = [];
  let room = ROOM - (kept?.length ?? 0);
  for (const other of recent()) {
    const same = other.epoch === epoch || (kept && other.token === kept);
    const size = other.token?.length ?? 0;
    if (same || others.length === MOST - 1 || size > room) shelf.remove(other.epoch);
    else {
      others.push(other);
      room -= size;
    }
  }
  const entry = { title, time: Math.max(Date.now(), (others[0]?.time ?? 0) + 1) };
  if (!shelf.set(epoch, JSON.stringify({ ...entry, token: kept })))
    shelf.set(epoch, JSON.stringify({ ...entry, token: null }));
  recentChanges.dispatchEvent(new Event("change"));
}

export function clearRecent() {
  for (const epoch of shelf.keys()) shelf.remove(epoch);
  recentChanges.dispatchEvent(new Event("change"));
}
