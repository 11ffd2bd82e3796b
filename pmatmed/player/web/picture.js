// One moment as a Plotly figure. Its axes are in pixels, and each look is one merged path.
import { FONT, labelTrace } from "./labels.js";
import { SHAPES, box, circle, diamond, polyline } from "./paths.js";

const CROWD = 400;
const RECEDED = 0.32;

export function tint(hex, opacity) {
  const [r, g, b] = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  return `rgba(${r},${g},${b},${opacity})`;
}

// `state` is the player's: {view, dark, large, selected, opening, taken, sketch}. `taken` holds boxes
// that labels avoid. The sketch is what the editor shows ahead of the server.
export class Picture {
  paths = new Map();
  labels = [];
  partlyOpen = [];

  constructor(moment, state) {
    Object.assign(this, state, { moment, scene: moment.scene });
    const count = this.scene.clients.id.length + this.scene.facilities.id.length;
    const zoomed = Math.max(1, this.view.scale / this.view.fitted);
    const room = Math.min(
      1,
      Math.max(0.3, (Math.min(this.view.width, 860) / 78) * Math.sqrt(zoomed / count)),
    );
    this.type = this.large && this.view.width > 520 ? 1.35 : 1;
    this.size = room * this.type;
    this.crowded = count / zoomed ** 2 > CROWD;
  }

  colour(name) {
    return this.scene.colours[name][Number(this.dark)];
  }

  figure() {
    if (this.sketch.grid) this.drawGrid();
    this.drawMarks();
    this.drawSelection();
    this.drawFacilities();
    this.drawClients();
    this.drawSketch();
    this.drawRuler();
    const { width, height } = this.view;
    this.labels.sort((a, b) => b.rank - a.rank);
    const lead = ({ at, colour }, end) => this.add(74, polyline([at, end]), tint(colour, 0.8), 1);
    const labels = labelTrace(this.labels, this.taken, this.view, lead);
    const shapes = [...this.paths.values()]
      .sort((a, b) => a.depth - b.depth)
      .map(({ look, path }) => ({
        type: "path",
        layer: "below",
        fillrule: "nonzero",
        path,
        ...look,
      }));
    const axis = (range) => ({ range, visible: false, fixedrange: true });
    return {
      data: [labels],
      layout: {
        ...{
          width,
          height,
          shapes,
          xaxis: axis([0, width]),
          yaxis: axis([height, 0]),
          showlegend: false,
        },
        margin: { l: 0, r: 0, t: 0, b: 0 },
        paper_bgcolor: this.colour("paper"),
        plot_bgcolor: "rgba(0,0,0,0)",
        font: { family: FONT },
      },
    };
  }

  add(depth, path, stroke, width, fill = "rgba(0,0,0,0)", dash = "solid") {
    const key = `${depth} ${stroke} ${width} ${fill} ${dash}`;
    if (!this.paths.has(key)) {
      this.paths.set(key, {
        depth,
        path: "",
        look: { line: { color: stroke, width, dash }, fillcolor: fill },
      });
    }
    this.paths.get(key).path += path;
  }

  onScreen([x, y]) {
    return x > -20 && y > -20 && x < this.view.width + 20 && y < this.view.height + 20;
  }

  pixel(kind, point) {
    const points = this.scene[kind];
    const place = this.sketch.moved.get(`${kind} ${points.id[point]}`) ?? [
      points.x[point],
      points.y[point],
    ];
    return this.view.toScreen(...place);
  }

  drawLayer(name, shapes, strength, weight = 1) {
    const layer = this.scene.layers[name];
    const colour = this.colour(layer.colour);
    const depth = Object.keys(this.scene.layers).indexOf(name) + strength / 2;
    const width = layer.line.width * weight * (this.crowded ? 0.6 : this.type);
    const fill = tint(colour, layer.fill * (strength < 1 ? 0.3 : 1));
    for (const [kind, ...numbers] of shapes) {
      if (kind in SHAPES) {
        const path = SHAPES[kind](this.view, this.size, ...numbers);
        const dash = ["ring", "node"].includes(kind) ? "solid" : layer.line.dash;
        const level = ["pin", "cross"].includes(kind) ? 85 : depth; // these go above the points
        if (path) this.add(level, path, tint(colour, strength), width, fill, dash);
      } else if (strength === 1) {
        const at = this.view.toScreen(numbers[0], numbers[1]);
        const look = {
          colour,
          size: 14 * this.type,
          gap: kind === "label" ? 3 : 11 * this.size,
          bold: true,
        };
        this.labels.push({
          at,
          text: numbers[2],
          kind,
          ...look,
          must: true,
          rank: kind === "label" ? 9 : 6,
        });
      }
    }
  }

