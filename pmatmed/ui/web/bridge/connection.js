// The tab's connection to its session. It decides which page is shown, sends the stored session in
// the handshake, and writes each answer to storage and to the address bar.
import { AddressBar } from "./url.js";
import { loadStyle } from "./assets.js";
import { channel, stepWanted, unsettled } from "./channel.js";
import { SessionStore, sharedStorage } from "../storage/snapshot.js";
import { keepTablesAwake } from "../widgets/tables.js";
import { shareTheme } from "../storage/theme.js";

/**
 * @typedef {object} Answer
 * @property {string} name Identifies the server's session.
 * @property {string} sender The tab whose handshake that session has read.
 * @property {number} ack The number of the last event that was applied.
 * @property {number} message_number The number of the last message that was read.
 * @property {number} answer_number Counts the answers of that session.
 * @property {Record<string, number>} sent_revisions The scene revision that each canvas was sent.
 * @property {boolean} dialog Whether a dialog was drawn.
 * @property {string} page The path of the page that was drawn.
 * @property {string[]} pages The paths of all pages.
 * @property {Record<string, string>} folders Where the modules are served; changes with an upgrade.
 * @property {import("../storage/snapshot.js").SessionCopy | null} copy Null before the handshake.
 */

const RETRY_VISIT_MILLISECONDS = 1500;
// Streamlit repeats our last message with each of its own, and the server repeats tokens until the
// tab confirms them. If either is longer than this, an extra message is sent to stop the repeats.
const MAX_REPEATED_CHARACTERS = 50_000;
// The key of a button that sends an event, as `widgets.event_button` writes it.
const EVENT_BUTTON = /\bst-key-send-(\w+)-(\w+)/;

class Connection {
  store = new SessionStore();
  /** @type {string | null} A page that was asked for while events were still unanswered. */
  next = null;
  /** Whether the session is still following a URL, whose history entry is then replaced. */
  following = true;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  retryTimer;
  /** The number of the last answer before the page was asked for. */
  askedAfter = 0;

  /** @param {URL} root @param {Answer} answer */
  constructor(root, answer) {
    this.answer = answer;
    this.folders = JSON.stringify(answer.folders);
    this.address = new AddressBar(root, answer.pages);
    this.page = this.address.page;
    channel.isHeld = () => this.answer.page !== this.page;

    // Streamlit may have changed the address since the document was loaded.
    const [navigation] = performance.getEntriesByType("navigation");
    const loaded = new URL(navigation?.name ?? location.href);
    // An earlier release also stored the positions of a drag, marked `passing`. They are no edits.
    for (const event of this.store.unanswered) if (!event.passing) channel.send(event);
    // A reload fetches the address as it was at the click, though an answer may change it after.
    const reloaded = navigation && "type" in navigation && navigation.type === "reload";
    const own = this.store.ownUrls.slice(0, reloaded ? undefined : 1);
    if (!own.includes(loaded.pathname + loaded.search)) this.follow(loaded);
    const paths = answer.pages.map((page) => root.pathname + page);
    shareTheme(loaded.pathname, [...paths, root.pathname.slice(0, -1)].filter(Boolean));
    keepTablesAwake();
    this.listen();
  }

  listen() {
    channel.addEventListener("change", () => this.save());
    channel.addEventListener("scene", () => this.markSaved());
    channel.addEventListener("page", (event) => {
      if (event instanceof CustomEvent) this.go(event.detail);
    });
    addEventListener("click", (event) => this.clicked(event), { capture: true });
    for (const type of ["pointerdown", "focusin"])
      addEventListener(type, ({ target }) => {
        if (target instanceof Element && !target.closest(".pm-player")) channel.sendBeforeWidget();
      });
    addEventListener("popstate", (event) => {
      if (!event.isTrusted) return;
      [this.page, this.next] = [this.address.page, null];
      this.follow(new URL(location.href));
      this.retryVisit();
    });
    addEventListener("storage", ({ key, newValue }) => {
      if (!key?.startsWith(sharedStorage.prefix)) return;
      const name = key.slice(sharedStorage.prefix.length);
      this.store.noteShared(name, newValue);
      channel.send({ type: "stored", key: name, value: newValue });
    });
    addEventListener("beforeunload", (event) => {
      if (!this.store.isSafe && !this.answer.copy?.query.i) event.preventDefault();
    });
  }

  /** @param {URL} url */
  follow(url) {
    const [page, query] = [this.address.pageOf(url) ?? "", this.address.queryOf(url)];
    this.following = true;
    if (Object.keys(query).length)
      channel.send({ type: "address", page, query, document_id: this.address.documentId });
    this.store.addOwnUrl(this.address.text);
  }

