// Paints a canvas. The settled picture is Plotly's. The small renderer stands in until plotly.js
// has arrived, and during a drag, where it is several times faster.
import * as small from "../../../player/web/render/svg-renderer.js";
import { loadPlotly } from "./assets.js";

/** @type {any} plotly.js, once it has arrived. */
let plotly;

export class Renderer {
  /** The figure that Plotly last drew, as JSON. */
  #drawn = "";
  #standIn = Object.assign(document.createElement("div"), { className: "pm-stand-in" });
  #askedForPlotly = false;

  /** @param {import("./assets.js").AssetUrl} url @param {() => any} player */
  constructor(url, player) {
    this.url = url;
    this.player = player;
    this.#standIn.ariaHidden = "true";
  }

  /** As Plotly's `react`. @param {HTMLElement} plot @param {[any, any]} figure */
  react(plot, ...figure) {
    const { editor, root } = this.player();
    const quick = !plotly || Boolean(editor.drag);
    root.dataset.renderer = quick ? "small" : "plotly";
    if (quick) {
      if (!this.#standIn.isConnected) plot.after(this.#standIn);
      small.react(this.#standIn, ...figure);
      return this.#askForPlotly();
    }
    this.#standIn.remove();
    // The canvas is often asked to draw the same again, and comparing is far quicker than Plotly.
    const text = JSON.stringify(figure);
    if (text !== this.#drawn) plotly.react(plot, ...figure);
    this.#drawn = text;
  }

  /** As Plotly's `toImage`. @param {[any]} options */
  toImage(...options) {
    return (plotly ?? small).toImage(...options);
  }

  // plotly.js blocks the page while it compiles, so it is fetched only after the first paint.
  // If it never arrives, the small renderer simply stays.
  #askForPlotly() {
    if (plotly || this.#askedForPlotly) return;
    this.#askedForPlotly = true;
    const fetchIt = async () => {
      plotly = await loadPlotly(this.url).catch(() => plotly);
      this.player().drawSoon();
    };
    requestAnimationFrame(() => setTimeout(fetchIt));
  }
}
