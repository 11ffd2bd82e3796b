// The tab: it owns which page is shown, tells Python what it kept, and keeps what Python answers.
import { Address } from "./url.js";
import { loadPlayer } from "./assets.js";
import { channel, stepWanted } from "./channel.js";
import { Memory, storedShelf } from "../storage/snapshot.js";
import { keepTablesAwake } from "../widgets/tables.js";
import { shareTheme } from "../storage/theme.js";

/**
 * @typedef {object} Answer
 * @property {string} name Of the server's session.
 * @property {string} sender The tab whose hello that session has read.
 * @property {number} ack The number of the last event that was applied.
 * @property {number} beat The number of the last message that was read.
 * @property {number} number Of this answer.
 * @property {Record<string, number>} shown The revision that came with it for each canvas.
 * @property {boolean} crowded Whether other tabs keep the server busy.
 * @property {boolean} dialog Whether a dialog was drawn.
 * @property {string} page The path of the page that was drawn.
 * @property {string[]} pages The paths of all.
 * @property {Record<string, string>} folders Where the modules are served.
 * @property {import("../storage/snapshot.js").Copy | null} copy Null before the hello.
 */

const INSIST_MILLISECONDS = 1500;
const REMEMBERED_ADDRESSES = 4;
// Streamlit repeats our last message with each of its own, and Python its tokens until it hears
// that they came. Above this size, one more message to stop both is the cheaper way.
const HEAVY_CHARACTERS = 50_000;
// The key of a button that sends an event, as `widgets.event_button` writes it.
const SENDS = /\bst-key-send-(\w+)-(\w+)/;

class Tab {
  memory = new Memory();
  /** @type {string | null} A page that was asked for while events were still unanswered. */
  next = null;
  /** Whether the address bar came first, and the session is following it. */
  following = true;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  insisting;
  /** The number of the last answer before the page was asked for. */
  askedAfter = 0;

  /** @param {URL} root @param {Answer} answer */
  constructor(root, answer) {
    this.answer = answer;
    this.folders = JSON.stringify(answer.folders);
    this.address = new Address(root, answer.pages);
    this.page = this.address.page;
    channel.isHeld = () => this.answer.page !== this.page;

    // Streamlit may have changed the address since the document was loaded.
    const [navigation] = performance.getEntriesByType("navigation");
    const loaded = new URL(navigation?.name ?? location.href);
    for (const event of this.memory.unanswered) if (!event.passing) channel.send(event);
    // A reload fetches the address as it was at the click, though an answer may change it after.
    const reloaded = navigation && "type" in navigation && navigation.type === "reload";
    const own = this.written.slice(0, reloaded ? undefined : 1);
    if (!own.includes(loaded.pathname + loaded.search)) this.follow(loaded);
    const paths = answer.pages.map((page) => root.pathname + page);
    shareTheme(loaded.pathname, [...paths, root.pathname.slice(0, -1)].filter(Boolean));
    keepTablesAwake();
    this.listen();
  }

  /** The last few addresses that the tab wrote or followed, the latest first. */
  get written() {
    return this.memory.address?.split(" ") ?? [];
  }

  noteAddress() {
    const all = new Set([this.address.text, ...this.written]);
    this.memory.address = [...all].slice(0, REMEMBERED_ADDRESSES).join(" ");
  }

  listen() {
    channel.addEventListener("change", () => this.record());
    channel.addEventListener("scene", () => this.markSaved());
    channel.addEventListener("page", (event) => {
      if (event instanceof CustomEvent) this.go(event.detail);
    });
    addEventListener("click", (event) => this.clicked(event), { capture: true });
    for (const type of ["pointerdown", "focusin"])
      addEventListener(type, ({ target }) => {
        if (target instanceof Element && !target.closest(".pm-player")) channel.goFirst();
      });
    addEventListener("popstate", (event) => {
      if (!event.isTrusted) return;
      [this.page, this.next] = [this.address.page, null];
      this.follow(new URL(location.href));
      this.insist();
    });
    addEventListener("storage", ({ key, newValue }) => {
      if (!key?.startsWith(storedShelf.prefix)) return;
      const name = key.slice(storedShelf.prefix.length);
      this.memory.overhear(name, newValue);
      channel.send({ type: "stored", key: name, value: newValue });
    });
    addEventListener("beforeunload", (event) => {
      if (!this.memory.isSafe && !this.answer.copy?.query.i) event.preventDefault();
    });
  }

