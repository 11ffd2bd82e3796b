// Links to the live app, for a course that was exported with its address.
import { h } from "../../../player/web/dom.js";

/**
 * A link that opens in a new tab, since a learning platform may show the course in a frame.
 * @param {string} label @param {string} address "" gives no link. @param {string} [step]
 */
export function appLink(label, address, step) {
  const href = step ? `${address}&step=${encodeURIComponent(step)}` : address;
  return address && h("a", { href, target: "_blank", rel: "noopener" }, label);
}
