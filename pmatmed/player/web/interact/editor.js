// The editing tools. Edits go to the server as events; until it answers they are sketched here.
import { h, iconButton, refill } from "../dom.js";
import { Drag } from "./drag.js";

const TOOLS = {
  select: ["Select and move", "Drag a point to move it, or a circle's rim to set its radius."],
  clients: ["Add clients", "Click to add a client."],
  facilities: ["Add facilities", "Click to add a facility to the group"],
  paint: ["Paint facilities into a group", "Click or sweep over facilities to put them in"],
  pin: ["Pin sites that stay open", "Click a facility to keep it open, or to set it free again."],
  erase: ["Delete points", "Click a point to delete it."],
};

export class Editor {
  tool = "select";
  snap = false;
  group = null;
  cursor = null;
  rim = null;
  // From a drag's first move until its end is answered.
  drag = null;

  constructor(player) {
    this.player = player;
    this.bar = h(".tools", {
      role: "toolbar",
      "aria-label": "Editing",
      "aria-orientation": "vertical",
    });
    this.hint = h(".hint");
  }

  get enabled() {
    return Boolean(this.player.options.edit) && !this.player.presenting;
  }

  get movable() {
    return this.enabled && this.player.scene.metric !== "matrix";
  }

  // Whether the scene may be of a position that a drag only passed through.
  get passing() {
    return Boolean(this.drag);
  }

  get sketch() {
    const sent = this.player.link.pending;
    const events = [...sent, this.drag?.held].filter(Boolean);
    const of = (type) => events.filter((event) => event.type === type);
    return {
      moved: new Map(of("move").map((event) => [`${event.kind} ${event.id}`, event.at])),
      added: of("add"),
      rim: this.rim,
      cursor: this.enabled && this.cursor,
      grid: this.enabled && this.snap,
    };
  }

  render() {
    const { scene, options } = this.player;
    if (!this.enabled || (!this.movable && ["clients", "facilities"].includes(this.tool)))
      this.tool = "select";
    if (!scene.groups.some(({ name }) => name === this.group))
      this.group = scene.groups[0]?.name ?? null;
    const unusable = {
      clients: !this.movable,
      facilities: !this.movable,
      paint: !scene.groups.length,
    };
    const tools = Object.entries(TOOLS).map(([tool, [label]]) =>
      iconButton(tool, label, () => this.choose(tool), {
        "aria-pressed": tool === this.tool,
        disabled: unusable[tool],
      }),
    );
    const sending = (type, label, able) =>
      iconButton(type, label, () => this.send({ type }), { disabled: !able });
    this.bar.hidden = !this.enabled;
    refill(
      this.bar,
      tools,
      h("hr"),
      iconButton("snap", "Snap to a grid", () => this.toggleSnap(), {
        "aria-pressed": this.snap,
        disabled: !this.movable,
      }),
      sending("undo", "Undo", options.undo || this.passing),
      sending("redo", "Redo", options.redo),
      sending("clear", "Clear the canvas", true),
    );
    const grouped = ["facilities", "paint"].includes(this.tool);
    const words =
      grouped && !scene.groups.length ? "Click to add a facility." : TOOLS[this.tool][1];
    const behind = Boolean(this.drag?.behind);
    this.player.root.classList.toggle("pm-behind", behind);
    this.hint.hidden = this.tool === "select" && !behind;
    refill(
      this.hint,
      behind ? "Let go to solve it here." : words,
      grouped && scene.groups.length > 0 && this.groupMenu(),
      this.snap && ` Grid: ${this.player.view.grid}.`,
    );
  }

  groupMenu() {
    const { groups } = this.player.scene;
    const onchange = (event) => (this.group = groups[event.target.selectedIndex].name);
    const options = groups.map(({ name }) => h("option", { selected: name === this.group }, name));
    return h("select", { "aria-label": "Group to use", "data-key": "group", onchange }, options);
  }

  choose(tool) {
    this.tool = tool;
    this.player.render();
  }

  toggleSnap() {
    this.snap = !this.snap;
    this.player.render();
  }

  send(event) {
    if (this.drag?.held) this.player.pointer.abandon();
    this.player.view.free = false;
    this.player.pause();
    this.player.link.send(event);
    this.player.drawSoon();
  }

  add(kind, pixel) {
    const { view, scene } = this.player;
    const first = !scene.clients.id.length && { radius: view.roundLength(120) };
    const values = kind === "clients" ? first || {} : { group: this.group };
    this.send({ type: "add", kind, at: view.pointAt(pixel, this.snap), values });
  }

  set({ kind, id }, values) {
    this.send({ type: "set", kind, id, values });
  }

