// The start, the walk's corner and the cheapest corner, side by side.
import { h } from "../dom.js";
import { amount, caption, facilityName, footnote, scroller, square } from "./parts.js";
import { rich } from "../text.js";

/** @import { Region, Scene } from "pmatmed/contract" */

/** @param {Scene} scene @param {Region} region */
export function cornersView(scene, { corners, cost }) {
  const { facilities, points, text, note } = corners;
  /** @param {number} facility @param {number} row */
  const line = (facility, row) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, facilityName(scene, facility)),
      points.map(({ opening }, at) => {
        const changed = at > 0 && opening[row] !== points[at - 1].opening[row];
        return h(
          changed ? "td.changed" : "td",
          {},
          h("span.opening", {}, square(scene, facility, opening[row]), amount(opening[row])),
        );
      }),
    );
  const table = h(
    "table.corners",
    {},
    h(
      "thead",
      {},
      h(
        "tr",
        {},
        h("td"),
        points.map(({ name, value }) =>
          h("th", { scope: "col" }, rich(name), h("strong", {}, `${cost} = ${value}`)),
        ),
      ),
    ),
    h("tbody", {}, facilities.map(line)),
  );
  return h(
    ".inside-view",
    {},
    caption(text),
    scroller("The corners", table),
    footnote(`A shaded opening differs from the one on its left. ${note}`),
  );
}