  drawMarks() {
    for (const mark of this.moment.marks) {
      const strength = this.moment.isBright(mark) ? 1 : RECEDED;
      this.drawLayer(mark.layer, mark.shapes, strength, mark.weight);
    }
  }

  drawSelection() {
    const { selected, sketch, scene } = this;
    if (selected?.kind === "clients") {
      const ball = scene.clients.ball[selected.point];
      const settled =
        !sketch.moved.has(`clients ${selected.id}`) && sketch.rim?.point !== selected.point;
      if (ball && settled) this.drawLayer("follow", [ball], 1, 0.6);
      this.drawLayer("follow", this.moment.wayOf(selected.point), 1);
    }
    if (sketch.rim) this.drawLayer("follow", [sketch.rim.ball], 1);
    if (selected) {
      const violet = this.colour("violet");
      this.add(
        60,
        circle(...this.pixel(selected.kind, selected.point), 17 * Math.max(0.6, this.size)),
        violet,
        2.5,
        tint(violet, 0.1),
      );
    }
  }

  isBright(kind, point) {
    const chosen = this.selected?.kind === kind && this.selected.point === point;
    return chosen || (this.moment.focus[kind]?.has(point) ?? true);
  }

  name(kind, point, at, gap, important) {
    const focus = this.moment.focus[kind];
    const bright = this.isBright(kind, point);
    const chosen = this.selected?.kind === kind && this.selected.point === point;
    const few =
      (focus?.size ?? this.scene[kind].id.length) <=
      (this.crowded ? 8 : 45) * (this.view.scale / this.view.fitted) ** 2;
    const landmark = kind === "facilities" && this.scene[kind].id.length <= 20;
    const wanted = this.view.snug
      ? important && few
      : (bright && few) || ((important || landmark) && !this.crowded);
    if (!chosen && !wanted) return;
    const stressed = chosen || (bright && Boolean(focus) && (important || focus.size <= 3));
    this.labels.push({
      ...{
        at,
        gap,
        text: this.scene[kind].id[point],
        bold: stressed,
        must: chosen || (bright && focus?.size <= 6 && !this.view.snug),
      },
      colour: this.colour(bright ? "ink" : "grey"),
      size: (stressed ? 15 : 13) * this.type,
      rank: chosen
        ? 10
        : stressed
          ? 8
          : bright
            ? 3 + important + (kind === "facilities")
            : 1 + important,
    });
  }

  drawFacilities() {
    const { facilities, groups } = this.scene;
    const paper = this.colour("paper");
    const lettered = groups[0]?.letter && !this.view.snug;
    facilities.id.forEach((_, point) => {
      const [x, y] = this.pixel("facilities", point);
      if (!this.onScreen([x, y])) return;
      const [open, bright] = [this.opening[point], this.isBright("facilities", point)];
      const group = groups[facilities.group[point]];
      const colour = group?.colour ?? this.colour("ungrouped");
      const half = open > 0 ? 11 * Math.max(this.size, 0.45) : (this.crowded ? 6 : 10) * this.size;
      const [depth, strength] = [(this.crowded && open > 0 ? 80 : 70) + bright, bright ? 1 : 0.45];
      const [left, right, bottom] = [x - half, x + half, y + half];
      const faint = this.crowded && !open;
      this.add(
        depth,
        box(left, y - half, right, bottom),
        tint(colour, faint ? 0.4 * strength : strength),
        faint ? 1 : 2.2 * this.type,
        faint ? undefined : paper,
      );
      if (open > 0)
        this.add(
          depth + 0.5,
          box(left, bottom - 2 * half * open, right, bottom),
          paper,
          0,
          tint(colour, strength),
        );
      if (open > 0 && open < 1 && !this.crowded) this.partlyOpen.push([x, y]);
      if (!faint) this.taken.push([left, y - half, right, bottom]);
      if (lettered && group) {
        const at = [right + 6, y - half - 1];
        this.taken.push([right, at[1] - 5, right + 10, at[1] + 3]);
        this.labels.push({
          at,
          text: group.letter,
          kind: "fixed",
          colour: this.colour(bright ? "ink" : "grey"),
          size: 11 * this.type,
          bold: true,
          rank: 7,
        });
      }
      this.name("facilities", point, [x, y], half + 4, open > 0);
    });
  }

