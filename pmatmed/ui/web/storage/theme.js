// Streamlit stores the choice of light or dark under the path that the document was loaded with.
// Copying it to the paths of the other pages makes it one choice for the whole app.
import { PrefixedStorage } from "../../../player/web/prefixed-storage.js";

const storage = new PrefixedStorage("localStorage", "stActiveTheme-");

export function pageIsDark() {
  const colour = getComputedStyle(document.querySelector(".stApp") ?? document.body).backgroundColor;
  const [r, g, b] = (colour.match(/[\d.]+/g) ?? []).map(Number);
  return r + g + b < 384;
}

/** @param {() => void} changed @returns {MutationObserver} Disconnect it to stop observing. */
export function observeTheme(changed) {
  const observer = new MutationObserver(changed);
  observer.observe(document.querySelector(".stApp") ?? document.body, { attributeFilter: ["class"] });
  return observer;
}

/** @param {string} loadedPath @param {string[]} paths */
export function shareTheme(loadedPath, paths) {
  const ownKey = () => storage.keys().find((key) => key.replace(/-v\d+$/, "") === loadedPath) ?? "";
  let known = storage.get(ownKey());
  const share = () => {
    const [key, choice] = [ownKey(), storage.get(ownKey())];
    if (choice === null || choice === known) return;
    known = choice;
    for (const path of paths) storage.set(path + key.slice(loadedPath.length), choice);
  };
  observeTheme(share);
  // The observer misses a choice that changes no colour, such as "Light" on a light system.
  addEventListener("click", () => setTimeout(share));
  addEventListener("pagehide", share);
}
