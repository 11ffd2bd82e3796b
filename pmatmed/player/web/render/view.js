// Which part of the plane is on screen. Both axes always have the same scale.

// Room for the toolbars and for labels, around the points.
const ROOMY = { left: 84, right: 76, top: 44, bottom: 50 };
const SNUG = { left: 20, right: 20, top: 36, bottom: 34 };
// On a small canvas, the style sheets lay the toolbars along the top and the bottom.
const SMALL = { left: 28, right: 32, top: 68, bottom: 56 };

export class View {
  width = 800;
  height = 500;
  scale = 4;
  middle = [50, 50];
  // Until the user zooms, pans or edits, the view follows the size of the canvas.
  free = true;
  steered = false;
  snug = false;

  toScreen(x, y) {
    const [mx, my] = this.middle;
    return [this.width / 2 + (x - mx) * this.scale, this.height / 2 - (y - my) * this.scale];
  }

  toPlane(px, py) {
    const [mx, my] = this.middle;
    return [mx + (px - this.width / 2) / this.scale, my - (py - this.height / 2) / this.scale];
  }

  fit(scene) {
    const range = (axis) => {
      const values = [...scene.clients[axis], ...scene.facilities[axis]];
      for (const mark of scene.marks) {
        for (const shape of mark.layer === "constraint" ? mark.shapes : []) {
          if (shape[0] === "node") values.push(shape[axis === "x" ? 1 : 2]);
        }
      }
      if (!values.length) return [0, 100];
      return values.reduce(
        ([low, high], v) => [Math.min(low, v), Math.max(high, v)],
        [Infinity, -Infinity],
      );
    };
    const [[left, right], [bottom, top]] = [range("x"), range("y")];
    const small = this.width <= 520 || this.height <= 400;
    const margin = this.snug ? SNUG : small ? SMALL : ROOMY;
    const size = Math.max(right - left, top - bottom) || 100;
    const [wide, tall] = right - left || top - bottom ? [right - left, top - bottom] : [size, size];
    this.scale = Math.min(
      Math.max(50, this.width - margin.left - margin.right) / Math.max(wide, size / 50),
      Math.max(50, this.height - margin.top - margin.bottom) / Math.max(tall, size / 50),
    );
    this.fitted = this.scale;
    this.middle = [
      (left + right - (margin.left - margin.right) / this.scale) / 2,
      (bottom + top + (margin.top - margin.bottom) / this.scale) / 2,
    ];
    [this.free, this.steered] = [true, false];
  }

  // An edit pins the view only so that it does not shift under the pointer. A new width, as when
  // the editor opens, fits the picture again, or else keeps the part that the user zoomed in on.
  resize(width, height, scene) {
    const widened = width / this.width;
    Object.assign(this, { width, height });
    if (this.free || (widened !== 1 && !this.steered)) return this.fit(scene);
    this.scale *= widened;
    this.fitted *= widened;
  }

  pan(dx, dy) {
    this.middle = this.toPlane(this.width / 2 - dx, this.height / 2 - dy);
    [this.free, this.steered] = [false, true];
  }

  zoom(factor, at = [this.width / 2, this.height / 2]) {
    const anchor = this.toPlane(...at);
    this.scale = Math.min(Math.max(this.scale * factor, this.fitted / 50), this.fitted * 2000);
    const [px, py] = this.toScreen(...anchor);
    this.pan(at[0] - px, at[1] - py);
  }

  // A length of 1, 2 or 5 times a power of ten that takes at least `pixels`.
  roundLength(pixels) {
    const power = 10 ** Math.floor(Math.log10(pixels / this.scale));
    return Number(
      ([1, 2, 5, 10].find((m) => m * power * this.scale >= pixels) * power).toPrecision(1),
    );
  }

  get grid() {
    return this.roundLength(18);
  }

  // The point under a pixel, on the grid or else with no more digits than a pixel can mean.
  pointAt(pixel, snap) {
    const step = snap ? this.grid : 10 ** Math.floor(Math.log10(0.5 / this.scale));
    return this.toPlane(...pixel).map((value) =>
      Number((Math.round(value / step) * step).toPrecision(14)),
    );
  }
}