  /** @param {URL} url */
  follow(url) {
    const [page, query] = [this.address.pageOf(url) ?? "", this.address.queryOf(url)];
    this.following = true;
    if (Object.keys(query).length)
      channel.send({ type: "address", page, query, epoch: this.address.epoch });
    this.noteAddress();
  }

  /** @param {MouseEvent} event */
  clicked(event) {
    if (!(event.target instanceof Element)) return;
    const [button, link] = [event.target.closest(".stButton button"), event.target.closest("a")];
    const [, type, space] = button?.closest(".stElementContainer")?.className.match(SENDS) ?? [];
    const page = link?.origin === location.origin ? this.address.pageOf(link) : undefined;
    const elsewhere = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    if (type) channel.send({ type, space });
    else if (button) return channel.giveWay();
    else if (link && page !== undefined && !this.queried(link) && !elsewhere) this.go(page);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  /** @param {HTMLAnchorElement} link Whether it leads to more than a page of this tab. */
  queried(link) {
    return link.target === "_blank" || Object.keys(this.address.queryOf(new URL(link.href))).length;
  }

  /** @param {string} page It waits for the last answer, which completes the address being left. */
  go(page) {
    this.next = page === this.page ? null : page;
    channel.hurry();
    this.record();
  }

  // Streamlit returns to the old page if one of its widgets sends a message during the change.
  insist() {
    clearTimeout(this.insisting);
    this.insisting = setTimeout(() => {
      if (this.answer.page === this.page) return;
      if (this.address.page !== this.page || this.answer.number > this.askedAfter)
        this.visit(this.page);
      else this.insist();
    }, INSIST_MILLISECONDS);
  }

  /** @param {string} page */
  visit(page) {
    [this.page, this.next, this.askedAfter] = [page, null, this.answer.number];
    this.address.visit(page);
    this.insist();
  }

  /** @param {Answer} answer */
  hear(answer) {
    // The server was upgraded, and no longer serves the modules that are running here.
    if (JSON.stringify(answer.folders) !== this.folders) return location.reload();
    const greeted = answer.sender === channel.sender;
    const heavy = greeted && JSON.stringify([channel.hello, answer.copy?.tokens]).length;
    this.answer = greeted ? answer : { ...answer, copy: null };
    if (answer.page !== this.page) this.insist();
    if (!greeted && channel.to !== answer.name) channel.greet(answer.name, this.memory.hello());
    if (this.answer.copy) {
      channel.answered(answer);
      this.memory.keep(this.answer.copy, channel.pending);
    }
    this.record();
    if (Number(heavy) > HEAVY_CHARACTERS) channel.flush();
    channel.resume();
  }

  // Storage comes first: the address may have to wait, or be refused.
  record() {
    const [{ copy, page }, { pending }] = [this.answer, channel];
    this.memory.write(pending);
    const here = page === this.page && page === this.address.page;
    if (copy && here && !pending.some(({ type }) => type === "address")) {
      const step = stepWanted(copy.step, pending, copy.space, copy.epoch);
      this.address.show({ ...copy.query, ...(step && { step }) }, copy.epoch, {
        replace: this.following,
        urgent: this.next !== null && !pending.length,
        again: () => this.record(),
      });
      this.following &&= this.address.isBehind;
      this.noteAddress();
    }
    if (this.next !== null && (!pending.length || !here)) this.visit(this.next);
    this.markSaved();
  }

  // A run's scenes arrive before its answer, so a canvas may show what is not yet kept.
  markSaved() {
    const [{ copy, page, shown }, { pending, have }] = [this.answer, channel];
    const inStep = Object.entries(shown).every(([key, given]) => (have[key] ?? given) === given);
    const done = copy && page === this.page && !pending.length && !this.address.isBehind;
    document.documentElement.dataset.saved = String(Boolean(done) && inStep && this.next === null);
  }
}

/** @type {Tab | undefined} */
let tab;

/** @param {HTMLElement} _parent @param {import("./assets.js").Locate} url @param {URL} root */
export function mount(_parent, url, root) {
  // Fetched while the hello is under way. If it fails, the canvas tries again and reports it.
  loadPlayer(url).catch(() => {});
  return {
    /** @param {Answer} answer @param {(message: object) => void} post */
    update(answer, post) {
      channel.post = post;
      (tab ??= new Tab(root, answer)).hear(answer);
    },
    destroy() {},
  };
}
