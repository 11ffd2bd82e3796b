// What one step of a scene shows. While its question is open, what the step decides is held back.
import { exhibitAt } from "./exhibit.js";

// The layers of a solution, which give way to those of a lesson's plan.
const TRIPS = ["assignment", "catchment", "beyond", "stranded"];

export class Moment {
  // `stop` is the route's. `chosen` is the answer, or null for "Show me". `exhibit` has signs and
  // an opening, which replace all that the step would draw.
  constructor(scene, stop, asking, pins, chosen, exhibit) {
    const [index, told] = [stop.step, scene.steps[stop.step]];
    this.scene = scene;
    this.stop = stop;
    this.index = index;
    this.step = { ...told, question: stop.question ?? told.question };
    if (stop.overlays) {
      const layers = [...Object.keys(stop.overlays), "area", "kept"];
      const spotlight = told.spotlight.filter((name) => stop.spotlight && layers.includes(name));
      this.step.layers = layers.filter((name) => !spotlight.includes(name));
      this.step.spotlight = spotlight;
    }
    this.asking = asking;
    this.pins = pins;
    this.known = index - (asking && !stop.question);
    this.opening = new Float64Array(scene.facilities.id.length);
    for (const step of scene.steps.slice(0, this.known + 1)) {
      for (const [facility, amount] of step.changes) this.opening[facility] = amount;
    }
    const { answer, pointings, instead } = exhibitAt(stop, this.step.question, asking, chosen);
    Object.assign(this, { answer, pointings, replaced: Boolean(instead) });
    if (instead) this.opening = Float64Array.from(instead.opening);
    // What the bars are drawn from: quotas, and a place in their lists.
    this.bars = instead ? [instead.quotas, 0] : [scene.quotas, this.known];
    this.focus = { clients: this.focusOn("clients"), facilities: this.focusOn("facilities") };
    // Marks that come with a lesson's plan or question, and not with the scene.
    const given = (asking || answer) && this.step.question?.given.marks;
    this.extraMarks = stop.plan?.picture.marks ?? (given || []);
    if (exhibit) this.replaceWith(exhibit);
    else if (stop.follow !== undefined) this.pointOut(stop.follow);
  }

  replaceWith({ signs, opening }) {
    Object.assign(this.step, { layers: [], spotlight: [], shading: undefined });
    Object.assign(this, { opening, replaced: true, pointings: [{ signs, tone: "given" }] });
    this.focus = { clients: null, facilities: null };
  }

  pointOut(client) {
    this.focus.clients?.add(client);
    const isRing = ({ at, to }) => !to && at[0] === "clients" && at[1] === client;
    if (this.pointings.some(({ signs }) => signs.some(isRing))) return;
    this.pointings.push({ signs: [{ at: ["clients", client], text: "our client" }], tone: "given" });
  }

  // The points that are bright, or null for all.
  focusOn(kind) {
    const { question } = this.step;
    const places = this.pointings.flatMap(({ signs }) => signs.flatMap(({ at, to }) => [at, to]));
    const pointed = places.filter((place) => place?.[0] === kind).map(([, point]) => point);
    const shown = kind === "facilities" && this.replaced ? this.opening : [];
    const open = [...shown.keys()].filter((point) => shown[point] > 0);
    if (this.asking && question.about === kind)
      return new Set([...question.options.map((option) => option.point), ...pointed, ...open]);
    if (this.asking && this.stop.title && kind === "facilities" && !pointed.length) return null;
    if (places.length && this.stop.title) return new Set([...pointed, ...open]);
    if (this.replaced || this.stop.spotlight === false) return null;
    let points = this.step[kind];
    if (this.asking && !this.stop.question)
      points = question.about ? null : this.scene.steps[this.known][kind];
    return points && new Set([...points, ...pointed]);
  }

  // The words for a layer in the legend.
  label(layer) {
    return this.stop.overlays?.[layer] || this.scene.layers[layer].label;
  }

  exists(mark) {
    return mark.born <= this.known && (mark.lingers ? this.known : this.index) < (mark.until ?? Infinity);
  }

  isBright(mark) {
    // What is bright would give away the answer to a question about marks that linger.
    if (this.asking && mark.lingers && this.step.question.about) return true;
    return !mark.bright || this.stop.spotlight === false || mark.bright.includes(this.index);
  }

  isShown(mark) {
    const { layers, spotlight = [] } = this.step;
    const usual =
      layers.includes(mark.layer) || (spotlight.includes(mark.layer) && this.isBright(mark));
    return this.exists(mark) && (this.pins.get(mark.layer) ?? usual);
  }

  get marks() {
    const own = this.scene.marks.filter((mark) => !(this.stop.plan && TRIPS.includes(mark.layer)));
    return [
      ...own.filter((mark) => this.isShown(mark)),
      ...this.extraMarks.filter((mark) => this.pins.get(mark.layer) ?? true),
    ];
  }

  isCentre(client) {
    this.ringed ??= new Set(
      (this.scene.clients.rings ?? [])
        .filter(([, from, until]) => from <= this.known && this.known < until)
        .map(([point]) => point),
    );
    return this.ringed.has(client);
  }

  // The rows of a hover, as [label, value].
  facts(kind, point) {
    const { groups, [kind]: points } = this.scene;
    const group = groups[points.group?.[point]];
    const rows = points.facts
      .filter((fact) => (fact.since?.[point] ?? fact.from) <= this.known)
      .map((fact) => [fact.label, fact.values[point]]);
    return [["group", group?.name], ...rows].filter(([, value]) => value);
  }

  // The selected client's way in the proof so far, and the trip it makes.
  wayOf(client) {
    const { clients } = this.scene;
    const lines = [];
    let at = [clients.x[client], clients.y[client]];
    for (const { kind, to, since } of this.step.stage === "beyond" ? [] : (clients.way ?? [])) {
      if (to[client] < 0 || since[client] > this.known) continue;
      const next = [this.scene[kind].x[to[client]], this.scene[kind].y[to[client]]];
      lines.push(["line", ...at, ...next]);
      at = next;
    }
    return [...lines, ...this.tripOf(client)];
  }

  tripOf(client) {
    const { clients, facilities } = this.scene;
    const facility = clients.trips?.[this.step.kind]?.[client];
    if (facility === undefined || facility === null) return [];
    return [
      [
        "arrow",
        clients.x[client],
        clients.y[client],
        facilities.x[facility],
        facilities.y[facility],
      ],
    ];
  }
}
