// Mouse, pen and touch on the canvas: hover, click, drag, pan, wheel and pinch.
import { fill, h } from "../dom.js";
import { scrollsWithPage } from "./scrolling.js";

export class Pointer {
  touches = new Map();
  gesture = null;

  constructor(player) {
    this.player = player;
    const { surface, signal } = player;
    this.tip = h(".tip", { hidden: true, role: "tooltip" });
    surface.after(this.tip);
    const on = (target, type, handler, options) =>
      target.addEventListener(type, (event) => player.scene && handler.call(this, event), {
        signal,
        ...options,
      });
    on(surface, "pointerdown", this.down);
    on(window, "pointermove", this.move, { capture: true });
    on(window, "pointerup", this.up);
    on(window, "pointercancel", this.up);
    on(window, "blur", this.abandon);
    on(window, "keydown", this.escape, { capture: true });
    on(surface, "pointerleave", this.hideTip);
    on(surface, "wheel", this.wheel, { passive: false });
    on(surface, "touchstart", this.keepTouch, { passive: false });
    on(surface, "touchmove", this.keepTouch, { passive: false });
  }

  pixel(event) {
    const { left, top } = this.player.surface.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  // The nearest point within a finger's or a cursor's reach. Where two kinds share a place, the
  // middle is the client's and the edge the facility's.
  pointAt([px, py], event, kinds = ["clients", "facilities"]) {
    const { scene, view } = this.player;
    let [best, least] = [null, Infinity];
    for (const kind of kinds) {
      const reach = (kind === "clients" ? 9 : 14) + (event.pointerType === "touch" ? 9 : 0);
      scene[kind].id.forEach((id, point) => {
        const [x, y] = view.toScreen(scene[kind].x[point], scene[kind].y[point]);
        const distance = Math.hypot(x - px, y - py);
        if (distance <= reach && distance < least) [best, least] = [{ kind, id, point }, distance];
      });
    }
    return best;
  }

  target(pixel, event) {
    const { editor, moment, options } = this.player;
    const about = moment.asking && moment.step.question.about;
    const sitesOnly = options.picking || ["paint", "pin"].includes(editor.tool);
    return this.pointAt(pixel, event, about ? [about] : sitesOnly ? ["facilities"] : undefined);
  }

  down(event) {
    if (event.button) return;
    const pixel = this.pixel(event);
    this.touches.set(event.pointerId, pixel);
    this.hideTip();
    if (this.touches.size > 1) {
      this.gesture?.drag?.cancel();
      this.gesture = { moved: true };
      return;
    }
    const target = this.target(pixel, event);
    const drag = this.player.editor.grab(target, pixel, event);
    // One finger that holds nothing belongs to the page, if that can scroll. Two move the picture.
    const scrolls = !drag && event.pointerType === "touch" && scrollsWithPage(this.player.surface);
    this.gesture = { start: pixel, target, drag, scrolls };
  }

  keepTouch(event) {
    if (this.gesture && !this.gesture.scrolls && event.cancelable) event.preventDefault();
  }

  move(event) {
    const [pixel, before] = [this.pixel(event), this.touches.get(event.pointerId)];
    if (!before) return event.target === this.player.surface && this.hover(pixel, event);
    // The button came up where the page could not hear it, as under a menu of the browser's.
    if (event.pointerType === "mouse" && !event.buttons) return this.up(event);
    const { gesture, player } = this;
    if (gesture.abandoned) return;
    const slack = event.pointerType === "touch" ? 9 : 4;
    gesture.moved ||= Math.hypot(pixel[0] - gesture.start[0], pixel[1] - gesture.start[1]) > slack;
    if (gesture.scrolls) this.touches.set(event.pointerId, pixel);
    if (!gesture.moved || gesture.scrolls) return;
    const other = [...this.touches].find(([id]) => id !== event.pointerId)?.[1];
    if (gesture.drag) gesture.drag.move(pixel, this.target(pixel, event));
    else if (other) {
      const apart = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
      const middle = [0, 1].map((axis) => (pixel[axis] + other[axis]) / 2);
      player.view.pan((pixel[0] - before[0]) / 2, (pixel[1] - before[1]) / 2);
      player.view.zoom(apart(pixel) / apart(before), middle);
    } else player.view.pan(pixel[0] - before[0], pixel[1] - before[1]);
    this.touches.set(event.pointerId, pixel);
    player.drawSoon();
  }

  up(event) {
    if (!this.touches.delete(event.pointerId) || this.touches.size) return;
    const { moved, drag, target, start, abandoned } = this.gesture;
    this.gesture = null;
    if (abandoned || event.type !== "pointerup") drag?.cancel();
    else if (moved) drag?.end();
    else this.player.click(target, start);
  }

  // What was dragged goes back, and the pointer does nothing more until it is lifted.
  abandon() {
    if (!this.gesture?.drag) return;
    this.gesture.abandoned = true;
    this.gesture.drag.cancel();
  }

  escape(event) {
    if (event.key !== "Escape" || !this.player.editor.drag?.held) return;
    event.stopImmediatePropagation();
    this.abandon();
  }

  wheel(event) {
    event.preventDefault();
    const lines = event.deltaMode ? 30 : 1;
    this.player.view.zoom(
      Math.exp(-event.deltaY * lines * (event.ctrlKey ? 0.01 : 0.0018)),
      this.pixel(event),
    );
    this.hideTip();
    this.player.drawSoon();
  }

  hover(pixel, event) {
    const { moment, editor, view, surface } = this.player;
    const target = this.target(pixel, event);
    surface.style.cursor = editor.hover(target, pixel, event);
    if (!target) return this.hideTip();
    fill(this.tip, h("strong", {}, target.id), factList(moment.facts(target.kind, target.point)));
    this.tip.hidden = false;
    const [width, height] = [this.tip.offsetWidth, this.tip.offsetHeight];
    const left =
      pixel[0] + 18 + width < view.width ? pixel[0] + 18 : Math.max(0, pixel[0] - 18 - width);
    this.tip.style.translate = `${left}px ${Math.max(0, Math.min(pixel[1] + 12, view.height - height))}px`;
  }

  hideTip() {
    this.tip.hidden = true;
  }
}

export const factList = (facts) =>
  h(
    "dl.facts",
    {},
    facts.map(([label, value]) => [h("dt", {}, label), h("dd", {}, value)]),
  );
