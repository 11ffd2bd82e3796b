// A chart of plans. A click takes the nearest dot, and the arrow keys the next one.
import { channel } from "../bridge/channel.js";
import { observeTheme, pageIsDark } from "../storage/theme.js";

/**
 * @typedef {object} StaircaseData
 * @property {string} label What the chart chooses, for screen readers.
 * @property {string} svg From staircase.py or site_counts.py in tradeoffs/pictures/.
 * @property {string[]} keys The keys of the dots to step through, from left to right.
 * @property {string} value The key that is chosen.
 * @property {string} words That choice, for screen readers.
 * @property {import("../bridge/channel.js").Event} event Sent with the chosen key as its value.
 * @property {number} ack The number of the last event that the server has applied.
 */

const REACH_PIXELS = 60;
/** @type {Record<string, number>} */
const MOVES = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1, Home: -1e9, End: 1e9 };
const PAPER_PIXELS = 960;

/** Sets the CSS variables that the print rules of tradeoffs.css read. */
function measurePage() {
  const page = document.querySelector(".st-key-view-plans");
  if (!(page instanceof HTMLElement) || matchMedia("print").matches) return;
  page.style.setProperty("--pm-print-width", `${page.offsetWidth}px`);
  page.style.setProperty("--pm-print-zoom", String(Math.min(1, PAPER_PIXELS / page.offsetWidth)));
  page.style.setProperty("--pm-print-map", `${page.querySelector(".pm-bare")?.clientHeight}px`);
}

/** @param {HTMLElement} parent */
export function mount(parent) {
  const root = document.createElement("div");
  Object.assign(root, { className: "pm-plans", tabIndex: 0, role: "slider" });
  /** @type {StaircaseData | undefined} */
  let shown;

  /** @param {string | undefined} value */
  function choose(value) {
    if (shown && value) channel.send({ ...shown.event, value });
  }

  /** @param {MouseEvent} event */
  function nearest({ clientX, clientY }) {
    const dots = [...root.querySelectorAll("circle[data-key]")].map((dot) => {
      const { x, y, width, height } = dot.getBoundingClientRect();
      return { dot, distance: Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY) };
    });
    return dots.filter(({ distance }) => distance < REACH_PIXELS).toSorted((a, b) => a.distance - b.distance)[0]?.dot;
  }

  /** @param {Element | undefined} dot */
  function highlight(dot) {
    root.querySelector(".pm-pointed")?.classList.remove("pm-pointed");
    dot?.classList.add("pm-pointed");
    root.title = dot?.textContent ?? "";
  }

  root.addEventListener("click", (event) => choose(nearest(event)?.getAttribute("data-key") ?? ""));
  root.addEventListener("pointermove", (event) => highlight(nearest(event)));
  root.addEventListener("pointerleave", () => highlight(undefined));
  root.addEventListener("keydown", (event) => {
    if (!shown || !(event.key in MOVES)) return;
    event.preventDefault();
    event.stopPropagation();
    const { keys, ack, event: own } = shown;
    // Start from the last unanswered choice, so that quick key presses add up.
    const pending = channel.since(ack).findLast(({ type }) => type === own.type);
    const at = keys.indexOf(String(pending?.value ?? shown.value)) + MOVES[event.key];
    choose(keys[Math.max(0, Math.min(keys.length - 1, at))]);
  });
  const applyTheme = () => root.classList.toggle("pm-dark", pageIsDark());
  const themes = observeTheme(applyTheme);
  addEventListener("beforeprint", measurePage);
  parent.append(root);
  return {
    /** @param {StaircaseData} data */
    update(data) {
      if (data.svg !== shown?.svg) root.innerHTML = data.svg;
      shown = data;
      root.ariaLabel = data.label;
      root.ariaValueMin = "0";
      root.ariaValueMax = String(data.keys.length - 1);
      root.ariaValueNow = String(Math.max(0, data.keys.indexOf(data.value)));
      root.ariaValueText = data.words;
      applyTheme();
    },
    destroy() {
      themes.disconnect();
      removeEventListener("beforeprint", measurePage);
      root.remove();
    },
  };
}
