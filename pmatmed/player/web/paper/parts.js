// What the views in place of the map have in common.
import { h } from "../dom.js";
import { rich } from "../text.js";

/** @import { Scene } from "pmatmed/contract" */

export const SAME = 1e-6;
/** @type {[number, string][]} */
const FRACTIONS = [
  [1 / 2, "½"],
  [1 / 3, "⅓"],
  [2 / 3, "⅔"],
  [1 / 4, "¼"],
  [3 / 4, "¾"],
  [1 / 6, "⅙"],
  [5 / 6, "⅚"],
];

/** As `figure` in model/wording.py. @param {number} value */
export function figure(value, digits = 3) {
  const size = Math.abs(value);
  const text =
    size && (size < 1e-4 || size >= 1e12)
      ? value.toPrecision(digits)
      : value.toLocaleString(
          "en-US",
          size >= 10 ** (digits - 1)
            ? { maximumFractionDigits: 0 }
            : { maximumSignificantDigits: digits },
        );
  return text.replace(/^-/, "−");
}

/** An opening, or a sum of them. One that is not a multiple of ½ never looks like one.
 * @param {number} value */
export function amount(value) {
  const whole = Math.floor(value + SAME);
  if (value - whole < SAME) return whole.toLocaleString("en-US");
  const fraction = FRACTIONS.find(([share]) => Math.abs(value - whole - share) < SAME);
  if (fraction) return `${whole || ""}${fraction[1]}`;
  const decimals = [2, 3, 4, 5].find((count) => Number(value.toFixed(count)) % 0.5) ?? 6;
  return String(Number(value.toFixed(decimals)));
}

/** A facility's square, filled as on the map.
 * @param {Scene} scene @param {number} facility @param {number} opening */
export function square(scene, facility, opening) {
  const colour = scene.groups[scene.facilities.group[facility]]?.colour;
  const style = `--colour:${colour ?? scene.colours.ungrouped[0]};--open:${100 * opening}%`;
  return h("span.site", { style, "aria-hidden": "true" });
}

/** @param {Scene} scene @param {number} facility */
export function facilityName(scene, facility) {
  const name = scene.facilities.id[facility];
  return h("bdi.name", { title: name }, name);
}

/** @param {string} text */
export const caption = (text) => h("p.inside-caption", {}, rich(text));

/** @param {string} text */
export const footnote = (text) => text && h("p.quiet.inside-note", {}, rich(text));

/** A part that scrolls, by keyboard too. @param {string} label @param {unknown[]} children */
export const scroller = (label, ...children) =>
  h(".inside-scroller", { tabindex: 0, role: "group", "aria-label": label }, ...children);
