// Number formats and elements that the inside views share.
import { h } from "../dom.js";
import { rich } from "../text.js";

/** @import { Scene } from "pmatmed/contract" */

export const TOLERANCE = 1e-6;
const FRACTIONS = {
  "½": 1 / 2, "⅓": 1 / 3, "⅔": 2 / 3, "¼": 1 / 4, "¾": 3 / 4, "⅙": 1 / 6, "⅚": 5 / 6,
};

/** Formats a number as model/wording.py does. @param {number} value */
export function formatNumber(value, digits = 3) {
  const size = Math.abs(value);
  const extreme = size > 0 && (size < 1e-4 || size >= 1e12);
  const precision =
    size >= 10 ** (digits - 1) ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  const format = { ...precision, roundingMode: /** @type {const} */ ("halfEven") };
  const text = extreme ? value.toPrecision(digits) : value.toLocaleString("en-US", format);
  return text.replace(/^-/, "−");
}

/** Formats an opening or a sum of openings, never rounding it to a multiple of ½.
 * @param {number} value */
export function formatOpening(value) {
  const whole = Math.floor(value + TOLERANCE);
  if (value - whole < TOLERANCE) return whole.toLocaleString("en-US");
  for (const [symbol, fraction] of Object.entries(FRACTIONS))
    if (Math.abs(value - whole - fraction) < TOLERANCE) return `${whole || ""}${symbol}`;
  const decimals = [2, 3, 4, 5].find((count) => Number(value.toFixed(count)) % 0.5) ?? 6;
  return String(Number(value.toFixed(decimals)));
}

/** A facility's square, filled as on the map.
 * @param {Scene} scene @param {number} facility @param {number} opening */
export function facilitySquare(scene, facility, opening) {
  const colour = scene.groups[scene.facilities.group[facility]]?.colour;
  const style = `--colour:${colour ?? scene.colours.ungrouped[0]};--open:${100 * opening}%`;
  return h("span.site", { style, "aria-hidden": "true" }, h("span"));
}

/** @param {Scene} scene @param {number} facility */
export function facilityName(scene, facility) {
  const name = scene.facilities.id[facility];
  return h("bdi.name", { title: name }, name);
}

/** @param {Scene} scene @param {number} facility @param {number} opening */
export const squareWithOpening = (scene, facility, opening) =>
  h("span.opening", {}, facilitySquare(scene, facility, opening), formatOpening(opening));

/** @param {string} text */
export const caption = (text) => h("p.inside-caption", {}, rich(text));

/** @param {string} text */
export const footnote = (text) => text && h("p.quiet.inside-note", {}, rich(text));

/** A box that scrolls, also by keyboard. @param {string} label @param {unknown[]} children */
export const scroller = (label, ...children) =>
  h(".inside-scroller", { tabindex: 0, role: "group", "aria-label": label }, ...children);
