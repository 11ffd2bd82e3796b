// The player in a frame of a notebook's output. The frame keeps styles and keys apart, so this
// only follows the notebook's theme, and gives back the wheel and the keys that are the notebook's.
import * as drawing from "../render/svg-renderer.js";
import { Player } from "../player.js";
/** @import { Scene } from "pmatmed/contract" */

// Null where the notebook walls its outputs off. The player then keeps to itself.
const frame = /** @type {HTMLElement | null} */ (window.frameElement);

/** Every notebook marks its theme in its own way, but all write in light ink on a dark one. */
function isDark() {
  const ink = frame && parent.getComputedStyle(frame).color.match(/^rgba?\((\d+), (\d+), (\d+)/);
  if (!ink) return matchMedia("(prefers-color-scheme: dark)").matches;
  return Number(ink[1]) + Number(ink[2]) + Number(ink[3]) > 3 * 128;
}

/** @param {Player} player */
function followTheme(player) {
  const check = () => player.root.classList.contains("pm-dark") !== player.dark && player.render();
  const observer = new MutationObserver(check);
  for (const root of frame?.ownerDocument.querySelectorAll("html, body") ?? [])
    observer.observe(root, { attributes: true });
  addEventListener("pagehide", () => observer.disconnect());
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", check);
}

/** A presentation would fill only the frame, so the frame takes the screen. @param {Player} player */
function presentOnFullScreen(player) {
  let presenting = false;
  new MutationObserver(() => {
    if (presenting === player.presenting) return;
    presenting = player.presenting;
    // Where that is refused, the presentation stays in the frame.
    if (presenting) document.documentElement.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
  }).observe(player.root, { attributeFilter: ["class"] });
  document.addEventListener("fullscreenchange", () => {
    if (!document.fullscreenElement && player.presenting) player.present(false);
  });
}

/**
 * Running a cell and saving still work, and Esc leaves the player once it has nothing to close.
 * Plain letters stay here, since in a notebook they would add and delete cells.
 * @param {KeyboardEvent} event @param {Player} player
 */
function handBack(event, player) {
  const { key, code, keyCode, shiftKey, ctrlKey, altKey, metaKey } = event;
  const cell = /** @type {HTMLElement | null | undefined} */ (frame?.closest("[tabindex]"));
  const runs = key === "Enter" && (shiftKey || ctrlKey || altKey || metaKey);
  const saves = key === "s" && (ctrlKey || metaKey);
  const leaves = key === "Escape" && !player.selected && !player.inside.open;
  if (!cell || player.presenting || !(runs || saves || leaves)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  cell.focus({ preventScroll: true });
  const pressed = { key, code, keyCode, shiftKey, ctrlKey, altKey, metaKey };
  cell.dispatchEvent(new KeyboardEvent("keydown", { ...pressed, bubbles: true, cancelable: true }));
}

/** @param {HTMLElement} place @param {Scene} scene */
export function start(place, scene) {
  // Before the player's own listeners, so that these come first.
  addEventListener("keydown", (event) => handBack(event, player), { capture: true });
  // Someone who scrolls down the notebook must not be caught by a picture. Ctrl, or a pinch, zooms.
  /** @param {WheelEvent} event */
  const scroll = (event) => event.ctrlKey || player.presenting || event.stopPropagation();
  addEventListener("wheel", scroll, { capture: true });
  place.replaceChildren();
  const player = new Player(place, drawing, isDark);
  player.show(scene, { standalone: true });
  followTheme(player);
  presentOnFullScreen(player);
}