  /** @param {MouseEvent} event */
  clicked(event) {
    if (!(event.target instanceof Element)) return;
    const [button, link] = [event.target.closest(".stButton button"), event.target.closest("a")];
    const [, type, space] = button?.closest(".stElementContainer")?.className.match(EVENT_BUTTON) ?? [];
    const page = link?.origin === location.origin ? this.address.pageOf(link) : undefined;
    const elsewhere = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    if (type) channel.send({ type, space });
    else if (button) return channel.giveWay();
    else if (link && page !== undefined && !this.isDeepLink(link) && !elsewhere) this.go(page);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  /** @param {HTMLAnchorElement} link Whether it opens a new tab or has a query of ours. */
  isDeepLink(link) {
    return link.target === "_blank" || Object.keys(this.address.queryOf(new URL(link.href))).length;
  }

  /** @param {string} page Shown once pending events are answered, so the old page's URL is final. */
  go(page) {
    this.next = page === this.page ? null : page;
    this.save();
  }

  // Streamlit returns to the old page if one of its widgets sends a message during a change of
  // page, so the change is repeated until an answer names the new page.
  retryVisit() {
    clearTimeout(this.retryTimer);
    this.retryTimer = setTimeout(() => {
      if (this.answer.page === this.page) return;
      if (this.address.page !== this.page || this.answer.answer_number > this.askedAfter)
        this.visit(this.page);
      else this.retryVisit();
    }, RETRY_VISIT_MILLISECONDS);
  }

  /** @param {string} page */
  visit(page) {
    [this.page, this.next, this.askedAfter] = [page, null, this.answer.answer_number];
    this.address.visit(page);
    this.retryVisit();
  }

  /** @param {Answer} answer */
  receive(answer) {
    // After an upgrade the server no longer serves the modules that run here. This test comes
    // first, because any other field of the answer may have changed.
    if (JSON.stringify(answer.folders) !== this.folders) return location.reload();
    const connected = answer.sender === channel.sender;
    const repeated = connected && JSON.stringify([channel.handshake, answer.copy?.tokens]).length;
    this.answer = connected ? answer : { ...answer, copy: null };
    if (answer.page !== this.page) this.retryVisit();
    if (!connected && channel.to !== answer.name) channel.connect(answer.name, this.store.handshake());
    if (this.answer.copy) {
      channel.answered(answer);
      this.store.update(this.answer.copy, channel.pending);
    }
    this.save();
    if (Number(repeated) > MAX_REPEATED_CHARACTERS) channel.flush();
    channel.resume();
  }

  // Storage is written first, because a change of URL may be delayed or refused.
  save() {
    // A change of page waits for every event, so no step may be held back meanwhile.
    if (this.next !== null) channel.flushSteps();
    const [{ copy, page }, { pending }] = [this.answer, channel];
    this.store.write(pending);
    const here = page === this.page && page === this.address.page;
    if (copy && here && !pending.some(({ type }) => type === "address")) {
      const step = stepWanted(copy.step, pending, copy.space, copy.document_id);
      this.address.show({ ...copy.query, ...(step && { step }) }, copy.document_id, {
        replace: this.following,
        urgent: this.next !== null && !pending.length,
        retry: () => this.save(),
      });
      this.following &&= this.address.isBehind;
      this.store.addOwnUrl(this.address.text);
    }
    if (this.next !== null && (!pending.length || !here)) this.visit(this.next);
    this.markSaved();
  }

  // Sets `data-saved` once storage and the URL hold all that is shown. A run's scenes arrive before
  // its answer, so the revisions are compared too.
  markSaved() {
    const [{ copy, page, sent_revisions }, { pending, sceneRevisions: held }] = [this.answer, channel];
    const inSync = Object.entries(sent_revisions).every(([key, sent]) => (held[key] ?? sent) === sent);
    const done = copy && page === this.page && !unsettled(pending).length && !this.address.isBehind;
    document.documentElement.dataset.saved = String(Boolean(done) && inSync && this.next === null);
  }
}

/** @type {Connection | undefined} */
let connection;

/** @param {HTMLElement} _parent @param {import("./assets.js").AssetUrl} url @param {URL} root */
export function mount(_parent, url, root) {
  // Fetch the style during the handshake. If that fails, the canvas tries again and reports it.
  loadStyle(url).catch(() => {});
  return {
    /** @param {Answer} answer @param {(message: object) => void} post */
    update(answer, post) {
      // If the app was upgraded into another folder, Streamlit mounts this module afresh, beside
      // the old release's, which has set `data-saved`. Both would write to storage, so reload.
      if (!connection && "saved" in document.documentElement.dataset) return location.reload();
      channel.post = post;
      (connection ??= new Connection(root, answer)).receive(answer);
    },
    destroy() {},
  };
}
