// The tab's end of the channel to Python; ui/bridge/connection.py is the other.
//
// Every event gets a number, and each message repeats all that are not yet acknowledged. Only one
// message is in flight at a time, because a new one interrupts the run that would answer the last.

/**
 * `space` names the workspace. `lazy` marks a step that is sent only along with something else.
 * @typedef {{type: string, space?: string, step?: string, [field: string]: unknown}} Event
 * @typedef {Event & {n: number}} Numbered
 */

const POLL_MILLISECONDS = 400;
const DEBOUNCE_MILLISECONDS = 250;
const GIVE_WAY_MILLISECONDS = 1000;
const FIRST_RESEND_MILLISECONDS = 5000;
const REMEMBERED_EVENTS = 200;

class Channel extends EventTarget {
  sender = `${Math.random()}`.slice(2);
  /** The name of the server's session. */
  to = "";
  /** @type {object | null} The tab's stored session, sent until the server has read it. */
  handshake = null;
  /** @type {Record<string, number>} The revision of the scene that each canvas has. */
  sceneRevisions = {};
  /** @type {Set<object>} Canvases that wait for a job, for whose progress the channel polls. */
  waiting = new Set();
  /** True during a change of page: a message names the old page, and would undo the change. */
  isHeld = () => false;
  /** @type {(message: object) => void} */
  post = () => {};

  /** @type {Numbered[]} */
  #log = [];
  #count = 0;
  #posted = 0;
  #ack = 0;
  #messageNumber = 0;
  #lastAnswer = 0;
  #due = false;
  #inFlight = false;
  #givingWay = false;
  /** Unlike #givingWay, an answer does not clear this: it may answer a message before the click. */
  #justClicked = false;
  /** Whether the last answer had a dialog. The page may take a while longer to show it. */
  #dialog = false;
  /** @type {Record<string, ReturnType<typeof setTimeout>>} */
  #timers = {};

  /** @param {number} ack @returns {Numbered[]} The events that an answer with `ack` lacks. */
  since(ack) {
    return this.#log.filter((event) => event.n > ack);
  }

  get pending() {
    return this.since(this.#ack);
  }

  /** @param {Event} event @returns {number} The event's number. */
  send(event) {
    this.#add(event);
    this.flush();
    return this.#count;
  }

  /**
   * The tab itself keeps the step in its URL and storage, so most steps cost the server nothing.
   * @param {Event} event A step. It goes with the next message.
   * @param {boolean} urgent Whether to send it also as soon as the user pauses.
   */
  sendStep(event, urgent) {
    const last = this.#log.at(-1);
    if (last?.type === "step" && last.space === event.space && last.n > this.#posted)
      this.#log.pop();
    this.#add(urgent ? event : { ...event, lazy: true });
    if (urgent) this.#after("debounce", DEBOUNCE_MILLISECONDS, () => this.flushSteps());
  }

  /** Send any step that is being held back. */
  flushSteps() {
    if (this.#count > this.#posted) this.flush();
  }

  /** Ask for an answer, as soon as a message may be sent. */
  flush() {
    this.#due = true;
    if (!this.#inFlight && !this.#givingWay) this.#transmit(FIRST_RESEND_MILLISECONDS);
  }

  /** Send unsent events even if a message is in flight, so that a widget cannot overtake them. */
  sendBeforeWidget() {
    if (this.#count > this.#posted) this.#transmit(FIRST_RESEND_MILLISECONDS);
  }

  /** Hold messages after a click on Streamlit's button, which is lost if one follows too closely. */
  giveWay() {
    this.#givingWay = this.#justClicked = true;
    this.#after("way", GIVE_WAY_MILLISECONDS, () => {
      this.#givingWay = this.#justClicked = false;
      if (this.#due) this.flush();
    });
  }

  /** @param {string} to A new session on the server. @param {object} handshake */
  connect(to, handshake) {
    Object.assign(this, { to, handshake: { ...handshake, ack: this.#ack } });
    [this.#inFlight, this.#lastAnswer] = [false, 0];
    this.flush();
  }

  /** @param {import("./connection.js").Answer} answer */
  answered({ ack, message_number, answer_number, dialog }) {
    this.#dialog = dialog;
    [this.handshake, this.#lastAnswer, this.#givingWay] = [null, answer_number, false];
    this.#ack = Math.max(this.#ack, ack);
    this.#log = this.since(this.#ack - REMEMBERED_EVENTS);
    if (message_number === this.#messageNumber) {
      this.#inFlight = false;
      clearTimeout(this.#timers.resend);
    }
  }

  /** Send what had to wait, or else poll soon if a job is running. */
  resume() {
    clearTimeout(this.#timers.poll);
    if (this.#due) this.flush();
    else if (this.waiting.size && !this.#inFlight)
      this.#after("poll", POLL_MILLISECONDS, () => this.#poll());
  }

  // A poll must not interrupt a run that one of Streamlit's widgets started. Nor may it start a run
  // while a dialog is open, because Streamlit would replace the dialog and lose its input.
  // A poll is never queued, since a dialog may have opened by the time it is sent.
  #poll() {
    const busy = document.querySelector(".stApp[data-test-script-state=running], .stDialog");
    if (busy || this.#inFlight || this.#justClicked || this.#dialog) this.resume();
    else if (this.waiting.size) this.flush();
  }

  /** @param {Event} event */
  #add(event) {
    this.#log.push({ ...event, n: ++this.#count });
    queueMicrotask(() => this.dispatchEvent(new CustomEvent("change")));
  }

  /** @param {number} timeout Milliseconds to wait for the answer before sending again. */
  #transmit(timeout) {
    this.#due = true;
    if (!this.to || this.isHeld()) return;
    [this.#due, this.#inFlight, this.#posted] = [false, true, this.#count];
    const { to, sender, handshake, pending: events } = this;
    const numbers = { message_number: ++this.#messageNumber, last_answer: this.#lastAnswer };
    this.post({ to, sender, handshake, events, ...numbers, scene_revisions: { ...this.sceneRevisions } });
    // Only a broken connection loses a message. The wait doubles, so that a slow run does end.
    this.#after("resend", timeout, () => {
      this.#inFlight = false;
      this.#transmit(2 * timeout);
    });
  }

  /** @param {string} name @param {number} milliseconds @param {() => unknown} action */
  #after(name, milliseconds, action) {
    clearTimeout(this.#timers[name]);
    this.#timers[name] = setTimeout(action, milliseconds);
  }
}

export const channel = new Channel();

/** @param {Numbered[]} pending @returns {Numbered[]} Those whose answer is awaited. */
export const unsettled = (pending) => pending.filter((event) => !event.lazy);

/**
 * The step to show: the server's, unless the user has asked for another in a pending event.
 * @param {string} step @param {Numbered[]} pending @param {string} space @param {string} id The document's.
 */
export function stepWanted(step, pending, space, id) {
  const asked = pending.findLast(
    (event) => event.type === "step" && event.space === space && (event.for_document ?? id) === id,
  );
  return asked?.step ?? step;
}
