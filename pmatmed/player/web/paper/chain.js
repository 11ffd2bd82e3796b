// The proof that a corner has no stray fraction, done by the reader.
//
// A facility is *stray* if its opening is no multiple of the region's grain. It joins its smallest
// tight set on the centres' side to that on the matroid's side. The reader follows such sets from
// one stray facility to the next, until the chain closes or both of its ends are free.
import { button, h } from "../dom.js";
import { familiesDiagram } from "./families.js";
import { caption, footnote, formatOpening, scroller, TOLERANCE } from "./parts.js";

/** @import { Box, Region, Scene } from "pmatmed/contract" */
/** @typedef {"centres" | "matroid"} Side */

/** @param {Side} side @returns {Side} */
const opposite = (side) => (side === "centres" ? "matroid" : "centres");
/** As in explain/steps/markup.py. @param {string} name */
const named = (name) => `\ue000${name.replace(/[\ue000-\ue002]/g, "\ufffd")}\ue002`;

export class Chain {
  /** @type {number[]} The rows of the facilities so far, in order. */
  rows = [];
  /** @type {Side[]} For each of `rows`, the side on which the chain goes on from it. */
  sides = [];
  /** @type {"cycle" | "path" | null} */
  ending = null;
  /** What happened at the last click, if the next instruction does not say it. */
  remark = "";

  /** @param {Scene} scene @param {Region} region @param {() => void} changed */
  constructor(scene, region, changed) {
    this.scene = scene;
    this.region = region;
    this.changed = changed;
    this.grain = region.grain < 1 ? "a multiple of ½" : "a whole number";
  }

  get finished() {
    return this.ending !== null;
  }

  /** @param {number} row */
  isStray(row) {
    const grains = this.region.families.start[row] / this.region.grain;
    return Math.abs(grains - Math.round(grains)) > TOLERANCE;
  }

  /** @param {Box} box @param {Side} side @returns {number[]} Its rows. */
  membersOf({ first, count }, side) {
    const { facilities, ports } = this.region.families;
    return (side === "centres" ? [...facilities.keys()] : ports).slice(first, first + count);
  }

  /** @param {number} row @param {Side} side @returns {Box | undefined} Its smallest tight set. */
  tightSet(row, side) {
    const { sets, limits, start } = this.region.families;
    return (side === "centres" ? sets : limits)
      .filter((box) => {
        const members = this.membersOf(box, side);
        const load = members.reduce((sum, member) => sum + start[member], box.unseen);
        return members.includes(row) && Math.abs(load - box.bound) < TOLERANCE;
      })
      .toSorted((a, b) => b.depth - a.depth)[0];
  }

  /** The tight set in which the next facility is to be found. */
  get current() {
    const [row, side] = [this.rows.at(-1), this.sides.at(-1)];
    return row === undefined || !side || this.finished ? undefined : this.tightSet(row, side);
  }

  /** @param {number} row */
  pick(row) {
    this.remark = this.#objection(row);
    if (!this.remark && !this.finished) this.#add(row);
    this.changed();
  }

  /** @param {number} row @returns {string} Why it cannot come next; empty if it can. */
  #objection(row) {
    const [name, side, set] = [this.#name(row), this.sides.at(-1), this.current];
    const opening = formatOpening(this.region.families.start[row]);
    if (this.finished) return "";
    if (!this.isStray(row)) return `✗ ${name} is at ${opening}, which is ${this.grain}.`;
    if (!set && this.#isLone(row) && this.#hasLongerChain())
      return `${name} is in no tight set, so it can move alone. Now try one that is in a tight set.`;
    if (!side || !set) return "";
    if (row === this.rows.at(-1)) return `✗ The chain is at ${name} now. Find its partner.`;
    if (!this.membersOf(set, side).includes(row)) return `✗ ${name} is not in that set.`;
    return this.tightSet(row, side) === set ? "" : `✗ ${name} has its partner in a smaller tight set.`;
  }

  /** @param {number} row */
  #isLone(row) {
    return !this.tightSet(row, "centres") && !this.tightSet(row, "matroid");
  }

