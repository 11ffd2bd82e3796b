// The walk to a corner of the polytope. A slider moves the point uphill or downhill, push by push.
import { button, fill, h, svg } from "../dom.js";
import { familiesDiagram } from "./families.js";
import { caption, formatNumber, footnote, scroller } from "./parts.js";
import { rich } from "../text.js";

/** @import { Push, Region } from "pmatmed/contract" */
/** @import { Host } from "./inside.js" */

const NOTCHES = 60;
const FEW_PUSHES = 3;
const SLIDE_MILLISECONDS = 1100;

/** How many of the slider's notches lie uphill of the start. @param {Push} push */
function notchesUphill({ uphill, downhill }) {
  const share = uphill.distance / (uphill.distance + downhill.distance);
  return Math.min(NOTCHES - 1, Math.max(1, Math.round(NOTCHES * share)));
}

export class Walker {
  /** The index of the current push. One past the last push stands for the corner. */
  at = 0;
  /** The slider's value: 0 at the start of the push, and positive downhill. */
  notch = 0;
  animationFrame = 0;
  message = "";

  /** @param {Host} player @param {Region} region */
  constructor(player, region) {
    this.player = player;
    this.region = region;
    this.liveText = h(".walk-words", { "aria-live": "polite" });
    this.picture = scroller("The two families");
    this.costPlot = h(".hill");
    this.ends = h(".hill-ends");
    this.slider = /** @type {HTMLInputElement} */ (
      h("input", {
        type: "range",
        "aria-label": "Push",
        oninput: () => this.go(this.at, this.slider.valueAsNumber),
      })
    );
    this.track = h(".walk-track", {}, this.costPlot, this.slider, this.ends);
    this.count = h("span");
    this.back = button("Back", () => this.go(this.notch ? this.at : Math.max(0, this.at - 1), 0), {
      "aria-label": "Push back",
    });
    this.forward = button("", () => this.advance(), { class: "pm-primary" });
    this.skip = button("Skip to the corner", () => this.go(region.walk.pushes.length, 0));
    const count = h(".walk-count.quiet", {}, this.count, this.skip);
    const buttons = h(".walk-buttons", {}, count, this.back, this.forward);
    this.element = h(
      ".inside-view",
      {},
      this.liveText,
      this.picture,
      region.walk.pushes.length > 0
        ? h(".walk-controls", {}, this.track, buttons)
        : footnote(`${region.families.note} ${region.walk.note}`),
    );
  }

  /** @returns {Push | undefined} */
  get push() {
    return this.region.walk.pushes[this.at];
  }

  get lastNotch() {
    return this.push ? NOTCHES - notchesUphill(this.push) : 0;
  }

  get finished() {
    const { pushes, possible } = this.region.walk;
    return possible && this.at >= pushes.length - 1 && this.notch === this.lastNotch;
  }

  /** @param {number} at @param {number} notch */
  go(at, notch) {
    cancelAnimationFrame(this.animationFrame);
    const [before, another] = [this.finished, at !== this.at];
    [this.at, this.notch, this.animationFrame] = [at, notch, 0];
    if (before === this.finished) this.render();
    else this.player.render();
    if (another) this.scrollToPush();
  }

  /** Scrolls the diagram to the moving rows. The page stays put, and so do the buttons. */
  scrollToPush() {
    const top = this.picture.querySelector(".pm-moving")?.getBoundingClientRect().top;
    const frame = this.picture.getBoundingClientRect();
    if (top !== undefined) this.picture.scrollTop += top - frame.top - frame.height / 4;
  }

  advance() {
    if (!this.push) return this.go(0, 0);
    if (this.notch === this.lastNotch) return this.go(this.at + 1, 0);
    const instant = this.animationFrame || matchMedia("(prefers-reduced-motion: reduce)").matches;
    const [from, start] = [this.notch, performance.now()];
    const slide = () => {
      const done = instant ? 1 : Math.min(1, (performance.now() - start) / SLIDE_MILLISECONDS);
      this.go(this.at, Math.round(from + done * (this.lastNotch - from)));
      if (done < 1 && this.element.isConnected) this.animationFrame = requestAnimationFrame(slide);
    };
    slide();
  }

