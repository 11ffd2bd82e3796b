// The buttons that save a picture as SVG or PNG, and their options.
import { button, h, svg } from "../dom.js";
import { toXml } from "../render/svg-renderer.js";

/**
 * @typedef {{caption: boolean, fit: boolean}} Choices
 * @typedef {{root: Element, width: number, height: number}} Saved An SVG element and its size.
 */

const PNG_SCALE = 2;

/** @type {Choices} Shared by all pictures of the page. */
const choices = { caption: true, fit: false };

/** The page's font as a CSS rule with the font file embedded, since its widths placed the labels. */
async function embeddedFont() {
  const rules = [...document.styleSheets]
    .filter(({ href }) => href?.startsWith(location.origin))
    .flatMap((sheet) => [...sheet.cssRules].map((rule) => ({ rule, base: sheet.href ?? "" })));
  for (const { rule, base } of rules) {
    const upright = /^@font-face(?!.*italic).*"Source Sans"/s.test(rule.cssText);
    const file = upright && rule.cssText.match(/url\("(.*?)"\)/)?.[1];
    const response = file && (await fetch(new URL(file, base)).catch(() => null));
    if (!file || !response || !response.ok) continue;
    const bytes = new Uint8Array(await response.arrayBuffer());
    const data = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    return rule.cssText.replace(file, `data:font/woff2;base64,${data}`);
  }
  return "";
}

/** @param {Saved} picture @param {string} name @param {string} format "svg" or "png". */
async function save({ root, width, height }, name, format) {
  root.prepend(svg("style", {}, await embeddedFont()));
  let href = URL.createObjectURL(new Blob([toXml(root)], { type: "image/svg+xml" }));
  if (format === "png") {
    const image = Object.assign(new Image(), { src: href });
    await image.decode();
    const size = { width: width * PNG_SCALE, height: height * PNG_SCALE };
    const canvas = Object.assign(document.createElement("canvas"), size);
    canvas.getContext("2d")?.drawImage(image, 0, 0, size.width, size.height);
    URL.revokeObjectURL(href);
    href = canvas.toDataURL("image/png");
  }
  Object.assign(document.createElement("a"), { href, download: `${name}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {keyof Choices} choice @param {string} label */
function checkbox(choice, label) {
  /** @param {{target: HTMLInputElement}} event */
  const onchange = ({ target }) => (choices[choice] = target.checked);
  return h("label", {}, h("input", { type: "checkbox", checked: choices[choice], onchange }), label);
}

/**
 * @param {any} player @param {(choices: Choices) => Saved | Promise<Saved>} compose
 * @param {boolean} isMap Whether the picture is the map, which alone can be fitted.
 */
export function saveButtons(player, compose, isMap) {
  const buttons = ["SVG", "PNG"].map((format) => {
    const name = () => `pmatmed-${player.options.bare ? "map" : player.wanted}${isMap ? "" : `-${player.inside.view}`}`;
    const attributes = { class: "pm-save", title: `Save the picture as ${format}` };
    return button(format, async () => save(await compose(choices), name(), format.toLowerCase()), attributes);
  });
  const menu = h(".menu");
  const list = () =>
    menu.replaceChildren(
      checkbox("caption", "With its caption"),
      isMap ? checkbox("fit", "Fit the sets on show") : "",
    );
  const summary = h("summary", { title: "Options for saving", "aria-label": "Options for saving", onclick: list }, "⋯");
  return h(".saving", {}, buttons, h("details", {}, summary, menu));
}
