// The diagram of two laminar families: the centres' sets around the facilities, and wires from
// those to the matroid's limits. It is one CSS grid, so it fits any width without being measured.
import { h, svg } from "../dom.js";
import {
  caption, facilityName, facilitySquare, footnote, formatOpening, scroller, TOLERANCE,
} from "./parts.js";
import { plain, rich } from "../text.js";

/** @import { Box, Families, Push, Scene } from "pmatmed/contract" */

/** @param {Scene} scene @param {Families} families @param {boolean} dark */
export function familiesView(scene, families, dark) {
  return h(
    ".inside-view",
    {},
    caption(families.text),
    scroller("The two families", familiesDiagram(scene, families, dark, families.start)),
    footnote(families.note),
  );
}

/**
 * @param {Scene} scene @param {Families} families @param {boolean} dark
 * @param {number[]} opening
 * @param {Pick<Push, "signs" | "links" | "start">} [push] The cycle or path that is highlighted.
 * @param {{focus?: Box, pick: (row: number) => void}} [picking] Makes the facilities buttons.
 */
export function familiesDiagram(scene, families, dark, opening, push, picking) {
  const { facilities, owners, sets, ports, limits } = families;
  const [left, right] = [sets, limits].map((boxes) =>
    Math.max(1, ...boxes.map(({ depth }) => depth + 1)),
  );
  // Columns: centres, their sets, a rail, facilities, wires, a rail, and the limits.
  const middle = left + 3;
  const end = middle + 3 + right;
  const rows = facilities.map((_, row) => row);
  const moves = (/** @type {number} */ row) => Boolean(push?.signs[row]);
  /** @param {number} from @param {number} to */
  const area = (from, to, first = 0, count = rows.length) =>
    `grid-area:${first + 2}/${from}/span ${count}/${to};`;

  /** @param {Box} box @param {number[]} order @param {string} side @param {string} where */
  const setBox = (box, order, side, where) => {
    const members = order.slice(box.first, box.first + box.count);
    /** @param {number[]} point */
    const loadAt = (point) => members.reduce((sum, row) => sum + point[row], box.unseen);
    /** @param {number[]} point */
    const tightAt = (point) => Math.abs(loadAt(point) - box.bound) < TOLERANCE;
    const tight = tightAt(opening);
    const newlyTight = tight && push && (!tightAt(push.start) || box === picking?.focus);
    const look = `--colour:${box.colour[Number(dark)]};--depth:${box.depth};border-style:${box.style}`;
    return h(
      `.box.box-${side}${tight ? ".tight" : ""}${newlyTight ? ".newly" : ""}`,
      { style: `${where}${look};--across:${(side === "left" ? left : right) - box.depth}` },
      h(
        ".box-label",
        {},
        h(
          ".box-rule",
          {},
          !box.symbol && h("span.box-name", { title: plain(box.name) }, rich(box.name)),
          h("span", {}, `${box.symbol} ${box.relation} ${formatOpening(box.bound)}`),
        ),
        h(
          ".box-load",
          {},
          tight
            ? [formatOpening(box.bound), h("span.box-word", {}, ", tight")]
            : [h("span.box-word", {}, "holds "), formatOpening(loadAt(opening))],
        ),
      ),
    );
  };

  /** @param {number} row */
  const facility = (row) => {
    const sign = push?.signs[row] ?? 0;
    return h(
      `${picking ? "button" : ""}.facility${sign ? ".moving" : ""}`,
      {
        style: area(middle, middle + 1, row, 1),
        ...(picking && { type: "button", "data-key": `row${row}`, onclick: () => picking.pick(row) }),
      },
      facilitySquare(scene, facilities[row], opening[row]),
      facilityName(scene, facilities[row]),
      h("span.facility-amount", {}, formatOpening(opening[row])),
      push && h("span.facility-sign", {}, ["−", "", "+"][sign + 1]),
    );
  };

  /** Draws paths in one column of the grid, in coordinates where a cell is 1 by 1.
   * @param {number} column @param {{d: string, marked: boolean}[]} paths */
  const strip = (column, paths) =>
    h(
      ".strip",
      { style: area(column, column + 1), "aria-hidden": "true" },
      svg(
        "svg",
        { viewBox: `0 -0.5 1 ${rows.length}`, preserveAspectRatio: "none" },
        ...paths
          .toSorted((a, b) => Number(a.marked) - Number(b.marked))
          .map(({ d, marked }) => svg("path", { d, class: marked ? "pm-marked" : "" })),
      ),
    );

  /** One family's paths: a curve for two rows that the push links, and a stub for any other row.
   * @param {"centres" | "matroid"} side @param {number[]} order */
  const rail = (side, order) => {
    const links = (push?.links ?? []).filter(([family]) => family === side);
    const [from, turn] = side === "centres" ? [1, -0.1] : [0, 1.1];
    const stub = (from + turn) / 2;
    const linked = new Set(links.flatMap(([, one, other]) => [one, other]));
    const curves = links.map(([, one, other]) => {
      const [a, b] = [order.indexOf(one), order.indexOf(other)];
      return { d: `M${from} ${a}C${turn} ${a} ${turn} ${b} ${from} ${b}`, marked: true };
    });
    const stubs = order.map((row, at) => ({ d: `M${from} ${at}H${stub}`, marked: moves(row) }));
    return [...curves, ...stubs.filter((_, at) => !linked.has(order[at]))];
  };

  const kinds = new Set(sets.map(({ name, symbol }) => `${name}\u00a0(${symbol})`));
  /** @param {string} text @param {number} from @param {number} to */
  const heading = (text, from, to) => h(".family-name", { style: `grid-area:1/${from}/2/${to}` }, text);
  return h(
    ".families",
    { style: `--left:${left};--right:${right};--rows:${rows.length}` },
    heading(`The centres' sets: ${[...kinds].join(", ")}`, 1, middle),
    heading("Facilities", middle, middle + 1),
    heading("The matroid's limits", middle + 1, end),
    owners.map(({ name, first, count }) =>
      h(".owner", { style: area(1, 2, first, count), title: plain(name) }, rich(name)),
    ),
    sets.map((box) => setBox(box, rows, "left", area(2 + box.depth, middle, box.first, box.count))),
    limits.map((box) =>
      setBox(box, ports, "right", area(middle + 2, end - box.depth, box.first, box.count)),
    ),
    limits.length === 0 &&
      h("p.quiet.no-limit", { style: area(middle + 1, end) }, "None holds these facilities back."),
    strip(middle - 1, rail("centres", rows)),
    strip(
      middle + 1,
      ports.map((row, at) => ({ d: `M0 ${row}C.5 ${row} .5 ${at} 1 ${at}`, marked: moves(row) })),
    ),
    strip(middle + 2, rail("matroid", ports)),
    rows.map(facility),
  );
}
