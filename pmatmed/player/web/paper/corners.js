// The table that compares the starting point, the walk's corner and the cheapest corner.
import { h } from "../dom.js";
import { caption, facilityName, footnote, scroller, squareWithOpening } from "./parts.js";
import { rich } from "../text.js";

/** @import { Region, Scene } from "pmatmed/contract" */

/** @param {Scene} scene @param {Region} region */
export function cornersView(scene, { corners, cost }) {
  const { facilities, points, text, note } = corners;
  /** @param {number} facility @param {number} row */
  const tableRow = (facility, row) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, facilityName(scene, facility)),
      points.map(({ opening }, at) => {
        const changed = at > 0 && opening[row] !== points[at - 1].opening[row];
        return h(changed ? "td.changed" : "td", {}, squareWithOpening(scene, facility, opening[row]));
      }),
    );
  const headings = points.map(({ name, value }) =>
    h("th", { scope: "col" }, rich(name), h("strong", {}, `${cost} = ${value}`)),
  );
  const head = h("thead", {}, h("tr", {}, h("td"), headings));
  const table = h("table.corners", {}, head, h("tbody", {}, facilities.map(tableRow)));
  return h(
    ".inside-view",
    {},
    caption(text),
    scroller("The corners", table),
    footnote(`A shaded opening differs from the one on its left. ${note}`),
  );
}
