// The inside views, which replace the map: the polytopes Q and R, and the hops of the radius bound.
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
  ["walk", "Walk to a corner"],
  ["corner", "Cheapest corner"],
  ["charges", `What ${cost} charges`],
];

export class Inside {
  /** @type {InsideView | null} */
  view = null;
  /** @type {Walker | null} */
  walker = null;
  /** Identifies the current stop. Moving to another one resets the view. */
  stopKey = "";

  /** @param {Host} player */
  constructor(player) {
    this.player = player;
    this.bar = h(".inside-bar");
    this.body = h(".inside-body");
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

  /** Whether the reader has pushed this stage's walk to its end. */
  get atCorner() {
    return Boolean(this.walker && this.walker.region === this.region && this.walker.finished);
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
    return Boolean(view && (view === "hops" ? this.player.scene.inside : this.region));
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
    }
    const buttons = offers.map(([view, label]) => button(label, () => this.enter(view)));
    return buttons.length > 0 && h(".inside-offers", {}, buttons);
  }

  render() {
    const { scene, moment, position, options, root } = this.player;
    const key = `${options.epoch} ${position}`;
    if (key !== this.stopKey) [this.stopKey, this.view, this.walker] = [key, this.lessonView, null];
    const view = this.isAvailable(this.view) ? this.view : null;
    this.element.hidden = !view;
    this.element.dataset.view = view ?? "";
    root.classList.toggle("pm-looking", Boolean(view));
    if (!view) return refill(this.body);

    const { region } = this;
    const tabs = (region && view !== "hops" ? tabsOf(region) : []).filter(
      // The walk and the cheapest corner would give away the answer to an open question.
      ([tab]) => (scene.route ? tab === view : !moment.asking || /families|charges/.test(tab)),
    );
    refill(
      this.bar,
      scene.route || view === "hops"
        ? h("h2", {}, tabs[0]?.[1] ?? "One client's hops")
        : tabs.map(([tab, label]) =>
            button(label, () => this.show(tab), { "aria-pressed": tab === view }),
          ),
      button("Back to the map", () => this.close(), { class: "pm-inside-back" }),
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
    if (view === "hops" || !region) return hopsView(player);
    if (view === "families") return familiesView(scene, region.families, dark);
    if (view === "corner") return cornersView(scene, region);
    // A lesson shows the charges before it comes to the corner that they lead to.
    const { ask } = player.route[player.position];
    const showOpenings = !moment.asking && (!scene.route || Boolean(ask));
    if (view === "charges") return chargesView(scene, region, moment.asking, showOpenings);
    if (this.walker?.region !== region) this.walker = new Walker(player, region);
    this.walker.render();
    return this.walker.element;
  }
}
