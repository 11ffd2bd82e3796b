// The player in the iframe of a notebook's output. The iframe isolates styles and keys, so this
// module only follows the notebook's theme and leaves the notebook its scrolling and shortcuts.
import * as renderer from "../render/svg-renderer.js";
import { Player } from "../player.js";
/** @import { Scene } from "pmatmed/contract" */

// Null if the notebook sandboxes its outputs, in which case the player cannot reach the notebook.
const frame = /** @type {HTMLElement | null} */ (window.frameElement);

/** Notebooks mark their themes in different ways, so a dark one is recognised by its light text. */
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

/** Makes the iframe full-screen for as long as the player presents. @param {Player} player */
function presentOnFullScreen(player) {
  let presenting = false;
  new MutationObserver(() => {
    if (presenting === player.presenting) return;
    presenting = player.presenting;
    // If full screen is refused, the presentation stays in the frame.
    if (presenting) document.documentElement.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
  }).observe(player.root, { attributeFilter: ["class"] });
  document.addEventListener("fullscreenchange", () => {
    if (!document.fullscreenElement && player.presenting) player.present(false);
  });
}

/**
 * Forwards to the notebook the keys that run a cell or save, and Esc if the player has nothing to
 * close. Plain letters are not forwarded, since in a notebook they add and delete cells.
 * @param {KeyboardEvent} event @param {Player} player
 */
function forwardShortcut(event, player) {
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
  // These listeners are added before the player's own, so that they run first.
  addEventListener("keydown", (event) => forwardShortcut(event, player), { capture: true });
  // The wheel scrolls the notebook. It zooms only with Ctrl, as in a pinch, or in a presentation.
  /** @param {WheelEvent} event */
  const scroll = (event) => event.ctrlKey || player.presenting || event.stopPropagation();
  addEventListener("wheel", scroll, { capture: true });
  place.replaceChildren();
  const player = new Player(place, renderer, isDark);
  player.show(scene, { standalone: true });
  followTheme(player);
  presentOnFullScreen(player);
}
