/** The entries of a storage area that share a prefix. If it is full or denied, nothing throws. */
export class PrefixedStorage {
  /** @param {"localStorage" | "sessionStorage"} area @param {string} prefix */
  constructor(area, prefix) {
    this.area = area;
    this.prefix = prefix;
  }

  /** @returns {string[]} */
  keys() {
    const all = this.#attempt((storage) => Object.keys(storage)) ?? [];
    return all.flatMap((key) => (key.startsWith(this.prefix) ? key.slice(this.prefix.length) : []));
  }

  /** @param {string} key */
  get(key) {
    return this.#attempt((storage) => storage.getItem(this.prefix + key)) ?? null;
  }

  /** @param {string} key @returns {any} Null if it is missing or damaged. */
  parsed(key) {
    return this.#attempt(() => JSON.parse(this.get(key) ?? "null")) ?? null;
  }

  /** @returns {Record<string, string>} */
  all() {
    return Object.fromEntries(this.keys().map((key) => [key, this.get(key) ?? ""]));
  }

  /** @param {string} key @param {string} value @returns {boolean} Whether there was room. */
  set(key, value) {
    return this.#attempt((storage) => (storage.setItem(this.prefix + key, value), true)) ?? false;
  }

  /** @param {string} key */
  remove(key) {
    this.#attempt((storage) => storage.removeItem(this.prefix + key));
  }

  /** @template T @param {(storage: Storage) => T} use @returns {T | undefined} */
  #attempt(use) {
    try {
      return use(window[this.area]);
    } catch {
      return undefined;
    }
  }
}
