// A toolbar's menu. A choice is sent as an event, so it is applied in order with edits and steps.
import { channel } from "../bridge/channel.js";
import { clearRecent, recent, recentChanges } from "../storage/recent.js";

/**
 * @typedef {object} MenuData
 * @property {string} label For screen readers.
 * @property {[unknown, string, string | null][]} options Each value, its label and its heading.
 * @property {unknown} value The current value on the server.
 * @property {import("../bridge/channel.js").Event} event Sent with the chosen value.
 * @property {number} ack The number of the last event that the server has applied.
 * @property {string | null} recent If a document id, all other recent documents are listed.
 */
/** @typedef {{text: string, choose?: () => number | void}} Entry */

const TIME_FORMAT = new Intl.DateTimeFormat(undefined, {
  day: "numeric",
  month: "short",
  hour: "numeric",
  minute: "2-digit",
});

/** @param {MenuData} shown @returns {Entry[]} */
function recentEntries({ recent: own, event }) {
  const all = own === null ? [] : recent();
  const entries = all
    .filter(({ id }) => id !== own)
    .map(({ title, time, token }) => ({
      text: `${title} (${token ? TIME_FORMAT.format(time) : "too large to keep"})`,
      choose: token ? () => channel.send({ type: "open", space: event.space, token }) : undefined,
    }));
  const clear = () => {
    if (confirm("Remove the recent drawings and uploads from this browser?")) clearRecent();
  };
  return all.length ? [...entries, { text: "Clear the recent ones…", choose: clear }] : [];
}

/** @param {string} label */
const optionGroup = (label) => Object.assign(document.createElement("optgroup"), { label });

/** @param {HTMLSelectElement} select */
function isOpen(select) {
  return CSS.supports("selector(:open)") && select.matches(":open");
}

/** @param {HTMLElement} parent */
export function mount(parent) {
  const select = Object.assign(document.createElement("select"), { className: "pm-choice" });
  const lifetime = new AbortController();
  const { signal } = lifetime;
  /** @type {MenuData | undefined} */
  let shown;
  /** @type {Map<HTMLOptionElement, Entry>} */
  const entries = new Map();
  let [listed, chosenAt] = ["", 0];
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let retry;

  /** @param {Entry} entry */
  function option(entry) {
    const element = Object.assign(new Option(entry.text), { disabled: !entry.choose });
    entries.set(element, entry);
    return element;
  }

  function render() {
    clearTimeout(retry);
    if (!shown || chosenAt > shown.ack) return;
    // Wait while the menu is open, so that no option moves under the pointer.
    if (isOpen(select)) return void (retry = setTimeout(render, 100));
    const { label, options, value, event } = shown;
    const own = recentEntries(shown);
    const listing = JSON.stringify([options, event, own.map(({ text }) => text), shown.recent]);
    if (listing !== listed) {
      listed = listing;
      entries.clear();
      /** @type {(HTMLOptionElement | HTMLOptGroupElement)[]} */
      const fixed = [];
      for (const [choice, text, heading] of options) {
        const element = option({ text, choose: () => channel.send({ ...event, value: choice }) });
        if (heading && fixed.at(-1)?.label !== heading) fixed.push(optionGroup(heading));
        if (heading) fixed.at(-1)?.append(element);
        else fixed.push(element);
      }
      const group = optionGroup("Recent");
      group.append(...own.map(option));
      // The select's own button lets a long label end in an ellipsis, where a browser supports that.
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
    /** @param {MenuData} data */
    update(data) {
      shown = data;
      render();
      if (!select.isConnected) parent.append(select);
    },
    destroy() {
      clearTimeout(retry);
      lifetime.abort();
      select.remove();
    },
  };
}
