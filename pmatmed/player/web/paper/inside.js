// The inside views, which replace the map: the polytopes Q and R, the two bounds, and the recap.
import { Chain } from "./chain.js";
import { costsView } from "./costs.js";
import { recapView } from "./recap.js";
import { saveButtons } from "../saving/buttons.js";
import { elementAsSvg } from "../saving/element.js";
import { chargesView } from "./charges.js";
import { cornersView } from "./corners.js";
import { familiesView } from "./families.js";
import { hopsView } from "./hops.js";
import { Walker } from "./walk.js";
import { button, h, refill } from "../dom.js";

/** @import { InsideView, Region, Scene, Stop } from "pmatmed/contract" */
/** @import { Target } from "../interact/selection.js" */

/**
 * What these views need of the player.
 * @typedef {{
 *   scene: Scene, route: Partial<Stop>[], position: number, options: {epoch?: string},
 *   moment: {index: number, known: number, asking: boolean}, selected: Target | null,
 *   dark: boolean, root: HTMLElement, select: (target: Target) => void, render: () => void,
 * }} Host
 */

/** @param {Region} region @returns {[InsideView, string][]} */
const tabsOf = ({ cost }) => [
  ["families", "Two families"],
  ["chain", "Follow a chain"],
  ["walk", "Walk to a corner"],
  ["corner", "Cheapest corner"],
  ["charges", `What ${cost} charges`],
];

/** @type {Partial<Record<InsideView, string>>} The titles of the views that are of no one region. */
const OF_THE_RUN = { hops: "One client's hops", costs: "The cost, link by link", recap: "All the stages" };

export class Inside {
  /** @type {InsideView | null} */
  view = null;
  /** @type {Walker | null} */
  walker = null;
  /** @type {Chain | null} */
  chain = null;
  /** The chosen link of the cost bound. */
  link = 0;
  /** Identifies the current stop. Moving to another one resets the view. */
  stopKey = "";

  /** @param {Host} player */
  constructor(player) {
    this.player = player;
    this.bar = h(".inside-bar");
    this.body = h(".inside-body");
    this.saving = saveButtons(player, (choices) => elementAsSvg(this.body, choices), false);
    this.element = h(
      "section.inside",
      { hidden: true, "aria-label": "Inside this step" },
      this.bar,
      this.body,
    );
  }

  get open() {
    return !this.element.hidden;
  }

  /** Whether the reader has pushed this stage's walk to its end, or finished a chain. */
  get isFinished() {
    return [this.walker, this.chain].some((task) => task && task.region === this.region && task.finished);
  }

  /** What the map shows beside the cost bound: who pays for the chosen link. */
  get exhibit() {
    const { scene } = this.player;
    const link = this.view === "costs" && scene.inside?.costs.links[this.link];
    if (!link) return undefined;
    const opening = new Float64Array(scene.facilities.id.length);
    for (const [facility, amount] of link.opening) opening[facility] = amount;
    return { signs: link.payers, opening };
  }

  get region() {
    const { scene, moment } = this.player;
    return scene.inside?.regions.find(({ stage }) => stage === scene.steps[moment.index].stage);
  }

  /** The view that the lesson shows at this stop, if any. */
  get lessonView() {
    return this.player.route[this.player.position].inside ?? null;
  }

  /** @param {InsideView | null} view */
  show(view) {
    this.view = view;
    this.player.render();
  }

  /** Shows a view and scrolls to it, since a phone may have it off screen. @param {InsideView} view */
  enter(view) {
    this.show(view);
    this.bar.querySelector("button")?.focus({ preventScroll: true });
    this.element.scrollIntoView({ block: "nearest" });
  }

  close() {
    this.show(null);
  }

  /** @param {InsideView | null} view */
  isAvailable(view) {
    return Boolean(view && (view in OF_THE_RUN ? this.player.scene.inside : this.region));
  }

