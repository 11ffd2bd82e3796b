// Fetches the solved picture for each position of a drag. ui/server/preview_route.py answers.
// One request is under way at a time, and only the newest position waits for its turn.

/**
 * @typedef {object} Preview
 * @property {object} scene It has only the parts that were asked for.
 * @property {string} stage The only stage whose steps are complete in it.
 * @property {Record<string, string>} readings Texts for the elements that have `data-reading`.
 */

// After a slow answer or a refusal, the server is left alone for a while.
const QUICK_MILLISECONDS = 400;
const PAUSE_MILLISECONDS = 5000;
// The statuses for an outdated scene and an invalid position, which say nothing of the load.
const HARMLESS = [409, 422];

let pausedUntil = 0;

export class Previews {
  /** @type {Preview | null} */
  shown = null;
  isFetching = false;
  /** The request for the newest position, the last one sent, and that of `shown`; as JSON. */
  #wanted = "";
  #sent = "";
  #answered = "";
  #sentAt = 0;
  /** Counts the calls of `clear`, so that a late answer is dropped. */
  #round = 0;
  /** @type {Map<Element, string | null>} The texts that readings have replaced. */
  #replaced = new Map();

  /** @param {URL} address @param {() => void} changed Called when `shown` has a new value. */
  constructor(address, changed) {
    this.address = address;
    this.changed = changed;
  }

  /** @param {object} request @returns {boolean} Whether the picture is keeping up. */
  want(request) {
    this.#wanted = JSON.stringify(request);
    this.#fetchNext();
    if (this.isFetching) return Date.now() - this.#sentAt <= QUICK_MILLISECONDS;
    return this.#wanted === this.#answered;
  }

  /** Ask for no more positions. The one under way is still shown. */
  stop() {
    this.#wanted = "";
  }

  clear() {
    [this.shown, this.#wanted, this.#sent, this.#answered] = [null, "", "", ""];
    this.#round += 1;
    this.#showReadings({});
  }

  async #fetchNext() {
    const [body, round, start] = [this.#wanted, this.#round, Date.now()];
    if (!body || body === this.#sent || this.isFetching || start < pausedUntil) return;
    [this.isFetching, this.#sent, this.#sentAt] = [true, body, start];
    /** @type {Preview | null} */
    let preview = null;
    let refused = true;
    try {
      const response = await fetch(this.address, { method: "POST", body });
      if (response.ok) preview = await response.json();
      refused = !response.ok && !HARMLESS.includes(response.status);
    } catch {
      // With no connection the point is only sketched, as after any refusal.
    }
    this.isFetching = false;
    if (refused || Date.now() - start > QUICK_MILLISECONDS) pausedUntil = Date.now() + PAUSE_MILLISECONDS;
    if (refused) this.#sent = "";
    // The server solves the next position while this one is drawn.
    this.#fetchNext();
    if (!preview || round !== this.#round) return;
    [this.shown, this.#answered] = [preview, body];
    this.#showReadings(preview.readings);
    this.changed();
  }

  /** @param {Preview["readings"]} readings */
  #showReadings(readings) {
    for (const [element, text] of this.#replaced) element.textContent = text;
    this.#replaced.clear();
    for (const element of this.shown ? document.querySelectorAll("[data-reading]") : []) {
      this.#replaced.set(element, element.textContent);
      element.textContent = readings[element.getAttribute("data-reading") ?? ""] ?? "–";
    }
  }
}
