// Street tiles on a canvas under the picture, warped from web Mercator to the picture's projection.
/** @import { Graticule } from "pmatmed/contract" */
/** @import { View } from "../view.js" */

/** @typedef {{z: number, x: number, y: number}} Tile */
/** @typedef {(u: number, v: number) => number[]} Projector Maps web Mercator to pixels. */
/** @typedef {{image: HTMLImageElement, state: "asked" | "loaded" | "failed"}} CacheEntry */

const MAX_ZOOM = 19;
const MAX_TILE_PIXELS = 380;
const CACHE_SIZE = 400;
const PATCHES = 6;
// Tiles are fetched once the view has rested this long, and not for each frame of a zoom.
const DEBOUNCE_MILLISECONDS = 150;

/**
 * Cubic Lagrange interpolation at `share` (0 to 1) along a row of knots: four [index, weight] pairs.
 * @param {number} share @param {number} knots
 */
function cubicWeights(share, knots) {
  const first = Math.max(0, Math.min(knots - 4, Math.floor(share * (knots - 1)) - 1));
  const t = share * (knots - 1) - first;
  return [0, 1, 2, 3].map((k) => [
    first + k,
    [0, 1, 2, 3].reduce((weight, m) => (m === k ? weight : (weight * (t - m)) / (k - m)), 1),
  ]);
}

/** @param {Graticule} graticule @param {View} view @returns {Projector} */
function projector({ left, right, top, bottom, knots }, view) {
  return (u, v) => {
    let [x, y] = [0, 0];
    const columns = cubicWeights((u - left) / (right - left), knots.length);
    for (const [row, down] of cubicWeights((v - top) / (bottom - top), knots.length)) {
      for (const [column, across] of columns) {
        x += down * across * knots[row][2 * column];
        y += down * across * knots[row][2 * column + 1];
      }
    }
    return view.toScreen(x, y);
  };
}

/** The part of a tile that the graticule covers. @param {Tile} tile @param {Graticule} within */
function extent({ z, x, y }, within) {
  const side = 2 ** -z;
  const [left, top] = [Math.max(x * side, within.left), Math.max(y * side, within.top)];
  const right = Math.min((x + 1) * side, within.right);
  const bottom = Math.min((y + 1) * side, within.bottom);
  return left < right && top < bottom ? { left, top, right, bottom } : null;
}

/** The visible tiles, all at one zoom level so that their lettering matches.
 * @param {Graticule} graticule @param {View} view */
function tilesInView(graticule, view) {
  const project = projector(graticule, view);
  /** @param {Tile} tile @returns {number} Its side in pixels, or 0 if it is out of sight. */
  const sideOf = (tile) => {
    const part = extent(tile, graticule);
    if (!part) return 0;
    const shares = [0, 0.25, 0.5, 0.75, 1];
    const [width, height] = [part.right - part.left, part.bottom - part.top];
    const samples = shares.flatMap((down) =>
      shares.map((across) => project(part.left + across * width, part.top + down * height)),
    );
    const seen = [view.width, view.height].every(
      (most, axis) => samples.some((at) => at[axis] > 0) && samples.some((at) => at[axis] < most),
    );
    const length = Math.hypot(samples[4][0] - samples[0][0], samples[4][1] - samples[0][1]);
    return seen ? length / width / 2 ** tile.z : 0;
  };
  let tiles = [-1, 0, 1].map((x) => ({ z: 0, x, y: 0 })).filter(sideOf);
  while (tiles[0]?.z < MAX_ZOOM && Math.max(...tiles.map(sideOf)) > MAX_TILE_PIXELS) {
    const quarters = tiles.flatMap(({ z, x, y }) =>
      [0, 1, 2, 3].map((k) => ({ z: z + 1, x: 2 * x + (k % 2), y: 2 * y + (k >> 1) })),
    );
    tiles = quarters.filter(sideOf);
  }
  return tiles;
}

export class Tiles {
  /** @type {Map<string, CacheEntry>} The cache of tiles by URL, oldest first. */
  kept = new Map();
  /** @type {number | undefined} */
  timer;

