// Dragging a point or a rim. Positions on the way are offered to the server as `passing`, so that
// the solved picture follows, but only the release is an edit.

/** @typedef {{type: string, at: number[], [field: string]: unknown}} Edit */

const PATIENCE_MILLISECONDS = 700;

export class Drag {
  /** The picture has for some time been of another position than the pointer's. */
  behind = false;
  /** When the picture last kept up: it was of this position, or a newer one went out for it. */
  #keptUp = performance.now();
  /** @type {Edit | null} What a release would do now. */
  held = null;
  /** @type {Edit | null} The last position that the server was given. */
  #offered = null;
  /** @type {{wanted: string, title: string | false} | undefined} The decision to stay at. */
  #step;
  /** @type {{scene: object, position: number} | undefined} What the player had a frame ago. */
  #shown;
  /** @type {{box: DOMRect, scale: number, corner: number[]} | undefined} And its view. */
  #viewed;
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
    this.held = this.editAt(pixel);
    if (player.editor.drag === this) return;
    player.editor.drag = this;
    player.view.free = false;
    player.pause();
    this.#epoch = player.options.epoch;
    // A page that the user scrolls should take the picture with it.
    const options = { signal: this.#listening.signal, capture: true };
    addEventListener("scroll", () => (this.#viewed = undefined), options);
    this.#watch();
  }

  end() {
    const edit = this.#letGo();
    if (edit) this.player.link.send(edit);
  }

  cancel() {
    // Any event ends a passing position, and this one does nothing else.
    if (this.#letGo() && this.#offered) this.player.link.send({ type: "let go" });
  }

  #letGo() {
    const { held, player } = this;
    if (held) this.held = player.editor.rim = null;
    player.drawSoon();
    return held;
  }

  // Once a frame, until the end is answered: an answer may also come while the pointer rests.
  #watch() {
    const { player } = this;
    const replaced = player.signal.aborted || player.options.epoch !== this.#epoch;
    if (replaced && this.held) player.pointer.abandon();
    if (replaced || player.editor.drag !== this) return this.#finish();
    // Both the search for the step and the finish may render, which loses a pressed button's click.
    if (player.root.querySelector(":is(button, summary):active"))
      return void requestAnimationFrame(() => this.#watch());
    this.#keepStep();
    this.#keepView();
    const waiting = player.link.pending.some((/** @type {Edit} */ { type }) => type !== "step");
    if (!waiting && !this.held) return this.#finish();
    if (!waiting) this.#offer();
    const behind = Boolean(this.held) && performance.now() - this.#keptUp > PATIENCE_MILLISECONDS;
    if (behind !== this.behind) {
      this.behind = behind;
      player.editor.render();
    }
    requestAnimationFrame(() => this.#watch());
  }

  #finish() {
    const { player } = this;
    this.#listening.abort();
    if (player.editor.drag !== this) return;
    player.editor.drag = null;
    if (!player.signal.aborted) player.render();
  }

  #offer() {
    const { link, options } = this.player;
    const isOffered = () => String(this.held?.at) === String(this.#offered?.at);
    if (options.live && !isOffered()) {
      link.send({ ...this.held, passing: true });
      if (link.pending.at(-1)?.passing) this.#offered = this.held;
    }
    if (isOffered()) this.#keptUp = performance.now();
  }

  // The player finds its place from one scene to the next, and would be led astray by a position
  // where the decision does not exist. So each scene is searched for the one that the drag began at.
  #keepStep() {
    const { player } = this;
    const { scene, position, wanted } = player;
    if (!this.#step || (scene === this.#shown?.scene && position !== this.#shown?.position))
      this.#step = { wanted, title: !scene.route && player.moment.step.title };
    else if (scene !== this.#shown?.scene) {
      player.wanted = this.#step.wanted;
      player.locate(this.#step.title);
      if (player.wanted !== wanted) player.link.stepped(player.wanted, true);
      if (player.wanted !== wanted || player.position !== position) player.render();
    }
    this.#shown = { scene, position: player.position };
  }

  // An answer may add or remove words around the canvas. The plane stays put on the screen.
  #keepView() {
    const { player } = this;
    const [{ view }, box, was] = [player, player.surface.getBoundingClientRect(), this.#viewed];
    if (was && JSON.stringify(box) !== JSON.stringify(was.box)) {
      player.resize();
      Object.assign(view, { scale: was.scale, free: false });
      const [x, y] = view.toScreen(...was.corner);
      view.middle = view.toPlane(view.width / 2 + x + box.left, view.height / 2 + y + box.top);
      player.draw();
    }
    this.#viewed = { box, scale: view.scale, corner: view.toPlane(-box.left, -box.top) };
  }
}
