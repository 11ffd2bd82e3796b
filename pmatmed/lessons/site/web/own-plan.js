// Judges the plan that the reader opens by clicking, from the numbers of ../plan_rules.py.
// In the app, ../../plans.py does this. tests/browser/site/ holds the two to the same results.
import { formatNumber } from "../../../player/web/paper/parts.js";
import { verbatim } from "../../../player/web/text.js";

/** @import { LessonPlan, Mark, Scene, Shape, Stop } from "pmatmed/contract" */

/**
 * ../plan_rules.py and ../examples.py explain these.
 * @typedef {[string | number | null, string, string | number | null]} Test
 * @typedef {{members: number[], least: number, capacity: number, words: string[]}} Tally
 * @typedef {{
 *   distances: (number | null)[][], tolerance: number, power: number, cheapest: number | null,
 *   limits: Tally[], bars: Tally[],
 * }} PlanRules
 * @typedef {{goal: Test[], needs: Test[], otherwise: Stop | null}} StopTests
 * @typedef {{rules: PlanRules, stops: StopTests[], claims: Test[][]}} OwnPlan
 * @typedef {{scene: Scene, ownPlan: OwnPlan | null}} Example
 */

/** @type {Record<string, (left: number, right: number) => boolean>} */
const RELATIONS = {
  "<": (left, right) => left < right,
  "<=": (left, right) => left <= right,
  "=": (left, right) => left === right,
  ">=": (left, right) => left >= right,
  ">": (left, right) => left > right,
};

/** @param {number} value @param {number} digits */
const figure = (value, digits) => (value === Infinity ? "∞" : formatNumber(value, digits));

/** @param {number[]} values */
const sum = (values) => values.reduce((one, other) => one + other, 0);

class Plan {
  /** @param {Scene} scene @param {PlanRules} rules @param {Set<string>} picked */
  constructor(scene, rules, picked) {
    const { clients, facilities } = scene;
    this.scene = scene;
    this.rules = rules;
    this.opening = facilities.id.map((id, site) => Number(facilities.keep[site] || picked.has(id)));
    this.open = [...this.opening.keys()].filter((site) => this.opening[site]);
    /** Each client's trip to its nearest open site. There are none while every site is closed. */
    this.trips = (this.open.length ? rules.distances : []).map((row, client) => {
      const lengths = this.open.map((site) => row[site] ?? Infinity);
      const least = lengths.reduce((one, other) => Math.min(one, other));
      const nearest = lengths.findIndex((length) => length <= least * (1 + rules.tolerance));
      const length = lengths[nearest];
      const radius = clients.radius[client] ?? Infinity;
      const dilation = length === 0 || length === Infinity ? length : length / radius;
      const beyond = dilation > 1 + rules.tolerance;
      return { client, site: this.open[nearest], length, dilation, beyond };
    });
    this.broken = rules.limits.find(
      (limit) => this.count(limit) > limit.capacity || this.count(limit) < limit.least,
    );
    this.values = this.open.length ? this.#values() : {};
  }

  /** @param {Tally} tally */
  count({ members }) {
    return members.filter((site) => this.opening[site]).length;
  }

