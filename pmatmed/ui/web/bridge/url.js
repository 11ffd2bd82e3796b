// The address bar and the browser's history.

// Safari throws after 100 changes in 30 seconds. These allow at most 15 + 75, leaving a few for
// changes of page, which never wait.
const BURST = 15;
const MILLISECONDS_A_CHANGE = 400;
// Streamlit reads these from the address whenever it draws.
const STREAMLITS_OWN = ["embed", "embed_options"];

export class Address {
  #credit = BURST;
  #creditedAt = performance.now();
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  /** Whether the bar is behind what it was last asked to show. */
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

  /** @returns {string | undefined} The epoch that this entry of the browser's history showed. */
  get epoch() {
    return history.state?.epoch;
  }

  /** @param {URL} url @returns {Record<string, string>} The part of its query that is ours. */
  queryOf(url) {
    return Object.fromEntries([...url.searchParams].filter(([k]) => !STREAMLITS_OWN.includes(k)));
  }

  /**
   * Another epoch gets an entry of its own, so that Back returns to the last instance.
   * @param {Record<string, string>} query
   * @param {string} epoch
   * @param {{replace: boolean, urgent: boolean, again: () => void}} how
   *   `again` is called when a change that had to wait may be made.
   */
  show(query, epoch, { replace, urgent, again }) {
    clearTimeout(this.#timer);
    const text = this.#withQuery(location.pathname, query);
    this.isBehind = text !== this.text || epoch !== this.epoch;
    if (!this.isBehind) return;
    // A frame's entries would join those of the page that holds it.
    const push = !replace && parent === window && (this.epoch ?? epoch) !== epoch;
    const allowed = this.#earn() >= (urgent ? -5 : 1);
    this.isBehind = !(allowed && this.#change(push ? "pushState" : "replaceState", { epoch }, text));
    if (this.isBehind) this.#timer = setTimeout(again, MILLISECONDS_A_CHANGE);
  }

  /** @param {string} page Streamlit follows the address as it does after Back or Forward. */
  visit(page) {
    if (page !== this.page)
      this.#change("pushState", {}, this.#withQuery(this.root.pathname + page, {}));
    dispatchEvent(new PopStateEvent("popstate"));
  }

  /** @param {string} path @param {Record<string, string>} query */
  #withQuery(path, query) {
    const foreign = [...new URLSearchParams(location.search)].filter(([key]) =>
      STREAMLITS_OWN.includes(key),
    );
    const text = String(new URLSearchParams([...Object.entries(query), ...foreign]));
    return text ? `${path}?${text}` : path;
  }

  #earn() {
    const now = performance.now();
    this.#credit = Math.min(BURST, this.#credit + (now - this.#creditedAt) / MILLISECONDS_A_CHANGE);
    this.#creditedAt = now;
    return this.#credit;
  }

  /** @param {"pushState" | "replaceState"} method @param {object} state @param {string} text */
  #change(method, state, text) {
    this.#credit = this.#earn() - 1;
    try {
      history[method](state, "", text);
      return true;
    } catch {
      return false;
    }
  }
}
