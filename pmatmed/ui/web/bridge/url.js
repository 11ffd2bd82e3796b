// The address bar and the browser's history.
import { fromStored, toStored } from "../storage/stored-names.js";

// Safari throws after 100 changes of URL in 30 seconds. A token bucket with this size and rate
// allows at most 15 + 75, which leaves a few for changes of page, since those never wait.
const BURST = 15;
const MILLISECONDS_PER_CHANGE = 400;
// Streamlit reads these from the address whenever it draws.
const STREAMLIT_KEYS = ["embed", "embed_options"];

export class AddressBar {
  #credit = BURST;
  #creditedAt = performance.now();
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  /** Whether the last URL given to `show` has yet to be written. */
  isBehind = false;

  /** @param {URL} root @param {string[]} pages Their paths below the root; "" is the first. */
  constructor(root, pages) {
    this.root = root;
    this.pages = pages;
  }

  /** @param {{pathname: string}} url @returns {string | undefined} */
  pageOf({ pathname }) {
    const path = `${pathname.replace(/\/+$/, "")}/`;
    return this.pages.find((page) => path === this.root.pathname + (page && `${page}/`));
  }

  get page() {
    return this.pageOf(location) ?? "";
  }

  get text() {
    return location.pathname + location.search;
  }

  /** @returns {string | undefined} The document that this entry of the browser's history showed. */
  get documentId() {
    return fromStored(history.state).document_id;
  }

  /** @param {URL} url @returns {Record<string, string>} The part of its query that is ours. */
  queryOf(url) {
    return Object.fromEntries([...url.searchParams].filter(([k]) => !STREAMLIT_KEYS.includes(k)));
  }

  /**
   * Another document gets a history entry of its own, so that Back returns to the last instance.
   * @param {Record<string, string>} query
   * @param {string} documentId
   * @param {{replace: boolean, urgent: boolean, retry: () => void}} how
   *   `retry` is called when a change that had to wait may be made.
   */
  show(query, documentId, { replace, urgent, retry }) {
    clearTimeout(this.#timer);
    const text = this.#withQuery(location.pathname, query);
    this.isBehind = text !== this.text || documentId !== this.documentId;
    if (!this.isBehind) return;
    // An iframe pushes no entries, since they would join the history of the page that holds it.
    const push = !replace && parent === window && (this.documentId ?? documentId) !== documentId;
    const allowed = this.#refill() >= (urgent ? -5 : 1);
    const state = toStored({ document_id: documentId });
    this.isBehind = !(allowed && this.#change(push ? "pushState" : "replaceState", state, text));
    if (this.isBehind) this.#timer = setTimeout(retry, MILLISECONDS_PER_CHANGE);
  }

  /** @param {string} page Streamlit is made to follow, as it does after Back or Forward. */
  visit(page) {
    if (page !== this.page)
      this.#change("pushState", {}, this.#withQuery(this.root.pathname + page, {}));
    dispatchEvent(new PopStateEvent("popstate"));
  }

  /** @param {string} path @param {Record<string, string>} query */
  #withQuery(path, query) {
    const foreign = [...new URLSearchParams(location.search)].filter(([key]) =>
      STREAMLIT_KEYS.includes(key),
    );
    const text = String(new URLSearchParams([...Object.entries(query), ...foreign]));
    return text ? `${path}?${text}` : path;
  }

  #refill() {
    const now = performance.now();
    this.#credit = Math.min(BURST, this.#credit + (now - this.#creditedAt) / MILLISECONDS_PER_CHANGE);
    this.#creditedAt = now;
    return this.#credit;
  }

  /** @param {"pushState" | "replaceState"} method @param {object} state @param {string} text */
  #change(method, state, text) {
    this.#credit = this.#refill() - 1;
    try {
      history[method](state, "", text);
      return true;
    } catch {
      return false;
    }
  }
}