  /** @returns {Record<string, number | undefined>} By the names that lessons use. */
  #values() {
    const { scene, rules, open, trips } = this;
    const { demand } = scene.clients;
    const travel = trips.map(({ client, length }) => demand[client] && demand[client] * length ** rules.power);
    const total = sum(open.map((site) => scene.facilities.cost[site])) + sum(travel);
    // Under a power, a cost is given as the equivalent trip.
    const cost = rules.power === 1 ? total : (total / (sum(demand) || 1)) ** (1 / rules.power);
    return {
      yours_cost: cost,
      yours_excess: rules.cheapest ? 100 * (cost / rules.cheapest - 1) : undefined,
      yours_opened: open.length,
      yours_allowed: Number(!this.broken),
      yours_beyond: trips.filter(({ beyond }) => beyond).length,
      yours_worst_trip: trips.reduce((most, { length }) => Math.max(most, length), 0),
      yours_dilation: trips.reduce((most, { dilation }) => Math.max(most, dilation), 0),
    };
  }

  /** @param {Test[]} tests */
  passes(tests) {
    /** @param {Test[0]} side */
    const valueOf = (side) =>
      Number((typeof side === "string" ? this.values[side] : side)?.toPrecision(7));
    return tests.every(([left, relation, right]) => RELATIONS[relation](valueOf(left), valueOf(right)));
  }

  /** @param {string} text */
  filled(text) {
    return text.replace(/\{\{(yours_\w+)\}\}/g, (_, name) => {
      const value = this.values[name];
      return value === undefined ? "(none here)" : figure(value, 4);
    });
  }

  /** @param {boolean} radii Whether the plan is judged against the radii. @returns {LessonPlan} */
  shown(radii) {
    const quotas = this.scene.quotas.map((quota, at) => {
      const used = this.count(this.rules.bars[at]);
      return { ...quota, used: [used], words: [this.rules.bars[at].words[used]] };
    });
    const picture = { signs: [], opening: this.opening, quotas, marks: this.#marks(radii) };
    return { picture, tally: this.open.length ? this.#tally(radii) : [], byHand: true };
  }

  /** @param {boolean} radii @returns {Mark[]} */
  #marks(radii) {
    const { clients, facilities } = this.scene;
    /** @type {Record<string, Shape[]>} */
    const layers = { assignment: [], beyond: [], stranded: [] };
    for (const { client, site, length, beyond } of this.trips) {
      const [x, y] = [clients.x[client], clients.y[client]];
      /** @type {Shape} */
      const line = ["line", x, y, facilities.x[site], facilities.y[site]];
      if (length === Infinity) layers.stranded.push(["cross", x, y]);
      else if (beyond && radii) layers.beyond.push(line, ["ring", x, y]);
      else layers.assignment.push(line);
    }
    const marks = Object.entries(layers).map(([layer, shapes]) => ({ layer, shapes, born: 0, weight: 1 }));
    return marks.filter(({ shapes }) => shapes.length);
  }

  /** @param {boolean} radii */
  #tally(radii) {
    const { yours_cost: cost = 0, yours_worst_trip: longest = 0, yours_beyond: beyond } = this.values;
    const unit = this.scene.unit && longest < Infinity ? ` ${this.scene.unit}` : "";
    /** @type {[string, string][]} */
    const rows = [
      [this.rules.power === 1 ? "Cost" : "Equivalent trip", figure(cost, 4)],
      ["Longest trip", verbatim(figure(longest, 3) + unit)],
    ];
    if (radii) rows.push(["Beyond their radius", `${beyond} ${beyond === 1 ? "client" : "clients"}`]);
    if (this.broken) rows.push(["✗ Not allowed", this.broken.words[this.count(this.broken)]]);
    return rows;
  }
}

/**
 * The example's scene, as it is when the reader has opened the sites with the ids `picked`.
 * @param {Example} example @param {Set<string>} picked @returns {Scene}
 */
export function sceneWith({ scene, ownPlan }, picked) {
  if (!ownPlan) return scene;
  const plan = new Plan(scene, ownPlan.rules, picked);
  const route = scene.route?.map((given, at) => {
    const { goal, needs, otherwise } = ownPlan.stops[at];
    const stop = { ...(otherwise && !plan.passes(needs) ? otherwise : given) };
    for (const key of /** @type {const} */ (["title", "lesson", "after"]))
      stop[key] = plan.filled(stop[key]);
    stop.table = stop.table.map(([left, right]) => [plan.filled(left), plan.filled(right)]);
    if (stop.plan?.byHand) stop.plan = plan.shown(!stop.overlays || "beyond" in stop.overlays);
    if (stop.goal) {
      stop.goal = { ...stop.goal, reached: stop.goal.reached && plan.passes(goal) };
      for (const key of /** @type {const} */ (["task", "done", "hint"]))
        stop.goal[key] = plan.filled(stop.goal[key]);
    }
    return stop;
  });
  const claims = scene.claims?.map(({ words, holds }, at) => ({
    words: plan.filled(words),
    holds: holds && plan.passes(ownPlan.claims[at]),
  }));
  return { ...scene, route, claims };
}