  // A click that the server has not answered yet counts, so that two quick ones cancel out.
  isKept({ id, point }) {
    const sent = this.player.link.pending.findLast(
      (event) => event.id === id && event.values?.keep !== undefined,
    );
    return sent?.values.keep ?? this.player.scene.facilities.keep[point];
  }

  togglePin(site) {
    this.set(site, { keep: !this.isKept(site) });
  }

  remove({ kind, id }) {
    this.send({ type: "delete", kind, id });
  }

  // Whether the click was an edit.
  click(target, pixel) {
    if (this.tool === "clients" || this.tool === "facilities") this.add(this.tool, pixel);
    else if (this.tool === "paint" && target) this.set(target, { group: this.group });
    else if (this.tool === "pin" && target?.kind === "facilities") this.togglePin(target);
    else if (this.tool === "erase" && target) this.remove(target);
    return this.tool !== "select";
  }

  // The cursor to show. A rim under the pointer lights up, to say that it can be dragged.
  hover(target, pixel, event) {
    const rim = !target && this.tool === "select" ? this.rimAt(pixel, event) : null;
    if (rim?.point !== this.rim?.point) {
      this.rim = rim;
      this.player.drawSoon();
    }
    if (this.tool !== "select") return "crosshair";
    return target ? "pointer" : rim ? "ew-resize" : "grab";
  }

  rimAt(pixel, event) {
    const { scene, view, selected, moment } = this.player;
    if (!this.movable) return null;
    const drawn = moment.marks
      .filter((mark) => mark.layer === "radius")
      .flatMap((mark) => mark.shapes);
    // A finger is nearly always close to some rim, so it takes only the selected client's.
    const touch = event.pointerType === "touch";
    const places = new Set(touch ? [] : drawn.map(String));
    let [best, least] = [null, touch ? 12 : 5];
    scene.clients.ball.forEach((ball, point) => {
      const chosen = selected?.kind === "clients" && selected.point === point;
      if (!ball || !(chosen || places.has(String(ball)))) return;
      const off =
        Math.abs(this.extent(ball, view.toPlane(...pixel)) - ball[3]) * view.scale - 3 * chosen;
      if (off < least) [best, least] = [{ point, ball }, off];
    });
    return best;
  }

  extent([shape, x, y], [u, v]) {
    return shape === "diamond" ? Math.abs(u - x) + Math.abs(v - y) : Math.hypot(u - x, v - y);
  }

  // What a drag that starts here does: {move, end, cancel}, or null to pan.
  grab(target, start, event) {
    const { scene, view } = this.player;
    if (this.tool === "paint" && target) return this.sweep(target, `${Math.random()}`);
    if (this.tool !== "select" || !this.movable) return null;
    if (target) {
      const [x, y] = view.toScreen(
        scene[target.kind].x[target.point],
        scene[target.kind].y[target.point],
      );
      return new Drag(this.player, ([px, py]) => {
        const at = view.pointAt([px + x - start[0], py + y - start[1]], this.snap);
        return { type: "move", kind: target.kind, id: target.id, at };
      });
    }
    const rim = this.rimAt(start, event);
    const id = rim && scene.clients.id[rim.point];
    return (
      rim &&
      new Drag(this.player, (pixel) => {
        const at = view.pointAt(pixel, this.snap);
        this.rim = { point: rim.point, ball: [...rim.ball.slice(0, 3), this.extent(rim.ball, at)] };
        return { type: "rim", kind: "clients", id, at };
      })
    );
  }

  sweep(first, gesture) {
    const painted = new Set();
    const paint = (target) => {
      if (!target || painted.has(target.id)) return;
      painted.add(target.id);
      this.send({
        type: "set",
        kind: target.kind,
        id: target.id,
        values: { group: this.group },
        gesture,
      });
    };
    return { move: (_, target) => [first, target].forEach(paint), end() {}, cancel() {} };
  }

  // By keyboard: move the selected point, or else the cursor at which points are added.
  nudge(dx, dy) {
    const { scene, view, selected } = this.player;
    const stride = this.snap ? view.grid * view.scale : 10;
    const shifted = ([x, y]) => [x + dx * stride, y + dy * stride];
    if (selected) {
      const { kind, id, point } = selected;
      const place = this.sketch.moved.get(`${kind} ${id}`) ?? [
        scene[kind].x[point],
        scene[kind].y[point],
      ];
      this.send({
        type: "move",
        kind,
        id,
        at: view.pointAt(shifted(view.toScreen(...place)), this.snap),
      });
    } else this.cursor = shifted(this.cursor ?? [view.width / 2, view.height / 2]);
    this.player.drawSoon();
  }

  addAtCursor(kind) {
    const { view } = this.player;
    this.add(kind, (this.cursor ??= [view.width / 2, view.height / 2]));
  }
}
