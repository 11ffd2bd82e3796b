// One moment as a Plotly figure. Its axes are in pixels, and each look is one merged path.
import { backdropShapes, townLabels } from "./map/backdrop.js";
import { drawCredit } from "./map/credit.js";
import { tint } from "./drawing.js";
import { drawGrid } from "./grid.js";
import { FONT, boxesAlong, labelTrace, textWidth } from "./labels.js";
import { shapesOf } from "./motion.js";
import { SHAPES, box, circle, diamond, polyline } from "./paths.js";
import { drawRuler } from "./ruler.js";
import { drawKey, shadeAreas, shadeOf } from "./shading.js";
import { drawSigns } from "./signs.js";

const CROWD = 400;
const MOST_NAMED = 12;
const RECEDED = 0.32;

// `state` is the player's: {view, dark, large, selected, opening, taken, sketch, tiled}. `taken`
// holds boxes that labels avoid. The sketch is what the editor shows ahead of the server. If `tiled`,
// street tiles lie under the picture.
export class Picture {
  paths = new Map();
  labels = [];
  // The facilities that would hide a client, as {x, y, half, open}.
  squares = [];
  // The boxes of a plan's open sites and arrow, which no label may cover.
  vital = [];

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
    this.opened = this.opening.filter(Boolean).length;
    this.settled = ["result", "beyond"].includes(moment.step.stage);
    this.shading = moment.asking || moment.replaced ? undefined : moment.step.shading;
  }

  colour(name) {
    return this.scene.colours[name][Number(this.dark)];
  }

  figure() {
    if (this.sketch.grid) drawGrid(this);
    if (this.shading) shadeAreas(this, this.shading, this.tiled ? "99" : "e0");
    this.drawMarks();
    const { pointings, step } = this.moment;
    for (const pointing of pointings) drawSigns(this, pointing, Boolean(step.question?.about));
    this.drawSelection();
    const floor = drawCredit(this, drawRuler(this));
    if (this.shading) drawKey(this, this.shading, floor);
    this.drawFacilities();
    this.drawClients();
    this.drawSketch();
    const written = this.labels.map((label) => label.text);
    if (!this.tiled) this.labels.push(...townLabels(this, written));
    const { width, height } = this.view;
    this.labels.sort((a, b) => b.rank - a.rank);
    const lead = ({ at, colour }, end) => this.add(74, polyline([at, end]), tint(colour, 0.8), 1);
    const labels = labelTrace(this.labels, this.taken, this.view, lead, this.vital);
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
          shapes: [...backdropShapes(this), ...shapes],
          xaxis: axis([0, width]),
          yaxis: axis([height, 0]),
          showlegend: false,
        },
        margin: { l: 0, r: 0, t: 0, b: 0 },
        paper_bgcolor: this.tiled ? "rgba(0,0,0,0)" : this.colour("paper"),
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

  protect(...boxes) {
    this.taken.push(...boxes);
    this.vital.push(...boxes);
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
        if (name === "longest" || name === "loser") this.protect(...boxesAlong(path));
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
      this.drawLayer(mark.layer, shapesOf(mark, this.moment.index, this.done), strength, mark.weight);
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
      (this.crowded ? (important && kind === "facilities" ? 12 : 8) : 45) * (this.view.scale / this.view.fitted) ** 2;
    const landmark = kind === "facilities" && this.scene[kind].id.length <= 20;
    const wanted = this.view.snug
      ? important && (few || (kind === "facilities" && this.opened <= 12))
      : (bright && few) || ((important || landmark) && !this.crowded);
    // A plan's map names every open site, however crowded it is.
    const planned = important && kind === "facilities" && this.moment.step.kind === "map";
    const required = planned && (this.opened <= MOST_NAMED || this.scene.facilities.short);
    if (!chosen && !wanted && !required) return;
    const stressed = chosen || (bright && Boolean(focus) && (important || focus.size <= 3));
    const most = this.settled && kind === "facilities" && this.view.width > 400 ? 12 : 6;
    const needed = focus
      ? focus.size <= most && (!this.view.snug || this.scene.backdrop)
      : landmark && this.scene.backdrop;
    // A site and its own client need one name between them.
    const text = this.title(kind, point, important);
    const twin = (label) => label.bold && label.text === text && String(label.at) === String(at);
    if (!chosen && this.labels.some(twin)) return;
    this.labels.push({
      ...{
        at,
        gap,
        text,
        bold: stressed,
        must: chosen || required || (bright && needed),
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

  // A code says nothing on a map. A short one stays, since the words beside the picture use it.
  title(kind, point, open) {
    const [id, near] = [this.scene[kind].id[point], this.scene[kind].near?.[point]];
    if (open && this.scene[kind].short?.[point]) return this.scene[kind].short[point];
    if (!near || !open || !this.settled) return id;
    return id.length <= 8 ? `${id}, ${near}` : near;
  }

  drawFacilities() {
    const { clients, facilities, groups } = this.scene;
    const paper = this.colour("paper");
    const lettered = groups[0]?.letter && !this.view.snug;
    const homes = new Set(this.shading ? clients.x.map((x, at) => `${x} ${clients.y[at]}`) : []);
    facilities.id.forEach((_, point) => {
      const [x, y] = this.pixel("facilities", point);
      if (!this.onScreen([x, y])) return;
      const [open, bright] = [this.opening[point], this.isBright("facilities", point)];
      const group = groups[facilities.group[point]];
      const colour = group?.colour ?? this.colour("ungrouped");
      // Where every client is a site, the shut ones would bury the shading.
      const atHome = !open && homes.has(`${facilities.x[point]} ${facilities.y[point]}`);
      if (atHome && this.crowded) return this.name("facilities", point, [x, y], 6, false);
      const faint = (this.crowded && !open && facilities.id.length > 60) || atHome;
      const half = faint ? 6 * this.size : (open > 0 ? 11 : 10) * Math.max(this.size, 0.45);
      const depth = (faint ? 70 : open > 0 ? 80 : 78) + bright;
      const strength = bright ? 1 : 0.45;
      const [left, right, bottom] = [x - half, x + half, y + half];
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
      if (!faint && !this.crowded) this.squares.push({ x, y, half, open });
      if (open && this.moment.step.kind === "map") this.protect([left, y - half, right, bottom]);
      else if (!faint) this.taken.push([left, y - half, right, bottom]);
      if (lettered && group) {
        const wide = textWidth(group.letter, 11 * this.type, true);
        const at = [right + 2 + wide / 2, y - half - 1];
        this.taken.push([right, at[1] - 5, right + 3 + wide, at[1] + 3]);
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

  // Facilities lie above clients. So that a client on a site is not lost, a square shows the one
  // client that it would hide, or the one on its very spot.
  guests(spots) {
    const guests = new Map();
    const seen = [...spots.keys()].filter((point) => this.onScreen(spots[point]));
    for (const square of this.squares) {
      const away = ([x, y]) => Math.max(Math.abs(x - square.x), Math.abs(y - square.y));
      const under = seen.filter((point) => away(spots[point]) < square.half + 2);
      for (const point of under) {
        const centre = !this.settled && this.moment.isCentre(point);
        if (under.length === 1 || away(spots[point]) < 0.5 || centre) guests.set(point, square);
      }
    }
    return guests;
  }

  drawClients() {
    const { clients } = this.scene;
    const [ink, paper] = [this.colour("ink"), this.colour("paper")];
    const heaviest = clients.demand.reduce((a, b) => Math.max(a, b), 0) || 1;
    const even = clients.demand.every((demand) => demand === clients.demand[0]);
    const spots = clients.id.map((_, point) => this.pixel("clients", point));
    const guests = this.guests(spots);
    spots.forEach(([x, y], point) => {
      if (!this.onScreen([x, y])) return;
      const bright = this.isBright("clients", point);
      const centre = !this.shading && this.moment.isCentre(point);
      // A dot on top of a square shrinks, so as not to hide how far the square is filled.
      const host = guests.get(point);
      const covers = host && ((host.open > 0 && host.open < 1) || this.size < 0.9 * this.type);
      const weight = even ? 5.5 : 3.2 + 4.3 * Math.sqrt(clients.demand[point] / heaviest);
      const shade = shadeOf(this, this.shading, point);
      const filled = shade && clients.outlines?.[point];
      const radius = (covers || filled ? 2.6 : weight) * this.size;
      const waiting = clients.decided?.[point] > this.moment.known;
      const strength = bright ? (this.crowded ? 0.7 : 1) : centre || waiting ? 0.55 : 0.25;
      const [colour, depth] = [tint(ink, filled ? 0.45 : strength), host ? 82 : 75];
      const dot = this.crowded && clients.id.length > 1000 ? diamond : circle;
      if (shade && !filled) {
        const rim = tint(ink, clients.id.length > 1000 ? 0.12 : 0.4);
        const level = depth + this.shading.band[point] / 10;
        this.add(level, dot(x, y, 1.2 * radius + 0.8), rim, 0.6, shade);
      } else {
        this.add(depth + bright, dot(x, y, radius), paper, this.crowded || filled ? 0 : 1, colour);
      }
      const outer = centre ? Math.max(radius + (covers ? 2.2 : 3.5) * this.size, 5) : radius;
      if (centre) this.add(depth + 2, circle(x, y, outer), colour, 1.8);
      // On a small map, a site's name had better cover dots than stray from its square.
      const coverable = this.crowded || filled || (this.view.snug && this.scene.backdrop);
      if (!coverable) this.taken.push([x - outer, y - outer, x + outer, y + outer]);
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
}
