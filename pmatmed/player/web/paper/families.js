// The two families: the centres' sets round the facilities, and wires to the matroid's limits.
// All of it is one grid, so that it fits any width without being measured.
import { h, svg } from "../dom.js";
import { amount, caption, facilityName, footnote, SAME, scroller, square } from "./parts.js";
import { plain, rich } from "../text.js";

/** @import { Box, Families, Push, Scene } from "pmatmed/contract" */

/** @param {Scene} scene @param {Families} families @param {boolean} dark */
export function familiesView(scene, families, dark) {
  return h(
    ".inside-view",
    {},
    caption(families.text),
    scroller("The two families", diagram(scene, families, dark, families.start)),
    footnote(families.note),
  );
}

/**
 * @param {Scene} scene @param {Families} families @param {boolean} dark
 * @param {number[]} opening @param {Push} [push] the cycle or path to mark
 */
export function diagram(scene, families, dark, opening, push) {
  const { facilities, owners, sets, ports, limits } = families;
  const [left, right] = [sets, limits].map((boxes) =>
    Math.max(1, ...boxes.map(({ depth }) => depth + 1)),
  );
  // Columns: centres, their sets, a rail, facilities, wires, a rail, and the limits.
  const middle = left + 3;
  const end = middle + 3 + right;
  const rows = facilities.map((_, row) => row);
  /** @param {number} from @param {number} to */
  const area = (from, to, first = 0, count = rows.length) =>
    `grid-area:${first + 2}/${from}/span ${count}/${to};`;

  /** @param {Box} box @param {number[]} order @param {string} side @param {string} where */
  const boxed = (box, order, side, where) => {
    const held = order.slice(box.first, box.first + box.count);
    /** @param {number[]} point */
    const loadAt = (point) => held.reduce((sum, row) => sum + point[row], box.unseen);
    /** @param {number[]} point */
    const tightAt = (point) => Math.abs(loadAt(point) - box.bound) < SAME;
    const tight = tightAt(opening);
    const fresh = tight && push && !tightAt(push.start);
    const look = `--colour:${box.colour[Number(dark)]};--depth:${box.depth};border-style:${box.style}`;
    return h(
      `.box.box-${side}${tight ? ".tight" : ""}${fresh ? ".newly" : ""}`,
      { style: `${where}${look};--across:${(side === "left" ? left : right) - box.depth}` },
      h(
        ".box-label",
        {},
        h(
          ".box-rule",
          {},
          !box.symbol && h("span.box-name", { title: plain(box.name) }, rich(box.name)),
          h("span", {}, `${box.symbol} ${box.relation} ${amount(box.bound)}`),
        ),
        h(
          ".box-load",
          {},
          tight
            ? [amount(box.bound), h("span.box-word", {}, ", tight")]
            : [h("span.box-word", {}, "holds "), amount(loadAt(opening))],
        ),
      ),
    );
  };

  /** @param {number} row */
  const facility = (row) => {
    const sign = push?.signs[row] ?? 0;
    return h(
      `.facility${sign ? ".moving" : ""}`,
      { style: area(middle, middle + 1, row, 1) },
      square(scene, facilities[row], opening[row]),
      facilityName(scene, facilities[row]),
      h("span.facility-amount", {}, amount(opening[row])),
      push && h("span.facility-sign", {}, ["−", "", "+"][sign + 1]),
    );
  };

  /** Paths in a column, whose box is 1 wide and has a unit for each row.
   * @param {number} column @param {[string, boolean][]} paths each with whether it is marked */
  const strip = (column, paths) =>
    h(
      ".strip",
      { style: area(column, column + 1), "aria-hidden": "true" },
      svg(
        "svg",
        { viewBox: `0 -0.5 1 ${rows.length}`, preserveAspectRatio: "none" },
        ...paths
          .toSorted((a, b) => Number(a[1]) - Number(b[1]))
          .map(([d, marked]) => svg("path", { d, class: marked ? "pm-marked" : "" })),
      ),
    );

  /** The turns of the cycle inside one family's tight sets, and the loose ends of a path.
   * @param {"centres" | "matroid"} side @param {number[]} order @returns {[string, boolean][]} */
  const rail = (side, order) => {
    const links = (push?.links ?? []).filter(([family]) => family === side);
    const [from, turn] = side === "centres" ? [1, -0.1] : [0, 1.1];
    const stub = (from + turn) / 2;
    const linked = new Set(links.flatMap(([, one, other]) => [one, other]));
    return [
      ...links.map(([, one, other]) => {
        const [a, b] = [order.indexOf(one), order.indexOf(other)];
        return /** @type {[string, boolean]} */ ([`M${from} ${a}C${turn} ${a} ${turn} ${b} ${from} ${b}`, true]);
      }),
      ...order.flatMap((row, at) =>
        linked.has(row)
          ? []
          : [/** @type {[string, boolean]} */ ([`M${from} ${at}H${stub}`, Boolean(push?.signs[row])])],
      ),
    ];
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
    sets.map((box) => boxed(box, rows, "left", area(2 + box.depth, middle, box.first, box.count))),
    limits.map((box) =>
      boxed(box, ports, "right", area(middle + 2, end - box.depth, box.first, box.count)),
    ),
    limits.length === 0 &&
      h("p.quiet.no-limit", { style: area(middle + 1, end) }, "None holds these facilities back."),
    strip(middle - 1, rail("centres", rows)),
    strip(
      middle + 1,
      ports.map((row, at) => [`M0 ${row}C.5 ${row} .5 ${at} 1 ${at}`, Boolean(push?.signs[row])]),
    ),
    strip(middle + 2, rail("matroid", ports)),
    rows.map(facility),
  );
}
