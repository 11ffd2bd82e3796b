// Street tiles on a canvas under the picture, bent from web Mercator to the picture's own plane.
/** @import { Graticule } from "pmatmed/contract" */
/** @import { View } from "../view.js" */

/** @typedef {{z: number, x: number, y: number}} Tile */
/** @typedef {(u: number, v: number) => number[]} Placing From the Mercator square to pixels. */

const DEEPEST = 19;
const LARGEST_PIXELS = 380;
const MOST_KEPT = 400;
const PATCHES = 6;
// Tiles are fetched once the view has rested this long, and not for each frame of a zoom.
const REST_MILLISECONDS = 150;

/**
 * The four knots around a share of the way along the grid, each with its weight in a cubic.
 * @param {number} share @param {number} knots
 */
function weights(share, knots) {
  const first = Math.max(0, Math.min(knots - 4, Math.floor(share * (knots - 1)) - 1));
  const t = share * (knots - 1) - first;
  return [0, 1, 2, 3].map((k) => [
    first + k,
    [0, 1, 2, 3].reduce((weight, m) => (m === k ? weight : (weight * (t - m)) / (k - m)), 1),
  ]);
}

/** @param {Graticule} graticule @param {View} view @returns {Placing} */
function placing({ left, right, top, bottom, knots }, view) {
  return (u, v) => {
    let [x, y] = [0, 0];
    const columns = weights((u - left) / (right - left), knots.length);
    for (const [row, down] of weights((v - top) / (bottom - top), knots.length)) {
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

/** All of one zoom level, so that their lettering matches. @param {Graticule} graticule @param {View} view */
export function tilesInView(graticule, view) {
  const place = placing(graticule, view);
  /** @param {Tile} tile @returns {number} Its side in pixels, or 0 if it is out of sight. */
  const sideOf = (tile) => {
    const part = extent(tile, graticule);
    if (!part) return 0;
    const shares = [0, 0.25, 0.5, 0.75, 1];
    const spots = shares.flatMap((down) =>
      shares.map((across) =>
        place(
          part.left + across * (part.right - part.left),
          part.top + down * (part.bottom - part.top),
        ),
      ),
    );
    const seen = [view.width, view.height].every(
      (most, axis) => spots.some((at) => at[axis] > 0) && spots.some((at) => at[axis] < most),
    );
    const length = Math.hypot(spots[4][0] - spots[0][0], spots[4][1] - spots[0][1]);
    return seen ? length / (part.right - part.left) / 2 ** tile.z : 0;
  };
  let tiles = [-1, 0, 1].map((x) => ({ z: 0, x, y: 0 })).filter(sideOf);
  while (tiles[0]?.z < DEEPEST && Math.max(...tiles.map(sideOf)) > LARGEST_PIXELS) {
    const quarters = tiles.flatMap(({ z, x, y }) =>
      [0, 1, 2, 3].map((k) => ({ z: z + 1, x: 2 * x + (k % 2), y: 2 * y + (k >> 1) })),
    );
    tiles = quarters.filter(sideOf);
  }
  return tiles;
}

export class Tiles {
  /** @type {Map<string, {image: HTMLImageElement, state: "asked" | "loaded" | "failed"}>} */
  kept = new Map();
  /** @type {number | undefined} */
  timer;

  /** @param {string} template @param {() => void} changed Called as each tile comes or fails. */
  constructor(template, changed) {
    this.template = template;
    this.changed = changed;
  }

  /** @param {Tile} tile */
  address({ z, x, y }) {
    const count = 2 ** z;
    /** @type {Record<string, string | number>} */
    const values = { z, x: (x + count) % count, y, "-y": count - 1 - y, s: "a", r: "" };
    return this.template.replace(/\{([^{}]*)\}/g, (_, name) => String(values[name]));
  }

  /** @param {Tile} tile */
  fetch(tile) {
    const address = this.address(tile);
    if (this.kept.has(address)) return;
    const image = new Image();
    /** @type {{image: HTMLImageElement, state: "asked" | "loaded" | "failed"}} */
    const entry = { image, state: "asked" };
    image.addEventListener("load", () => ((entry.state = "loaded"), this.changed()));
    image.addEventListener("error", () => ((entry.state = "failed"), this.changed()));
    // The rest of the page's address holds the instance.
    image.referrerPolicy = "strict-origin";
    image.src = address;
    this.kept.set(address, entry);
    if (this.kept.size > MOST_KEPT) this.kept.delete([...this.kept.keys()][0]);
  }

  stop() {
    clearTimeout(this.timer);
  }

  /**
   * A tile that has not come shows its part of a coarser one.
   * @param {CanvasRenderingContext2D} pen @param {Graticule} graticule @param {View} view
   * @returns {{drawn: number, failed: number}}
   */
  draw(pen, graticule, view) {
    const tiles = tilesInView(graticule, view);
    const stateOf = (/** @type {Tile} */ tile) => this.kept.get(this.address(tile))?.state;
    this.stop();
    if (!tiles.every(stateOf))
      this.timer = setTimeout(() => tiles.forEach((tile) => this.fetch(tile)), REST_MILLISECONDS);
    let drawn = 0;
    for (const tile of tiles) {
      let source = tile;
      while (source.z && stateOf(source) !== "loaded")
        source = { z: source.z - 1, x: source.x >> 1, y: source.y >> 1 };
      const [entry, part] = [this.kept.get(this.address(source)), extent(tile, graticule)];
      if (entry?.state !== "loaded" || !part) continue;
      bend(pen, entry.image, source, part, placing(graticule, view));
      drawn++;
    }
    return { drawn, failed: tiles.filter((tile) => stateOf(tile) === "failed").length };
  }
}

/**
 * Draws `part` of the tile in patches, each of which is nearly a parallelogram in the picture.
 * @param {CanvasRenderingContext2D} pen @param {HTMLImageElement} image @param {Tile} tile
 * @param {Omit<Graticule, "knots">} part @param {Placing} place
 */
function bend(pen, image, { z, x, y }, part, place) {
  const patches = z < 8 ? PATCHES : 1;
  const [wide, tall] = [(part.right - part.left) / patches, (part.bottom - part.top) / patches];
  const [across, down] = [image.width * 2 ** z, image.height * 2 ** z];
  for (let k = 0; k < patches ** 2; k++) {
    const [u, v] = [part.left + (k % patches) * wide, part.top + Math.floor(k / patches) * tall];
    const [a, b, c] = [place(u, v), place(u + wide, v), place(u, v + tall)];
    // An overlap as wide as the fourth corner's miss hides the seams.
    const miss = place(u + wide, v + tall).map((at, axis) => at + a[axis] - b[axis] - c[axis]);
    const overlap = 0.8 + Math.hypot(...miss);
    const [more, lower] = [b, c].map(([s, t]) => 1 + overlap / Math.hypot(s - a[0], t - a[1]));
    const [left, top] = [u * across - x * image.width, v * down - y * image.height];
    pen.save();
    pen.transform(b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1], a[0], a[1]);
    pen.drawImage(image, left, top, wide * across, tall * down, 0, 0, more, lower);
    pen.restore();
  }
}
