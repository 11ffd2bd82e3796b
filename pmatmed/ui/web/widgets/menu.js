// A toolbar's menu. A choice is an event like an edit or a step, and so keeps its turn among them.
import { channel } from "../bridge/channel.js";
import { clearRecent, recent, recentChanges } from "../storage/recent.js";

/**
 * @typedef {object} Shown
 * @property {string} label For screen readers.
 * @property {[unknown, string][]} options Each value, and its words.
 * @property {unknown} value The server's.
 * @property {import("../bridge/channel.js").Event} event Sent with the chosen value.
 * @property {number} ack The number of the last event that the server has applied.
 * @property {string | null} recent If given, recent instances are listed, but for this epoch.
 */
/** @typedef {{words: string, choose?: () => number | void}} Entry */

const WHEN = new Intl.DateTimeFormat(undefined, {
  day: "numeric",
  month: "short",
  hour: "numeric",
  minute: "2-digit",
});

/** @param {Shown} shown @returns {Entry[]} */
function recentEntries({ recent: own, event }) {
  const all = own === null ? [] : recent();
  const entries = all
    .filter(({ epoch }) => epoch !== own)
    .map(({ title, time, token }) => ({
      words: `${title} (${token ? WHEN.format(time) : "too large to keep"})`,
      choose: token ? () => channel.send({ type: "open", space: event.space, token }) : undefined,
    }));
  const clear = () => {
    if (confirm("Remove the recent drawings and uploads from this browser?")) clearRecent();
  };
  return all.length ? [...entries, { words: "Clear the recent ones…", choose: clear }] : [];
}

/** @param {HTMLSelectElement} select */
function isOpen(select) {
  return CSS.supports("selector(:open)") && select.matches(":open");
}

/** @param {HTMLElement} parent */
export function mount(parent) {
  const select = Object.assign(document.createElement("select"), { className: "pm-choice" });
  const ending = new AbortController();
  const { signal } = ending;
  /** @type {Shown | undefined} */
  let shown;
  /** @type {Map<HTMLOptionElement, Entry>} */
  const entries = new Map();
  let [listed, chosenAt] = ["", 0];
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let retry;

  /** @param {Entry} entry */
  function option(entry) {
    const element = Object.assign(new Option(entry.words), { disabled: !entry.choose });
    entries.set(element, entry);
    return element;
  }

  function render() {
    clearTimeout(retry);
    if (!shown || chosenAt > shown.ack) return;
    // The options must not move under the pointer.
    if (isOpen(select)) return void (retry = setTimeout(render, 100));
    const { label, options, value, event } = shown;
    const own = recentEntries(shown);
    const listing = JSON.stringify([options, event, own.map(({ words }) => words), shown.recent]);
    if (listing !== listed) {
      listed = listing;
      entries.clear();
      const fixed = options.map(([choice, words]) =>
        option({ words, choose: () => channel.send({ ...event, value: choice }) }),
      );
      const group = Object.assign(document.createElement("optgroup"), { label: "Recent" });
      group.append(...own.map(option));
      // A button of its own lets long words end in an ellipsis, where a browser supports that.
      const face = document.createElement("button");
      face.append(document.createElement("selectedcontent"));
      select.replaceChildren(face, ...fixed, ...(own.length ? [group] : []));
    }
    select.ariaLabel = label;
    select.selectedIndex = options.findIndex(([choice]) => choice === value);
  }

  select.addEventListener("change", () => {
    chosenAt = entries.get(select.selectedOptions[0])?.choose?.() ?? 0;
    render();
  });
  recentChanges.addEventListener("change", render, { signal });
  addEventListener("storage", render, { signal });
  return {
    /** @param {Shown} data */
    update(data) {
      shown = data;
      render();
      if (!select.isConnected) parent.append(select);
    },
    destroy() {
      clearTimeout(retry);
      ending.abort();
      select.remove();
    },
  };
}