  render() {
    const { push, notch, lastNotch, region } = this;
    const { pushes, end, text } = region.walk;
    const firstNotch = lastNotch - NOTCHES;
    let [opening, message] = [end, text];
    if (push) {
      const toward = notch < 0 ? push.uphill : push.downhill;
      const done = notch / (notch < 0 ? firstNotch : lastNotch);
      const moved = Math.sign(notch) * done * toward.distance;
      opening = push.start.map((share, row) => share + moved * push.signs[row]);
      message = done === 1 ? toward.text : push.text;
      Object.assign(this.slider, { min: firstNotch, max: lastNotch, value: notch });
      const value = this.costText((1 - done) * push.value + done * toward.value);
      this.slider.ariaValueText = value;
      this.plotPush(push, value);
    } else if (pushes.length) this.plotWalk();
    this.slider.hidden = !push;
    if (message !== this.message) fill(this.liveText, caption((this.message = message)));
    const { scene, dark } = this.player;
    fill(this.picture, familiesDiagram(scene, region.families, dark, opening, push));
    this.count.textContent = push ? `Push ${this.at + 1} of ${pushes.length}` : "At a corner";
    this.skip.hidden = !push || pushes.length <= FEW_PUSHES;
    this.back.ariaDisabled = String(!this.at && !notch);
    const next = this.at < pushes.length - 1 ? "Next push" : "See the corner";
    this.forward.textContent = push ? (notch === lastNotch ? next : "Push downhill") : "Start again";
  }

  /** Plots the cost along this push, aligned with the slider.
   * @param {Push} push @param {string} value */
  plotPush(push, value) {
    /** @param {number} share @returns {[number, number]} */
    const point = (share) => [share, push.level ? 0.5 : share];
    /** @param {number} notch */
    const at = (notch) => point((notch - this.lastNotch) / NOTCHES + 1);
    fill(
      this.costPlot,
      line([point(0), point(1)]),
      dot(at(0), ".hill-start"),
      dot(at(this.notch), ".hill-here", value),
    );
    fill(
      this.ends,
      [push.uphill, push.downhill].map(({ label }) => h("span", {}, rich(label))),
    );
  }

  /** Plots the cost after each push. */
  plotWalk() {
    const { pushes } = this.region.walk;
    const values = [pushes[0].value, ...pushes.map(({ downhill }) => downhill.value)];
    const fall = values[0] - values[pushes.length];
    /** @type {[number, number][]} */
    const points = values.map((v, at) => [at / pushes.length, fall ? (values[0] - v) / fall : 0.5]);
    fill(
      this.costPlot,
      line(points),
      points.map((point, at) => dot(point, at < pushes.length ? ".hill-start" : ".hill-here")),
    );
    const [start, corner] = [values[0], values[pushes.length]].map((value) => this.costText(value));
    fill(this.ends, h("span", {}, `start: ${start}`), h("span", {}, `corner: ${corner}`));
  }

  /** @param {number} value */
  costText(value) {
    return `${this.region.cost} = ${formatNumber(value, 5)}`;
  }
}

/** @param {[number, number][]} points Coordinates run from 0 to 1, rightwards and downwards. */
const line = (points) =>
  svg(
    "svg",
    { viewBox: "0 0 1 1", preserveAspectRatio: "none", "aria-hidden": "true" },
    svg("polyline", { points: points.join(" ") }),
  );

/** @param {[number, number]} point @param {string} look */
const dot = ([x, y], look, label = "") =>
  h(
    `span.hill-dot${look}`,
    { style: `left:${100 * x}%;top:${100 * y}%` },
    label && h(`span.hill-value${x > 0.75 ? ".hill-late" : ""}`, {}, label),
  );