  #hasLongerChain() {
    return this.region.families.start.some((_, row) => this.isStray(row) && !this.#isLone(row));
  }

  /** @param {number} row */
  #add(row) {
    const first = this.tightSet(row, "centres") ? "centres" : "matroid";
    const side = opposite(this.sides.at(-1) ?? opposite(first));
    const reached = this.tightSet(row, side);
    // The chain closes at the first facility that it entered by way of the set now reached.
    const back = this.rows.findIndex(
      (earlier, at) => reached && opposite(this.sides[at]) === side && this.tightSet(earlier, side) === reached,
    );
    this.rows.push(row);
    this.sides.push(side);
    if (back >= 0) {
      [this.rows, this.sides, this.ending] = [this.rows.slice(back), this.sides.slice(back), "cycle"];
    } else if (!reached) this.#turnRound();
  }

  // One end is free, so the chain goes on from its other end, unless that is free too.
  #turnRound() {
    const end = this.#name(this.rows[this.rows.length - 1]);
    this.rows.reverse();
    this.sides = this.sides.map(opposite).toReversed();
    if (this.current) this.remark = `${end} is in no other tight set: a free end. Go on from the other end.`;
    else this.ending = "path";
  }

  /** @param {number} row */
  #name(row) {
    return named(this.scene.facilities.id[this.region.families.facilities[row]]);
  }

  #instruction() {
    const { families, walk } = this.region;
    const [row, set] = [this.rows.at(-1), this.current];
    if (!families.start.some((_, each) => this.isStray(each)))
      return `Every opening here is already ${this.grain}, so there is no chain to follow.`;
    if (!walk.possible) return walk.text;
    if (this.ending) {
      const shape = this.ending === "cycle" ? "The chain has **closed** into a cycle." : "Both ends of the chain are **free**.";
      return (
        `${shape} Open and close its facilities a little, in turn (+, −): each tight set gains what it ` +
        "loses. The reverse works too. So this point lies between two others, and is **no corner**."
      );
    }
    if (row === undefined || !set) return `**Click a stray facility**: one whose opening is not ${this.grain}.`;
    const owner = families.owners.find(({ first, count }) => first <= set.first && set.first < first + count);
    const where = set.symbol ? `the ${set.symbol} of ${owner?.name}` : `the limit on ${set.name}`;
    return (
      `${this.#name(row)} is at ${formatOpening(families.start[row])}, in ${where}. That set is tight: ` +
      `it holds exactly ${formatOpening(set.bound)}. So it has another stray facility. **Click that partner.**`
    );
  }

  /** @param {boolean} dark */
  render(dark) {
    const { rows, sides, scene } = this;
    const { families, walk } = this.region;
    const signs = families.start.map((_, row) => (rows.includes(row) ? 1 - 2 * (rows.indexOf(row) % 2) : 0));
    const joined = this.ending === "cycle" ? rows : rows.slice(0, -1);
    /** @type {[Side, number, number][]} */
    const links = joined.map((row, at) => [sides[at], row, rows[(at + 1) % rows.length]]);
    const picking = { focus: this.current, pick: (/** @type {number} */ row) => this.pick(row) };
    const marked = { signs, links, start: families.start };
    const restart = () => {
      [this.rows, this.sides, this.ending, this.remark] = [[], [], null, ""];
      this.changed();
    };
    return h(
      ".inside-view",
      {},
      h(".walk-words", { "aria-live": "polite" }, caption(`${this.remark} ${this.#instruction()}`.trim())),
      scroller(
        "The two families",
        familiesDiagram(scene, families, dark, families.start, marked, walk.possible ? picking : undefined),
      ),
      rows.length ? h("p", {}, button("Start another chain", restart)) : footnote(families.note),
    );
  }
}
