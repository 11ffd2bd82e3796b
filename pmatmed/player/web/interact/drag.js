// Dragging a point or a circle's rim. Positions on the way go to the server as previews, so that
// the solved picture follows the pointer. Only the release is an edit.

/** @typedef {{type: string, at: number[], [field: string]: unknown}} Edit */

const LAG_LIMIT_MILLISECONDS = 700;

export class Drag {
  /** Whether the solved picture has lagged behind the pointer for longer than the limit. */
  behind = false;
  /** The last time at which the pointer's position had been solved, or was sent to be solved. */
  #syncedAt = performance.now();
  /** @type {Edit | null} The edit that a release would make now. */
  held = null;
  /** @type {{wanted: string, title: string | false, hasViews: boolean} | undefined} The step to stay on. */
  #step;
  /** @type {{scene: object, position: number} | undefined} What was shown in the last frame. */
  #shown;
  /** @type {{box: DOMRect, scale: number, corner: number[]} | undefined} The last frame's view. */
  #lastView;
  #epoch = "";
  #listening = new AbortController();

  /** @param {any} player @param {(pixel: number[]) => Edit} editAt */
  constructor(player, editAt) {
    this.player = player;
    this.editAt = editAt;
  }

  /** @param {number[]} pixel */
  move(pixel) {
    const { player } = this;
    // The canvas may have moved since the last frame.
    if (player.editor.drag === this) this.#keepView();
    this.held = this.editAt(pixel);
    if (player.editor.drag === this) return;
    player.editor.drag = this;
    player.view.free = false;
    player.pause();
    this.#epoch = player.options.epoch;
    // When the user scrolls, the picture moves with the page instead of staying put.
    const options = { signal: this.#listening.signal, capture: true };
    addEventListener("scroll", () => (this.#lastView = undefined), options);
    this.#onFrame();
  }

  end() {
    const edit = this.#release();
    if (edit) this.player.link.endDrag(edit);
  }

  cancel() {
    if (this.#release()) this.player.link.endDrag(null);
  }

  #release() {
    const { held, player } = this;
    if (held) this.held = player.editor.rim = null;
    player.drawSoon();
    return held;
  }

  // Runs every frame until the release is answered, since replies also come while the pointer rests.
  #onFrame() {
    const { player } = this;
    const replaced = player.signal.aborted || player.options.epoch !== this.#epoch;
    if (replaced && this.held) player.pointer.abandon();
    if (replaced || player.editor.drag !== this) return this.#finish();
    // Wait while a button is pressed: the calls below may render, which would lose its click.
    if (player.root.querySelector(":is(button, summary):active"))
      return void requestAnimationFrame(() => this.#onFrame());
    this.#keepStep();
    this.#keepView();
    const waiting = player.link.pending.some((/** @type {Edit} */ { type }) => type !== "step");
    if (!waiting && !this.held) return this.#finish();
    if (!waiting) this.#preview();
    const behind = Boolean(this.held) && performance.now() - this.#syncedAt > LAG_LIMIT_MILLISECONDS;
    if (behind !== this.behind) {
      this.behind = behind;
      player.editor.render();
    }
    requestAnimationFrame(() => this.#onFrame());
  }

  #finish() {
    const { player } = this;
    this.#listening.abort();
    if (player.editor.drag !== this) return;
    player.editor.drag = null;
    if (!player.signal.aborted) player.render();
  }

  // Asks for the held position, with only the parts of a scene that are on screen.
  #preview() {
    const { link, options, route, position, pins, quiz, selected, inside } = this.player;
    const { ask, overlays } = route[position];
    const request = {
      edit: this.held,
      stage: this.#step?.wanted.split(".")[0],
      layers: [...pins.keys(), ...Object.keys(overlays ?? {})],
      questions: Boolean(ask ?? quiz),
      hovers: Boolean(selected),
      inside: Boolean(this.#step?.hasViews || inside.lessonView),
    };
    if (options.live && link.preview(request)) this.#syncedAt = performance.now();
  }

  // Looks in each new scene for the step on which the drag began. The player by itself follows the
  // step from scene to scene, and would lose it at a position where that step does not exist.
  #keepStep() {
    const { player } = this;
    const { scene, position, wanted } = player;
    if (!this.#step || (scene === this.#shown?.scene && position !== this.#shown?.position)) {
      // After a step in mid-drag the scene is a preview, which cannot say if views are offered.
      const hasViews = Boolean(this.#step || player.inside.entryButtons());
      this.#step = { wanted, title: !scene.route && player.moment.step.title, hasViews };
    } else if (scene !== this.#shown?.scene) {
      player.wanted = this.#step.wanted;
      player.locate(this.#step.title);
      if (player.wanted !== wanted) player.link.stepped(player.wanted, true);
      if (player.wanted !== wanted || player.position !== position) player.render();
    }
    this.#shown = { scene, position: player.position };
  }

  // Keeps the plane still on screen when a reply moves the canvas, by changing the text around it.
  #keepView() {
    const { player } = this;
    const [{ view }, box, was] = [player, player.surface.getBoundingClientRect(), this.#lastView];
    if (was && JSON.stringify(box) !== JSON.stringify(was.box)) {
      player.resize();
      Object.assign(view, { scale: was.scale, free: false });
      const [x, y] = view.toScreen(...was.corner);
      view.middle = view.toPlane(view.width / 2 + x + box.left, view.height / 2 + y + box.top);
      player.draw();
    }
    this.#lastView = { box, scale: view.scale, corner: view.toPlane(-box.left, -box.top) };
  }
}
