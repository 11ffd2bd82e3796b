// What one step of a scene shows. While its question is open, what the step decides is held back.

export class Moment {
  constructor(scene, index, asking, pins) {
    this.scene = scene;
    this.index = index;
    this.step = scene.steps[index];
    this.asking = asking;
    this.pins = pins;
    this.known = index - asking;
    this.opening = new Float64Array(scene.facilities.id.length);
    for (const step of scene.steps.slice(0, this.known + 1)) {
      for (const [facility, amount] of step.changes) this.opening[facility] = amount;
    }
    this.focus = { clients: this.focusOn("clients"), facilities: this.focusOn("facilities") };
  }

  // The points that are bright, or null for all.
  focusOn(kind) {
    const { question } = this.step;
    let points = this.step[kind];
    if (this.asking && question.about === kind)
      points = question.options.map((option) => option.point);
    else if (this.asking) points = question.about ? null : this.scene.steps[this.known][kind];
    return points && new Set(points);
  }

  exists(mark) {
    return mark.born <= this.known && (mark.lingers ? this.known : this.index) < (mark.until ?? Infinity);
  }

  isBright(mark) {
    // What is bright would give away the answer to a question about marks that linger.
    if (this.asking && mark.lingers && this.step.question.about) return true;
    return !mark.bright || mark.bright.includes(this.index);
  }

  isShown(mark) {
    const { layers, spotlight = [] } = this.step;
    const usual =
      layers.includes(mark.layer) || (spotlight.includes(mark.layer) && this.isBright(mark));
    return this.exists(mark) && (this.pins.get(mark.layer) ?? usual);
  }

  get marks() {
    return this.scene.marks.filter((mark) => this.isShown(mark));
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