  /** The panel's buttons that open a view. */
  entryButtons() {
    const { scene, moment } = this.player;
    const { region, lessonView } = this;
    /** @type {[InsideView, string][]} */
    const offers = [];
    if (scene.route) {
      if (lessonView && this.isAvailable(lessonView) && !this.open)
        offers.push([lessonView, "Look inside again"]);
    } else {
      // The views reveal the leaders, which would spoil any question not about facilities.
      const spoils = moment.asking && scene.steps[moment.index].question?.about !== "facilities";
      if (region?.steps.includes(moment.index) && !spoils && !(this.open && this.view !== "hops"))
        offers.push(
          moment.asking
            ? ["charges", `See what ${region.cost} charges`]
            : ["families", `Look inside ${region.name}`],
        );
      if (scene.inside?.hops.steps.includes(moment.index) && this.view !== "hops")
        offers.push(["hops", "Add up the hops"]);
      if (scene.inside?.costs.steps.includes(moment.index)) {
        if (this.view !== "costs") offers.push(["costs", "Add up the cost"]);
        if (this.view !== "recap") offers.push(["recap", "All the stages"]);
      }
    }
    const buttons = offers.map(([view, label]) => button(label, () => this.enter(view)));
    return buttons.length > 0 && h(".inside-offers", {}, buttons);
  }

  /** At another stop, go back to the map, or to the view that the lesson shows there. */
  followStop() {
    const key = `${this.player.options.epoch} ${this.player.position}`;
    if (key === this.stopKey) return;
    [this.stopKey, this.view, this.walker, this.chain, this.link] = [key, this.lessonView, null, null, 0];
  }

  render() {
    const { scene, moment, root } = this.player;
    const view = this.isAvailable(this.view) ? this.view : null;
    this.element.hidden = !view;
    this.element.dataset.view = view ?? "";
    root.classList.toggle("pm-looking", Boolean(view));
    if (!view) return refill(this.body);

    const { region } = this;
    const tabs = (region && !(view in OF_THE_RUN) ? tabsOf(region) : []).filter(
      // The walk and the cheapest corner would give away the answer to an open question.
      ([tab]) => (scene.route ? tab === view : !moment.asking || /families|charges/.test(tab)),
    );
    refill(
      this.bar,
      scene.route || view in OF_THE_RUN
        ? h("h2", {}, tabs[0]?.[1] ?? OF_THE_RUN[view])
        : tabs.map(([tab, label]) =>
            button(label, () => this.show(tab), { "aria-pressed": tab === view }),
          ),
      button("Back to the map", () => this.close(), { class: "pm-inside-back" }),
      this.saving,
    );
    const content = this.content(view);
    // The walk's element is not reinserted, since that would end a drag of its slider.
    if (content === this.body.firstChild) return;
    refill(this.body, content);
    if (view === "walk") this.walker?.scrollToPush();
  }

  /** @param {InsideView} view */
  content(view) {
    const { player, region } = this;
    const { scene, moment, dark } = player;
    /** @param {number} link */
    const choose = (link) => ((this.link = link), player.render());
    if (view === "costs" && scene.inside) return costsView(scene.inside.costs, this.link, choose, moment.asking);
    const { ask, follow } = player.route[player.position];
    if (view === "recap" && scene.inside) return recapView(scene, scene.inside.recap, dark, follow);
    if (view === "hops" || !region) return hopsView(player);
    if (view === "chain") {
      if (this.chain?.region !== region) this.chain = new Chain(scene, region, () => player.render());
      return this.chain.render(dark);
    }
    if (view === "families") return familiesView(scene, region.families, dark);
    if (view === "corner") return cornersView(scene, region);
    // A lesson shows the charges before it comes to the corner that they lead to.
    const showOpenings = !moment.asking && (!scene.route || Boolean(ask));
    if (view === "charges") return chargesView(scene, region, moment.asking, showOpenings);
    if (this.walker?.region !== region) this.walker = new Walker(player, region);
    this.walker.render();
    return this.walker.element;
  }
}