  /** @param {string} template @param {() => void} onChange Called when a tile loads or fails. */
  constructor(template, onChange) {
    this.template = template;
    this.onChange = onChange;
  }

  /** @param {Tile} tile */
  urlOf({ z, x, y }) {
    const count = 2 ** z;
    /** @type {Record<string, string | number>} */
    const values = { z, x: (x + count) % count, y, "-y": count - 1 - y, s: "a", r: "" };
    return this.template.replace(/\{([^{}]*)\}/g, (_, name) => String(values[name]));
  }

  /** @param {Tile} tile */
  fetch(tile) {
    const url = this.urlOf(tile);
    if (this.kept.has(url)) return;
    const image = new Image();
    /** @type {CacheEntry} */
    const entry = { image, state: "asked" };
    image.addEventListener("load", () => ((entry.state = "loaded"), this.onChange()));
    image.addEventListener("error", () => ((entry.state = "failed"), this.onChange()));
    // Only the origin is sent as the referrer, since the page's full URL holds the instance.
    image.referrerPolicy = "strict-origin";
    image.src = url;
    this.kept.set(url, entry);
    if (this.kept.size > CACHE_SIZE) this.kept.delete([...this.kept.keys()][0]);
  }

  stop() {
    clearTimeout(this.timer);
  }

  /**
   * Draws the visible tiles. For a tile that has not loaded, part of a coarser one stands in.
   * @param {CanvasRenderingContext2D} context @param {Graticule} graticule @param {View} view
   * @returns {{drawn: number, failed: number}}
   */
  draw(context, graticule, view) {
    const tiles = tilesInView(graticule, view);
    const stateOf = (/** @type {Tile} */ tile) => this.kept.get(this.urlOf(tile))?.state;
    this.stop();
    if (!tiles.every(stateOf))
      this.timer = setTimeout(() => tiles.forEach((tile) => this.fetch(tile)), DEBOUNCE_MILLISECONDS);
    let drawn = 0;
    for (const tile of tiles) {
      let source = tile;
      while (source.z && stateOf(source) !== "loaded")
        source = { z: source.z - 1, x: source.x >> 1, y: source.y >> 1 };
      const [entry, part] = [this.kept.get(this.urlOf(source)), extent(tile, graticule)];
      if (entry?.state !== "loaded" || !part) continue;
      drawWarped(context, entry.image, source, part, projector(graticule, view));
      drawn++;
    }
    return { drawn, failed: tiles.filter((tile) => stateOf(tile) === "failed").length };
  }
}

/**
 * Draws `part` of the tile in patches, each of which is nearly a parallelogram in the picture.
 * @param {CanvasRenderingContext2D} context @param {HTMLImageElement} image @param {Tile} tile
 * @param {Omit<Graticule, "knots">} part @param {Projector} project
 */
function drawWarped(context, image, { z, x, y }, part, project) {
  const patches = z < 8 ? PATCHES : 1;
  const [wide, tall] = [(part.right - part.left) / patches, (part.bottom - part.top) / patches];
  const [across, down] = [image.width * 2 ** z, image.height * 2 ** z];
  for (let k = 0; k < patches ** 2; k++) {
    const [u, v] = [part.left + (k % patches) * wide, part.top + Math.floor(k / patches) * tall];
    const [a, b, c] = [project(u, v), project(u + wide, v), project(u, v + tall)];
    // Patches overlap by the error at the parallelogram's fourth corner, which hides the seams.
    const error = project(u + wide, v + tall).map((at, axis) => at + a[axis] - b[axis] - c[axis]);
    const overlap = 0.8 + Math.hypot(...error);
    const [stretchX, stretchY] = [b, c].map(([s, t]) => 1 + overlap / Math.hypot(s - a[0], t - a[1]));
    const [left, top] = [u * across - x * image.width, v * down - y * image.height];
    context.save();
    context.transform(b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1], a[0], a[1]);
    context.drawImage(image, left, top, wide * across, tall * down, 0, 0, stretchX, stretchY);
    context.restore();
  }
}
