// An open lesson. It is the player's link, and answers the events that the app's server would.
import { button, h } from "../../../player/web/dom.js";
import { PrefixedStorage } from "../../../player/web/prefixed-storage.js";
import { rich } from "../../../player/web/text.js";
import { appLink } from "./app-links.js";
import { closingWords } from "./index-page.js";
import { sceneWith } from "./own-plan.js";

/** @import { LessonPage, Site } from "./main.js" */
/** @import { Example } from "./own-plan.js" */

/**
 * ../prepared.py explains these.
 * @typedef {{label: string, example: Example}} Choice
 * @typedef {{example: Example, offers: Record<string, {prompt: string, choices: Choice[]}>}} LessonData
 */

const READ_TO_THE_END = "0 end";
/** The ids of the sites that the reader has opened, by lesson. */
const pickedSites = new PrefixedStorage("sessionStorage", "pmatmed/site/picked/");

export class OpenLesson {
  /** Events are answered at once, so none is ever pending. @type {never[]} */
  pending = [];
  /** @type {Choice | null} */
  choice = null;

  /** @param {Site} site @param {LessonPage} page @param {LessonData} data */
  constructor(site, page, data) {
    this.site = site;
    this.page = page;
    this.data = data;
    this.progress = site.progress;
    const stored = pickedSites.parsed(page.name);
    /** @type {Set<string>} */
    this.picked = new Set(Array.isArray(stored) ? stored : []);
  }

  /** @param {string} [start] The stop to show, if not the current one. */
  show(start) {
    const { site, page, choice } = this;
    const course = {
      lesson: page.name,
      lessons: site.contents.lessons,
      changed: Boolean(choice),
      closing: () => closingWords(site.contents),
    };
    const scene = sceneWith(choice?.example ?? this.data.example, this.picked);
    site.player.show(scene, { standalone: true, course, start });
  }

  /** @param {{type: string, id: string, value: string}} event */
  send({ type, id, value }) {
    if (type === "lesson") return this.site.visit({ lesson: value });
    if (type === "restore") this.choice = null;
    if (type === "hand") {
      if (!this.picked.delete(id)) this.picked.add(id);
      pickedSites.set(this.page.name, JSON.stringify([...this.picked]));
    }
    this.show();
  }

  /** @param {string} step */
  stepped(step) {
    const { player } = this.site;
    const atEnd = player.position === player.route.length - 1;
    if (atEnd && this.progress.remaining(this.page).includes(READ_TO_THE_END)) {
      this.progress.record(this.page, READ_TO_THE_END, true);
      player.render();
    }
    this.site.stepped(step);
  }

  /**
   * What the goal's box holds in place of its task, if the goal needs the solver.
   * @param {Element | false} success The words for having reached it, once it is.
   */
  goalControls(success) {
    const { player } = this.site;
    const offer = this.data.offers[player.moment.stop.part];
    if (!offer) return null;
    const live = (/** @type {string} */ label) => appLink(label, this.page.app, player.wanted);
    if (!offer.choices.length)
      return [
        h("p", {}, h("strong", {}, "This goal needs the live app. "), rich(offer.prompt)),
        h("p.quiet", {}, "It cannot be done here, and does not count. ", live("Do it in the app")),
      ];
    const buttons = [null, ...offer.choices].map((choice, at) => {
      const choose = () => {
        this.choice = choice;
        this.show();
      };
      return button(choice?.label ?? "As it was", choose, {
        "aria-pressed": choice === this.choice,
        "data-key": `choice${at}`,
      });
    });
    const missed = offer.choices.some((choice) => choice === this.choice);
    return [
      h("p", {}, h("strong", {}, "Try it. "), rich(offer.prompt)),
      h(".options.choices", { role: "group", "aria-label": "Choices" }, buttons),
      success || (missed && h("p", {}, h("strong", {}, "Not yet. "), "Look at what changed, and try another.")),
      this.page.app && h("p.quiet", {}, live("Make any change you like in the app")),
    ];
  }
}
