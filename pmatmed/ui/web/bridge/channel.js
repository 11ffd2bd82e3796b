// The tab's end of the channel to Python; ui/tab.py is the other.
//
// Every event gets a number, and each message repeats all that are not yet acknowledged. Only one
// message is under way at a time, because a new one interrupts the run that would answer the last.

/** @typedef {{type: string, space?: string, step?: string, [field: string]: unknown}} Event */
/** @typedef {Event & {n: number}} Numbered */

const POLL_MILLISECONDS = 400;
const REST_MILLISECONDS = 250;
const GIVE_WAY_MILLISECONDS = 1000;
const FIRST_RESEND_MILLISECONDS = 5000;
const REMEMBERED_EVENTS = 200;
// A drag's passing positions are sent while their answers take no longer than this. After a slow
// one, or word that others keep the server busy, none is sent for a while.
const QUICK_MILLISECONDS = 400;
const AFTER_SLOW_MILLISECONDS = 5000;
const AFTER_CROWDED_MILLISECONDS = 30_000;

class Channel extends EventTarget {
  sender = `${Math.random()}`.slice(2);
  /** The name of the server's session. */
  to = "";
  /** @type {object | null} What the tab kept, until the server has read it. */
  hello = null;
  /** @type {Record<string, number>} The revision of the scene that each canvas has. */
  have = {};
  /** @type {Set<object>} Canvases that wait for a job, and so want to be answered again. */
  waiting = new Set();
  /** A message names the page that Streamlit shows, so one sent during a change would undo it. */
  isHeld = () => false;
  /** @type {(message: object) => void} */
  post = () => {};

  /** @type {Numbered[]} */
  #log = [];
  #count = 0;
  #posted = 0;
  #ack = 0;
  #beat = 0;
  #seen = 0;
  #due = false;
  #underWay = false;
  #givingWay = false;
  /** It outlasts an answer, which may be to a message from before the click. */
  #justClicked = false;
  /** Whether the last answer had a dialog. The page may take a while longer to show it. */
  #dialog = false;
  /** When the passing position that is under way was sent. */
  #passedAt = 0;
  #slowUntil = 0;
  #crowdedUntil = 0;
  /** @type {Record<string, ReturnType<typeof setTimeout>>} */
  #timers = {};

  /** @param {number} ack @returns {Numbered[]} The events that an answer with `ack` lacks. */
  since(ack) {
    return this.#log.filter((event) => event.n > ack);
  }

  get pending() {
    return this.since(this.#ack);
  }

  /**
   * A passing position is never queued: if it cannot go now, the drag will have a newer one.
   * @param {Event} event
   * @returns {number} The number of the last event that was taken.
   */
  send(event) {
    if (event.passing) {
      const busy = this.#underWay || this.#givingWay || this.waiting.size;
      if (busy || Date.now() < Math.max(this.#slowUntil, this.#crowdedUntil)) return this.#count;
      this.#passedAt = Date.now();
    }
    this.#add(event);
    this.flush();
    return this.#count;
  }

  /** @param {Event} event A step. Python hears of it once the user rests, or does anything else. */
  sendAtRest(event) {
    const last = this.#log.at(-1);
    if (last?.type === "step" && last.space === event.space && last.n > this.#posted)
      this.#log.pop();
    this.#add(event);
    this.#after("rest", REST_MILLISECONDS, () => this.hurry());
  }

  /** Send any step that is being held back. */
  hurry() {
    if (this.#count > this.#posted) this.flush();
  }

  /** Ask for an answer, as soon as a message may be sent. */
  flush() {
    this.#due = true;
    if (!this.#underWay && !this.#givingWay) this.#transmit(FIRST_RESEND_MILLISECONDS);
  }

  /** The user is about to use one of Streamlit's widgets, which must not overtake our events. */
  goFirst() {
    if (this.#count > this.#posted) this.#transmit(FIRST_RESEND_MILLISECONDS);
  }

  /** Streamlit has sent a click, which it forgets if another message follows too closely. */
  giveWay() {
    this.#givingWay = this.#justClicked = true;
    this.#after("way", GIVE_WAY_MILLISECONDS, () => {
      this.#givingWay = this.#justClicked = false;
      if (this.#due) this.flush();
    });
  }

  /** @param {string} to @param {object} hello */
  greet(to, hello) {
    Object.assign(this, { to, hello: { ...hello, ack: this.#ack } });
    [this.#underWay, this.#seen] = [false, 0];
    this.flush();
  }

  /** @param {{ack: number, beat: number, number: number, crowded: boolean, dialog: boolean}} answer */
  answered({ ack, beat, number, crowded, dialog }) {
    const now = Date.now();
    this.#dialog = dialog;
    this.#crowdedUntil = crowded ? now + AFTER_CROWDED_MILLISECONDS : 0;
    [this.hello, this.#seen, this.#givingWay] = [null, number, false];
    this.#ack = Math.max(this.#ack, ack);
    this.#log = this.since(this.#ack - REMEMBERED_EVENTS);
    if (beat === this.#beat) {
      if (this.#passedAt && now - this.#passedAt > QUICK_MILLISECONDS)
        this.#slowUntil = now + AFTER_SLOW_MILLISECONDS;
      [this.#underWay, this.#passedAt] = [false, 0];
      clearTimeout(this.#timers.resend);
    }
  }

  /** Send what had to wait, or else look again soon if a job is running. */
  resume() {
    clearTimeout(this.#timers.poll);
    if (this.#due) this.flush();
    else if (this.waiting.size && !this.#underWay)
      this.#after("poll", POLL_MILLISECONDS, () => this.#poll());
  }

  // A mere question must not interrupt a run that one of Streamlit's widgets started. Nor may it
  // start one under a dialog, which Streamlit would replace, losing what was being given to it.
  // So it is never queued: by its turn, a dialog may have opened.
  #poll() {
    const busy = document.querySelector(".stApp[data-test-script-state=running], .stDialog");
    if (busy || this.#underWay || this.#justClicked || this.#dialog) this.resume();
    else if (this.waiting.size) this.flush();
  }

  /** @param {Event} event */
  #add(event) {
    this.#log.push({ ...event, n: ++this.#count });
    queueMicrotask(() => this.dispatchEvent(new CustomEvent("change")));
  }

  /** @param {number} patience */
  #transmit(patience) {
    this.#due = true;
    if (!this.to || this.isHeld()) return;
    [this.#due, this.#underWay, this.#posted] = [false, true, this.#count];
    const { to, sender, hello } = this;
    const progress = { beat: ++this.#beat, seen: this.#seen, have: { ...this.have } };
    this.post({ to, sender, hello, events: this.pending, ...progress });
    // Only a broken connection loses a message. The wait doubles, so that a slow run does end.
    this.#after("resend", patience, () => {
      this.#underWay = false;
      this.#transmit(2 * patience);
    });
  }

  /** @param {string} name @param {number} milliseconds @param {() => unknown} action */
  #after(name, milliseconds, action) {
    clearTimeout(this.#timers[name]);
    this.#timers[name] = setTimeout(action, milliseconds);
  }
}

export const channel = new Channel();

/**
 * The step to show: the server's, unless the user has asked for another that it has not yet heard.
 * @param {string} step @param {Numbered[]} unheard @param {string} space @param {string} epoch
 */
export function stepWanted(step, unheard, space, epoch) {
  const asked = unheard.findLast(
    (event) => event.type === "step" && event.space === space && (event.of ?? epoch) === epoch,
  );
  return asked?.step ?? step;
}
