// Which client or facility is selected.
/** @import { PointKind, Scene } from "pmatmed/contract" */

/** @typedef {{kind: PointKind, id: string, point: number}} Target `point` indexes `scene[kind]`. */

/** @param {{lazy?: boolean}} event */
const isLazy = (event) => event.lazy;

export class PointSelection {
  /** @type {Target | null} */
  current = null;

  /** @param {any} player */
  constructor(player) {
    this.player = player;
  }

  /** @param {Target | null} target */
  has(target) {
    return Boolean(target && target.kind === this.current?.kind && target.id === this.current.id);
  }

  /**
   * Selects the clicked point. A second click on a client selects the facility beneath it, if any.
   * @param {Target | null} target @param {number[]} pixel
   */
  click(target, pixel) {
    const again = target?.kind === "clients" && this.has(target);
    this.player.select((again && this.player.pointer.pointAt(pixel, {}, ["facilities"])) || target);
  }

  /** Selects the next or previous point, clients before facilities. @param {1 | -1} direction */
  cycle(direction) {
    /** @type {Scene} */
    const scene = this.player.scene;
    const all = /** @type {PointKind[]} */ (["clients", "facilities"]).flatMap((kind) =>
      scene[kind].id.map((id, point) => ({ kind, id, point })),
    );
    const at = all.findIndex((target) => this.has(target));
    const next = at < 0 ? Math.min(direction, 0) : (at + direction) % all.length;
    this.player.select(all.at(next) ?? null);
  }

  /**
   * Finds the selected point in a new scene by its id, and deselects it if it is gone. While edits
   * are pending, an unknown id may be a rename that is still on its way, so the old index stands.
   * @param {Scene} scene
   */
  relocate(scene) {
    if (!this.current) return;
    const ids = scene[this.current.kind].id;
    const point = ids.indexOf(this.current.id);
    if (point >= 0) this.current = { ...this.current, point };
    else if (this.player.link.pending.every(isLazy) || this.current.point >= ids.length)
      this.current = null;
  }
}
