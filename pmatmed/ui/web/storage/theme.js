// Streamlit stores the choice of light or dark under the path that the document was loaded with.
// Copying it to the paths of the other pages makes it one choice for the whole app.
import { Shelf } from "./prefixed-storage.js";

const shelf = new Shelf("localStorage", "stActiveTheme-");

/** @param {string} loadedPath @param {string[]} paths */
export function shareTheme(loadedPath, paths) {
  const ownKey = () => shelf.keys().find((key) => key.replace(/-v\d+$/, "") === loadedPath) ?? "";
  let known = shelf.get(ownKey());
  const share = () => {
    const [key, choice] = [ownKey(), shelf.get(ownKey())];
    if (choice === null || choice === known) return;
    known = choice;
    for (const path of paths) shelf.set(path + key.slice(loadedPath.length), choice);
  };
  const app = document.querySelector(".stApp");
  if (app) new MutationObserver(share).observe(app, { attributeFilter: ["class"] });
  // A choice may leave the colours as they are: "Light" on a system that is light.
  addEventListener("click", () => setTimeout(share));
  addEventListener("pagehide", share);
}
