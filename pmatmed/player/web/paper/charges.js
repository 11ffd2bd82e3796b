// The table of what the cost function T or H charges for each facility, term by term.
import { h } from "../dom.js";
import { caption, facilityName, footnote, scroller, squareWithOpening } from "./parts.js";
import { rich } from "../text.js";

/** @import { Charge, ChargeGroup, Region, Scene } from "pmatmed/contract" */

/** @param {Scene} scene @param {Region} region
 * @param {boolean} asking Whether a question is open, which hides the totals.
 * @param {boolean} showOpenings Whether to show which facilities open. */
export function chargesView(scene, { charges, name }, asking, showOpenings) {
  const { columns, groups, text, outcome, note } = charges;
  const shares = groups.flatMap((group) => group.charges.map(({ share }) => share));
  const [least, most] = [Math.min(0, ...shares), Math.max(0, ...shares)];
  /** @param {number} share */
  const percent = (share) => `${(100 * share) / (most - least || 1)}%`;

  /** @param {Charge} charge */
  const totalCells = ({ facility, total, share, opening }) => {
    const style = `margin-left:${percent(Math.min(0, share) - least)};width:${percent(Math.abs(share))}`;
    return [
      h("td.charge-total", {}, total),
      h("td.charge-bar", { "aria-hidden": "true" }, h("span", { style })),
      showOpenings && h("td", {}, squareWithOpening(scene, facility, opening)),
    ];
  };
  /** @param {[string, string]} entry */
  const term = ([working, value]) =>
    h(".term", {}, h("span.quiet", {}, rich(working)), h("span", {}, value));
  /** @param {ChargeGroup} group */
  const rows = (group) =>
    group.charges.map((charge, at) =>
      h(
        "tr",
        {},
        at === 0 && h("th.charge-owner", { scope: "rowgroup", rowspan: group.charges.length }, rich(group.name)),
        h(
          "th",
          { scope: "row" },
          facilityName(scene, charge.facility),
          charge.sets && h("span.quiet", {}, ` in\u00a0${charge.sets}`),
        ),
        charge.terms.map((entries) => h("td", {}, entries.map(term))),
        asking ? h("td.charge-total", {}, "?") : totalCells(charge),
      ),
    );
  /** @param {string[]} words */
  const heading = ([label, formula]) =>
    h("th", { scope: "col" }, label, formula && h(".quiet", {}, formula));
  const header = h(
    "tr",
    {},
    [[name === "Q" ? "Centre" : "Leader"], ["Facility"], ...columns, ["Charge"]].map(heading),
    !asking && [h("td.charge-bar"), showOpenings && heading(["Opens"])],
  );
  const bodies = groups.map((group) => h("tbody", {}, rows(group)));
  return h(
    ".inside-view",
    {},
    caption(text),
    scroller("The charges", h("table.charges", {}, h("thead", {}, header), bodies)),
    showOpenings && h("p", {}, rich(outcome)),
    footnote(note),
  );
}
