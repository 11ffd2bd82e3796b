// A walk to a corner: one push at a time, on a slider that runs both ways from the present point.
import { button, fill, h, svg } from "../dom.js";
import { diagram } from "./families.js";
import { caption, figure, footnote, scroller } from "./parts.js";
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
  /** A place among the pushes; after the last comes the corner. */
  at = 0;
  /** The slider's value. The push starts from 0. */
  notch = 0;
  sliding = 0;
  said = "";

  /** @param {Host} player @param {Region} region */
  constructor(player, region) {
    this.player = player;
    this.region = region;
    this.words = h(".walk-words", { "aria-live": "polite" });
    this.picture = scroller("The two families");
    this.hill = h(".hill");
    this.ends = h(".hill-ends");
    this.slider = /** @type {HTMLInputElement} */ (
      h("input", {
        type: "range",
        "aria-label": "Push",
        oninput: () => this.go(this.at, this.slider.valueAsNumber),
      })
    );
    this.track = h(".walk-track", {}, this.hill, this.slider, this.ends);
    this.count = h("span");
    this.back = button("Back", () => this.go(this.notch ? this.at : Math.max(0, this.at - 1), 0), {
      "aria-label": "Push back",
    });
    this.onward = button("", () => this.advance(), { class: "pm-primary" });
    this.skip = button("Skip to the corner", () => this.go(region.walk.pushes.length, 0));
    const count = h(".walk-count.quiet", {}, this.count, this.skip);
    const buttons = h(".walk-buttons", {}, count, this.back, this.onward);
    this.element = h(
      ".inside-view",
      {},
      this.words,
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
    cancelAnimationFrame(this.sliding);
    const [before, another] = [this.finished, at !== this.at];
    [this.at, this.notch, this.sliding] = [at, notch, 0];
    if (before === this.finished) this.render();
    else this.player.render();
    if (another) this.scrollToPush();
  }

  /** Only the picture scrolls, and not the page, so the buttons stay under the pointer. */
  scrollToPush() {
    const top = this.picture.querySelector(".pm-moving")?.getBoundingClientRect().top;
    const frame = this.picture.getBoundingClientRect();
    if (top !== undefined) this.picture.scrollTop += top - frame.top - frame.height / 4;
  }

  advance() {
    if (!this.push) return this.go(0, 0);
    if (this.notch === this.lastNotch) return this.go(this.at + 1, 0);
    const calm = this.sliding || matchMedia("(prefers-reduced-motion: reduce)").matches;
    const [from, start] = [this.notch, performance.now()];
    const slide = () => {
      const done = calm ? 1 : Math.min(1, (performance.now() - start) / SLIDE_MILLISECONDS);
      this.go(this.at, Math.round(from + done * (this.lastNotch - from)));
      if (done < 1 && this.element.isConnected) this.sliding = requestAnimationFrame(slide);
    };
    slide();
  }

  render() {
    const { push, notch, lastNotch, region } = this;
    const { pushes, end, text } = region.walk;
    const firstNotch = lastNotch - NOTCHES;
    let [opening, said] = [end, text];
    if (push) {
      const toward = notch < 0 ? push.uphill : push.downhill;
      const done = notch / (notch < 0 ? firstNotch : lastNotch);
      const moved = Math.sign(notch) * done * toward.distance;
      opening = push.start.map((share, row) => share + moved * push.signs[row]);
      said = { [firstNotch]: push.uphill.text, [lastNotch]: push.downhill.text }[notch] ?? push.text;
      Object.assign(this.slider, { min: firstNotch, max: lastNotch, value: notch });
      const value = `${region.cost} = ${figure((1 - done) * push.value + done * toward.value, 5)}`;
      this.slider.ariaValueText = value;
      this.drawHill(push, value);
    } else if (pushes.length) this.drawDescent();
    this.slider.hidden = !push;
    if (said !== this.said) fill(this.words, caption((this.said = said)));
    const { scene, dark } = this.player;
    fill(this.picture, diagram(scene, region.families, dark, opening, push));
    this.count.textContent = push ? `Push ${this.at + 1} of ${pushes.length}` : "At a corner";
    this.skip.hidden = !push || pushes.length <= FEW_PUSHES;
    this.back.ariaDisabled = String(!this.at && !notch);
    const next = this.at < pushes.length - 1 ? "Next push" : "See the corner";
    this.onward.textContent = push ? (notch === lastNotch ? next : "Push downhill") : "Start again";
  }

  /** The cost along this push, above the slider's own scale.
   * @param {Push} push @param {string} value */
  drawHill(push, value) {
    /** @param {number} share @returns {[number, number]} */
    const point = (share) => [share, push.level ? 0.5 : share];
    /** @param {number} notch */
    const at = (notch) => point((notch - this.lastNotch) / NOTCHES + 1);
    fill(
      this.hill,
      line([point(0), point(1)]),
      dot(at(0), ".hill-start"),
      dot(at(this.notch), ".hill-here", value),
    );
    fill(
      this.ends,
      [push.uphill, push.downhill].map(({ label }) => h("span", {}, rich(label))),
    );
  }

  /** The cost after each push. */
  drawDescent() {
    const { pushes } = this.region.walk;
    const values = [pushes[0].value, ...pushes.map(({ downhill }) => downhill.value)];
    const fall = values[0] - values[pushes.length];
    /** @type {[number, number][]} */
    const points = values.map((v, at) => [at / pushes.length, fall ? (values[0] - v) / fall : 0.5]);
    fill(
      this.hill,
      line(points),
      points.map((point, at) => dot(point, at < pushes.length ? ".hill-start" : ".hill-here")),
    );
    /** @param {string} where @param {number} value */
    const label = (where, value) => h("span", {}, `${where}: ${this.region.cost} = ${figure(value, 5)}`);
    fill(this.ends, label("start", values[0]), label("corner", values[pushes.length]));
  }
}

/** @param {[number, number][]} points from 0 to 1, rightward and downward */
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
