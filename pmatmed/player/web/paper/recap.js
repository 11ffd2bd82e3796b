// Every stage of the run at once, each as a small map.
import { h } from "../dom.js";
import { Moment } from "../render/moment.js";
import { Picture } from "../render/picture.js";
import { react } from "../render/svg-renderer.js";
import { View } from "../render/view.js";
import { scroller } from "./parts.js";
import { plain, rich } from "../text.js";

/** @import { RecapFrame, Scene } from "pmatmed/contract" */

const [WIDTH, HEIGHT] = [360, 285];

/**
 * @param {Scene} scene @param {RecapFrame[]} frames @param {boolean} dark
 * @param {number} [follow] The client that a lesson points out.
 */
export function recapView(scene, frames, dark, follow) {
  const view = Object.assign(new View(), { width: WIDTH, height: HEIGHT, snug: true });
  view.fit(scene);

  /** @param {RecapFrame} frame @param {number} at */
  const figure = ({ step, layers, title, text }, at) => {
    const overlays = Object.fromEntries(layers.map((layer) => [layer, ""]));
    const moment = new Moment(scene, { step, overlays, follow, spotlight: false }, false, new Map());
    const sketch = { moved: new Map(), added: [] };
    const state = { view, dark, sketch, opening: moment.opening, taken: [], done: 1 };
    const { data, layout } = new Picture(moment, state).figure();
    const map = h(".recap-map", { role: "img", "aria-label": plain(scene.steps[step].title) });
    react(map, /** @type {any} */ (data), layout);
    map.firstElementChild?.setAttribute("viewBox", `0 0 ${WIDTH} ${HEIGHT}`);
    return h("figure", {}, map, h("figcaption", {}, h("strong", {}, `${at + 1}. ${title}. `), rich(text)));
  };

  return h(".inside-view", {}, scroller("The stages", h(".recap", {}, frames.map(figure))));
}
