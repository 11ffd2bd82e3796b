// A slider that sends each value as it moves. Streamlit's own waits until it is let go.
import { channel } from "../bridge/channel.js";

/**
 * @typedef {object} SliderData
 * @property {string} label Shown above it.
 * @property {[number, number, number]} range The least value, the greatest, and the step.
 * @property {number} value The server's.
 * @property {import("../bridge/channel.js").Event} event Sent with the new value.
 * @property {number} ack The number of the last event that the server has applied.
 */

/** @param {HTMLElement} parent */
export function mount(parent) {
  const root = Object.assign(document.createElement("label"), { className: "pm-slider" });
  const [words, reading] = [document.createElement("span"), document.createElement("strong")];
  const input = Object.assign(document.createElement("input"), { type: "range" });
  /** @type {SliderData | undefined} */
  let shown;
  /** Names the drag under way, whose changes are undone together. */
  let gesture = "";

  input.addEventListener("input", () => {
    gesture ||= `slider ${Math.random()}`;
    reading.textContent = input.value;
    if (shown) channel.send({ ...shown.event, value: input.valueAsNumber, gesture });
  });
  input.addEventListener("change", () => (gesture = ""));
  root.append(words, reading, input);
  parent.append(root);
  return {
    /** @param {SliderData} data */
    update(data) {
      shown = data;
      words.textContent = input.ariaLabel = data.label;
      [input.min, input.max, input.step] = data.range.map(String);
      if (channel.since(data.ack).some(({ type }) => type === data.event.type)) return;
      input.value = reading.textContent = String(data.value);
    },
    destroy: () => root.remove(),
  };
}