  drawClients() {
    const { clients } = this.scene;
    const [ink, paper] = [this.colour("ink"), this.colour("paper")];
    const heaviest = clients.demand.reduce((a, b) => Math.max(a, b), 0) || 1;
    const even = clients.demand.every((demand) => demand === clients.demand[0]);
    clients.id.forEach((_, point) => {
      const [x, y] = this.pixel("clients", point);
      if (!this.onScreen([x, y])) return;
      const [bright, centre] = [this.isBright("clients", point), this.moment.isCentre(point)];
      // A dot on top of a square shrinks, so as not to hide how far the square is filled.
      const covers = this.partlyOpen.some(([u, v]) => Math.hypot(u - x, v - y) < 12 * this.size);
      const weight = even ? 5.5 : 3.2 + 4.3 * Math.sqrt(clients.demand[point] / heaviest);
      const radius = (covers ? 2.6 : weight) * this.size;
      const waiting = clients.decided?.[point] > this.moment.known;
      const colour = tint(ink, bright ? (this.crowded ? 0.7 : 1) : centre || waiting ? 0.55 : 0.25);
      this.add(
        75 + bright,
        (this.crowded ? diamond : circle)(x, y, radius),
        paper,
        this.crowded ? 0 : 1,
        colour,
      );
      const outer = centre ? Math.max(radius + (covers ? 2.2 : 3.5) * this.size, 5) : radius;
      if (centre) this.add(77, circle(x, y, outer), colour, 1.8);
      if (!this.crowded) this.taken.push([x - outer, y - outer, x + outer, y + outer]);
      this.name("clients", point, [x, y], outer + 3, centre);
    });
  }

  drawSketch() {
    const grey = this.colour("grey");
    for (const { kind, at } of this.sketch.added) {
      const [x, y] = this.view.toScreen(...at);
      this.add(
        90,
        kind === "clients" ? circle(x, y, 5) : box(x - 10, y - 10, x + 10, y + 10),
        grey,
        2,
      );
    }
    if (this.sketch.cursor) {
      const [x, y] = this.sketch.cursor;
      this.add(
        91,
        polyline([
          [x - 12, y],
          [x + 12, y],
        ]) +
          polyline([
            [x, y - 12],
            [x, y + 12],
          ]),
        this.colour("violet"),
        2,
      );
    }
  }

  drawGrid() {
    const { view } = this;
    const [gap, [x, y]] = [view.grid * view.scale, view.toScreen(...view.pointAt([0, 0], true))];
    let path = "";
    for (let at = x; at < view.width; at += gap)
      path += polyline([
        [at, 0],
        [at, view.height],
      ]);
    for (let at = y; at < view.height; at += gap)
      path += polyline([
        [0, at],
        [view.width, at],
      ]);
    this.add(-1, path, tint(this.colour("grey"), 0.18), 1);
  }

  drawRuler() {
    if (this.scene.ruler === null) return;
    const length = this.view.roundLength(45);
    const [right, y, grey] = [this.view.width - 14, this.view.height - 10, this.colour("grey")];
    const left = right - length * this.view.scale;
    this.add(
      95,
      polyline([
        [left, y - 5],
        [left, y],
        [right, y],
        [right, y - 5],
      ]),
      grey,
      1.5,
    );
    const text = `${length.toLocaleString("en", { maximumSignificantDigits: 1 })} ${this.scene.ruler}`;
    this.labels.push({
      at: [(left + right) / 2, y - 11],
      text,
      kind: "fixed",
      colour: grey,
      size: 12 * this.type,
      rank: 11,
    });
    this.taken.push([left, y - 20, right, y]);
  }
}
